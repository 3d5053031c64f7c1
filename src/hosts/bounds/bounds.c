// The host for theorems about graphs: its command line, its answer to one query, and batches of
// queries.
#include "hosts/bounds/bounds.h"

#include <assert.h>
#include <math.h>

#include "hosts/batch.h"
#include "hosts/bounds/narrow.h"
#include "hosts/bounds/proof.h"
#include "hosts/bounds/schema.h"
#include "hosts/host.h"
#include "hosts/options.h"
#include "runtime/error.h"
#include "runtime/values/strings.h"
#include "support/number.h"

enum {
    HELP_WIDTH = 80
};

enum {
    WHY,
    SKIP,
    REFUTE,
};

static const IplOption rows[] = {
    [WHY] = {"--why", "NAME", "prove the bounds of this invariant"},
    [SKIP] = {"--skip", "A,B", "leave these theorems out"},
    [REFUTE] = {"--refute", "FILE",
                "find the theorems that a row of a JSON Lines file contradicts"},
    {"--batch", NULL, "answer each line of standard input, a JSON array of facts"},
    {"--json", NULL, "print the answer as JSON"},
    {"--help", NULL, "print this text"},
    {0},
};
static const IplOptions known_options = {"the solver", rows};

// A file and its imports may each have a theorem of one name. Then it means them all.
static void skip_theorem(const IplSolver *solver, IplTheorems chosen, const IplString *name) {
    IplSuggestion suggestion = {.typed = name->bytes};
    bool is_known = false;
    for (size_t i = 0; i < solver->theorem_count; i++) {
        bool is_meant = ipl_string_equal(solver->theorems[i]->name, name);
        if (is_meant && ipl_theorems_has(chosen, i))
            ipl_theorems_toggle(chosen, i);
        is_known |= is_meant;
    }
    for (size_t i = 0; i < solver->theorem_count && !is_known; i++)
        ipl_suggest_consider(&suggestion, solver->theorems[i]->name->bytes);
    if (!is_known)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--skip: unknown theorem `%s`%s", name->bytes,
                 ipl_hint(&suggestion, ""));
}

static void skip_theorems(const IplSolver *solver, IplTheorems chosen, const char *names) {
    while (*(names += strspn(names, ", "))) {
        size_t size = strcspn(names, ",");
        while (names[size - 1] == ' ')
            size--;
        skip_theorem(solver, chosen, ipl_string_new(names, size));
        names += size;
    }
}

static void choose_explained(const IplSolver *solver, IplBoundsRequest *request, const char *word) {
    const IplString *name = ipl_import_word(word);
    IplReader reader = {0};
    if (request->explains)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--why takes one invariant at a time");
    request->explains = true;
    if (!ipl_facts_find_invariant(solver, &reader, (IplWord){name->bytes, name->size},
                                  &request->explained))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--why: %s", reader.problem);
}

static void take_option(const IplSolver *solver, IplBoundsRequest *request, char ***words) {
    const char *value = NULL;
    size_t option = ipl_take_option(&known_options, words, &value);
    if (option == WHY)
        choose_explained(solver, request, value);
    else if (option == SKIP)
        skip_theorems(solver, request->chosen, ipl_import_word(value)->bytes);
    else if (request->rows_path)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--refute takes one file at a time");
    else
        request->rows_path = value;
}

// Unquoted, `nodes = 10` comes as three words, and a shell takes `<` and `>` for its own.
static void take_fact(const IplSolver *solver, IplBoundsRequest *request, const char *word) {
    IplReader reader = {0};
    if (!ipl_facts_read(solver, &reader, ipl_import_word(word), &request->facts))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s%s", reader.problem,
                 strpbrk(word, " =<>") || reader.is_refused ? ""
                                                            : "; put each whole fact in quotes");
}

// Stops the program with a usage error if the words are wrong. NULL ends them.
static IplBoundsRequest read_request(const IplSolver *solver, char **words) {
    IplCommonOptions command = ipl_take_common_options(words);
    IplBoundsRequest request = {command.help, command.json, command.batch,
                                .chosen = ipl_theorems_new(solver)};
    for (size_t i = 0; i < solver->theorem_count; i++)
        ipl_theorems_toggle(request.chosen, i);
    for (; *words && !request.help; words++) {
        if (**words == '-')
            take_option(solver, &request, &words);
        else
            take_fact(solver, &request, *words);
    }
    if (request.rows_path && (request.batch || request.explains || request.facts.count > 0))
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--refute takes its facts from the file, and goes with neither --batch nor --why");
    return request;
}

static void print_invariants(IplWriter *out, const IplSolver *solver) {
    size_t column = HELP_WIDTH;
    for (size_t i = 0; i < solver->invariant_count; i++) {
        const IplString *name = solver->invariants[i]->name;
        bool wraps = column + 1 + name->size > HELP_WIDTH;
        ipl_write_format(out, "%s%s", wraps ? "\n  " : " ", name->bytes);
        column = (wraps ? 2 : column + 1) + name->size;
    }
}

static void print_help(const IplSolver *solver, const char *program_name) {
    IplWriter *out = ipl_output();
    ipl_write_format(
        out,
        "usage: %s [OPTION...] [FACT...]\n\n"
        "Bounds the invariants of a graph, from facts about it and %zu theorem%s.\n"
        "A fact is like 'nodes = 10', 'edges < 20', planar, 'not tree', 'even nodes' or\n"
        "'undefined girth'.\n\n",
        program_name, solver->theorem_count, ipl_plural(solver->theorem_count));
    ipl_print_options(&known_options);
    ipl_write_text(out, "\nInvariants:");
    print_invariants(out, solver);
    ipl_write_text(out, "\n");
}

// The answer to one query.

// Whether an invariant has just one possible value. Both ends of a boolean are 0 or 1.
static bool is_pinned(const IplSolver *solver, size_t invariant) {
    return ipl_solver_known(solver, invariant, IPL_MIN) ==
           ipl_solver_known(solver, invariant, IPL_MAX);
}

// An end that is not known is null. An infinite minimum means an infinite value.
static void json_range(IplJson *json, const IplSolver *solver, size_t invariant) {
    ipl_json_begin_array(json);
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++) {
        double end = ipl_solver_known(solver, invariant, side);
        if (isinf(end))
            ipl_json_text(json, end > 0 && side == IPL_MIN ? "inf" : NULL);
        else
            ipl_facts_write_value(ipl_json_raw(json), solver->invariants[invariant], end);
    }
    ipl_json_end_array(json);
}

static void json_bounds(IplJson *json, const IplSolver *solver) {
    ipl_json_begin_object(json);
    for (size_t i = 0; i < solver->invariant_count; i++) {
        ipl_json_key(json, solver->invariants[i]->name->bytes);
        if (solver->invariants[i]->type != IPL_INVARIANT_BOOL)
            json_range(json, solver, i);
        else if (is_pinned(solver, i))
            ipl_json_bool(json, ipl_solver_known(solver, i, IPL_MIN) > 0);
        else
            ipl_json_null(json);
    }
    ipl_json_end_object(json);
}

// The bounds are written first, since finding a proof runs the solver again.
static void write_json(IplWriter *out, IplSolver *solver, IplBoundsRequest *request) {
    bool is_settled = solver->is_settled;
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_key(&json, "bounds");
    if (solver->has_conflict)
        ipl_json_null(&json);
    else
        json_bounds(&json, solver);
    IplProof proof = {0};
    if (solver->has_conflict || request->explains)
        proof = ipl_proof_find(solver, &request->facts, request->chosen, request->explained);
    ipl_json_key(&json, "conflict");
    if (solver->has_conflict)
        ipl_proof_write_conflict_json(&json, solver, proof);
    else
        ipl_json_null(&json);
    if (request->explains)
        ipl_proof_write_json(ipl_json_key(&json, "why"), solver, &request->facts, proof);
    if (!is_settled)
        ipl_json_bool(ipl_json_key(&json, "settled"), false);
    ipl_json_end_object(&json);
}

static void write_range(IplWriter *out, const IplSolver *solver, size_t index) {
    const IplInvariant *invariant = solver->invariants[index];
    double low = ipl_solver_known(solver, index, IPL_MIN);
    double high = ipl_solver_known(solver, index, IPL_MAX);
    if (isinf(low) && isinf(high)) {
        ipl_write_text(out, low > 0 ? "infinite" : "unknown");
        return;
    }
    if (isinf(low) || isinf(high))
        ipl_write_text(out, isinf(high) ? "at least " : "at most ");
    ipl_facts_write_value(out, invariant, isinf(low) ? high : low);
    if (isfinite(high - low) && high > low) {
        ipl_write_text(out, " to ");
        ipl_facts_write_value(out, invariant, high);
    }
    if (low < high && ipl_solver_known(solver, index, IPL_EVEN) > 0)
        ipl_write_text(out, ", even");
    if (low < high && ipl_solver_known(solver, index, IPL_ODD) > 0)
        ipl_write_text(out, ", odd");
}

static void write_value(IplWriter *out, const IplSolver *solver, size_t invariant) {
    if (solver->invariants[invariant]->type != IPL_INVARIANT_BOOL)
        write_range(out, solver, invariant);
    else if (is_pinned(solver, invariant))
        ipl_write_text(out, ipl_solver_known(solver, invariant, IPL_MIN) > 0 ? "true" : "false");
    else
        ipl_write_text(out, "unknown");
}

static bool has_moved(const IplSolver *solver, size_t invariant) {
    for (IplSide side = IPL_MIN; side < IPL_SIDE_COUNT; side++)
        if (solver->latest[ipl_bounds_slot(invariant, side)] != ipl_bounds_slot(invariant, side))
            return true;
    return false;
}

static void write_table(IplWriter *out, const IplSolver *solver) {
    assert(!solver->has_conflict);
    size_t width = 0;
    for (size_t i = 0; i < solver->invariant_count; i++)
        if (solver->invariants[i]->name->size > width)
            width = solver->invariants[i]->name->size;
    for (size_t i = 0; i < solver->invariant_count; i++) {
        ipl_write_format(out, "%c %-*s  ", has_moved(solver, i) ? '*' : ' ', (int)width,
                         solver->invariants[i]->name->bytes);
        write_value(out, solver, i);
        ipl_write_text(out, "\n");
    }
}

static void write_proof(IplWriter *out, IplSolver *solver, IplBoundsRequest *request) {
    if (solver->has_conflict) {
        ipl_write_text(out, "Conflict: no graph fits the facts and the theorems.\n");
    } else {
        ipl_write_format(out, "%s is ", solver->invariants[request->explained]->name->bytes);
        write_value(out, solver, request->explained);
        ipl_write_text(out, has_moved(solver, request->explained)
                                ? ":\n"
                                : ". No fact or theorem narrows it.\n");
    }
    IplProof proof = ipl_proof_find(solver, &request->facts, request->chosen, request->explained);
    ipl_proof_write(out, solver, &request->facts, proof);
}

static void write_text(IplWriter *out, IplSolver *solver, IplBoundsRequest *request) {
    bool is_settled = solver->is_settled;
    if (solver->has_conflict || request->explains)
        write_proof(out, solver, request);
    else
        write_table(out, solver);
    if (!is_settled)
        ipl_write_text(out, "The bounds were still moving when the budget of rounds ran out. They "
                            "are sound, but not final.\n");
}

// Runs the solver on the facts, and writes the answer. Returns false for a conflict. An answer in
// JSON has no line end.
static bool answer_query(IplWriter *out, IplSolver *solver, IplBoundsRequest *request) {
    ipl_steps_left = request->max_steps;
    ipl_facts_assert(solver, &request->facts);
    ipl_solver_run(solver, request->chosen);
    bool is_consistent = !solver->has_conflict;
    (request->json || request->batch ? write_json : write_text)(out, solver, request);
    return is_consistent;
}

// The modes of the host.

typedef struct {
    IplSolver solver;
    IplBoundsRequest request;
    size_t shared_count; // The facts on the command line hold for every line of a batch.
} Service;

static bool read_item(IplReader *line, IplWord key, void *context) {
    Service *service = context;
    const IplString *text = NULL;
    (void)key;
    if (!ipl_reader_string(line, &text))
        return false;
    if (!ipl_facts_read(&service->solver, line, text, &service->request.facts))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", line->problem);
    return true;
}

static void serve(void *context, IplReader *line, IplWriter *answer) {
    Service *service = context;
    service->request.facts.count = service->shared_count;
    if (!ipl_reader_array(line, read_item, service) || !ipl_reader_expect_end(line))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a line must be a JSON array of facts: %s",
                 line->problem);
    answer_query(answer, &service->solver, &service->request);
}

static IplStatus solve(const IplProgram *program, char **argv) {
    Service service = {0};
    ipl_solver_start(&service.solver, program);
    service.request = read_request(&service.solver, argv + 1);
    service.request.max_steps = program->max_steps;
    service.shared_count = service.request.facts.count;
    if (service.request.help) {
        print_help(&service.solver, argv[0]);
        return IPL_STATUS_OK;
    }
    if (service.request.rows_path)
        return ipl_bounds_refute(&service.solver, &service.request);
    if (service.request.batch)
        return ipl_serve_lines((IplService){serve, .context = &service});
    IplWriter answer = {0};
    bool is_consistent = answer_query(&answer, &service.solver, &service.request);
    IplStatus status = ipl_host_note_status(is_consistent ? IPL_STATUS_OK : IPL_STATUS_NEGATIVE);
    ipl_write(ipl_output(), answer.bytes, answer.size);
    ipl_write_text(ipl_output(), service.request.json ? "\n" : "");
    return status;
}

int ipl_bounds_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, solve);
}

IPL_BOUNDS_FUNCTIONS(IPL_DEFINE_FUNCTION)

static const IplFunction *const functions[] = {IPL_BOUNDS_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

const IplHostSchema ipl_bounds_schema = {"ipl_bounds_host", ipl_bounds_host, functions, true};
