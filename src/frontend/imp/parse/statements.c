// Statements. A chain of `else if` is one flat node, so its length is no depth.
#include "frontend/imp/parse/parser.h"

static Node *statement(Parser *parser);

// The braces around it may be left out.
static Node *body(Parser *parser) {
    if (sees(parser, TOKEN_OPEN_BRACE))
        return imp_parse_block(parser);
    nest(parser);
    Node *node = statement(parser);
    unnest(parser);
    return node;
}

static Node *condition(Parser *parser) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    Node *node = imp_parse_expression(parser);
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return node;
}

static Node *definition_or_expression(Parser *parser) {
    if (!sees(parser, TOKEN_DEF) && !sees(parser, TOKEN_OPEN_SQUARE))
        return imp_parse_expression(parser);
    imp_skip_annotations(parser);
    Node *node = imp_start(parser, NODE_DEF);
    expect(parser, TOKEN_DEF);
    imp_give_name(node, expect_name(parser, "the name of a variable"));
    if (match(parser, TOKEN_ASSIGN))
        imp_add(parser, node, imp_parse_expression(parser));
    return imp_finish(parser, node);
}

static Node *if_statement(Parser *parser) {
    Node *node = imp_start(parser, NODE_IF);
    while (match(parser, TOKEN_IF)) {
        imp_add(parser, node, condition(parser));
        imp_add(parser, node, body(parser));
        if (!match(parser, TOKEN_ELSE))
            return node;
    }
    imp_add(parser, node, body(parser));
    return node;
}

static void for_header(Parser *parser, Node *node) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    imp_add(parser, node, sees(parser, TOKEN_SEMICOLON) ? NULL : definition_or_expression(parser));
    expect(parser, TOKEN_SEMICOLON);
    imp_add(parser, node, sees(parser, TOKEN_SEMICOLON) ? NULL : imp_parse_expression(parser));
    expect(parser, TOKEN_SEMICOLON);
    imp_add(parser, node, sees(parser, TOKEN_CLOSE_PAREN) ? NULL : imp_parse_expression(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static Node *loop(Parser *parser) {
    Node *node = imp_start(parser, NODE_LOOP);
    if (sees(parser, TOKEN_NAME)) {
        imp_give_name(node, *advance(parser));
        expect(parser, TOKEN_COLON);
    }
    if (match(parser, TOKEN_FOR)) {
        for_header(parser, node);
    } else if (match(parser, TOKEN_WHILE)) {
        imp_add(parser, node, NULL);
        imp_add(parser, node, condition(parser));
        imp_add(parser, node, NULL);
    } else {
        expected(parser, "a loop after the label");
    }
    imp_add(parser, node, body(parser));
    return node;
}

static Node *catch_clause(Parser *parser) {
    Node *node = imp_start_around(parser, NODE_CATCH, NULL, parser->next->span);
    expect(parser, TOKEN_CATCH);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    do {
        Node *class = imp_start(parser, NODE_CLASS);
        imp_give_name(class, imp_parse_class_name(parser));
        imp_add(parser, node, class);
    } while (match(parser, TOKEN_COMMA));
    if (sees(parser, TOKEN_NAME))
        imp_give_name(node, *advance(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    node->children.items[0] = body(parser);
    return node;
}

static Node *try_statement(Parser *parser) {
    Node *node = imp_start(parser, NODE_TRY);
    advance(parser);
    imp_add(parser, node, body(parser));
    while (node->children.count < TRY_CATCHES)
        imp_add(parser, node, NULL);
    do
        imp_add(parser, node, catch_clause(parser));
    while (sees(parser, TOKEN_CATCH));
    if (match(parser, TOKEN_ELSE))
        node->children.items[TRY_ELSE] = body(parser);
    if (match(parser, TOKEN_FINALLY))
        node->children.items[TRY_FINALLY] = body(parser);
    return node;
}

// One that ends in a semicolon, which is left to read.
static Node *simple_statement(Parser *parser) {
    static const NodeKind kinds[TOKEN_COUNT] = {
        [TOKEN_BREAK] = NODE_BREAK, [TOKEN_CONTINUE] = NODE_CONTINUE, [TOKEN_RETURN] = NODE_RETURN,
        [TOKEN_THROW] = NODE_THROW, [TOKEN_ASSERT] = NODE_ASSERT,
    };
    if (sees(parser, TOKEN_SEMICOLON))
        return imp_start(parser, NODE_BLOCK);
    if (!kinds[peek(parser)->kind])
        return definition_or_expression(parser);
    Node *node = imp_start(parser, kinds[peek(parser)->kind]);
    advance(parser);
    bool jumps = node->kind == NODE_BREAK || node->kind == NODE_CONTINUE;
    bool has_ended = sees(parser, TOKEN_SEMICOLON) || sees(parser, TOKEN_CLOSE_BRACE);
    if (jumps && sees(parser, TOKEN_NAME))
        imp_give_name(node, *advance(parser));
    else if (!jumps && !(node->kind == NODE_RETURN && has_ended))
        imp_add(parser, node, imp_parse_expression(parser));
    return imp_finish(parser, node);
}

static Node *statement(Parser *parser) {
    if (sees(parser, TOKEN_OPEN_BRACE))
        return imp_parse_block(parser);
    if (sees(parser, TOKEN_IF))
        return if_statement(parser);
    if (sees(parser, TOKEN_TRY))
        return try_statement(parser);
    if (sees(parser, TOKEN_WHILE) || sees(parser, TOKEN_FOR) ||
        (sees(parser, TOKEN_NAME) && peek_ahead(parser, 1)->kind == TOKEN_COLON))
        return loop(parser);
    Node *node = simple_statement(parser);
    imp_expect_semicolon(parser);
    return node;
}

Node *imp_parse_block(Parser *parser) {
    Node *block = imp_start(parser, NODE_BLOCK);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (imp_is_inside_braces(parser) && !imp_has_left_method(parser)) {
        Token *start = parser->next;
        imp_add(parser, block, statement(parser));
        imp_recover(parser, start);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return imp_finish(parser, block);
}
