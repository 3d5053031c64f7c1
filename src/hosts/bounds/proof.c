// Builds and prints proofs. Compiled code does not record what it reads, so a step's premises are
// found by experiment: its theorem is given a dry run with each bound weakened in turn, as far as
// still gives the step.
#include "hosts/bounds/proof.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "hosts/bounds/real.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/print.h"

// Pruning solves again for each line, which takes quadratic time, so a longer proof is not pruned.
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

static bool is_initial(const IplSolver *solver, uint32_t step) {
    return step < ipl_solver_slot_count(solver);
}

// Walks the log backwards. `latest` holds each slot's last step as of `time`.
typedef struct {
    IplSolver *solver;
    IplProof proof;
    bool *is_needed; // By step.
    uint32_t *latest;
    size_t time;
} Tracer;

static void go_back_to(Tracer *tracer, size_t time) {
    for (; tracer->time > time; tracer->time--) {
        const IplSolverStep *step = &tracer->solver->steps[tracer->time - 1];
        tracer->latest[step->slot] = step->previous;
    }
}

static void add_premise(Tracer *tracer, uint32_t step) {
    IplProof *proof = &tracer->proof;
    if (is_initial(tracer->solver, step))
        return;
    tracer->is_needed[step] = true;
    proof->premises = ipl_reserve_bytes(proof->premises, proof->premise_count,
                                        &proof->premise_capacity, sizeof step);
    proof->premises[proof->premise_count++] = step;
}

static void publish_step(const IplSolver *solver, uint32_t step) {
    ipl_solver_publish(solver, solver->steps[step].slot, solver->steps[step].value);
}

// Runs the step's theorem on the published bounds, and returns the value that its assertion offers.
static double dry_run_of(IplSolver *solver, const IplSolverStep *step) {
    assert(step->cause.reason == IPL_BY_THEOREM);
    IplDryRun dry_run = {step->slot, step->cause.assertion, solver->steps[step->slot].value};
    solver->dry_run = &dry_run;
    ipl_solver_call(solver, step->cause.index);
    solver->dry_run = NULL;
    return dry_run.best;
}

// Whether the step still follows from the published bounds. With `useMinFor` or `useMaxFor` a
// weaker bound can give a tighter result, which also makes that bound a premise.
static bool follows(IplSolver *solver, const IplSolverStep *step, double best) {
    double value = dry_run_of(solver, step);
    return !ipl_bounds_is_tighter(step->slot, step->value, value) &&
           !ipl_bounds_is_tighter(step->slot, value, best);
}

// Returns the earliest step for the same slot that will do in place of `premise`.
static uint32_t weaken(IplSolver *solver, const IplSolverStep *step, uint32_t premise,
                       double best) {
    uint32_t initial = solver->steps[premise].slot;
    publish_step(solver, initial);
    if (follows(solver, step, best))
        return initial;
    for (uint32_t earlier = solver->steps[premise].previous; earlier != initial;
         earlier = solver->steps[premise].previous) {
        publish_step(solver, earlier);
        if (!follows(solver, step, best))
            break;
        premise = earlier;
    }
    publish_step(solver, premise);
    return premise;
}

static int latest_first(const void *left, const void *right) {
    uint32_t first = *(const uint32_t *)left;
    uint32_t second = *(const uint32_t *)right;
    return (first < second) - (first > second);
}

// The latest bounds are weakened first, since they have the longest proofs. A theorem that inspects
// bounds itself may not reproduce its step, and then all that it reads are premises.
static void add_theorem_premises(Tracer *tracer, const IplSolverStep *step) {
    IplSolver *solver = tracer->solver;
    const uint32_t *slots = &solver->reads[solver->read_starts[step->cause.index]];
    size_t count =
        solver->read_starts[step->cause.index + 1] - solver->read_starts[step->cause.index];
    uint32_t *reads = ipl_allocate_bytes(count * sizeof *reads);
    publish_step(solver, step->slot);
    publish_step(solver, tracer->latest[step->slot ^ 1]);
    for (size_t i = 0; i < count; i++) {
        reads[i] = tracer->latest[slots[i]];
        publish_step(solver, reads[i]);
    }
    qsort(reads, count, sizeof *reads, latest_first);
    double best = dry_run_of(solver, step);
    bool repeats = !ipl_bounds_is_tighter(step->slot, step->value, best);
    for (size_t i = 0; i < count && !is_initial(solver, reads[i]); i++)
        add_premise(tracer, repeats ? weaken(solver, step, reads[i], best) : reads[i]);
    ipl_keep_alive(reads);
}

static void add_parity_premises(Tracer *tracer, const IplSolverStep *step) {
    size_t invariant = ipl_bounds_invariant(step->slot);
    if (!isinf(step->value))
        add_premise(tracer, step->previous);
    add_premise(tracer, tracer->latest[ipl_bounds_slot(invariant, IPL_EVEN)]);
    add_premise(tracer, tracer->latest[ipl_bounds_slot(invariant, IPL_ODD)]);
}

static void add_line(Tracer *tracer, uint32_t index) {
    assert(!is_initial(tracer->solver, index));
    IplProof *proof = &tracer->proof;
    const IplSolverStep *step = &tracer->solver->steps[index];
    size_t first = proof->premise_count;
    // In a layered run, a step by parity can see more steps than a later one by a theorem.
    for (; tracer->time < step->seen; tracer->time++)
        tracer->latest[tracer->solver->steps[tracer->time].slot] = (uint32_t)tracer->time;
    go_back_to(tracer, step->seen);
    if (step->cause.reason == IPL_BY_THEOREM)
        add_theorem_premises(tracer, step);
    else if (step->cause.reason == IPL_BY_PARITY)
        add_parity_premises(tracer, step);
    if (proof->premise_count > first)
        qsort(proof->premises + first, proof->premise_count - first, sizeof(uint32_t),
              latest_first);
    proof->lines =
        ipl_reserve_bytes(proof->lines, proof->count, &proof->capacity, sizeof(IplProofLine));
    proof->lines[proof->count++] =
        (IplProofLine){index, (uint32_t)first, (uint32_t)(proof->premise_count - first)};
}

static void reverse_lines(IplProof *proof) {
    for (size_t i = 0; i < proof->count / 2; i++) {
        IplProofLine line = proof->lines[i];
        proof->lines[i] = proof->lines[proof->count - 1 - i];
        proof->lines[proof->count - 1 - i] = line;
    }
}

static IplProof trace_back(const Goal *goal) {
    IplSolver *solver = goal->solver;
    size_t size = ipl_solver_slot_count(solver) * sizeof(uint32_t);
    Tracer tracer = {solver, .is_needed = ipl_allocate_zeros(solver->step_count),
                     .latest = memcpy(ipl_allocate_bytes(size), solver->latest, size),
                     .time = solver->step_count};
    for (IplSide side = IPL_MIN; side < goal->side_count; side++)
        tracer.is_needed[goal->seeks_conflict
                             ? solver->clash[side % 2]
                             : solver->latest[ipl_bounds_slot(goal->invariant, side)]] = true;
    for (size_t step = solver->step_count; step-- > ipl_solver_slot_count(solver);)
        if (tracer.is_needed[step])
            add_line(&tracer, (uint32_t)step);
    for (size_t slot = 0; slot < ipl_solver_slot_count(solver); slot++)
        publish_step(solver, solver->latest[slot]);
    reverse_lines(&tracer.proof);
    return tracer.proof;
}

static bool is_reached(const Goal *goal) {
    IplSolver *solver = goal->solver;
    ipl_facts_assert(solver, goal->facts);
    ipl_solver_run(solver, goal->chosen);
    if (goal->seeks_conflict || solver->has_conflict)
        return goal->seeks_conflict == solver->has_conflict;
    for (IplSide side = IPL_MIN; side < goal->side_count; side++) {
        double known = ipl_solver_known(solver, goal->invariant, side);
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
    assert(cause.reason == IPL_BY_FACT || cause.reason == IPL_BY_THEOREM);
    if (cause.reason == IPL_BY_FACT)
        goal->facts->items[cause.index].is_left_out ^= true;
    else
        ipl_theorems_toggle(goal->chosen, cause.index);
}

static bool is_in_use(const Goal *goal, IplCause cause) {
    return cause.reason == IPL_BY_FACT ? !goal->facts->items[cause.index].is_left_out
                                       : ipl_theorems_has(goal->chosen, cause.index);
}

// Restricts the facts and theorems to those of the proof, and then drops each one that is not
// needed. Returns false if they do not reach the goal on their own.
static bool prune(Goal *goal, IplProof proof) {
    IplCause *causes = ipl_allocate_bytes(proof.count * sizeof *causes);
    size_t count = 0;
    goal->chosen = ipl_theorems_new(goal->solver);
    leave_out_facts(goal->facts, true);
    for (size_t i = 0; i < proof.count; i++) {
        IplCause cause = goal->solver->steps[proof.lines[i].step].cause;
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
    IplProof proof = trace_back(&goal);
    if (proof.count > MAX_PRUNED_LINES)
        return proof;
    Goal pruned = goal;
    if (!prune(&pruned, proof)) {
        leave_out_facts(goal.facts, false);
        is_reached(&goal);
    }
    return trace_back(&goal);
}

// Explaining an answer does not count towards the step limit.
IplProof ipl_proof_find(IplSolver *solver, IplFacts *facts, const uint64_t *chosen,
                        size_t invariant) {
    assert(invariant < solver->invariant_count);
    Goal goal = {solver, facts, ipl_theorems_new(solver), solver->has_conflict,
                 .invariant = invariant};
    memcpy(goal.chosen, chosen, solver->set_words * sizeof *chosen);
    for (IplSide side = IPL_MIN; side < IPL_SIDE_COUNT; side++)
        goal.sides[side] = ipl_solver_known(solver, invariant, side);
    goal.side_count = goal.sides[IPL_MIN] < goal.sides[IPL_MAX] ? IPL_SIDE_COUNT : IPL_MAX + 1;
    ipl_steps_left = INT64_MAX;
    IplProof proof = prove(goal);
    solver->works_in_layers = false;
    leave_out_facts(facts, false);
    return proof;
}

// Printing.

// In a long proof, a slot that is narrowed again and again is *creeping* towards its value, and the
// middle of that stretch is left out.
enum {
    MAX_WHOLE_LINES = 40,
    SHOWN_STEPS_OF_SLOT = 2, // At each end of the creep.
};

typedef struct {
    IplWriter *out;
    const IplSolver *solver;
    const IplFacts *facts;
    IplProof proof;
    uint32_t *numbers; // By step. The two ends that one fact gives share a number.
    uint32_t count;
} Explainer;

static const IplSolverStep *step_of(const Explainer *explainer, size_t line) {
    return &explainer->solver->steps[explainer->proof.lines[line].step];
}

static bool repeats_fact(const Explainer *explainer, size_t line) {
    IplCause cause = step_of(explainer, line)->cause;
    return line > 0 && cause.reason == IPL_BY_FACT &&
           step_of(explainer, line - 1)->cause.reason == IPL_BY_FACT &&
           step_of(explainer, line - 1)->cause.index == cause.index;
}

static Explainer number_lines(IplWriter *out, const IplSolver *solver, const IplFacts *facts,
                              IplProof proof) {
    Explainer explainer = {
        out, solver, facts, proof, ipl_allocate_zeros(solver->step_count * sizeof(uint32_t)), 0};
    for (size_t i = 0; i < proof.count; i++) {
        explainer.count += !repeats_fact(&explainer, i);
        explainer.numbers[proof.lines[i].step] = explainer.count;
    }
    return explainer;
}

static void write_bound(IplWriter *out, const IplSolver *solver, const IplSolverStep *step) {
    static const IplRelation relations[] = {[IPL_MIN] = IPL_AT_LEAST,
                                            [IPL_MAX] = IPL_AT_MOST,
                                            [IPL_EVEN] = IPL_IS_EVEN,
                                            [IPL_ODD] = IPL_IS_ODD};
    ipl_facts_write(out, solver,
                    (IplFact){ipl_bounds_invariant(step->slot),
                              relations[ipl_bounds_side(step->slot)], .value = step->value});
}

static IplWriter statement_of(const Explainer *explainer, const IplSolverStep *step) {
    IplWriter text = {0};
    if (step->cause.reason == IPL_BY_FACT)
        ipl_facts_write(&text, explainer->solver, explainer->facts->items[step->cause.index]);
    else
        write_bound(&text, explainer->solver, step);
    return text;
}

// Returns the number of the line's next premise after `last`, or 0 if there is none. Two premises
// that come from one fact have one number.
static uint32_t next_premise(const Explainer *explainer, IplProofLine *line, uint32_t last) {
    while (line->premise_count > 0) {
        uint32_t step = explainer->proof.premises[line->first_premise + --line->premise_count];
        if (explainer->numbers[step] != last)
            return explainer->numbers[step];
    }
    return 0;
}

static void write_premises(const Explainer *explainer, IplProofLine line) {
    const char *separator = "";
    for (uint32_t number = 0; (number = next_premise(explainer, &line, number)) != 0;
         separator = ", ")
        ipl_write_format(explainer->out, "%s%u", separator, number);
}

static IplWord assertion_text(const IplSolver *solver, IplCause cause) {
    assert(cause.reason == IPL_BY_THEOREM);
    const char *text = solver->theorems[cause.index]->assertions->bytes;
    for (size_t i = 0; i < cause.assertion; i++)
        text = strchr(text, '\n') + 1;
    return (IplWord){text, strcspn(text, "\n")};
}

static void write_reason(const Explainer *explainer, IplProofLine line) {
    IplWriter *out = explainer->out;
    IplCause cause = explainer->solver->steps[line.step].cause;
    ipl_write_text(out, cause.reason == IPL_BY_FACT ? "given" : "");
    ipl_write_text(out, line.premise_count > 0 ? "from " : "");
    write_premises(explainer, line);
    ipl_write_text(out, cause.reason == IPL_BY_PARITY ? " by parity" : "");
    if (cause.reason != IPL_BY_THEOREM)
        return;
    const IplTheorem *theorem = explainer->solver->theorems[cause.index];
    ipl_write_format(out, "%sby %s", line.premise_count > 0 ? " " : "", theorem->name->bytes);
    if (theorem->credit->size > 0)
        ipl_write_format(out, " (%s)", theorem->credit->bytes);
    IplWord assertion = assertion_text(explainer->solver, cause);
    ipl_write_format(out, ": %.*s", (int)assertion.size, assertion.bytes);
}

// Returns how many lines, from the first or the last, come before the creep.
static size_t lines_outside_creep(const Explainer *explainer, bool from_last) {
    size_t *counts = ipl_allocate_zeros(ipl_solver_slot_count(explainer->solver) * sizeof *counts);
    size_t total = explainer->proof.count;
    size_t lines = 0;
    while (lines < total &&
           ++counts[step_of(explainer, from_last ? total - 1 - lines : lines)->slot] <=
               SHOWN_STEPS_OF_SLOT)
        lines++;
    return lines;
}

static void write_line(const Explainer *explainer, size_t index, int indent, int width) {
    IplProofLine line = explainer->proof.lines[index];
    IplWriter text = statement_of(explainer, step_of(explainer, index));
    ipl_write_format(explainer->out, "%*u. %-*.*s  ", indent, explainer->numbers[line.step], width,
                     (int)text.size, text.bytes);
    write_reason(explainer, line);
    ipl_write_text(explainer->out, "\n");
}

static void write_lines(const Explainer *explainer) {
    size_t total = explainer->proof.count;
    size_t gap_start = total > MAX_WHOLE_LINES ? lines_outside_creep(explainer, false) : total;
    size_t gap_end = total - lines_outside_creep(explainer, true);
    int indent = 2 + snprintf(NULL, 0, "%u", explainer->count);
    size_t width = 0;
    for (size_t i = 0; i < total; i++) {
        size_t size =
            i >= gap_start && i < gap_end ? 0 : statement_of(explainer, step_of(explainer, i)).size;
        width = size > width ? size : width;
    }
    for (size_t i = 0; i < total; i++) {
        if (i == gap_start && i < gap_end)
            ipl_write_format(explainer->out,
                             "%*s  ... %zu more steps, which --why with --json lists\n", indent, "",
                             gap_end - gap_start);
        if ((i < gap_start || i >= gap_end) && !repeats_fact(explainer, i))
            write_line(explainer, i, indent, (int)width);
    }
}

static void write_clash(const Explainer *explainer) {
    assert(explainer->solver->has_conflict);
    const IplSolver *solver = explainer->solver;
    uint32_t first = explainer->numbers[solver->clash[0]];
    uint32_t second = explainer->numbers[solver->clash[1]];
    if (first > 0) {
        ipl_write_format(explainer->out, "  But %u and %u cannot both hold.\n",
                         first < second ? first : second, first < second ? second : first);
        return;
    }
    ipl_write_text(explainer->out, "  But every graph has ");
    write_bound(explainer->out, solver, &solver->steps[solver->clash[0]]);
    ipl_write_text(explainer->out, ".\n");
}

void ipl_proof_write(IplWriter *out, const IplSolver *solver, const IplFacts *facts,
                     IplProof proof) {
    Explainer explainer = number_lines(out, solver, facts, proof);
    write_lines(&explainer);
    if (solver->has_conflict)
        write_clash(&explainer);
}

static void write_line_json(IplJson *json, const Explainer *explainer, IplProofLine line) {
    const IplSolverStep *step = &explainer->solver->steps[line.step];
    IplWriter text = statement_of(explainer, step);
    ipl_json_begin_object(json);
    ipl_json_bytes(ipl_json_key(json, "fact"), text.bytes, text.size);
    ipl_json_begin_array(ipl_json_key(json, "from"));
    for (uint32_t number = 0; (number = next_premise(explainer, &line, number)) != 0;)
        ipl_json_integer(json, number);
    ipl_json_end_array(json);
    ipl_json_key(json, "theorem");
    if (step->cause.reason == IPL_BY_THEOREM)
        ipl_json_string(json, explainer->solver->theorems[step->cause.index]->name);
    else
        ipl_json_null(json);
    ipl_json_end_object(json);
}

void ipl_proof_write_json(IplJson *json, const IplSolver *solver, const IplFacts *facts,
                          IplProof proof) {
    Explainer explainer = number_lines(json->out, solver, facts, proof);
    ipl_json_begin_array(json);
    for (size_t i = 0; i < proof.count; i++)
        if (!repeats_fact(&explainer, i))
            write_line_json(json, &explainer, proof.lines[i]);
    ipl_json_end_array(json);
}

void ipl_proof_write_conflict_json(IplJson *json, const IplSolver *solver, IplProof proof) {
    assert(solver->has_conflict);
    size_t invariant = ipl_bounds_invariant(solver->steps[solver->clash[0]].slot);
    ipl_json_begin_object(json);
    ipl_json_string(ipl_json_key(json, "invariant"), solver->invariants[invariant]->name);
    ipl_json_begin_array(ipl_json_key(json, "theorems"));
    IplTheorems named = ipl_theorems_new(solver);
    for (size_t i = 0; i < proof.count; i++) {
        IplCause cause = solver->steps[proof.lines[i].step].cause;
        if (cause.reason != IPL_BY_THEOREM || ipl_theorems_has(named, cause.index))
            continue;
        ipl_theorems_toggle(named, cause.index);
        ipl_json_string(json, solver->theorems[cause.index]->name);
    }
    ipl_json_end_array(json);
    ipl_json_end_object(json);
}
