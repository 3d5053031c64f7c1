// Compiled code keeps no record of what it reads. A step's premises are found by experiment: its
// theorem is rehearsed with each bound set back in turn, as far as still gives the step.
#include "hosts/bounds/proof.h"

#include <math.h>
#include <stdlib.h>

#include "hosts/bounds/real.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

// Trying to do without each line takes quadratic time, so a longer proof stays as it is.
enum {
    MAX_PRUNED_LINES = 200
};

typedef struct {
    IplSolver *solver;
    IplFacts *facts;
    IplTheorems chosen;
    bool seeks_conflict;
    size_t invariant;
    double sides[IPL_SIDE_COUNT];
    IplSide side_count; // The parity of a single value needs no proof.
} Goal;

static bool is_natural(const IplSolver *solver, uint32_t step) {
    return step < ipl_slot_count(solver);
}

// Lines are found from the last to the first, and each moves `latest` back to its own time.
typedef struct {
    IplSolver *solver;
    IplProof proof;
    bool *is_needed; // By step.
    uint32_t *latest;
    size_t time;
} Tracer;

static void go_back_to(Tracer *tracer, size_t time) {
    for (; tracer->time > time; tracer->time--) {
        const IplStep *step = &tracer->solver->trail[tracer->time - 1];
        tracer->latest[step->slot] = step->previous;
    }
}

static void add_premise(Tracer *tracer, uint32_t step) {
    IplProof *proof = &tracer->proof;
    if (is_natural(tracer->solver, step))
        return;
    tracer->is_needed[step] = true;
    proof->premises = ipl_reserve_bytes(proof->premises, proof->premise_count,
                                        &proof->premise_capacity, sizeof step);
    proof->premises[proof->premise_count++] = step;
}

static void show_step(const IplSolver *solver, uint32_t step) {
    ipl_solver_show(solver, solver->trail[step].slot, solver->trail[step].value);
}

// Returns the bound that the step's claim gives from what is shown.
static double rehearse(IplSolver *solver, const IplStep *step) {
    IplRehearsal rehearsal = {step->slot, step->cause.claim, solver->trail[step->slot].value};
    solver->rehearsal = &rehearsal;
    ipl_solver_call(solver, step->cause.index);
    solver->rehearsal = NULL;
    return rehearsal.best;
}

// An end that was chosen by hand can give more from less, and then it is a premise too.
static bool follows(IplSolver *solver, const IplStep *step, double best) {
    double value = rehearse(solver, step);
    return !ipl_is_tighter(step->slot, step->value, value) &&
           !ipl_is_tighter(step->slot, value, best);
}

// Returns the earliest step for the same slot that will do in place of `premise`.
static uint32_t weaken(IplSolver *solver, const IplStep *step, uint32_t premise, double best) {
    uint32_t nature = solver->trail[premise].slot;
    show_step(solver, nature);
    if (follows(solver, step, best))
        return nature;
    for (uint32_t earlier = solver->trail[premise].previous; earlier != nature;
         earlier = solver->trail[premise].previous) {
        show_step(solver, earlier);
        if (!follows(solver, step, best))
            break;
        premise = earlier;
    }
    show_step(solver, premise);
    return premise;
}

static int latest_first(const void *left, const void *right) {
    uint32_t first = *(const uint32_t *)left;
    uint32_t second = *(const uint32_t *)right;
    return (first < second) - (first > second);
}

// The latest bounds are the first to be doubted, since they have the longest proofs. A theorem that
// tests bounds by hand may not repeat itself, and then all that it reads must count.
static void add_theorem_premises(Tracer *tracer, const IplStep *step) {
    IplSolver *solver = tracer->solver;
    const uint32_t *slots = &solver->reads[solver->read_starts[step->cause.index]];
    size_t count =
        solver->read_starts[step->cause.index + 1] - solver->read_starts[step->cause.index];
    uint32_t *reads = ipl_allocate_bytes(count * sizeof *reads);
    show_step(solver, step->slot);
    show_step(solver, tracer->latest[step->slot ^ 1]);
    for (size_t i = 0; i < count; i++) {
        reads[i] = tracer->latest[slots[i]];
        show_step(solver, reads[i]);
    }
    qsort(reads, count, sizeof *reads, latest_first);
    double best = rehearse(solver, step);
    bool repeats = !ipl_is_tighter(step->slot, step->value, best);
    for (size_t i = 0; i < count && !is_natural(solver, reads[i]); i++)
        add_premise(tracer, repeats ? weaken(solver, step, reads[i], best) : reads[i]);
    ipl_keep_alive(reads);
}

static void add_parity_premises(Tracer *tracer, const IplStep *step) {
    size_t invariant = ipl_invariant_of(step->slot);
    if (!isinf(step->value))
        add_premise(tracer, step->previous);
    add_premise(tracer, tracer->latest[ipl_slot(invariant, IPL_EVEN)]);
    add_premise(tracer, tracer->latest[ipl_slot(invariant, IPL_ODD)]);
}

static void add_line(Tracer *tracer, uint32_t index) {
    IplProof *proof = &tracer->proof;
    const IplStep *step = &tracer->solver->trail[index];
    size_t first = proof->premise_count;
    // In a layer, a step by parity sees more than a later one by a theorem.
    for (; tracer->time < step->seen; tracer->time++)
        tracer->latest[tracer->solver->trail[tracer->time].slot] = (uint32_t)tracer->time;
    go_back_to(tracer, step->seen);
    if (step->cause.reason == IPL_BY_THEOREM)
        add_theorem_premises(tracer, step);
    else if (step->cause.reason == IPL_BY_PARITY)
        add_parity_premises(tracer, step);
    if (proof->premise_count > first)
        qsort(proof->premises + first, proof->premise_count - first, sizeof(uint32_t),
              latest_first);
    proof->lines = ipl_reserve_bytes(proof->lines, proof->count, &proof->capacity, sizeof(IplLine));
    proof->lines[proof->count++] =
        (IplLine){index, (uint32_t)first, (uint32_t)(proof->premise_count - first)};
}

static void reverse_lines(IplProof *proof) {
    for (size_t i = 0; i < proof->count / 2; i++) {
        IplLine line = proof->lines[i];
        proof->lines[i] = proof->lines[proof->count - 1 - i];
        proof->lines[proof->count - 1 - i] = line;
    }
}

static IplProof trace(const Goal *goal) {
    IplSolver *solver = goal->solver;
    size_t size = ipl_slot_count(solver) * sizeof(uint32_t);
    Tracer tracer = {solver, .is_needed = ipl_allocate_zeros(solver->step_count),
                     .latest = memcpy(ipl_allocate_bytes(size), solver->latest, size),
                     .time = solver->step_count};
    for (IplSide side = IPL_MIN; side < goal->side_count; side++)
        tracer.is_needed[goal->seeks_conflict ? solver->clash[side % 2]
                                              : solver->latest[ipl_slot(goal->invariant, side)]] =
            true;
    for (size_t step = solver->step_count; step-- > ipl_slot_count(solver);)
        if (tracer.is_needed[step])
            add_line(&tracer, (uint32_t)step);
    for (size_t slot = 0; slot < ipl_slot_count(solver); slot++)
        show_step(solver, solver->latest[slot]);
    reverse_lines(&tracer.proof);
    return tracer.proof;
}

static bool is_reached(const Goal *goal) {
    IplSolver *solver = goal->solver;
    ipl_tell_facts(solver, goal->facts);
    ipl_solver_run(solver, goal->chosen);
    if (goal->seeks_conflict || solver->has_conflict)
        return goal->seeks_conflict == solver->has_conflict;
    for (IplSide side = IPL_MIN; side < goal->side_count; side++) {
        double known = ipl_known(solver, goal->invariant, side);
        if (known != goal->sides[side] &&
            !(fabs(known - goal->sides[side]) <= ipl_real_snap(known)))
            return false;
    }
    return true;
}

static void leave_out_facts(const IplFacts *facts, bool is_left_out) {
    for (size_t i = 0; i < facts->count; i++)
        facts->items[i].is_left_out = is_left_out;
}

static void toggle(const Goal *goal, IplCause cause) {
    if (cause.reason == IPL_BY_FACT)
        goal->facts->items[cause.index].is_left_out ^= true;
    else
        ipl_toggle_theorem(goal->chosen, cause.index);
}

static bool is_in_use(const Goal *goal, IplCause cause) {
    return cause.reason == IPL_BY_FACT ? !goal->facts->items[cause.index].is_left_out
                                       : ipl_has_theorem(goal->chosen, cause.index);
}

// Cuts the facts and theorems down to those of the proof, and then to a set with none to spare.
// Returns false if they do not reach the goal on their own.
static bool prune(Goal *goal, IplProof proof) {
    IplCause *causes = ipl_allocate_bytes(proof.count * sizeof *causes);
    size_t count = 0;
    goal->chosen = ipl_no_theorems(goal->solver);
    leave_out_facts(goal->facts, true);
    for (size_t i = 0; i < proof.count; i++) {
        IplCause cause = goal->solver->trail[proof.lines[i].step].cause;
        if (cause.reason != IPL_BY_PARITY && !is_in_use(goal, cause))
            toggle(goal, causes[count++] = cause);
    }
    if (!is_reached(goal))
        return false;
    while (count-- > 0) {
        toggle(goal, causes[count]);
        if (!is_reached(goal))
            toggle(goal, causes[count]);
    }
    ipl_keep_alive(causes);
    return is_reached(goal);
}

static IplProof prove(Goal goal) {
    IplSolver *solver = goal.solver;
    solver->works_in_layers = solver->is_settled;
    if (solver->works_in_layers && !(is_reached(&goal) && solver->is_settled)) {
        solver->works_in_layers = false;
        is_reached(&goal);
    }
    IplProof proof = trace(&goal);
    if (proof.count > MAX_PRUNED_LINES)
        return proof;
    Goal pruned = goal;
    if (!prune(&pruned, proof)) {
        leave_out_facts(goal.facts, false);
        is_reached(&goal);
    }
    return trace(&goal);
}

// Explaining an answer does not count towards the step limit.
IplProof ipl_prove(IplSolver *solver, IplFacts *facts, const uint64_t *chosen, size_t invariant) {
    Goal goal = {solver, facts, ipl_no_theorems(solver), solver->has_conflict,
                 .invariant = invariant};
    memcpy(goal.chosen, chosen, solver->set_words * sizeof *chosen);
    for (IplSide side = IPL_MIN; side < IPL_SIDE_COUNT; side++)
        goal.sides[side] = ipl_known(solver, invariant, side);
    goal.side_count = goal.sides[IPL_MIN] < goal.sides[IPL_MAX] ? IPL_SIDE_COUNT : IPL_MAX + 1;
    ipl_steps_left = INT64_MAX;
    IplProof proof = prove(goal);
    solver->works_in_layers = false;
    leave_out_facts(facts, false);
    return proof;
}
