// The types of literals, operators, `if` and `case`.
#include "frontend/ipl/check/checker.h"

void check(Checker *checker, Node *node, Term *expected) {
    require_type(checker, node->span, expected, infer(checker, node, expected));
}

Term *infer_value(Checker *checker, Node *node) {
    Term *type = infer(checker, node, NULL);
    if (!term_is(type, TYPE_UNIT))
        return type;
    require_type(checker, node->span, term_unknown(checker->unifier), type);
    return node->type = term_error(checker->unifier);
}

static Term *hinted_part(Checker *checker, Term *hint, TypeKind kind, size_t index) {
    return hint && term_is(hint, kind) ? term_resolve(hint)->parts[index]
                                       : term_unknown(checker->unifier);
}

static Term *infer_container(Checker *checker, const Node *node, TypeKind kind, Term *hint) {
    Term *item = hinted_part(checker, hint, kind, 0);
    for (size_t i = 0; i < node->children.count; i++)
        check(checker, child(node, i), item);
    if (kind == TYPE_SET)
        require_comparable(checker, node->span, item);
    return wrap(checker, kind, item);
}

static Term *infer_map(Checker *checker, const Node *node, Term *hint) {
    Term *parts[] = {hinted_part(checker, hint, TYPE_MAP, 0),
                     hinted_part(checker, hint, TYPE_MAP, 1)};
    for (size_t i = 0; i + 1 < node->children.count; i++) {
        check(checker, child(child(node, i), 0), parts[0]);
        check(checker, child(child(node, i), 1), parts[1]);
    }
    check(checker, last_child(node), parts[1]);
    require_comparable(checker, node->span, parts[0]);
    return term_compound(checker->unifier, TYPE_MAP, parts, 2);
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
    Diagnostic *error = require_type(checker, right->span, left, infer(checker, right, left));
    // Of the two sides, an int is the one that converts without loss.
    if (error && term_is(left, TYPE_INT) && operation != TOKEN_PERCENT) {
        if (term_is(right->type, TYPE_DECIMAL))
            error->help = "toFloat converts the int on the left to a float";
        else if (term_is(right->type, TYPE_STRING) && operation == TOKEN_PLUS)
            error->help = "stringOfInt converts the int on the left to a string";
    }
    return error ? term_error(checker->unifier) : left;
}

static void check_compared(Checker *checker, Term *left, Node *right) {
    Diagnostic *error = require_type(checker, right->span, left, infer(checker, right, left));
    if (error && term_is(left, TYPE_BOOL))
        error->help = "the left side is a bool; for `a < b < c`, write `a < b && b < c`";
}

// `span` and `left` are those of all that comes before the operator.
static Term *infer_binary(Checker *checker, TokenKind operation, Span span, Term *left,
                          Node *right) {
    switch (operation) {
    case TOKEN_AND:
    case TOKEN_OR:
    case TOKEN_IMPLIES:
    case TOKEN_IFF:
        require_type(checker, span, checker->bool_type, left);
        check(checker, right, checker->bool_type);
        return checker->bool_type;
    case TOKEN_PLUS:
    case TOKEN_MINUS:
    case TOKEN_STAR:
    case TOKEN_SLASH:
    case TOKEN_PERCENT:
        return infer_arithmetic(checker, operation, span, left, right);
    case TOKEN_IN:
        require_type(checker, span,
                     require_collection(checker, right->span, "in", infer_value(checker, right)),
                     left);
        break;
    default:
        check_compared(checker, left, right);
    }
    require_comparable(checker, span, left);
    return checker->bool_type;
}

static Term *infer_chain(Checker *checker, const Node *node) {
    Span span = child(node, 0)->span;
    Term *type = infer_value(checker, child(node, 0));
    for (size_t i = 1; i < node->children.count; i++) {
        type =
            infer_binary(checker, node->operators.items[i - 1]->kind, span, type, child(node, i));
        span = span_join(node->span, child(node, i)->span);
    }
    return type;
}

static Term *infer_negation(Checker *checker, const Node *node) {
    Term *type = infer_value(checker, child(node, 0));
    size_t errors = checker->diagnostics->error_count;
    require_number(checker, child(node, 0)->span, "-", type);
    return checker->diagnostics->error_count > errors ? term_error(checker->unifier) : type;
}

static Term *branch_type(Checker *checker, Term *hint) {
    return hint && !term_is(hint, TYPE_UNIT) ? hint : term_unknown(checker->unifier);
}

static Term *infer_if(Checker *checker, const Node *node, Term *hint) {
    Term *type = branch_type(checker, hint);
    for (size_t i = 0; i < node->children.count; i++)
        check(checker, child(node, i), is_test(node, i) ? checker->bool_type : type);
    if (node->children.count % 2 == 0)
        diagnostics_error(checker->diagnostics, node->span,
                          "an `if` that gives a value needs an `else`");
    return type;
}

Term *check_option(Checker *checker, Node *option) {
    Term *content = term_unknown(checker->unifier);
    check(checker, option, wrap(checker, TYPE_OPTION, content));
    return content;
}

static Term *infer_case(Checker *checker, Node *node, Term *hint) {
    Term *type = branch_type(checker, hint);
    size_t outer_count = checker->visible.count;
    declare(checker, SYMBOL_VARIABLE, &node->name, check_option(checker, child(node, 0)));
    check(checker, child(node, 1), type);
    close_scope(checker, outer_count);
    if (node->children.count > 2)
        check(checker, child(node, 2), type);
    else
        diagnostics_error(checker->diagnostics, node->span,
                          "a `case` that gives a value needs a `{None: ...}` arm");
    return type;
}

static Term *reject_statement(Checker *checker, const Node *node) {
    if (node->kind == NODE_PAIR)
        diagnostics_error(checker->diagnostics, node->span,
                          "only `insert` takes an argument of the form `key = value`")
            ->help = "`==` compares";
    else if (!node->is_broken)
        diagnostics_error(checker->diagnostics, node->span, "expected a value, found a statement");
    return term_error(checker->unifier);
}

static Term *infer_by_kind(Checker *checker, Node *node, Term *hint) {
    switch (node->is_broken ? NODE_ERROR : node->kind) {
    case NODE_INT:
        return checker->int_type;
    case NODE_FLOAT:
        return checker->float_type;
    case NODE_BOOL:
        return checker->bool_type;
    case NODE_STRING:
        return checker->string_type;
    case NODE_NAME:
        return infer_name(checker, node, hint, false);
    case NODE_NONE:
    case NODE_SOME:
        return infer_container(checker, node, TYPE_OPTION, hint);
    case NODE_LIST:
        return infer_container(checker, node, TYPE_LIST, hint);
    case NODE_SET:
        return infer_container(checker, node, TYPE_SET, hint);
    case NODE_MAP:
        return infer_map(checker, node, hint);
    case NODE_RECORD:
        return infer_record(checker, node, hint);
    case NODE_LAMBDA:
        return infer_lambda(checker, node, hint);
    case NODE_NOT:
        check(checker, child(node, 0), checker->bool_type);
        return checker->bool_type;
    case NODE_NEGATE:
        return infer_negation(checker, node);
    case NODE_CHAIN:
        return infer_chain(checker, node);
    case NODE_CALL:
        return infer_call(checker, node);
    case NODE_FIELD:
        return infer_field(checker, node);
    case NODE_IF:
        return infer_if(checker, node, hint);
    case NODE_CASE:
        return infer_case(checker, node, hint);
    default:
        return reject_statement(checker, node);
    }
}

Term *infer(Checker *checker, Node *node, Term *hint) {
    return node->type = infer_by_kind(checker, node, hint);
}
