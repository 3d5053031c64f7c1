// Literals with a point. One has six places, or as many as it needs if some alias has that many.
// It is never rounded, so one that does not fit its type is an error.
#include "frontend/ipl/check/fractions.h"

#include <assert.h>

// Older ties wait for the end of the function, which keeps the time in proportion to that.
enum {
    MAX_WOKEN_TIES = 64
};

// The syntax holds the value cut to six places, so the rest are read from the end of its text.
static IplNumberResult add_fine_digits(const Syntax *literal, int places, int64_t *units) {
    const char *end = literal->span.source->text + literal->span.end;
    const char *at = end;
    while (at[-1] != '.')
        at--;
    int64_t rest = 0;
    for (int place = 1; at < end; at++) {
        if (*at == '_')
            continue;
        if (place > places && *at != '0')
            return IPL_NUMBER_TOO_PRECISE;
        if (place > IPL_DECIMAL_PLACES && place <= places)
            rest += (*at - '0') * ipl_decimal_scale(places - place);
        place++;
    }
    return __builtin_add_overflow(*units, literal->real < 0 ? -rest : rest, units)
               ? IPL_NUMBER_TOO_LARGE
               : IPL_NUMBER_OK;
}

static IplNumberResult units_at(const Syntax *literal, int places, int64_t *units) {
    assert(places >= IPL_DECIMAL_PLACES);
    if (__builtin_mul_overflow(literal->number, ipl_decimal_scale(places - IPL_DECIMAL_PLACES),
                               units))
        return IPL_NUMBER_TOO_LARGE;
    return literal->as_float == IPL_NUMBER_TOO_PRECISE ? add_fine_digits(literal, places, units)
                                                       : literal->as_float;
}

int64_t fractions_units(const Typed *literal) {
    int64_t units = 0;
    units_at(literal->literal, type_places(literal->type), &units);
    return units;
}

// It is at least six, and one more than the most if no float has enough.
static int places_needed(const Syntax *literal) {
    int places = IPL_DECIMAL_PLACES;
    int64_t units = 0;
    while (places <= IPL_MAX_DECIMAL_PLACES &&
           units_at(literal, places, &units) == IPL_NUMBER_TOO_PRECISE)
        places++;
    return places;
}

static const char *precision_help(Checker *checker, const Syntax *literal) {
    int places = places_needed(literal);
    if (places > checker->types->finest_places)
        return "for a double, add an exponent such as `e0`, or use it where a double is needed";
    return arena_format(checker->arena, "give it to a `let` whose type has a precision of %d",
                        places);
}

static const char *range_help(Arena *arena, Term *type) {
    char least[IPL_NUMBER_MAX_SIZE] = {0};
    char most[IPL_NUMBER_MAX_SIZE] = {0};
    ipl_format_decimal(INT64_MIN, type_places(type), least);
    ipl_format_decimal(INT64_MAX, type_places(type), most);
    return arena_format(arena, "a %s lies between %s and %s", type_describe(arena, type), least,
                        most);
}

static bool check_fit(Checker *checker, const Constraint *constraint, bool must) {
    Term *type = constraint->subject;
    int64_t units = 0;
    IplNumberResult result = term_is(type, FORM_FLOAT)
                                 ? units_at(constraint->syntax, type_places(type), &units)
                                 : IPL_NUMBER_OK;
    if (result == IPL_NUMBER_TOO_PRECISE)
        diagnostics_error(checker->diagnostics, constraint->span,
                          "a %s has at most %d decimal places", type_describe(checker->arena, type),
                          type_places(type))
            ->help = precision_help(checker, constraint->syntax);
    else if (result != IPL_NUMBER_OK)
        diagnostics_error(checker->diagnostics, constraint->span,
                          "this number is too large for a %s", type_describe(checker->arena, type))
            ->help = range_help(checker->arena, type);
    return must;
}

// With a point but no exponent it is a float, unless it turns out to be needed as a double.
Typed *fractions_infer(Checker *checker, const Syntax *syntax) {
    Types *types = checker->types;
    Typed *node = typed_new(checker->arena, TYPED_FRACTION, types->real, syntax->span);
    node->literal = syntax;
    if (syntax->kind == SYNTAX_DOUBLE)
        return node;
    int needed = places_needed(syntax);
    int most = types->finest_places;
    node->type = types_provisional(types, types->floats[needed < most ? needed : most]);
    int64_t units = 0;
    if (syntax->as_float != IPL_NUMBER_OK || units_at(syntax, most, &units) != IPL_NUMBER_OK)
        constraints_add_check(checker, (Constraint){check_fit, syntax->span, .subject = node->type,
                                                    .syntax = syntax});
    return node;
}

void fractions_adopt(const Checker *checker, Term *own, Term *other) {
    own = term_resolve(own);
    if (!own->is_provisional || !term_is(own, FORM_FLOAT) || !term_is(other, FORM_FLOAT) ||
        type_places(own) == type_places(other) || (!type_is_fine(own) && !type_is_fine(other)))
        return;
    own->same_as = type_places(other) < IPL_DECIMAL_PLACES
                       ? checker->types->floats[IPL_DECIMAL_PLACES]
                       : term_resolve(other);
}

static bool solve_tie(Checker *checker, const Constraint *constraint, bool must) {
    if (!term_is(constraint->subject, FORM_DOUBLE) && !term_is(constraint->other, FORM_DOUBLE))
        return must;
    require_type(checker, constraint->span, constraint->subject, constraint->other);
    return true;
}

static bool promote(Checker *checker, Term *open, Term *other) {
    return term_resolve(open)->is_provisional && term_is(other, FORM_DOUBLE) &&
           term_unify(checker->unifier, open, other) == UNIFY_OK;
}

void fractions_wake_ties(Checker *checker) {
    Constraints all = checker->body.undecided;
    size_t first = all.count > MAX_WOKEN_TIES ? all.count - MAX_WOKEN_TIES : 0;
    for (bool has_progressed = true; has_progressed;) {
        has_progressed = false;
        for (size_t i = first; i < all.count; i++) {
            const Constraint *tie = &all.items[i];
            has_progressed |=
                tie->solve == solve_tie && (promote(checker, tie->subject, tie->other) ||
                                            promote(checker, tie->other, tie->subject));
        }
    }
}

void fractions_tie(Checker *checker, Span span, Term *one, Term *other) {
    one = type_core(one);
    other = type_core(other);
    if (!term_is(one, FORM_FLOAT) || !term_is(other, FORM_FLOAT) || one->type == other->type)
        return;
    if (one->is_provisional && other->is_provisional)
        constraints_add(checker, (Constraint){solve_tie, span, .subject = one, .other = other});
    else
        one->is_provisional = other->is_provisional = false;
}
