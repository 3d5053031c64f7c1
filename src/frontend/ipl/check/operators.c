// The types of operators. The right operand is converted here if it must be, and the left one when
// it is lowered, since in a chain that is no node.
#include "frontend/ipl/check/calculations.h"
#include "frontend/ipl/check/fractions.h"
#include "frontend/ipl/check/sums.h"

// All that comes before an operator.
typedef struct {
    Span span;
    Term *type;
    bool is_flexible;
    Typed *chain; // It has only the links so far.
} Left;

// An operand whose type is still open must not take a smaller precision from the other.
static Typed *infer_operand(Checker *checker, Typed *chain, Term *left, const Syntax *syntax) {
    Typed *right = infer_expression(checker, syntax, convert_loose_hint(left));
    Term *sides[] = {left, right->type};
    for (size_t i = 0; i < 2; i++)
        if (term_is(sides[i], FORM_FLOAT) && term_resolve(sides[1 - i])->state == TERM_UNKNOWN)
            term_unify(checker->unifier, sides[1 - i],
                       term_resolve(sides[i])->is_provisional || type_is_fine(sides[i])
                           ? sides[i]
                           : checker->types->floats[IPL_DECIMAL_PLACES]);
    sums_wake(checker);
    calculations_refine_left(checker, chain, left, right->type);
    return right;
}

// Checks what the operator asks of a type that both its operands are to have.
static void require_operand(Checker *checker, TokenKind token, Span span, Term **left) {
    size_t errors = checker->diagnostics->error_count;
    if (token == TOKEN_PERCENT)
        require_type(checker, span, checker->types->integer, *left);
    else
        sums_require_alike(checker, span, token, *left);
    if (checker->diagnostics->error_count > errors)
        *left = term_error(checker->unifier);
}

// Sets `left` to the type of the result. After an error on either side it is unknowable.
static Typed *infer_arithmetic(Checker *checker, Typed *chain, LinkSyntax link, Span span,
                               Term **left) {
    bool is_sum = link.token == TOKEN_PLUS || link.token == TOKEN_MINUS;
    bool may_be_time =
        is_sum && (term_is(*left, FORM_TIME) || term_resolve(*left)->state == TERM_UNKNOWN);
    if (!may_be_time)
        require_operand(checker, link.token, span, left);
    Typed *right = may_be_time && term_is(*left, FORM_TIME)
                       ? infer_value(checker, link.operand)
                       : infer_operand(checker, chain, *left, link.operand);
    if (is_sum && sums_may_involve_time(*left, right->type)) {
        *left = sums_infer(checker, span, *left, (TypedLink){link.token, .operand = right});
        return right;
    }
    if (may_be_time)
        require_operand(checker, link.token, span, left);
    Diagnostic *error = convert_operand(checker, left, right);
    // Of the two sides, an int is the one that converts without loss.
    if (error && term_is(*left, FORM_INT) && link.token != TOKEN_PERCENT) {
        if (term_is(right->type, FORM_FLOAT))
            error->help = "toFloat converts the int on the left to a float";
        else if (term_is(right->type, FORM_DOUBLE))
            error->help = "toDouble converts the int on the left to a double";
        else if (term_is(right->type, FORM_STRING) && link.token == TOKEN_PLUS)
            error->help = "stringOfInt converts the int on the left to a string";
    }
    if (error)
        *left = term_error(checker->unifier);
    return right;
}

static Term *as_optional_as(Checker *checker, Left left, Term *other) {
    return left.is_flexible && term_is(other, FORM_OPTION)
               ? types_wrap(checker->types, FORM_OPTION, left.type)
               : left.type;
}

// A bare case of an enum may have to wait for its type, but it is surely no option.
static bool holds_plain_values(const Typed *collection, Term *item) {
    if (term_resolve(item)->state != TERM_UNKNOWN)
        return !term_is(item, FORM_OPTION);
    bool is_literal = collection->kind == TYPED_LIST || collection->kind == TYPED_SET;
    return is_literal && collection->items.count > 0 &&
           collection->items.items[0]->kind == TYPED_ENUM_CASE;
}

// An option may be sought among plain values, and None is then not found.
static Typed *check_membership(Checker *checker, Left left, const Syntax *syntax) {
    Typed *right = infer_value(checker, syntax);
    Site *site = syntax->kind == SYNTAX_LIST || syntax->kind == SYNTAX_SET
                     ? index_site(checker->program, syntax->span)
                     : NULL;
    if (site && (!site->expected || !type_declaration(site->expected)))
        site->expected = type_content(left.type);
    Term *item = require_shape(checker, right->span, "in", SHAPE_SEARCHED, right->type);
    Term *sought = holds_plain_values(right, item) ? type_content(left.type)
                                                   : as_optional_as(checker, left, item);
    Fit found = convert_fit(checker, item, sought);
    fractions_tie(checker, left.span, item, sought);
    calculations_refine_left(checker, left.chain, left.type, item);
    if (found == FIT_NARROWS && term_is(right->type, FORM_MAP))
        return right; // The key is rounded, as it was when it went in.
    if (found == FIT_NARROWS && !term_is(right->type, FORM_ARRAY))
        convert_to(checker, right,
                   types_wrap(checker->types, (TypeForm)term_resolve(right->type)->kind, sought));
    else if (found != FIT_WIDENS)
        require_type(checker, left.span, item, sought);
    return right;
}

static Typed *check_compared(Checker *checker, Left whole, const Syntax *syntax) {
    Typed *right = infer_operand(checker, whole.chain, whole.type, syntax);
    Term *left = as_optional_as(checker, whole, right->type);
    Diagnostic *error = convert_operand(checker, &left, right);
    if (error && term_is(left, FORM_BOOL))
        error->help = "the left side is a bool; for `a < b < c`, write `a < b && b < c`";
    return right;
}

// Returns the right operand, and sets `result` to the type of the whole.
static Typed *infer_link(Checker *checker, Left left, LinkSyntax link, Term **result) {
    *result = checker->types->boolean;
    switch (link.token) {
    case TOKEN_AND:
    case TOKEN_OR:
    case TOKEN_IMPLIES:
    case TOKEN_IFF:
        require_type(checker, left.span, *result, left.type);
        return check_expression(checker, link.operand, *result);
    case TOKEN_PLUS:
    case TOKEN_MINUS:
    case TOKEN_STAR:
    case TOKEN_SLASH:
    case TOKEN_PERCENT:
        *result = left.type;
        return infer_arithmetic(checker, left.chain, link, left.span, result);
    default:
        break;
    }
    Typed *right =
        (link.token == TOKEN_IN ? check_membership : check_compared)(checker, left, link.operand);
    require_demand(checker, left.span, DEMAND_COMPARING, left.type);
    constraints_observe(checker, left.type);
    return right;
}

Typed *infer_compound(Checker *checker, Typed *place, const Syntax *assignment) {
    Typed *node = typed_new(checker->arena, TYPED_CHAIN, place->type, assignment->span);
    LinkSyntax link = {assignment->assignment.token, assignment->assignment.value};
    node->chain.first = place;
    Typed *right = infer_arithmetic(checker, node, link, place->span, &node->type);
    VEC_PUSH(checker->arena, &node->chain.links, ((TypedLink){link.token, .operand = right}));
    convert_to(checker, node, place->type);
    return node;
}

// `f<int>(x)` is read as two comparisons, but a type is no value.
static bool reject_type_arguments(Checker *checker, const Syntax *chain) {
    LinkSyntax link = chain->chain.links.items[0];
    if (link.token != TOKEN_LESS || chain->chain.first->kind != SYNTAX_NAME ||
        link.operand->kind != SYNTAX_NAME ||
        !check_names_function(checker, chain->chain.first->name.name) ||
        check_look_up(checker, link.operand->name.name).target ||
        !check_find_type(checker, link.operand->name.name))
        return false;
    Diagnostic *error = diagnostics_error(checker->diagnostics, link.operand->span,
                                          "a call takes no type arguments");
    error->help =
        "they are inferred; if need be, give the result a type, as in `let x : int = ...`";
    diagnostics_mute_rest_of_line(checker->diagnostics, error);
    return true;
}

Typed *infer_chain(Checker *checker, const Syntax *syntax) {
    if (reject_type_arguments(checker, syntax))
        return check_failure(checker, syntax->span);
    Typed *node = typed_new(checker->arena, TYPED_CHAIN, NULL, syntax->span);
    Typed *first = node->chain.first = infer_value(checker, syntax->chain.first);
    Left left = {first->span, first->type, convert_is_flexible(first), node};
    for (size_t i = 0; i < syntax->chain.links.count; i++) {
        LinkSyntax link = syntax->chain.links.items[i];
        Typed *right = infer_link(checker, left, link, &node->type);
        VEC_PUSH(checker->arena, &node->chain.links, ((TypedLink){link.token, .operand = right}));
        left = (Left){span_join(syntax->span, link.operand->span), node->type, false, node};
    }
    return node;
}

Typed *infer_negation(Checker *checker, const Syntax *syntax) {
    Typed *operand = infer_value(checker, syntax->operand);
    size_t errors = checker->diagnostics->error_count;
    if (type_is_time(operand->type, IPL_TIMESTAMP))
        diagnostics_error(checker->diagnostics, operand->span, "a UTCTimestamp cannot be negated");
    else
        require_number(checker, operand->span, "-", operand->type);
    if (checker->diagnostics->error_count > errors)
        return check_failure(checker, syntax->span);
    Typed *node = typed_unary(checker->arena, TYPED_NEGATE, operand->type, operand);
    node->span = syntax->span;
    return node;
}
