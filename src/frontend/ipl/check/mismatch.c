// The error for a value of the wrong type.
#include <string.h>

#include "frontend/ipl/check/checker.h"

static bool is_time(const Term *type) {
    return type->kind == TYPE_STRING && type->type->name;
}

static const char *conversion_help(const Term *expected, const Term *found) {
    static const struct {
        TypeKind from;
        TypeKind to;
        const char *help;
    } conversions[] = {
        {TYPE_STRING, TYPE_INT, "intOfString converts a string to an int"},
        {TYPE_INT, TYPE_STRING, "stringOfInt converts an int to a string"},
        {TYPE_INT, TYPE_DECIMAL, "toFloat converts an int to a float; a float literal has a point"},
        {TYPE_DECIMAL, TYPE_INT, "toInt converts a float to an int, rounding down"},
        {TYPE_INT, TYPE_BOOL, "compare it with something, as in `n != 0`"},
        {TYPE_SET, TYPE_LIST, "toList converts a set to a list"},
        {TYPE_LIST, TYPE_SET, "ofList converts a list to a set"},
        {TYPE_STRING, TYPE_LIST, "chars converts a string to a list of its characters"},
    };
    if (expected->state != TERM_KNOWN || found->state != TERM_KNOWN)
        return NULL;
    if (is_time(expected) && found->kind != TYPE_OPTION)
        return is_time(found) ? NULL : "a time is made by the function that has its type's name";
    if (is_time(found) && expected->kind != TYPE_OPTION)
        return expected->kind == TYPE_STRING ? "toString converts any value to a string" : NULL;
    if (expected->kind == found->kind)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(conversions); i++)
        if (conversions[i].from == found->kind && conversions[i].to == expected->kind)
            return conversions[i].help;
    if (found->kind == TYPE_OPTION && term_is(found->parts[0], expected->kind))
        return UNWRAP_HELP;
    if (expected->kind == TYPE_OPTION && term_is(expected->parts[0], found->kind))
        return "put `Some` before the value";
    if (found->kind == TYPE_FUNCTION && term_is(found->parts[found->count - 1], expected->kind))
        return "to call a function, put its arguments in brackets after it";
    return expected->kind == TYPE_STRING ? "toString converts any value to a string" : NULL;
}

const char *namesake_help(Arena *arena, Term *one, Term *other) {
    return strcmp(describe(arena, one), describe(arena, other)) == 0
               ? "these are two types with one name: from two files, from before and after it "
                 "was declared again at a prompt, or with different fields picked"
               : NULL;
}

static Diagnostic *report_mismatch(Diagnostics *diagnostics, Span span, Term *expected,
                                   Term *found) {
    if (term_is(found, TYPE_UNIT)) {
        Diagnostic *error =
            diagnostics_error(diagnostics, span, "expected a value, but `%s` gives none",
                              span_excerpt(diagnostics->arena, span));
        error->help = "a call that returns nothing can stand only as a statement";
        return error;
    }
    Diagnostic *error = diagnostics_error(diagnostics, span, "expected %s, found %s",
                                          describe(diagnostics->arena, expected),
                                          describe(diagnostics->arena, found));
    error->help = conversion_help(term_resolve(expected), term_resolve(found));
    if (!error->help)
        error->help = namesake_help(diagnostics->arena, expected, found);
    return error;
}

Diagnostic *require_type(Checker *checker, Span span, Term *expected, Term *found) {
    return term_require(checker->unifier, checker->diagnostics, span, expected, found,
                        report_mismatch);
}
