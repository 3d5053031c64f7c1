// A float is *fine* if `precision` has given it more than six places. The type of a literal is
// provisional, and just as it becomes a double if it first meets one, so it becomes a fine float.
// That lets `0.00000001` be written, and `let total = 0.0` hold a sum of such values. But a
// calculation on ordinary literals alone keeps its six places, and their range.
#include "frontend/ipl/check/fractions.h"

#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"

static int places_of(Term *type) {
    return term_is(type, FORM_FLOAT) ? type_of_simple(type)->places : 0;
}

static bool is_fine(Term *type) {
    return places_of(type) > IPL_DECIMAL_PLACES;
}

static bool is_provisional_float(Term *type) {
    return term_is(type, FORM_FLOAT) && term_resolve(type)->is_provisional;
}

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
    units_at(literal->literal, places_of(literal->type), &units);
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
    ipl_format_decimal(INT64_MIN, places_of(type), least);
    ipl_format_decimal(INT64_MAX, places_of(type), most);
    return arena_format(arena, "a %s lies between %s and %s", type_describe(arena, type), least,
                        most);
}

static bool check_fit(Checker *checker, const Constraint *constraint, bool must) {
    Term *type = constraint->subject;
    int64_t units = 0;
    IplNumberResult result = term_is(type, FORM_FLOAT)
                                 ? units_at(constraint->syntax, places_of(type), &units)
                                 : IPL_NUMBER_OK;
    if (result == IPL_NUMBER_TOO_PRECISE)
        diagnostics_error(checker->diagnostics, constraint->span,
                          "a %s has at most %d decimal places", type_describe(checker->arena, type),
                          places_of(type))
            ->help = precision_help(checker, constraint->syntax);
    else if (result != IPL_NUMBER_OK)
        diagnostics_error(checker->diagnostics, constraint->span,
                          "this number is too large for a %s", type_describe(checker->arena, type))
            ->help = range_help(checker->arena, type);
    return must;
}

void fractions_check(Checker *checker, const Typed *literal) {
    const Syntax *syntax = literal->literal;
    int64_t units = 0;
    if (syntax->kind == SYNTAX_FLOAT &&
        (syntax->as_float != IPL_NUMBER_OK ||
         units_at(syntax, checker->types->finest_places, &units) != IPL_NUMBER_OK))
        constraints_add_check(checker, (Constraint){check_fit, syntax->span,
                                                    .subject = literal->type, .syntax = syntax});
}

bool fractions_adopt(Term *one, Term *other) {
    Term *open = is_fine(one) ? other : one;
    Term *fine = is_fine(one) ? one : other;
    if (!is_provisional_float(open) || !is_fine(fine))
        return false;
    term_resolve(open)->same_as = term_resolve(fine);
    return true;
}

// The most places that any of its literals needs, or 0 if the node holds anything but literals.
static int places_of_calculation(const Typed *node) {
    if (node->kind == TYPED_FRACTION)
        return places_needed(node->literal);
    if (node->kind == TYPED_NEGATE)
        return places_of_calculation(node->operand);
    int most = node->kind == TYPED_CHAIN ? places_of_calculation(node->chain.first) : 0;
    for (size_t i = 0; most > 0 && i < node->chain.links.count; i++) {
        int places = places_of_calculation(node->chain.links.items[i].operand);
        most = places == 0 || places > most ? places : most;
    }
    return most;
}

void fractions_meet_place(const Checker *checker, const Typed *value, Term *place) {
    if (is_provisional_float(value->type) && is_fine(place) &&
        places_of_calculation(value) == IPL_DECIMAL_PLACES)
        term_confirm(checker->unifier, value->type);
}

// As an operand, a literal may have more places than the other, if some type has that many.
void fractions_meet_operand(const Checker *checker, const Typed *node, Term *type, Term *other) {
    if (!is_provisional_float(type) || !term_is(other, FORM_FLOAT) || is_provisional_float(other))
        return;
    int places = places_of_calculation(node);
    if (places == IPL_DECIMAL_PLACES && is_fine(other))
        term_confirm(checker->unifier, type);
    else if (places > places_of(other) && places <= checker->types->finest_places)
        fractions_adopt(type, checker->types->floats[places]);
}

// An int has no digits to lose, and as a plain float it has the greater range.
void fractions_refine_call(Checker *checker, Typed *call, Term *wanted) {
    if (!is_fine(type_content(wanted)) || check_has_failed(call->type))
        return;
    if (builtin_is_called_by(call, "parseFloat"))
        call->type = types_wrap(checker->types, FORM_OPTION, type_content(wanted));
    else if (builtin_is_called_by(call, "toFloat") &&
             term_is(call->call.arguments.items[0]->type, FORM_DOUBLE))
        call->type = type_content(wanted);
}

// A plain float that someone has written is the table's own term.
Diagnostic *fractions_reject_rounding(Checker *checker, const Typed *value, Term *place) {
    Term *core = type_core(place);
    if (!is_fine(type_core(value->type)) || places_of(core) != IPL_DECIMAL_PLACES ||
        core == checker->types->floats[IPL_DECIMAL_PLACES])
        return NULL;
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, value->span, "this %s would lose digits in a place inferred to be %s",
        type_describe(checker->arena, value->type), type_describe(checker->arena, place));
    error->help = "write the type of the variable or parameter, as in `let total : Qty = 0.0`";
    return error;
}
