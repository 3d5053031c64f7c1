// The types of literals, `if` and `case`.
#include "frontend/ipl/check/checker.h"

void check(Checker *checker, Node *node, Term *expected) {
    infer(checker, node, expected);
    fit(checker, node, expected);
}

Term *infer_value(Checker *checker, Node *node) {
    Term *type = infer(checker, node, NULL);
    if (!term_is(type, TYPE_UNIT))
        return type;
    require_type(checker, node->span, term_unknown(checker->unifier), type);
    return node->type = term_error(checker->unifier);
}

static Alike hinted_part(Checker *checker, Term *hint, TypeKind kind, size_t index) {
    return alike_new(checker,
                     hint && term_is(hint, kind) ? term_resolve(hint)->parts[index] : NULL);
}

static Term *infer_container(Checker *checker, const Node *node, TypeKind kind, Term *hint) {
    Alike items = hinted_part(checker, hint, kind, 0);
    for (size_t i = 0; i < node->children.count; i++)
        check_alike(checker, &items, child(node, i));
    if (kind == TYPE_SET)
        require_comparable(checker, node->span, items.type);
    return wrap(checker, kind, finish_alike(checker, &items));
}

static Term *infer_map(Checker *checker, const Node *node, Term *hint) {
    Alike keys = hinted_part(checker, hint, TYPE_MAP, 0);
    Alike values = hinted_part(checker, hint, TYPE_MAP, 1);
    for (size_t i = 0; i + 1 < node->children.count; i++) {
        check_alike(checker, &keys, child(child(node, i), 0));
        check_alike(checker, &values, child(child(node, i), 1));
    }
    check_alike(checker, &values, last_child(node));
    Term *parts[] = {finish_alike(checker, &keys), finish_alike(checker, &values)};
    require_comparable(checker, node->span, parts[0]);
    return term_compound(checker->unifier, TYPE_MAP, parts, 2);
}

static Term *infer_if(Checker *checker, const Node *node, Term *hint) {
    Alike branches = alike_new(checker, hint);
    for (size_t i = 0; i < node->children.count; i++) {
        if (is_test(node, i))
            check(checker, child(node, i), checker->bool_type);
        else
            check_alike(checker, &branches, child(node, i));
    }
    if (node->children.count % 2 == 0)
        diagnostics_error(checker->diagnostics, node->span,
                          "an `if` that gives a value needs an `else`");
    return finish_alike(checker, &branches);
}

Term *check_option(Checker *checker, Node *option) {
    Term *content = term_unknown(checker->unifier);
    check(checker, option, wrap(checker, TYPE_OPTION, content));
    return content;
}

static Term *infer_case(Checker *checker, Node *node, Term *hint) {
    Alike arms = alike_new(checker, hint);
    size_t outer_count = checker->visible.count;
    declare(checker, SYMBOL_VARIABLE, &node->name, check_option(checker, child(node, 0)));
    check_alike(checker, &arms, child(node, 1));
    close_scope(checker, outer_count);
    if (node->children.count > 2)
        check_alike(checker, &arms, child(node, 2));
    else
        diagnostics_error(checker->diagnostics, node->span,
                          "a `case` that gives a value needs a `{None: ...}` arm");
    return finish_alike(checker, &arms);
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
    case NODE_ZERO:
        return infer_zero(checker, node, hint);
    default:
        return reject_statement(checker, node);
    }
}

Term *infer(Checker *checker, Node *node, Term *hint) {
    return node->type = infer_by_kind(checker, node, hint);
}
