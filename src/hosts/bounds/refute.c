#include "hosts/bounds/refute.h"

#include "hosts/bounds/explain.h"
#include "hosts/host.h"
#include "hosts/lines.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/print.h"
#include "runtime/values/strings.h"
#include "support/number.h"

typedef struct {
    const IplSolver *solver;
    const IplString *name;
    IplFacts facts;
    bool *gives; // By invariant.
    bool has_values;
} Row;

// What is kept of the first row that refutes a theorem.
typedef struct {
    const IplString *name;
    const IplString *line;
} Witness;

typedef struct {
    IplSolver *solver;
    const IplRequest *request;
    IplLines lines;
    size_t row_count;
    size_t skipped_count;
    size_t refuted_count;
    Witness *witnesses; // By theorem.
    bool *is_tested;    // Likewise: a row has given all its invariants, or has refuted it.
    IplTheorems alone;
} Trial;

static bool read_value(IplReader *reader, IplWord key, void *context) {
    Row *row = context;
    size_t place = row->facts.count;
    if (!ipl_read_fact_value(row->solver, reader, key, &row->facts))
        return false;
    if (row->facts.count == place)
        return true;
    bool *gives = &row->gives[row->facts.items[place].invariant];
    if (*gives)
        return ipl_reader_fail(reader, "`%s` is given twice", ipl_word_excerpt(key));
    return *gives = true;
}

static bool read_member(IplReader *reader, IplWord key, void *context) {
    Row *row = context;
    if (ipl_word_is(key, "values")) {
        row->has_values = true;
        return ipl_reader_object(reader, read_value, row);
    }
    if (!ipl_word_is(key, "name"))
        return ipl_reader_skip_value(reader);
    IplWord name = {0};
    if (ipl_reader_match(reader, "null"))
        return true;
    if (!ipl_reader_name(reader, "a name in quotes", &name))
        return false;
    row->name = ipl_string_new(name.bytes, name.size);
    return true;
}

// The solver is left with the row's facts, which conflict if the row is outside the domain.
static Row tell_row(const Trial *trial, const IplString *line) {
    IplReader reader = ipl_reader_new(line, IPL_NOTATION_JSON);
    Row row = {trial->solver, .gives = ipl_allocate_zeros(trial->solver->invariant_count)};
    if (!ipl_reader_object(&reader, read_member, &row) || !ipl_reader_expect_end(&reader))
        ipl_reader_reject(&reader, trial->lines.name, trial->lines.number);
    if (!row.has_values) {
        reader.at = reader.start;
        ipl_reader_fail(&reader, "a row needs \"values\", as in {\"values\": {\"nodes\": 2}}");
        ipl_reader_reject(&reader, trial->lines.name, trial->lines.number);
    }
    ipl_tell_facts(trial->solver, &row.facts);
    return row;
}

static bool gives_all_of(const Row *row, const IplTheorem *theorem) {
    const IplCell *lacking = theorem->invariants;
    while (lacking && row->gives[lacking->head.integer])
        lacking = lacking->tail;
    return !lacking;
}

static bool conflicts(const Trial *trial, size_t theorem) {
    memset(trial->alone, 0, trial->solver->set_words * sizeof *trial->alone);
    ipl_toggle_theorem(trial->alone, theorem);
    ipl_steps_left = trial->request->max_steps;
    ipl_solver_run(trial->solver, trial->alone);
    return trial->solver->has_conflict;
}

static const IplString *name_of(const Trial *trial, const Row *row) {
    IplWriter text = {0};
    if (row->name)
        return row->name;
    ipl_write_format(&text, "line %zu", trial->lines.number);
    return ipl_writer_string(&text);
}

static void try_row(Trial *trial, const IplString *line) {
    IplSolver *solver = trial->solver;
    Row row = tell_row(trial, line);
    size_t told = solver->step_count;
    if (solver->has_conflict) {
        trial->skipped_count++;
        return;
    }
    trial->row_count++;
    for (size_t i = 0; i < solver->theorem_count; i++) {
        if (trial->witnesses[i].line || !ipl_has_theorem(trial->request->chosen, i))
            continue;
        if (conflicts(trial, i)) {
            trial->witnesses[i] = (Witness){name_of(trial, &row), line};
            ipl_heap_note_store(trial->witnesses);
            trial->refuted_count++;
        }
        trial->is_tested[i] |= solver->has_conflict || gives_all_of(&row, solver->theorems[i]);
        ipl_solver_undo(solver, told);
    }
}

static bool is_untested(const Trial *trial, size_t theorem) {
    return ipl_has_theorem(trial->request->chosen, theorem) && !trial->is_tested[theorem];
}

static size_t count_untested(const Trial *trial) {
    size_t count = 0;
    for (size_t i = 0; i < trial->solver->theorem_count; i++)
        count += is_untested(trial, i);
    return count;
}

static void write_untested_json(IplWriter *out, const Trial *trial) {
    const char *separator = "";
    for (size_t i = 0; i < trial->solver->theorem_count; i++) {
        if (!is_untested(trial, i))
            continue;
        ipl_write_text(out, separator);
        ipl_write_json_string(out, trial->solver->theorems[i]->name);
        separator = ", ";
    }
}

static void write_json(IplWriter *out, const Trial *trial) {
    const char *separator = "";
    ipl_write_text(out, "{\"refuted\": [");
    for (size_t i = 0; i < trial->solver->theorem_count; i++) {
        if (!trial->witnesses[i].line)
            continue;
        ipl_write_format(out, "%s{\"theorem\": ", separator);
        ipl_write_json_string(out, trial->solver->theorems[i]->name);
        ipl_write_text(out, ", \"row\": ");
        ipl_write_json_string(out, trial->witnesses[i].name);
        ipl_write_text(out, "}");
        separator = ", ";
    }
    ipl_write_text(out, "], \"untested\": [");
    write_untested_json(out, trial);
    ipl_write_format(out, "], \"skipped\": %zu}\n", trial->skipped_count);
}

static void write_untested(IplWriter *out, const IplSolver *solver, const IplTheorem *theorem) {
    const IplCell *first = theorem->invariants;
    ipl_write_format(out, "%s is untested: no row %s", theorem->name->bytes,
                     first ? "gives" : "is left");
    for (const IplCell *at = first; at; at = at->tail) {
        const char *separator = at->tail ? ", " : " and ";
        ipl_write_format(out, "%s%s", at == first ? " " : separator,
                         solver->invariants[at->head.integer]->name->bytes);
    }
    ipl_write_text(out, first && first->tail ? " together.\n" : ".\n");
}

static void write_gaps(IplWriter *out, const Trial *trial) {
    for (size_t i = 0; i < trial->solver->theorem_count; i++)
        if (is_untested(trial, i))
            write_untested(out, trial->solver, trial->solver->theorems[i]);
    if (trial->skipped_count > 0)
        ipl_write_format(
            out, "Skipped %zu row%s outside the domain, such as a graph with an isolated vertex.\n",
            trial->skipped_count, ipl_plural(trial->skipped_count));
}

static void write_text(IplWriter *out, const Trial *trial) {
    IplSolver *solver = trial->solver;
    size_t tried = 0;
    for (size_t i = 0; i < solver->theorem_count; i++) {
        tried += ipl_has_theorem(trial->request->chosen, i);
        if (!trial->witnesses[i].line)
            continue;
        ipl_write_format(out, "%s is refuted by %s:\n", solver->theorems[i]->name->bytes,
                         trial->witnesses[i].name->bytes);
        Row row = tell_row(trial, trial->witnesses[i].line);
        conflicts(trial, i);
        ipl_explain(out, solver, &row.facts, ipl_prove(solver, &row.facts, trial->alone, 0));
        ipl_write_text(out, "\n");
    }
    write_gaps(out, trial);
    ipl_write_format(out, "%zu of %zu theorem%s refuted by %zu row%s.\n", trial->refuted_count,
                     tried, ipl_plural(tried), trial->row_count, ipl_plural(trial->row_count));
}

static IplStatus status_of(const Trial *trial) {
    if (trial->refuted_count > 0)
        return IPL_STATUS_NEGATIVE;
    return count_untested(trial) == 0 ? IPL_STATUS_OK : IPL_STATUS_INCOMPLETE;
}

IplStatus ipl_refute(IplSolver *solver, const IplRequest *request) {
    size_t words = solver->theorem_count * sizeof(Witness) / sizeof(IplValue);
    Trial trial = {solver,
                   request,
                   ipl_lines_open(request->rows_path),
                   .witnesses = ipl_allocate_cleared(words),
                   .is_tested = ipl_allocate_zeros(solver->theorem_count),
                   .alone = ipl_no_theorems(solver)};
    while (ipl_lines_next(&trial.lines))
        try_row(&trial, trial.lines.text);
    if (trial.row_count + trial.skipped_count == 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s has no rows to try the theorems on", trial.lines.name);
    IplStatus status = ipl_host_note_status(status_of(&trial));
    (request->json ? write_json : write_text)(ipl_output(), &trial);
    return status;
}
