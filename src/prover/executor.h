// The symbolic executor. It runs the IR on values that hold terms, and takes both ways at a test
// that it cannot settle, to merge them afterwards. So one run gives formulas for all runs.
//
// Where it cannot follow the program it *guesses*: it makes a new unknown, with a gap. The formulas
// then allow more than the program can do, but never less.
#ifndef IPL_PROVER_EXECUTOR_H
#define IPL_PROVER_EXECUTOR_H

#include "prover/prover.h"
#include "prover/value.h"

// How the run has gone so far. Once it is not alive, its values mean nothing.
typedef struct {
    Term *is_alive;
    Term *has_erred;      // It has had a run-time error, overflow aside.
    Term *has_sent_empty; // That error was to send an empty string.
    Term *has_exited;
    Term *is_lost;        // The executor could not follow it, so anything may have happened.
    Term *has_overflowed; // It stays alive, since numbers here are mathematical.
} Fate;

// The mutable variables. It is never changed in place.
typedef struct {
    Value **slots;
    size_t count;
} Store;

typedef struct {
    Term *guard; // Whether control is here, if it has entered the function.
    Store store;
} Point;

// A jump that has yet to be merged with the others to its target.
typedef struct {
    const IrLabel *label; // NULL for a return.
    Point point;
    Value *value;
} Jump;

typedef struct {
    Term *when;
    const Event *event;
    Value *message;
    // If it is in a loop's summary, where it stands for any number of sends: that loop's gap.
    const Gap *summary;
} Send;

typedef VEC(Send) Sends;

typedef struct {
    Term *when;
    Span span;
} Failure;

typedef VEC(Failure) Failures;

typedef struct Frame Frame;

// Lets a caller follow one path at a time.
typedef struct {
    // Is told when a handler takes a branch. It returns false to leave that branch out, and says
    // whether it had the choice.
    bool (*take_branch)(void *context, size_t branch, Term *when, bool *was_open);
    // Is told of a branch beyond the bound.
    void (*miss_branch)(void *context, const Gap *gap, Term *when);
    // Says whether a round of a loop may happen on the path. One that cannot is left out.
    bool (*may_happen)(void *context, Term *when);
    // If not NULL, each condition passes, and this is told what must hold for it to.
    void (*assume)(void *context, Term *test);
    void *context;
} Guide;

struct Executor {
    Arena *arena;
    Terms *terms;
    const Analysis *analysis;
    const IrClaims *claims;
    Protocol protocol; // It has no events unless the module is a model.
    Map globals;       // From an IrVar to its Scope.
    Value *unit;

    // These are the caller's to set.
    Term *now; // NULL outside a model, where the clock may say anything.
    const Guide *guide;
    bool skips_invariants;
    // If not NULL, no handler runs and every condition passes. For each that is tried, this gets
    // the test of whether it would not have.
    Term **misses;

    // These are the caller's to read.
    Fate fate;
    Failures failures; // Where the errors of `fate` are.
    Sends sends;
    bool has_read_clock;

    Term *context; // Whether control has entered the function.
    Point at;
    const Scope *scope;
    const Frame *frame;
    VEC(Jump) jumps;
    Span span;             // Of the node in hand.
    const Gap *summary;    // Of the innermost loop that is being summarised, or NULL.
    bool is_in_handler;    // And not in a check, condition or default of what that sends.
    size_t decision_count; // Of the guide's.
    size_t work;           // Since executor_begin.
    double deadline;
    size_t rest_count;

    // These are for rests.c and trees.c.
    VEC(Rest *) rests_with_facts; // One for each fact, in order.
    VEC(struct TreeFact *) tree_facts;
    VEC(Value *) sought_keys;
    bool is_applying_facts;
};

enum {
    FRESH_COUNT_SLOT
};

// execute.c

// Runs the top level, which leaves the globals in the store.
Executor *executor_new(const Analysis *analysis, Terms *t, Term *start_time);

// Starts a new run from this store.
void executor_begin(Executor *x, Store store);

// These three return NULL if control cannot come back.
Value *executor_call(Executor *x, const IrFunction *function, Value *const *arguments);
Value *executor_evaluate(Executor *x, const IrNode *node);
// Evaluates the body of a lambda or a stage.
Value *executor_apply(Executor *x, const IrNode *owner, Value *const *arguments);

// control.c

static inline bool executor_is_dead(const Executor *x) {
    return term_is_false(x->at.guard);
}

// Whether control is here, in a run that is still alive.
Term *executor_here(Executor *x);

size_t executor_add_slot(Executor *x, Value *value);
void executor_set_slot(Executor *x, size_t slot, Value *value);

// A choice is a fork, the first way, executor_otherwise, the second way, and a join.
typedef struct {
    Term *test;
    Point start, first_end;
    const Scope *scope;
    size_t jump_count;
    Value *first_value;
} Fork;

Fork executor_fork(Executor *x, Term *test);
void executor_otherwise(Executor *x, Fork *fork, Value *first_value);
Value *executor_join(Executor *x, const Fork *fork, Value *second_value);
// Ends a fork whose second way does nothing.
void executor_end_when(Executor *x, Fork *fork);

void executor_jump(Executor *x, const IrLabel *label, Value *value);
// Merges the jumps to the label that have been made since `start`, of which there were `first`.
Value *executor_land(Executor *x, const IrLabel *label, Point start, size_t first, Value *value);

// Each ends the run if control is here and `when` holds.
void executor_fail(Executor *x, Term *when);
void executor_fail_as_empty(Executor *x, Term *when);
void executor_exit(Executor *x);
// The run may or may not fail here.
void executor_may_fail(Executor *x, const char *reason);
void executor_give_up(Executor *x, const char *reason);
void executor_overflow(Executor *x, Term *when);

// A gap here, where `when` holds.
const Gap *executor_gap(Executor *x, Term *when, const char *reason);
// The same, for what lies beyond the bound.
const Gap *executor_bound_gap(Executor *x, Term *when);
// A gap that is at no place in the program.
const Gap *executor_gap_at_large(Executor *x, Term *when, const char *reason);
Value *executor_guess(Executor *x, const IrType *type, const Gap *gap);
// A test that may hold where the gap is met, and never holds in a real run.
Term *executor_doubt(Executor *x, const Gap *gap);

// The reasons for the commonest gaps, at the node in hand.
const char *executor_beyond_bound(const Executor *x);
const char *executor_beyond_prover(const Executor *x);

// Counts work, and gives up if there has been too much. Returns false if it has.
bool executor_spend(Executor *x, size_t work);

// Does a round for each item of a list. For the rest, it does one round on a guess at an item, with
// a guess for each variable that a round can change: the loop's *summary*. That stands for the
// last round that runs. `index` is the list's count there, and the round may be done several times.
// If `goes_on` is not NULL, a round may change it to stop the later ones.
typedef void Round(Executor *x, void *context, size_t index, Value *item);
void executor_each(Executor *x, Value *list, Round *round, void *context, Term *const *goes_on);

// How much the executor has learnt of the items beyond the bound. Facts about an input would pile
// up over all the paths that read it, so what a path has added is forgotten before the next.
typedef struct {
    size_t rest_facts, tree_facts, sought_keys;
} Knowledge;

// These two are in rests.c.
Knowledge executor_knowledge(const Executor *x);
void executor_forget(Executor *x, Knowledge kept);

// operations.c, which has all that is strict in its operands but for calls.
Value *executor_operate(Executor *x, const IrNode *node, Value **operands);
// A result that it cannot work out.
Value *executor_approximate(Executor *x, const IrNode *node, bool may_fail);
// The number, which must fit in a word.
Value *executor_checked(Executor *x, const IrType *type, Term *number);

// runtime.c
Value *executor_call_runtime(Executor *x, const IrNode *node, Value **arguments);

// pipelines.c
Value *executor_run_pipeline(Executor *x, const IrNode *node);

// sending.c
void executor_send(Executor *x, const Event *event, Value *message);

#endif
