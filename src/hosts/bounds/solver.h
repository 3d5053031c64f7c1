// The bounds, the trail of steps that led to them, and the schedule that runs the theorems.
#ifndef IPL_HOSTS_BOUNDS_SOLVER_H
#define IPL_HOSTS_BOUNDS_SOLVER_H

#include "hosts/bounds/schema.h"
#include "runtime/io/names.h"
#include "runtime/program.h"

enum {
    // A round runs each theorem whose bounds have changed. There is one more for each invariant.
    IPL_SPARE_ROUNDS = 1000
};

typedef enum {
    IPL_BY_NATURE, // The least value of its kind, or no maximum.
    IPL_BY_FACT,
    IPL_BY_THEOREM,
    IPL_BY_PARITY,
} IplReason;

typedef struct {
    IplReason reason;
    uint32_t index; // Of the fact or the theorem.
    uint32_t claim; // Within the theorem.
} IplCause;

// The trail starts with one step by nature for each slot, in order.
typedef struct {
    double value;
    IplCause cause;
    uint32_t slot;
    uint32_t previous; // The slot's step before this one.
    uint32_t seen;     // How much of the trail its cause could read.
} IplStep;

// A set of theorems, with a bit for each.
typedef uint64_t *IplTheorems;

// In place of being taken, the steps that one claim offers for one slot are only noted.
typedef struct {
    size_t slot;
    uint32_t claim;
    double best;
} IplRehearsal;

// Only the stack keeps its arrays alive.
typedef struct {
    const IplTheory *theory;
    const IplCallable *code;
    const IplInvariant **invariants;
    const IplTheorem **theorems;
    IplNames *invariant_names;
    size_t invariant_count;
    size_t theorem_count;
    size_t set_words;
    // Two tables in the same form: the entries for `i` run from `starts[i]` to `starts[i + 1]`.
    uint32_t *read_starts; // By theorem: the slots that it reads.
    uint32_t *reads;
    uint32_t *watch_starts; // By slot: the theorems that read it.
    struct IplWatchers *watchers;

    IplValue *object; // What compiled code reads: a header, and then `bounds`.
    IplBounds *bounds;
    uint32_t *latest; // By slot: its last step.
    IplStep *trail;
    size_t step_count;
    size_t step_capacity;
    size_t shown_count; // How many of the steps `bounds` reflects.

    IplTheorems pending;
    IplTheorems running;
    uint32_t theorem; // The one that is running.
    // The theorems of a round see none of its steps, so each bound is reached by a shallow proof.
    bool works_in_layers;
    IplRehearsal *rehearsal;

    bool has_conflict;
    uint32_t clash[2]; // The two steps that cannot both hold.
    bool is_settled;   // The last run ended before the rounds ran out.
} IplSolver;

// The one that compiled code works on.
extern IplSolver *ipl_solver;

void ipl_solver_start(IplSolver *solver, const IplProgram *program);

IplTheorems ipl_no_theorems(const IplSolver *solver);

static inline bool ipl_has_theorem(const uint64_t *set, size_t theorem) {
    return set[theorem / IPL_WORD_BITS] >> theorem % IPL_WORD_BITS & 1;
}

static inline void ipl_toggle_theorem(IplTheorems set, size_t theorem) {
    set[theorem / IPL_WORD_BITS] ^= UINT64_C(1) << theorem % IPL_WORD_BITS;
}

static inline size_t ipl_slot_count(const IplSolver *solver) {
    return solver->invariant_count * IPL_SIDE_COUNT;
}

static inline double ipl_known(const IplSolver *solver, size_t invariant, IplSide side) {
    return solver->trail[solver->latest[ipl_slot(invariant, side)]].value;
}

static inline bool ipl_is_tighter(size_t slot, double value, double than) {
    return ipl_side_of(slot) == IPL_MAX ? value < than : value > than;
}

// Changes only what compiled code reads.
void ipl_solver_show(const IplSolver *solver, size_t slot, double value);

// Takes a step, if that tightens the slot. The value must suit the invariant's sort.
void ipl_solver_tighten(IplSolver *solver, size_t slot, double value, IplCause cause);

// Takes back all but this many steps, and any conflict.
void ipl_solver_undo(IplSolver *solver, size_t step_count);

void ipl_solver_call(IplSolver *solver, size_t theorem);

// Runs these theorems until nothing changes, there is a conflict, or the rounds run out.
void ipl_solver_run(IplSolver *solver, const uint64_t *chosen);

#endif
