#include "hosts/bounds/solver.h"

#include <math.h>
#include <stdlib.h>

#include "hosts/bounds/real.h"
#include "hosts/host.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/values/list.h"

// One word of a set of theorems.
typedef struct IplWatchers {
    size_t word;
    uint64_t bits;
} IplWatchers;

IplSolver *ipl_solver;

IplTheorems ipl_no_theorems(const IplSolver *solver) {
    return ipl_allocate_zeros(solver->set_words * sizeof(uint64_t));
}

// Each number takes two bytes of text at the least.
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
    size_t slot_count = ipl_slot_count(solver);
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
            ipl_toggle_theorem(&entry->bits, theorem % IPL_WORD_BITS);
        }
    }
}

void ipl_solver_show(const IplSolver *solver, size_t slot, double value) {
    IplBounds *bounds = &solver->bounds[ipl_invariant_of(slot)];
    IplSide side = ipl_side_of(slot);
    bounds->sides[side] = value;
    if (side <= IPL_MAX)
        bounds->finite_ends[side] = isinf(value) ? NAN : value;
}

static void show_new_steps(IplSolver *solver) {
    for (; solver->shown_count < solver->step_count; solver->shown_count++) {
        const IplStep *step = &solver->trail[solver->shown_count];
        ipl_solver_show(solver, step->slot, step->value);
        const IplWatchers *entry = &solver->watchers[solver->watch_starts[step->slot]];
        const IplWatchers *end = &solver->watchers[solver->watch_starts[step->slot + 1]];
        for (; entry < end && entry->bits; entry++)
            solver->pending[entry->word] |= entry->bits;
    }
}

static uint32_t add_step(IplSolver *solver, size_t slot, double value, IplCause cause) {
    if (solver->step_count == UINT32_MAX)
        ipl_fail_memory();
    solver->trail = ipl_reserve_bytes(solver->trail, solver->step_count, &solver->step_capacity,
                                      sizeof(IplStep));
    size_t seen = cause.reason == IPL_BY_THEOREM ? solver->shown_count : solver->step_count;
    solver->trail[solver->step_count] =
        (IplStep){value, cause, (uint32_t)slot, solver->latest[slot], (uint32_t)seen};
    return solver->latest[slot] = (uint32_t)solver->step_count++;
}

static void add_natural_steps(IplSolver *solver) {
    for (size_t i = 0; i < solver->invariant_count; i++) {
        const IplInvariant *invariant = solver->invariants[i];
        double sides[IPL_SIDE_COUNT] = {invariant->least,
                                        invariant->sort == IPL_TRUTH ? 1 : INFINITY};
        for (IplSide side = IPL_MIN; side < IPL_SIDE_COUNT; side++)
            add_step(solver, ipl_slot(i, side), sides[side], (IplCause){.reason = IPL_BY_NATURE});
    }
    show_new_steps(solver);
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
    solver->latest = ipl_allocate_zeros(ipl_slot_count(solver) * sizeof(uint32_t));
    solver->pending = ipl_no_theorems(solver);
    solver->running = ipl_no_theorems(solver);
    add_natural_steps(solver);
    ipl_solver = solver;
    ipl_host_start(program);
}

static void note_clash(IplSolver *solver, uint32_t step, uint32_t other) {
    solver->has_conflict = true;
    solver->clash[0] = other;
    solver->clash[1] = step;
}

// The conflict is laid to the earliest step that the new one contradicts.
static void check_ends(IplSolver *solver, uint32_t step) {
    const IplStep *trail = solver->trail;
    size_t slot = trail[step].slot;
    uint32_t other = solver->latest[slot ^ 1];
    if (!ipl_is_tighter(slot, trail[step].value, trail[other].value))
        return;
    while (trail[other].cause.reason != IPL_BY_NATURE &&
           ipl_is_tighter(slot, trail[step].value, trail[trail[other].previous].value))
        other = trail[other].previous;
    note_clash(solver, step, other);
}

static void apply_parity(IplSolver *solver, size_t invariant) {
    const IplCause cause = {.reason = IPL_BY_PARITY};
    bool is_odd = ipl_known(solver, invariant, IPL_ODD) > 0;
    if (is_odd && ipl_known(solver, invariant, IPL_EVEN) > 0) {
        if (solver->invariants[invariant]->infinity == IPL_MAYBE_INFINITE)
            ipl_solver_tighten(solver, ipl_slot(invariant, IPL_MIN), INFINITY, cause);
        else
            note_clash(solver, solver->latest[ipl_slot(invariant, IPL_ODD)],
                       solver->latest[ipl_slot(invariant, IPL_EVEN)]);
        return;
    }
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++) {
        double end = ipl_known(solver, invariant, side);
        if (fabs(end) < IPL_REAL_LARGEST_EXACT && ((int64_t)end % 2 != 0) != is_odd)
            ipl_solver_tighten(solver, ipl_slot(invariant, side), end + (side == IPL_MIN ? 1 : -1),
                               cause);
    }
}

static void rehearse(IplRehearsal *rehearsal, size_t slot, double value, IplCause cause) {
    if (slot == rehearsal->slot && cause.claim == rehearsal->claim &&
        ipl_is_tighter(slot, value, rehearsal->best))
        rehearsal->best = value;
}

void ipl_solver_tighten(IplSolver *solver, size_t slot, double value, IplCause cause) {
    if (solver->rehearsal) {
        rehearse(solver->rehearsal, slot, value, cause);
        return;
    }
    if (solver->has_conflict ||
        !ipl_is_tighter(slot, value, solver->trail[solver->latest[slot]].value))
        return;
    uint32_t step = add_step(solver, slot, value, cause);
    size_t invariant = ipl_invariant_of(slot);
    if (ipl_side_of(slot) <= IPL_MAX)
        check_ends(solver, step);
    bool has_parity =
        ipl_known(solver, invariant, IPL_EVEN) > 0 || ipl_known(solver, invariant, IPL_ODD) > 0;
    if (has_parity && !solver->has_conflict)
        apply_parity(solver, invariant);
    if (!solver->works_in_layers)
        show_new_steps(solver);
}

void ipl_solver_undo(IplSolver *solver, size_t step_count) {
    while (solver->step_count > step_count) {
        const IplStep *step = &solver->trail[--solver->step_count];
        solver->latest[step->slot] = step->previous;
        ipl_solver_show(solver, step->slot, solver->trail[step->previous].value);
    }
    solver->shown_count = step_count;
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
    show_new_steps(solver);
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
    memcpy(solver->pending, chosen, solver->set_words * sizeof *chosen);
    size_t rounds_left = IPL_SPARE_ROUNDS + solver->invariant_count;
    solver->is_settled = true;
    while (solver->is_settled && !solver->has_conflict && begin_round(solver, chosen)) {
        solver->is_settled = rounds_left-- > 0;
        if (solver->is_settled)
            run_round(solver);
    }
}
