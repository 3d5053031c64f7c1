// What has happened to the trees in one function's variables, on the way to some point in it: the
// half of the reuse pass that finds a value being used twice.
//
// A path names a part of a variable's value, such as `tree.left`. An event is the giving away of a
// path, the reuse of its node, or an assignment to its variable. When a later use meets an event,
// the event is taken back: the value becomes shared after all, or the reuse is cancelled.
#ifndef IPL_IR_PASSES_USAGE_H
#define IPL_IR_PASSES_USAGE_H

#include "ir/passes/sharing.h"

// Times count the steps of one walk through the module.
typedef struct {
    SharingPlace *place;
    bool is_mutable;
    size_t bound_at;
    size_t looped_at; // When the last loop that assigns it ended.
} UsageRoot;

typedef struct UsagePath {
    UsageRoot *root;
    const struct UsagePath *parent;
    size_t depth;
    size_t case_index;
    size_t index;
    const IrType *type;
} UsagePath;

// A value that was read from a path, which the variable may no longer hold.
typedef struct {
    const UsagePath *path; // NULL if the value was not read from one.
    size_t read_at;
} UsageView;

typedef enum {
    USAGE_GIVEN,
    USAGE_REUSED,
    USAGE_ASSIGNED,
} UsageAction;

typedef struct {
    UsageAction action;
    const UsagePath *path;
    size_t time;
    // A function cannot keep what its result has no room for. So a value that is given to one, and
    // is then used again, was merely lent: only the parameter and the kinds in `kept` are shared.
    SharingPlace *borrower;
    Kinds kept;
    bool is_taken_back;
} UsageEvent;

// The events that may have happened on the way to a point. It is never changed, only replaced.
typedef struct {
    UsageEvent *const *events;
    size_t count;
    bool is_reached;
} UsageState;

typedef struct {
    Arena *arena;
    Sharing *sharing;
    UsageState state;
    size_t time;
    size_t loop_start; // The time at which the innermost loop began, or 0.
} Usage;

// The path of a variable that is bound now.
const UsagePath *usage_new_root(Usage *usage, SharingPlace *place, const IrVar *var);
const UsagePath *usage_part(Usage *usage, const UsagePath *whole, const IrNode *read);

// A use of the view's own node or, with `is_whole`, of all that it leads to.
void usage_read(Usage *usage, UsageView view, bool is_whole);

// Moves the value to a place, which may be NULL. Unless `kept` is ALL_KINDS, that is a parameter.
void usage_give(Usage *usage, UsageView view, SharingPlace *to, Kinds kept);

// Whether nothing so far stops the view's node from being reused.
bool usage_is_free(const Usage *usage, UsageView view, Kinds kind);
const UsageEvent *usage_reuse(Usage *usage, UsageView view);

void usage_assign(Usage *usage, const UsagePath *root);

// Forgets the variables that were bound from this time on.
void usage_end_scope(Usage *usage, size_t start);

// For the jump back to the start of the innermost loop.
void usage_repeat(Usage *usage);

// The state where two ways meet.
UsageState usage_join(Usage *usage, UsageState first, UsageState second);

#endif
