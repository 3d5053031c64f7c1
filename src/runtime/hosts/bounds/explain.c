#include "runtime/hosts/bounds/explain.h"

#include "runtime/heap/heap.h"
#include "runtime/print.h"

// A slot that is narrowed more often than this is creeping, and the middle of that is left out.
enum {
    SHOWN_STEPS_OF_SLOT = 4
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

// Returns, for each line, whether it lies in the middle of a creep.
static const bool *find_creep(const Explainer *explainer) {
    size_t *counts = ipl_allocate_zeros(ipl_slot_count(explainer->solver) * sizeof *counts);
    bool *is_hidden = ipl_allocate_zeros(explainer->proof.count);
    for (size_t i = 0; i < explainer->proof.count; i++)
        is_hidden[i] = ++counts[step_of(explainer, i)->slot] > SHOWN_STEPS_OF_SLOT;
    memset(counts, 0, ipl_slot_count(explainer->solver) * sizeof *counts);
    for (size_t i = explainer->proof.count; i-- > 0;)
        is_hidden[i] &= ++counts[step_of(explainer, i)->slot] > 2;
    return is_hidden;
}

static void write_lines(const Explainer *explainer) {
    const bool *is_hidden = find_creep(explainer);
    int indent = 2;
    for (uint32_t count = explainer->count; count > 0; count /= 10)
        indent++;
    size_t width = 0;
    for (size_t i = 0; i < explainer->proof.count; i++) {
        size_t size = is_hidden[i] ? 0 : statement_of(explainer, step_of(explainer, i)).size;
        width = size > width ? size : width;
    }
    for (size_t i = 0; i < explainer->proof.count; i++) {
        if (is_hidden[i] && !is_hidden[i - 1])
            ipl_write_format(explainer->out, "%*s  ... and so on\n", indent, "");
        if (is_hidden[i] || repeats_fact(explainer, i))
            continue;
        IplLine line = explainer->proof.lines[i];
        IplWriter text = statement_of(explainer, step_of(explainer, i));
        ipl_write_format(explainer->out, "%*u. %-*.*s  ", indent, explainer->numbers[line.step],
                         (int)width, (int)text.size, text.bytes);
        write_reason(explainer, line);
        ipl_write_text(explainer->out, "\n");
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
