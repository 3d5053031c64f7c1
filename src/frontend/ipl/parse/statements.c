// Statements, blocks and the whole program.
#include "frontend/ipl/parse/parser.h"

static Node *statement(Parser *parser);

static Node *let(Parser *parser) {
    Node *node = start_node(parser, NODE_LET);
    advance(parser);
    node->name = parse_binder(parser, "a name");
    expect(parser, TOKEN_ASSIGN);
    add_child(parser, node, parse_expression(parser));
    return node;
}

// Where `return` takes no operand, what follows is the next statement. Something on the same line
// that cannot be one was surely meant as an operand, and is read as one so that the error says so.
static bool sees_misplaced_operand(Parser *parser) {
    const Token *token = peek(parser);
    TokenKind after = peek_ahead(parser, 1)->kind;
    if (token->starts_line || token->kind == TOKEN_IF || token->kind == TOKEN_CASE ||
        token->kind == TOKEN_OPEN_BRACE || sees_word(parser, "while") || sees_send(parser))
        return false;
    if (token->kind == TOKEN_NAME && after == TOKEN_OPEN_PAREN)
        diagnostics_warning(parser->diagnostics, token->span,
                            "this call is not part of the `return` before it")
            ->help = "without a result type, `return` takes no operand; put `;` after it";
    return token->kind != TOKEN_NAME ||
           (after != TOKEN_OPEN_PAREN && after != TOKEN_ASSIGN && after != TOKEN_DOT);
}

static Node *return_statement(Parser *parser) {
    Node *node = start_node(parser, NODE_RETURN);
    advance(parser);
    if (starts_expression(peek(parser)) &&
        (!context_of(parser)->returns_nothing || sees_misplaced_operand(parser)))
        add_child(parser, node, parse_expression(parser));
    return node;
}

static bool sees_range(const Parser *parser) {
    if (!sees(parser, TOKEN_OPEN_PAREN))
        return false;
    int depth = 1;
    for (const Token *token = parser->next + 1; depth > 0 && token->kind != TOKEN_END; token++) {
        if (token->kind == TOKEN_FOR || (depth == 1 && token->kind == TOKEN_COMMA))
            return token->kind == TOKEN_COMMA;
        depth += bracket_change(token->kind);
    }
    return false;
}

static void range(Parser *parser, Node *loop) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    for (int part = 0; part < 3; part++) {
        if (part > 0 && !match(parser, TOKEN_COMMA))
            expected(parser, "`,`")->help = "a range has three parts: `(from, to, step)`";
        add_child(parser, loop, parse_expression(parser));
    }
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static Node *for_loop(Parser *parser) {
    Node *node = start_node(parser, NODE_FOR);
    advance(parser);
    node->name = parse_name(parser, "a name");
    expect(parser, TOKEN_IN);
    if (sees_range(parser))
        range(parser, node);
    else
        add_child(parser, node, parse_expression(parser));
    add_child(parser, node, parse_block(parser));
    return node;
}

static Node *while_loop(Parser *parser) {
    Node *node = start_node(parser, NODE_WHILE);
    advance(parser);
    add_child(parser, node, parse_expression(parser));
    add_child(parser, node, parse_block(parser));
    return node;
}

static Node *assignment_or_expression(Parser *parser) {
    context_of(parser)->statement_start = parser->next;
    Node *target = parse_expression(parser);
    if (!match(parser, TOKEN_ASSIGN))
        return target;
    Node *node = start_node_around(parser, NODE_ASSIGN, target);
    add_child(parser, node, parse_expression(parser));
    return finish_node(parser, node);
}

static Node *break_statement(Parser *parser) {
    Node *node = start_node(parser, NODE_BREAK);
    advance(parser);
    return node;
}

static Node *bare_statement(Parser *parser) {
    Node *declaration = parse_declaration(parser);
    if (declaration)
        return declaration;
    if (sees_send(parser))
        return finish_node(parser, parse_send(parser));
    if (sees_word(parser, "while") && starts_expression(peek_ahead(parser, 1)))
        return finish_node(parser, while_loop(parser));
    switch (peek(parser)->kind) {
    case TOKEN_LET:
        return finish_node(parser, let(parser));
    case TOKEN_RETURN:
        return finish_node(parser, return_statement(parser));
    case TOKEN_FOR:
        return finish_node(parser, for_loop(parser));
    case TOKEN_BREAK:
        return break_statement(parser);
    case TOKEN_IF:
        return parse_if(parser, statement);
    default:
        return sees(parser, TOKEN_OPEN_BRACE) && !sees_lambda(parser)
                   ? parse_block(parser)
                   : assignment_or_expression(parser);
    }
}

static Node *statement(Parser *parser) {
    Node *node = bare_statement(parser);
    match(parser, TOKEN_SEMICOLON);
    return node;
}

// A function or a handler at the left margin shows that the brace of an earlier one is missing.
static bool sees_end_of_block(const Parser *parser) {
    if (sees(parser, TOKEN_END) || parser->open_brackets == 0)
        return sees(parser, TOKEN_END);
    Span span = parser->next->span;
    return sees(parser, TOKEN_CLOSE_BRACE) ||
           (span.source->text[span.start - 1] == '\n' &&
            (sees(parser, TOKEN_FUNCTION) || sees_protocol_declaration(parser)));
}

static void add_statements(Parser *parser, Node *block) {
    while (!sees_end_of_block(parser)) {
        if (match(parser, TOKEN_SEMICOLON))
            continue;
        Token *start = parser->next;
        Node *node = statement(parser);
        node->is_broken = parser->is_lost;
        if (parser->is_lost)
            recover(parser, start);
        add_child(parser, block, node);
    }
}

Node *parse_block(Parser *parser) {
    Node *block = start_node(parser, NODE_BLOCK);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    add_statements(parser, block);
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return finish_node(parser, block);
}

Node *parse_arm_statements(Parser *parser) {
    Node *block = start_node(parser, NODE_BLOCK);
    add_statements(parser, block);
    return block->children.count == 1 ? child(block, 0) : finish_node(parser, block);
}

static const Grammar grammar = {&token_lexicon, "move an inner part into a `let` or a function",
                                usual_slip};

Node *parse_program(const Source *source, Names *names, Diagnostics *diagnostics) {
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    parser.context = &(ParseContext){0};
    Node *program = start_node(&parser, NODE_BLOCK);
    add_statements(&parser, program);
    return parser.has_given_up ? NULL : program;
}

Node *parse_lone_type(const Source *source, Names *names, Diagnostics *diagnostics) {
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    parser.context = &(ParseContext){0};
    return parse_type(&parser);
}
