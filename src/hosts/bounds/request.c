#include "hosts/bounds/request.h"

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
        if (is_meant && ipl_has_theorem(chosen, i))
            ipl_toggle_theorem(chosen, i);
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

static void choose_explained(const IplSolver *solver, IplRequest *request, const char *word) {
    const IplString *name = ipl_import_word(word);
    IplReader reader = {0};
    if (request->explains)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--why takes one invariant at a time");
    request->explains = true;
    if (!ipl_find_invariant(solver, &reader, (IplWord){name->bytes, name->size},
                            &request->explained))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--why: %s", reader.problem);
}

static void take_option(const IplSolver *solver, IplRequest *request, char ***words) {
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
static void take_fact(const IplSolver *solver, IplRequest *request, const char *word) {
    IplReader reader = {0};
    if (!ipl_read_fact(solver, &reader, ipl_import_word(word), &request->facts))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s%s", reader.problem,
                 strpbrk(word, " =<>") || reader.is_refused ? ""
                                                            : "; put each whole fact in quotes");
}

IplRequest ipl_read_request(const IplSolver *solver, char **words) {
    IplCommonOptions command = ipl_take_common_options(words);
    IplRequest request = {command.help, command.json, command.batch,
                          .chosen = ipl_no_theorems(solver)};
    for (size_t i = 0; i < solver->theorem_count; i++)
        ipl_toggle_theorem(request.chosen, i);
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

void ipl_print_request_help(const IplSolver *solver, const char *program_name) {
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
