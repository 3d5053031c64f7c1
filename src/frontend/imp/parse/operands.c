// What stands between binary operators, apart from a `!` or a minus in front.
#include "frontend/imp/builtins.h"
#include "frontend/imp/parse/parser.h"

static void arguments(Parser *parser, Node *node) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    for (size_t count = 0; has_item(parser, count, TOKEN_CLOSE_PAREN); count++)
        imp_add(parser, node, imp_parse_expression(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static void subscript(Parser *parser, Node *node) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_SQUARE);
    imp_add(parser, node, imp_parse_expression(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
}

static Node *creation(Parser *parser) {
    Node *node = imp_start(parser, NODE_NEW);
    node->is_bump = advance(parser)->kind == TOKEN_BUMP;
    imp_give_name(node, imp_parse_class_name(parser));
    if (!sees(parser, TOKEN_OPEN_SQUARE))
        arguments(parser, node);
    else
        for (node->kind = NODE_NEW_ARRAY; sees(parser, TOKEN_OPEN_SQUARE); nest(parser))
            subscript(parser, node);
    return node;
}

// A call with no receiver is on `this`, unless it is of a builtin.
static Node *variable_or_call(Parser *parser) {
    Node *node = imp_start(parser, NODE_VARIABLE);
    Node *receiver = parser->next[1].kind == TOKEN_OPEN_PAREN ? imp_start(parser, NODE_THIS) : NULL;
    node->name = advance(parser)->name;
    if (!receiver)
        return node;
    node->kind = NODE_CALL;
    imp_add(parser, node, receiver);
    arguments(parser, node);
    node->builtin = imp_find_builtin(node->name);
    if (node->builtin && node->builtin->parameter_count + 1 == node->children.count) {
        node->kind = NODE_BUILTIN;
        node->children.items++;
        node->children.count--;
    }
    return node;
}

static Node *bracketed(Parser *parser) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    Node *node = imp_parse_expression(parser);
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    node->is_bracketed = true;
    return node;
}

static Node *primary(Parser *parser) {
    if (imp_sees_literal(parser))
        return imp_parse_literal(parser);
    if (sees(parser, TOKEN_OPEN_PAREN))
        return bracketed(parser);
    if (sees(parser, TOKEN_NAME))
        return imp_finish(parser, variable_or_call(parser));
    if (sees(parser, TOKEN_NEW) || sees(parser, TOKEN_BUMP))
        return imp_finish(parser, creation(parser));
    Node *node = imp_start(parser, sees(parser, TOKEN_SUPER) ? NODE_SUPER : NODE_THIS);
    if (!match(parser, TOKEN_THIS) && !match(parser, TOKEN_SUPER))
        expected(parser, "an expression");
    return node;
}

static Node *suffix(Parser *parser, Node *operand, Span start) {
    Node *node = imp_start_around(parser, NODE_INDEX, operand, start);
    if (!match(parser, TOKEN_DOT)) {
        subscript(parser, node);
        return node;
    }
    imp_give_name(node, expect_name(parser, "the name of a field or a method"));
    node->kind = sees(parser, TOKEN_OPEN_PAREN) ? NODE_CALL : NODE_FIELD;
    if (node->kind == NODE_CALL)
        arguments(parser, node);
    return node;
}

static Node *assignment(Parser *parser, Node *target, Span start) {
    if (target->kind != NODE_VARIABLE && target->kind != NODE_FIELD && target->kind != NODE_INDEX)
        syntax_error(parser, "only a variable, a field or an item of an array can be assigned")
            ->help = "`==` compares";
    Node *node = imp_start_around(parser, NODE_ASSIGN, target, start);
    advance(parser);
    nest(parser);
    imp_add(parser, node, imp_parse_expression(parser));
    return imp_finish(parser, node);
}

// An assignment is an operand, and takes all that follows it.
Node *imp_parse_operand(Parser *parser) {
    int outer_nesting = parser->nesting;
    Span start = parser->next->span;
    Node *node = primary(parser);
    for (; sees(parser, TOKEN_DOT) || sees(parser, TOKEN_OPEN_SQUARE); nest(parser))
        node = imp_finish(parser, suffix(parser, node, start));
    if (sees(parser, TOKEN_ASSIGN))
        node = assignment(parser, node, start);
    parser->nesting = outer_nesting;
    return node;
}
