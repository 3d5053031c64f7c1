// Propagates bounds. Each slot has a list of the theorems that read it, and a step on that slot
// schedules those for the next round.
#include "hosts/bounds/solver.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "hosts/bounds/real.h"
#include "hosts/host.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/values/list.h"

// The theorems that read a slot, as one word of a set of theorems.
typedef struct IplWatchers {
    size_t word;
    uint64_t bits;
} IplWatchers;

IplSolver *ipl_solver_active;

IplTheorems ipl_theorems_new(const IplSolver *solver) {
    return ipl_allocate_zeros(solver->set_words * sizeof(uint64_t));
}

// Parses each theorem's `reads`. A number and its space take at least two bytes, which bounds the
// count.
static void index_reads(IplSolver *solver) {
    size_t room = 0;
    for (size_t i = 0; i < solver->theorem_count; i++)
        room += solver->theorems[i]->reads->size / 2;
    solver->reads = ipl_allocate_bytes(room * sizeof(uint32_t));
    solver->read_starts = ipl_allocate_zeros((solver->theorem_count + 1) * sizeof(uint32_t));
    uint32_t count = 0;
    for (size_t i = 0; i < solver->theorem_count; i++) {
        char *end = NULL;
        for (const char *at = solver->theorems[i]->reads->bytes; *at; at = end + 1)
            solver->reads[count++] = (uint32_t)strtoul(at, &end, 10);
        solver->read_starts[i + 1] = count;
    }
}

// A slot gets room for all of its readers, and then uses one entry for each word that has any.
static void index_watchers(IplSolver *solver) {
    size_t read_count = solver->read_starts[solver->theorem_count];
    size_t slot_count = ipl_solver_slot_count(solver);
    uint32_t *starts = solver->watch_starts = ipl_allocate_zeros((slot_count + 1) * sizeof *starts);
    solver->watchers = ipl_allocate_zeros(read_count * sizeof(IplWatchers));
    for (size_t i = 0; i < read_count; i++)
        starts[solver->reads[i] + 1]++;
    for (size_t slot = 0; slot < slot_count; slot++)
        starts[slot + 1] += starts[slot];
    for (size_t theorem = 0; theorem < solver->theorem_count; theorem++) {
        for (size_t i = solver->read_starts[theorem]; i < solver->read_starts[theorem + 1]; i++) {
            IplWatchers *entry = &solver->watchers[starts[solver->reads[i]]];
            while (entry->bits && entry->word != theorem / IPL_WORD_BITS)
                entry++;
            entry->word = theorem / IPL_WORD_BITS;
            ipl_theorems_toggle(&entry->bits, theorem % IPL_WORD_BITS);
        }
    }
}

void ipl_solver_publish(const IplSolver *solver, size_t slot, double value) {
    IplBounds *bounds = &solver->bounds[ipl_bounds_invariant(slot)];
    IplSide side = ipl_bounds_side(slot);
    bounds->sides[side] = value;
    if (ipl_bounds_is_end(side))
        bounds->finite_ends[side] = isinf(value) ? NAN : value;
}

static void publish_new_steps(IplSolver *solver) {
    for (; solver->published_count < solver->step_count; solver->published_count++) {
        const IplSolverStep *step = &solver->steps[solver->published_count];
        ipl_solver_publish(solver, step->slot, step->value);
        const IplWatchers *entry = &solver->watchers[solver->watch_starts[step->slot]];
        const IplWatchers *end = &solver->watchers[solver->watch_starts[step->slot + 1]];
        for (; entry < end && entry->bits; entry++)
            solver->pending[entry->word] |= entry->bits;
    }
}

static uint32_t add_step(IplSolver *solver, size_t slot, double value, IplCause cause) {
    if (solver->step_count == UINT32_MAX)
        ipl_fail_memory();
    solver->steps = ipl_reserve_bytes(solver->steps, solver->step_count, &solver->step_capacity,
                                      sizeof(IplSolverStep));
    size_t seen = cause.reason == IPL_BY_THEOREM ? solver->published_count : solver->step_count;
    solver->steps[solver->step_count] =
        (IplSolverStep){value, cause, (uint32_t)slot, solver->latest[slot], (uint32_t)seen};
    return solver->latest[slot] = (uint32_t)solver->step_count++;
}

static void add_initial_steps(IplSolver *solver) {
    for (size_t i = 0; i < solver->invariant_count; i++) {
        const IplInvariant *invariant = solver->invariants[i];
        double sides[IPL_SIDE_COUNT] = {invariant->least,
                                        invariant->type == IPL_INVARIANT_BOOL ? 1 : INFINITY};
        for (IplSide side = IPL_MIN; side < IPL_SIDE_COUNT; side++)
            add_step(solver, ipl_bounds_slot(i, side), sides[side],
                     (IplCause){.reason = IPL_BY_DEFINITION});
    }
    publish_new_steps(solver);
}

void ipl_solver_start(IplSolver *solver, const IplProgram *program) {
    *solver = (IplSolver){.theory = ipl_call(program->entry->function, NULL).address,
                          .code = program->callbacks};
    solver->invariants = (const IplInvariant **)ipl_list_addresses(solver->theory->invariants,
                                                                   &solver->invariant_count);
    solver->theorems =
        (const IplTheorem **)ipl_list_addresses(solver->theory->theorems, &solver->theorem_count);
    solver->set_words = solver->theorem_count / IPL_WORD_BITS + 1;
    solver->invariant_names = ipl_allocate_cleared(sizeof(IplNames) / sizeof(IplValue));
    for (size_t i = 0; i < solver->invariant_count; i++)
        ipl_names_add(solver->invariant_names, solver->invariants[i]->name, i);
    index_reads(solver);
    index_watchers(solver);
    solver->object =
        ipl_allocate_zeros(sizeof(IplValue) + solver->invariant_count * sizeof(IplBounds));
    solver->bounds = (IplBounds *)(solver->object + 1);
    solver->latest = ipl_allocate_zeros(ipl_solver_slot_count(solver) * sizeof(uint32_t));
    solver->pending = ipl_theorems_new(solver);
    solver->running = ipl_theorems_new(solver);
    add_initial_steps(solver);
    ipl_solver_active = solver;
    ipl_host_start(program);
}

static void note_clash(IplSolver *solver, uint32_t step, uint32_t other) {
    solver->has_conflict = true;
    solver->clash[0] = other;
    solver->clash[1] = step;
}

// Checks that the minimum has not passed the maximum. A conflict is blamed on the earliest step
// that the new one contradicts.
static void check_ends(IplSolver *solver, uint32_t step) {
    const IplSolverStep *steps = solver->steps;
    size_t slot = steps[step].slot;
    uint32_t other = solver->latest[slot ^ 1];
    if (!ipl_bounds_is_tighter(slot, steps[step].value, steps[other].value))
        return;
    while (steps[other].cause.reason != IPL_BY_DEFINITION &&
           ipl_bounds_is_tighter(slot, steps[step].value, steps[steps[other].previous].value))
        other = steps[other].previous;
    note_clash(solver, step, other);
}

static void apply_parity(IplSolver *solver, size_t invariant) {
    const IplCause cause = {.reason = IPL_BY_PARITY};
    bool is_odd = ipl_solver_known(solver, invariant, IPL_ODD) > 0;
    if (is_odd && ipl_solver_known(solver, invariant, IPL_EVEN) > 0) {
        if (solver->invariants[invariant]->infinity == IPL_MAYBE_INFINITE)
            ipl_solver_tighten(solver, ipl_bounds_slot(invariant, IPL_MIN), INFINITY, cause);
        else
            note_clash(solver, solver->latest[ipl_bounds_slot(invariant, IPL_ODD)],
                       solver->latest[ipl_bounds_slot(invariant, IPL_EVEN)]);
        return;
    }
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++) {
        double end = ipl_solver_known(solver, invariant, side);
        if (fabs(end) < IPL_REAL_LARGEST_EXACT && ((int64_t)end % 2 != 0) != is_odd)
            ipl_solver_tighten(solver, ipl_bounds_slot(invariant, side),
                               end + (side == IPL_MIN ? 1 : -1), cause);
    }
}

static void record_offer(IplDryRun *dry_run, size_t slot, double value, IplCause cause) {
    if (slot == dry_run->slot && cause.assertion == dry_run->assertion &&
        ipl_bounds_is_tighter(slot, value, dry_run->best))
        dry_run->best = value;
}

void ipl_solver_tighten(IplSolver *solver, size_t slot, double value, IplCause cause) {
    if (solver->dry_run) {
        record_offer(solver->dry_run, slot, value, cause);
        return;
    }
    if (solver->has_conflict ||
        !ipl_bounds_is_tighter(slot, value, solver->steps[solver->latest[slot]].value))
        return;
    uint32_t step = add_step(solver, slot, value, cause);
    size_t invariant = ipl_bounds_invariant(slot);
    if (ipl_bounds_is_end(ipl_bounds_side(slot)))
        check_ends(solver, step);
    bool has_parity = ipl_solver_known(solver, invariant, IPL_EVEN) > 0 ||
                      ipl_solver_known(solver, invariant, IPL_ODD) > 0;
    if (has_parity && !solver->has_conflict)
        apply_parity(solver, invariant);
    if (!solver->works_in_layers)
        publish_new_steps(solver);
}

void ipl_solver_undo(IplSolver *solver, size_t step_count) {
    assert(step_count >= ipl_solver_slot_count(solver) && step_count <= solver->step_count);
    while (solver->step_count > step_count) {
        const IplSolverStep *step = &solver->steps[--solver->step_count];
        solver->latest[step->slot] = step->previous;
        ipl_solver_publish(solver, step->slot, solver->steps[step->previous].value);
    }
    solver->published_count = step_count;
    solver->has_conflict = false;
}

void ipl_solver_call(IplSolver *solver, size_t theorem) {
    solver->theorem = (uint32_t)theorem;
    ipl_real_cancellation = 1;
    ipl_call(solver->code[theorem], NULL);
    ipl_real_cancellation = 1;
}

// Returns whether there is anything to run.
static bool begin_round(IplSolver *solver, const uint64_t *chosen) {
    uint64_t any = 0;
    publish_new_steps(solver);
    for (size_t word = 0; word < solver->set_words; word++) {
        any |= solver->running[word] = solver->pending[word] & chosen[word];
        solver->pending[word] = 0;
    }
    return any != 0;
}

// A theorem whose turn is still to come will see any change, and so needs no second turn for it.
static void run_round(IplSolver *solver) {
    for (size_t word = 0; word < solver->set_words; word++) {
        for (uint64_t bits = solver->running[word]; bits && !solver->has_conflict;
             bits &= bits - 1) {
            solver->pending[word] &= ~(bits & -bits);
            ipl_solver_call(solver, word * IPL_WORD_BITS + (size_t)__builtin_ctzll(bits));
        }
    }
}

void ipl_solver_run(IplSolver *solver, const uint64_t *chosen) {
    assert(!solver->dry_run);
    memcpy(solver->pending, chosen, solver->set_words * sizeof *chosen);
    size_t rounds_left = IPL_SPARE_ROUNDS + solver->invariant_count;
    solver->is_settled = true;
    while (solver->is_settled && !solver->has_conflict && begin_round(solver, chosen)) {
        solver->is_settled = rounds_left-- > 0;
        if (solver->is_settled)
            run_round(solver);
    }
}
