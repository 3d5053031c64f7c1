#include "runtime/hosts/bounds/request.h"

#include "runtime/error.h"
#include "runtime/hosts/arguments.h"
#include "runtime/strings.h"
#include "runtime/text/suggest.h"

enum {
    HELP_WIDTH = 80
};

static const IplString *import(const char *word, size_t size) {
    return ipl_string_import(word, size, "an argument");
}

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
    if (suggestion.best)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--skip: unknown theorem `%s`; did you mean `%s`?",
                 name->bytes, suggestion.best);
    if (!is_known)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--skip: unknown theorem `%s`", name->bytes);
}

static void skip_theorems(const IplSolver *solver, IplTheorems chosen, const char *names) {
    while (*(names += strspn(names, ", "))) {
        size_t size = strcspn(names, ",");
        while (names[size - 1] == ' ')
            size--;
        skip_theorem(solver, chosen, import(names, size));
        names += size;
    }
}

static void choose_explained(const IplSolver *solver, IplRequest *request, const char *word) {
    const IplString *name = import(word, strlen(word));
    IplReader reader = {0};
    if (request->explains)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--why takes one invariant at a time");
    request->explains = true;
    if (!ipl_find_invariant(solver, &reader, (IplWord){name->bytes, name->size},
                            &request->explained))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--why: %s", reader.problem);
}

static void take_option(const IplSolver *solver, IplRequest *request, char ***words) {
    const char *word = **words;
    const char *explained = ipl_option_value(words, "--why");
    const char *skipped = explained ? NULL : ipl_option_value(words, "--skip");
    const char *path = explained || skipped ? NULL : ipl_option_value(words, "--refute");
    if (explained)
        choose_explained(solver, request, explained);
    else if (skipped)
        skip_theorems(solver, request->chosen, skipped);
    else if (path && request->rows_path)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "--refute takes one file at a time");
    else if (path)
        request->rows_path = path;
    else
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "unknown option `%s`; the solver takes --why, --skip, --refute, --batch, --json "
                 "and --help",
                 import(word, strlen(word))->bytes);
}

// Unquoted, `nodes = 10` comes as three words, and a shell takes `<` and `>` for its own.
static void take_fact(const IplSolver *solver, IplRequest *request, const char *word) {
    IplReader reader = {0};
    if (!ipl_read_fact(solver, &reader, import(word, strlen(word)), &request->facts))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s%s", reader.problem,
                 strpbrk(word, " =<>") || strstr(reader.problem, "unknown")
                     ? ""
                     : "; put each whole fact in quotes");
}

IplRequest ipl_read_request(const IplSolver *solver, char **words) {
    IplCommandLine command = ipl_take_options(words);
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
        "'undefined girth'.\n\n"
        "  --why NAME     prove the bounds of this invariant\n"
        "  --skip A,B     leave these theorems out\n"
        "  --refute FILE  find the theorems that a row of a JSON Lines file contradicts\n"
        "  --batch        answer each line of standard input, a JSON array of facts\n"
        "  --json         print the answer as JSON\n"
        "  --help         print this text\n\n"
        "Invariants:",
        program_name, solver->theorem_count, solver->theorem_count == 1 ? "" : "s");
    print_invariants(out, solver);
    ipl_write_text(out, "\n");
}
