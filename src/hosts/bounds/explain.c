#include "hosts/bounds/explain.h"

#include <stdio.h>

#include "runtime/heap/heap.h"
#include "runtime/io/print.h"

// In a long proof, a slot that is narrowed again and again is creeping, and most of that is left
// out.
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

static const IplStep *step_of(const Explainer *explainer, size_t line) {
    return &explainer->solver->trail[explainer->proof.lines[line].step];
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

static void write_bound(IplWriter *out, const IplSolver *solver, const IplStep *step) {
    ipl_write_fact(out, solver,
                   (IplFact){ipl_invariant_of(step->slot), (IplRelation)ipl_side_of(step->slot),
                             .value = step->value});
}

static IplWriter statement_of(const Explainer *explainer, const IplStep *step) {
    IplWriter text = {0};
    if (step->cause.reason == IPL_BY_FACT)
        ipl_write_fact(&text, explainer->solver, explainer->facts->items[step->cause.index]);
    else
        write_bound(&text, explainer->solver, step);
    return text;
}

static void write_premises(const Explainer *explainer, IplLine line) {
    uint32_t last = 0;
    for (size_t i = line.premise_count; i-- > 0;) {
        uint32_t number = explainer->numbers[explainer->proof.premises[line.first_premise + i]];
        if (number != last)
            ipl_write_format(explainer->out, "%s%u", last > 0 ? ", " : "", number);
        last = number;
    }
}

static IplWord claim_of(const IplSolver *solver, IplCause cause) {
    const char *text = solver->theorems[cause.index]->claims->bytes;
    for (size_t i = 0; i < cause.claim; i++)
        text = strchr(text, '\n') + 1;
    return (IplWord){text, strcspn(text, "\n")};
}

static void write_reason(const Explainer *explainer, IplLine line) {
    IplWriter *out = explainer->out;
    IplCause cause = explainer->solver->trail[line.step].cause;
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
    IplWord claim = claim_of(explainer->solver, cause);
    ipl_write_format(out, ": %.*s", (int)claim.size, claim.bytes);
}

// Returns how many lines, from the first or the last, come before the creep.
static size_t lines_outside_creep(const Explainer *explainer, bool from_last) {
    size_t *counts = ipl_allocate_zeros(ipl_slot_count(explainer->solver) * sizeof *counts);
    size_t total = explainer->proof.count;
    size_t lines = 0;
    while (lines < total &&
           ++counts[step_of(explainer, from_last ? total - 1 - lines : lines)->slot] <=
               SHOWN_STEPS_OF_SLOT)
        lines++;
    return lines;
}

static void write_line(const Explainer *explainer, size_t index, int indent, int width) {
    IplLine line = explainer->proof.lines[index];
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
    const IplSolver *solver = explainer->solver;
    uint32_t first = explainer->numbers[solver->clash[0]];
    uint32_t second = explainer->numbers[solver->clash[1]];
    if (first > 0) {
        ipl_write_format(explainer->out, "  But %u and %u cannot both hold.\n",
                         first < second ? first : second, first < second ? second : first);
        return;
    }
    ipl_write_text(explainer->out, "  But every graph has ");
    write_bound(explainer->out, solver, &solver->trail[solver->clash[0]]);
    ipl_write_text(explainer->out, ".\n");
}

void ipl_explain(IplWriter *out, const IplSolver *solver, const IplFacts *facts, IplProof proof) {
    Explainer explainer = number_lines(out, solver, facts, proof);
    write_lines(&explainer);
    if (solver->has_conflict)
        write_clash(&explainer);
}

static void write_line_json(const Explainer *explainer, IplLine line) {
    IplWriter *out = explainer->out;
    const IplStep *step = &explainer->solver->trail[line.step];
    IplWriter text = statement_of(explainer, step);
    ipl_write_format(out, "{\"fact\": \"%.*s\", \"from\": [", (int)text.size, text.bytes);
    write_premises(explainer, line);
    ipl_write_text(out, "], \"theorem\": ");
    if (step->cause.reason == IPL_BY_THEOREM)
        ipl_write_json_string(out, explainer->solver->theorems[step->cause.index]->name);
    else
        ipl_write_text(out, "null");
    ipl_write_text(out, "}");
}

void ipl_explain_in_json(IplWriter *out, const IplSolver *solver, const IplFacts *facts,
                         IplProof proof) {
    Explainer explainer = number_lines(out, solver, facts, proof);
    ipl_write_text(out, "[");
    for (size_t i = 0; i < proof.count; i++) {
        if (repeats_fact(&explainer, i))
            continue;
        ipl_write_text(out, i > 0 ? ", " : "");
        write_line_json(&explainer, proof.lines[i]);
    }
    ipl_write_text(out, "]");
}

void ipl_write_conflict_json(IplWriter *out, const IplSolver *solver, IplProof proof) {
    size_t invariant = ipl_invariant_of(solver->trail[solver->clash[0]].slot);
    ipl_write_format(out, "{\"invariant\": \"%s\", \"theorems\": [",
                     solver->invariants[invariant]->name->bytes);
    IplTheorems named = ipl_no_theorems(solver);
    const char *separator = "";
    for (size_t i = 0; i < proof.count; i++) {
        IplCause cause = solver->trail[proof.lines[i].step].cause;
        if (cause.reason != IPL_BY_THEOREM || ipl_has_theorem(named, cause.index))
            continue;
        ipl_toggle_theorem(named, cause.index);
        ipl_write_text(out, separator);
        ipl_write_json_string(out, solver->theorems[cause.index]->name);
        separator = ", ";
    }
    ipl_write_text(out, "]}");
}
