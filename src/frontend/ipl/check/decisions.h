// Compiles the patterns of a `case` to a decision graph, in which no part of the value is tested
// twice. The graph also shows which values no arm fits, and which arms are never taken.
#ifndef IPL_FRONTEND_IPL_CHECK_DECISIONS_H
#define IPL_FRONTEND_IPL_CHECK_DECISIONS_H

#include "frontend/ipl/check/typed.h"

// A part of the subject. Patterns for the same part share one.
struct Place {
    Place *parent;        // NULL for the subject itself.
    const Pattern *outer; // One that the parent fits, if this part exists.
    size_t index;         // Which of its parts this is.
    VEC(Place *) inner;   // Those whose parent it is.
    const Pattern *shape; // The first pattern here that is not ANY, or NULL.
};

typedef enum {
    DECISION_MISS, // No arm fits. That is an error, unless only an other value leads here.
    DECISION_ARM,
    DECISION_TEST,
} DecisionKind;

typedef struct {
    const Pattern *head; // Its parts do not matter.
    Decision *next;
} Choice;

struct Decision {
    DecisionKind kind;
    size_t parent_count;
    Place *place; // These two are a TEST's.
    VEC(Choice) choices;
    size_t arm; // These two are an ARM's.
    size_t alternative;
    // If no choice fits, or if the arm's guard is false. It is NULL if that cannot be.
    Decision *otherwise;
    // The choices are all the cases of an open enum, so `otherwise` is only for its *other values*.
    bool leaves_other_values;
};

// Fills in the match's `root` and `decision`, and the places of its patterns, or reports why not.
// It does nothing if their types have had an error.
void decisions_make(Program *program, Match *match, Span span);

// The number of an enum's case, or the value of an int or a bool.
int64_t decisions_key(const Pattern *head);

#endif
