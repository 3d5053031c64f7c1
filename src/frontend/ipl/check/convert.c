// Where a value may have another type than its place needs. It is converted if the two differ only
// in the precision of floats, or in which of a component's fields are picked. A flexible value may
// also become an option.
//
// Only storing may lose digits. Operands and the like meet in the wider of their types.
#include <string.h>

#include "frontend/ipl/check/calculations.h"
#include "frontend/ipl/check/fractions.h"
#include "frontend/ipl/check/sums.h"

static const char *time_help(Term *expected, Term *found) {
    if (type_is_time(expected, IPL_DURATION) && found->kind == FORM_INT)
        return "`seconds(n)` and `milliseconds(n)` make a Duration from an int";
    if (type_is_time(expected, IPL_TIMESTAMP) && type_is_time(found, IPL_DURATION))
        return "add it to a timestamp, as in `now() + seconds(30)`";
    if (type_is_time(found, IPL_DURATION) &&
        (expected->kind == FORM_INT || expected->kind == FORM_FLOAT ||
         expected->kind == FORM_DOUBLE))
        return DURATION_HELP;
    if (found->kind != FORM_TIME)
        return "a time is made by the function that has its type's name";
    return expected->kind == FORM_STRING ? "toString converts any value to a string" : NULL;
}

static const char *conversion_help(Term *expected, Term *found) {
    static const struct {
        int from;
        int to;
        const char *help;
    } conversions[] = {
        {FORM_STRING, FORM_INT, "intOfString converts a string to an int"},
        {FORM_INT, FORM_STRING, "stringOfInt converts an int to a string"},
        {FORM_INT, FORM_FLOAT, "toFloat converts an int to a float; a float literal has a point"},
        {FORM_FLOAT, FORM_INT, "toInt converts a float to an int, rounding down"},
        {FORM_INT, FORM_DOUBLE,
         "toDouble converts an int to a double; a double literal has a point"},
        {FORM_DOUBLE, FORM_INT, "toInt converts a double to an int, rounding down"},
        {FORM_FLOAT, FORM_DOUBLE, "toDouble converts a float to a double"},
        {FORM_DOUBLE, FORM_FLOAT, "toFloat rounds a double to a float"},
        {FORM_ARRAY, FORM_LIST, "toList converts an array to a list"},
        {FORM_LIST, FORM_ARRAY, "toArray converts a list to an array, whose literal is `[|1, 2|]`"},
        {FORM_MAP, FORM_LIST, "`keys`, `values` and `entries` make lists of a map"},
        {FORM_INT, FORM_BOOL, "compare it with something, as in `n != 0`"},
        {FORM_SET, FORM_LIST, "toList converts a set to a list"},
        {FORM_LIST, FORM_SET, "ofList converts a list to a set"},
        {FORM_STRING, FORM_LIST, "chars converts a string to a list of its characters"},
    };
    if (expected->state != TERM_KNOWN || found->state != TERM_KNOWN)
        return NULL;
    if ((expected->kind == FORM_TIME || found->kind == FORM_TIME) &&
        expected->kind != FORM_OPTION && found->kind != FORM_OPTION)
        return time_help(expected, found);
    if (expected->kind == found->kind)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(conversions); i++)
        if (conversions[i].from == found->kind && conversions[i].to == expected->kind)
            return conversions[i].help;
    if (found->kind == FORM_OPTION && term_is(found->parts[0], expected->kind))
        return UNWRAP_HELP;
    if (expected->kind == FORM_OPTION && term_is(expected->parts[0], found->kind))
        return "put `Some` before the value";
    if (found->kind == FORM_FUNCTION && term_is(found->parts[found->count - 1], expected->kind))
        return "to call a function, put its arguments in brackets after it";
    if (expected->kind == FORM_STRING)
        return "toString converts any value to a string";
    return expected->kind == FORM_PARAMETER || found->kind == FORM_PARAMETER ? PARAMETER_HELP
                                                                             : NULL;
}

const char *convert_namesake_help(Arena *arena, Term *one, Term *other) {
    const Declaration *first = type_declaration(one);
    const Declaration *second = type_declaration(other);
    bool share_name = first && second && first != second && first->name.name == second->name.name;
    return share_name || strcmp(type_describe(arena, one), type_describe(arena, other)) == 0
               ? "these are two types with one name: from two files, from before and after it "
                 "was declared again at a prompt, or with different fields picked"
               : NULL;
}

static Diagnostic *report_mismatch(Diagnostics *diagnostics, Span span, Term *expected,
                                   Term *found) {
    if (term_is(found, FORM_NOTHING)) {
        Diagnostic *error =
            diagnostics_error(diagnostics, span, "expected a value, but `%s` gives none",
                              span_excerpt(diagnostics->arena, span));
        error->help = "a call that returns nothing can stand only as a statement";
        return error;
    }
    Diagnostic *error =
        diagnostics_error(diagnostics, span, "expected %s, found %s",
                          type_describe_beside(diagnostics->arena, expected, found),
                          type_describe_beside(diagnostics->arena, found, expected));
    error->help = conversion_help(term_resolve(expected), term_resolve(found));
    if (!error->help)
        error->help = convert_namesake_help(diagnostics->arena, expected, found);
    return error;
}

Diagnostic *require_type(Checker *checker, Span span, Term *expected, Term *found) {
    Diagnostic *error = term_require(checker->unifier, checker->diagnostics, span, expected, found,
                                     report_mismatch);
    sums_wake(checker);
    return error;
}

static Fit worse(Fit one, Fit other) {
    if (one > other)
        return one;
    return other;
}

bool convert_share_origin(Term *one, Term *other) {
    return term_is(one, FORM_RECORD) && term_is(other, FORM_RECORD) &&
           term_resolve(one)->count == 0 &&
           declaration_origin(type_declaration(one)) == declaration_origin(type_declaration(other));
}

static Fit fit_of_records(const Checker *checker, Term *to, Term *from) {
    Members fields = type_declaration(to)->members;
    Fit fit = convert_share_origin(to, from) ? FIT_WIDENS : FIT_NEVER;
    for (size_t i = 0; i < fields.count && fit != FIT_NEVER; i++) {
        Term *wanted = fields.items[i]->type;
        const Member *given = check_find_member(checker, from, fields.items[i]->name.name);
        if (given && !term_is(given->type, FORM_OPTION))
            wanted = type_content(wanted);
        if (given || !term_is(wanted, FORM_OPTION))
            fit = worse(fit, given ? convert_fit(checker, wanted, given->type) : FIT_NEVER);
    }
    return fit;
}

Fit convert_fit(const Checker *checker, Term *to, Term *from) {
    to = term_resolve(to);
    from = term_resolve(from);
    if (to->state != TERM_KNOWN || from->state != TERM_KNOWN || to->kind != from->kind)
        return FIT_NEVER;
    if (to == from)
        return FIT_SAME;
    if (to->kind == FORM_OPTION || to->kind == FORM_LIST || to->kind == FORM_SET)
        return convert_fit(checker, to->parts[0], from->parts[0]);
    if (to->is_provisional != from->is_provisional)
        to->is_provisional = from->is_provisional = false;
    if (!to->type || !from->type)
        return FIT_NEVER;
    if (to->type == from->type)
        return FIT_SAME;
    if (to->kind == FORM_FLOAT)
        return type_of_simple(to)->places > type_of_simple(from)->places ? FIT_WIDENS : FIT_NARROWS;
    return to->kind == FORM_RECORD ? fit_of_records(checker, to, from) : FIT_NEVER;
}

static void convert(Checker *checker, Typed *node, Term *type) {
    *node = *typed_unary(checker->arena, TYPED_CONVERT, type, typed_move(checker->arena, node));
}

bool convert_is_flexible(const Typed *node) {
    return (node->is_flexible || groups_find(node->type)) && !term_is(node->type, FORM_OPTION);
}

static void make_optional(Checker *checker, Typed *node, Term *expected) {
    if (term_is(expected, FORM_OPTION) && convert_is_flexible(node))
        convert(checker, node, types_wrap(checker->types, FORM_OPTION, node->type));
}

static Diagnostic *convert_or_require(Checker *checker, Typed *node, Term *expected) {
    make_optional(checker, node, expected);
    Fit found = convert_fit(checker, expected, node->type);
    if (found != FIT_WIDENS && found != FIT_NARROWS)
        return require_type(checker, node->span, expected, node->type);
    fractions_tie(checker, node->span, expected, node->type);
    calculations_refine(checker, node, expected);
    if (convert_fit(checker, expected, node->type) != FIT_SAME)
        convert(checker, node, expected);
    return NULL;
}

// A literal is never rounded. It takes the coarser type, and is then reported as too precise.
Diagnostic *convert_to(Checker *checker, Typed *node, Term *expected) {
    if (node->kind == TYPED_FRACTION && type_places(node->type) > type_places(expected))
        fractions_adopt(checker, node->type, expected);
    return convert_or_require(checker, node, expected);
}

bool convert_loses_digits(const Checker *checker, const Typed *node, Term *expected) {
    Term *wanted = term_is(node->type, FORM_OPTION) ? expected : type_content(expected);
    return convert_fit(checker, wanted, node->type) == FIT_NARROWS;
}

Term *convert_loose_hint(Term *type) {
    Term *core = type_core(type);
    const Type *number = term_is(core, FORM_FLOAT) ? type_of_simple(core) : NULL;
    bool may_differ = number && (number->places < IPL_DECIMAL_PLACES ||
                                 *number->finest_places > IPL_DECIMAL_PLACES);
    return may_differ ? NULL : type;
}

Diagnostic *convert_operand(Checker *checker, Term **left, Typed *right) {
    make_optional(checker, right, *left);
    Fit found = convert_fit(checker, *left, right->type);
    if (found == FIT_NARROWS)
        fractions_tie(checker, right->span, *left, right->type);
    if (found == FIT_NARROWS ||
        (found == FIT_NEVER && convert_fit(checker, right->type, *left) == FIT_WIDENS))
        *left = right->type;
    return convert_or_require(checker, right, *left);
}

Alike alike_new(Checker *checker, Term *hint) {
    bool is_given =
        hint && term_resolve(hint)->state != TERM_UNKNOWN && !term_is(hint, FORM_NOTHING);
    return (Alike){is_given ? hint : term_unknown(checker->unifier), .is_given = is_given};
}

Typed *alike_add(Checker *checker, Alike *alike, const Syntax *syntax) {
    if (alike->is_given)
        return check_stored(checker, syntax, alike->type, false);
    Typed *node = infer_expression(checker, syntax, convert_loose_hint(alike->type));
    if (term_is(node->type, FORM_OPTION) && alike->nodes.count > 0 && !alike->has_rigid_value)
        alike->type = types_wrap(checker->types, FORM_OPTION, alike->type);
    alike->has_rigid_value |= !convert_is_flexible(node);
    convert_operand(checker, &alike->type, node);
    VEC_PUSH(checker->arena, &alike->nodes, node);
    return node;
}

Term *alike_finish(Checker *checker, const Alike *alike) {
    for (size_t i = 0; i < alike->nodes.count; i++) {
        Typed *node = alike->nodes.items[i];
        make_optional(checker, node, alike->type);
        if (convert_fit(checker, alike->type, node->type) == FIT_WIDENS)
            convert_or_require(checker, node, alike->type);
    }
    return alike->type;
}
