#include "frontend/lr/hints.h"

#include <string.h>

#include "base/suggest.h"
#include "frontend/lr/primitives/primitives.h"

// How Lisp, and the learners that search for these programs, spell some of the primitives.
static const struct {
    const char *theirs;
    const char *ours;
} spellings[] = {
    {"car", "head"}, {"cdr", "tail"},       {"nil", "empty"},  {"empty?", "is_empty"},
    {"eq?", "=="},   {"null?", "is_empty"}, {"=", "=="},       {"gt?", ">"},
    {"mod", "%"},    {"fix1", "fix"},       {"len", "length"},
};

const char *hint_bound_variables(Arena *arena, size_t lambda_count) {
    if (lambda_count == 0)
        return HINT_LAMBDA;
    return lambda_count == 1
               ? "only `$0` is bound here"
               : arena_format(arena, "`$0` to `$%zu` are bound here", lambda_count - 1);
}

static const char *help_for(Arena *arena, const char *name) {
    if (strpbrk(name, "[],"))
        return "a list is built with `cons`, as in `(cons 1 (cons 2 empty))`";
    if (name[0] == '#' || strncmp(name, "//", 2) == 0)
        return "a comment starts with `;`";
    IplSuggestion suggestion = {.typed = name};
    ipl_suggest_consider(&suggestion, "lambda");
    for (size_t i = 0; i < primitive_count; i++)
        ipl_suggest_consider(&suggestion, primitives[i].name);
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcmp(name, spellings[i].theirs) == 0)
            suggestion.best = spellings[i].ours;
    return suggestion.best || name[1] ? suggest_help(arena, &suggestion) : HINT_VARIABLES;
}

void hint_unknown_name(Diagnostics *diagnostics, Span word) {
    const char *name = span_excerpt(diagnostics->arena, word);
    if (strcmp(name, "lambda") == 0) {
        diagnostics_error(diagnostics, word, "`lambda` must come first in its brackets")->help =
            HINT_LAMBDA;
        return;
    }
    Diagnostic *error = diagnostics_error(diagnostics, word, "unknown name `%s`", name);
    if (!diagnostics_are_full(diagnostics))
        error->help = help_for(diagnostics->arena, name);
}
