// The propagation engine: the current bounds, the log of steps that narrowed them, and the
// scheduler that runs theorems to a fixed point. The log serves both to undo steps and to build
// proofs.
#ifndef IPL_HOSTS_BOUNDS_SOLVER_H
#define IPL_HOSTS_BOUNDS_SOLVER_H

#include "hosts/bounds/schema.h"
#include "runtime/io/names.h"
#include "runtime/program.h"

enum {
    // A round runs each theorem whose inputs have changed. A run may take this many rounds, and one
    // more for each invariant.
    IPL_SPARE_ROUNDS = 1000
};

typedef enum {
    IPL_BY_DEFINITION, // The invariant's declared least value, or the absence of a maximum.
    IPL_BY_FACT,
    IPL_BY_THEOREM,
    IPL_BY_PARITY,
} IplReason;

typedef struct {
    IplReason reason;
    uint32_t index;     // Of the fact or the theorem.
    uint32_t assertion; // Its index within the theorem.
} IplCause;

// One tightening of one slot. The log starts with an initial step for each slot, in order, so step
// N is slot N's initial step.
typedef struct {
    double value;
    IplCause cause;
    uint32_t slot;
    uint32_t previous; // The slot's step before this one.
    uint32_t seen;     // How many steps were visible to its cause.
} IplSolverStep;

// A set of theorems, with a bit for each.
typedef uint64_t *IplTheorems;

// During a dry run no step is taken. The solver only records the best value that one assertion
// offers for one slot.
typedef struct {
    size_t slot;
    uint32_t assertion;
    double best;
} IplDryRun;

// A solver must live on the stack, which is the only root of its arrays.
typedef struct {
    const IplTheory *theory;
    const IplCallable *code;
    const IplInvariant **invariants;
    const IplTheorem **theorems;
    IplNames *invariant_names;
    size_t invariant_count;
    size_t theorem_count;
    size_t set_words;
    // Two adjacency tables: the entries for `i` run from `starts[i]` to `starts[i + 1]`.
    uint32_t *read_starts; // By theorem: the slots that it reads.
    uint32_t *reads;
    uint32_t *watch_starts; // By slot: the theorems that read it.
    struct IplWatchers *watchers;

    IplValue *object; // What compiled code reads: a header, and then `bounds`.
    IplBounds *bounds;
    uint32_t *latest; // By slot: its last step.
    IplSolverStep *steps;
    size_t step_count;
    size_t step_capacity;
    size_t published_count; // How many of the steps `bounds` reflects.

    IplTheorems pending;
    IplTheorems running;
    uint32_t theorem; // The theorem that is running.
    // The steps of a round stay hidden until the next, so each bound is reached breadth first and
    // has a shallow proof.
    bool works_in_layers;
    IplDryRun *dry_run;

    bool has_conflict;
    uint32_t clash[2]; // The two steps that cannot both hold.
    bool is_settled; // The last run reached a fixed point or a conflict before the rounds ran out.
} IplSolver;

// The solver that compiled code is working for.
extern IplSolver *ipl_solver_active;

void ipl_solver_start(IplSolver *solver, const IplProgram *program);

IplTheorems ipl_theorems_new(const IplSolver *solver);

static inline bool ipl_theorems_has(const uint64_t *set, size_t theorem) {
    return set[theorem / IPL_WORD_BITS] >> theorem % IPL_WORD_BITS & 1;
}

static inline void ipl_theorems_toggle(IplTheorems set, size_t theorem) {
    set[theorem / IPL_WORD_BITS] ^= UINT64_C(1) << theorem % IPL_WORD_BITS;
}

static inline size_t ipl_solver_slot_count(const IplSolver *solver) {
    return solver->invariant_count * IPL_SIDE_COUNT;
}

static inline double ipl_solver_known(const IplSolver *solver, size_t invariant, IplSide side) {
    return solver->steps[solver->latest[ipl_bounds_slot(invariant, side)]].value;
}

static inline bool ipl_bounds_is_tighter(size_t slot, double value, double than) {
    return ipl_bounds_side(slot) == IPL_MAX ? value < than : value > than;
}

// Sets the value that compiled code reads for a slot, without logging a step.
void ipl_solver_publish(const IplSolver *solver, size_t slot, double value);

// Logs a step, if the value tightens the slot. The value must suit the invariant's type.
void ipl_solver_tighten(IplSolver *solver, size_t slot, double value, IplCause cause);

// Takes back all but this many steps, and any conflict.
void ipl_solver_undo(IplSolver *solver, size_t step_count);

void ipl_solver_call(IplSolver *solver, size_t theorem);

// Runs these theorems until nothing changes, there is a conflict, or the rounds run out.
void ipl_solver_run(IplSolver *solver, const uint64_t *chosen);

#endif
