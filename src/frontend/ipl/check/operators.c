// The types of operators. The right operand is converted here if it must be, and the left one when
// it is lowered, since in a chain that is no node.
#include "frontend/ipl/check/checker.h"

// An operand whose type is still open must not take a smaller precision from the other.
static Term *infer_operand(Checker *checker, Term *left, Node *right) {
    Term *sides[] = {left, infer(checker, right, loose_hint(left))};
    for (size_t i = 0; i < 2; i++)
        if (term_is(sides[i], TYPE_DECIMAL) && term_resolve(sides[1 - i])->state == TERM_UNKNOWN)
            term_unify(checker->unifier, sides[1 - i], checker->float_type);
    return sides[1];
}

// Returns the type of the result. After an error on either side it is unknowable.
static Term *infer_arithmetic(Checker *checker, TokenKind operation, Span span, Term *left,
                              Node *right) {
    size_t errors = checker->diagnostics->error_count;
    if (operation == TOKEN_PERCENT)
        require_type(checker, span, checker->int_type, left);
    else if (operation == TOKEN_PLUS)
        require_addable(checker, span, left);
    else
        require_number(checker, span, token_spellings[operation], left);
    if (checker->diagnostics->error_count > errors)
        left = term_error(checker->unifier);
    infer_operand(checker, left, right);
    Diagnostic *error = meet(checker, &left, right);
    // Of the two sides, an int is the one that converts without loss.
    if (error && term_is(left, TYPE_INT) && operation != TOKEN_PERCENT) {
        if (term_is(right->type, TYPE_DECIMAL))
            error->help = "toFloat converts the int on the left to a float";
        else if (term_is(right->type, TYPE_STRING) && operation == TOKEN_PLUS)
            error->help = "stringOfInt converts the int on the left to a string";
    }
    return error ? term_error(checker->unifier) : left;
}

// All that comes before an operator.
typedef struct {
    Span span;
    Term *type;
    bool is_flexible;
} Left;

static Term *as_optional_as(Checker *checker, Left left, Term *other) {
    return left.is_flexible && term_is(other, TYPE_OPTION) ? wrap(checker, TYPE_OPTION, left.type)
                                                           : left.type;
}

// A bare case of an enum may have to wait for its type, but it is surely no option.
static bool holds_plain_values(const Node *collection, Term *item) {
    if (term_resolve(item)->state != TERM_UNKNOWN)
        return !term_is(item, TYPE_OPTION);
    bool is_literal = collection->kind == NODE_LIST || collection->kind == NODE_SET;
    const Node *first = is_literal && collection->children.count > 0 ? child(collection, 0) : NULL;
    return first && first->kind == NODE_NAME && !first->name.symbol;
}

// An option may be sought among plain values, and None is then not found.
static void check_membership(Checker *checker, Left left, Node *right) {
    Term *item = require_collection(checker, right->span, "in", infer_value(checker, right));
    Term *sought = holds_plain_values(right, item) ? content_of(left.type)
                                                   : as_optional_as(checker, left, item);
    Fit found = fit_of(checker, item, sought);
    if (found == FIT_NARROWS)
        fit(checker, right, wrap(checker, term_resolve(right->type)->kind, sought));
    else if (found != FIT_WIDENS)
        require_type(checker, left.span, item, sought);
}

static void check_compared(Checker *checker, Left whole, Node *right) {
    Term *left = as_optional_as(checker, whole, infer_operand(checker, whole.type, right));
    Diagnostic *error = meet(checker, &left, right);
    if (error && term_is(left, TYPE_BOOL))
        error->help = "the left side is a bool; for `a < b < c`, write `a < b && b < c`";
}

static Term *infer_binary(Checker *checker, TokenKind operation, Left left, Node *right) {
    switch (operation) {
    case TOKEN_AND:
    case TOKEN_OR:
    case TOKEN_IMPLIES:
    case TOKEN_IFF:
        require_type(checker, left.span, checker->bool_type, left.type);
        check(checker, right, checker->bool_type);
        return checker->bool_type;
    case TOKEN_PLUS:
    case TOKEN_MINUS:
    case TOKEN_STAR:
    case TOKEN_SLASH:
    case TOKEN_PERCENT:
        return infer_arithmetic(checker, operation, left.span, left.type, right);
    case TOKEN_IN:
        check_membership(checker, left, right);
        break;
    default:
        check_compared(checker, left, right);
    }
    require_comparable(checker, left.span, left.type);
    return checker->bool_type;
}

Term *infer_chain(Checker *checker, const Node *node) {
    Node *first = child(node, 0);
    Left left = {first->span, infer_value(checker, first), false};
    left.is_flexible = is_flexible(checker, first);
    for (size_t i = 1; i < node->children.count; i++) {
        Term *type =
            infer_binary(checker, node->operators.items[i - 1]->kind, left, child(node, i));
        left = (Left){span_join(node->span, child(node, i)->span), type, false};
    }
    return left.type;
}

Term *infer_negation(Checker *checker, const Node *node) {
    Term *type = infer_value(checker, child(node, 0));
    size_t errors = checker->diagnostics->error_count;
    require_number(checker, child(node, 0)->span, "-", type);
    return checker->diagnostics->error_count > errors ? term_error(checker->unifier) : type;
}
