// `--refute`: tests theorems against the invariants of real graphs. A row refutes a theorem if its
// values, as facts, conflict under that theorem alone.
#include <assert.h>

#include "hosts/bounds/bounds.h"
#include "hosts/bounds/proof.h"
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

// The first row that refutes a theorem.
typedef struct {
    const IplString *name;
    const IplString *line;
} Witness;

typedef struct {
    IplSolver *solver;
    const IplBoundsRequest *request;
    IplLines lines;
    size_t row_count;
    size_t skipped_count;
    size_t refuted_count;
    Witness *witnesses; // By theorem.
    bool *is_tested;    // By theorem: some row has given all its invariants, or has refuted it.
    IplTheorems alone;
} Survey;

static bool read_value(IplReader *reader, IplWord key, void *context) {
    Row *row = context;
    size_t place = row->facts.count;
    if (!ipl_facts_read_json(row->solver, reader, key, &row->facts))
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
static Row assert_row(const Survey *survey, const IplString *line) {
    IplReader reader = ipl_reader_new(line, IPL_NOTATION_JSON);
    Row row = {survey->solver, .gives = ipl_allocate_zeros(survey->solver->invariant_count)};
    if (!ipl_reader_object(&reader, read_member, &row) || !ipl_reader_expect_end(&reader))
        ipl_reader_reject(&reader, survey->lines.name, survey->lines.number);
    if (!row.has_values) {
        reader.at = reader.start;
        ipl_reader_fail(&reader, "a row needs \"values\", as in {\"values\": {\"nodes\": 2}}");
        ipl_reader_reject(&reader, survey->lines.name, survey->lines.number);
    }
    ipl_facts_assert(survey->solver, &row.facts);
    return row;
}

static bool gives_all_of(const Row *row, const IplTheorem *theorem) {
    const IplCell *lacking = theorem->invariants;
    while (lacking && row->gives[lacking->head.integer])
        lacking = lacking->tail;
    return !lacking;
}

static bool conflicts(const Survey *survey, size_t theorem) {
    memset(survey->alone, 0, survey->solver->set_words * sizeof *survey->alone);
    ipl_theorems_toggle(survey->alone, theorem);
    ipl_steps_left = survey->request->max_steps;
    ipl_solver_run(survey->solver, survey->alone);
    return survey->solver->has_conflict;
}

static const IplString *name_of(const Survey *survey, const Row *row) {
    IplWriter text = {0};
    if (row->name)
        return row->name;
    ipl_write_format(&text, "line %zu", survey->lines.number);
    return ipl_writer_string(&text);
}

static void try_row(Survey *survey, const IplString *line) {
    IplSolver *solver = survey->solver;
    Row row = assert_row(survey, line);
    size_t told = solver->step_count;
    if (solver->has_conflict) {
        survey->skipped_count++;
        return;
    }
    survey->row_count++;
    for (size_t i = 0; i < solver->theorem_count; i++) {
        if (survey->witnesses[i].line || !ipl_theorems_has(survey->request->chosen, i))
            continue;
        if (conflicts(survey, i)) {
            survey->witnesses[i] = (Witness){name_of(survey, &row), line};
            ipl_heap_note_store(survey->witnesses);
            survey->refuted_count++;
        }
        survey->is_tested[i] |= solver->has_conflict || gives_all_of(&row, solver->theorems[i]);
        ipl_solver_undo(solver, told);
    }
}

static bool is_untested(const Survey *survey, size_t theorem) {
    return ipl_theorems_has(survey->request->chosen, theorem) && !survey->is_tested[theorem];
}

static size_t count_untested(const Survey *survey) {
    size_t count = 0;
    for (size_t i = 0; i < survey->solver->theorem_count; i++)
        count += is_untested(survey, i);
    return count;
}

static void json_untested(IplJson *json, const Survey *survey) {
    ipl_json_begin_array(json);
    for (size_t i = 0; i < survey->solver->theorem_count; i++)
        if (is_untested(survey, i))
            ipl_json_string(json, survey->solver->theorems[i]->name);
    ipl_json_end_array(json);
}

static void json_refuted(IplJson *json, const Survey *survey) {
    ipl_json_begin_array(json);
    for (size_t i = 0; i < survey->solver->theorem_count; i++) {
        if (!survey->witnesses[i].line)
            continue;
        ipl_json_begin_object(json);
        ipl_json_string(ipl_json_key(json, "theorem"), survey->solver->theorems[i]->name);
        ipl_json_string(ipl_json_key(json, "row"), survey->witnesses[i].name);
        ipl_json_end_object(json);
    }
    ipl_json_end_array(json);
}

static void write_json(IplWriter *out, const Survey *survey) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    json_refuted(ipl_json_key(&json, "refuted"), survey);
    json_untested(ipl_json_key(&json, "untested"), survey);
    ipl_json_count(ipl_json_key(&json, "skipped"), survey->skipped_count);
    ipl_json_end_object(&json);
    ipl_write_text(out, "\n");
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

static void write_gaps(IplWriter *out, const Survey *survey) {
    for (size_t i = 0; i < survey->solver->theorem_count; i++)
        if (is_untested(survey, i))
            write_untested(out, survey->solver, survey->solver->theorems[i]);
    if (survey->skipped_count > 0)
        ipl_write_format(
            out, "Skipped %zu row%s outside the domain, such as a graph with an isolated vertex.\n",
            survey->skipped_count, ipl_plural(survey->skipped_count));
}

static void write_text(IplWriter *out, const Survey *survey) {
    IplSolver *solver = survey->solver;
    size_t tried = 0;
    for (size_t i = 0; i < solver->theorem_count; i++) {
        tried += ipl_theorems_has(survey->request->chosen, i);
        if (!survey->witnesses[i].line)
            continue;
        ipl_write_format(out, "%s is refuted by %s:\n", solver->theorems[i]->name->bytes,
                         survey->witnesses[i].name->bytes);
        Row row = assert_row(survey, survey->witnesses[i].line);
        conflicts(survey, i);
        ipl_proof_write(out, solver, &row.facts,
                        ipl_proof_find(solver, &row.facts, survey->alone, 0));
        ipl_write_text(out, "\n");
    }
    write_gaps(out, survey);
    ipl_write_format(out, "%zu of %zu theorem%s refuted by %zu row%s.\n", survey->refuted_count,
                     tried, ipl_plural(tried), survey->row_count, ipl_plural(survey->row_count));
}

static IplStatus status_of(const Survey *survey) {
    if (survey->refuted_count > 0)
        return IPL_STATUS_NEGATIVE;
    return count_untested(survey) == 0 ? IPL_STATUS_OK : IPL_STATUS_INCOMPLETE;
}

IplStatus ipl_bounds_refute(IplSolver *solver, const IplBoundsRequest *request) {
    assert(request->rows_path);
    size_t words = solver->theorem_count * sizeof(Witness) / sizeof(IplValue);
    Survey survey = {solver,
                     request,
                     ipl_lines_open(request->rows_path),
                     .witnesses = ipl_allocate_cleared(words),
                     .is_tested = ipl_allocate_zeros(solver->theorem_count),
                     .alone = ipl_theorems_new(solver)};
    while (ipl_lines_next(&survey.lines))
        try_row(&survey, survey.lines.text);
    if (survey.row_count + survey.skipped_count == 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s has no rows to try the theorems on",
                 survey.lines.name);
    IplStatus status = ipl_host_note_status(status_of(&survey));
    (request->json ? write_json : write_text)(ipl_output(), &survey);
    return status;
}
