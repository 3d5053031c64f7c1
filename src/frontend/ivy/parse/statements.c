// Parses the statements of actions.
#include "frontend/ivy/parse/parser.h"

static Statement *new_statement(const Parser *parser, TokenKind keyword) {
    Statement *statement = ARENA_NEW(parser->arena, Statement);
    *statement = (Statement){keyword, .span = parser->next->span};
    return statement;
}

static Statement *take_keyword(Parser *parser) {
    Statement *statement = new_statement(parser, parser_peek(parser)->kind);
    parser_advance(parser);
    return statement;
}

static Statement *parse_assertion(Parser *parser) {
    Statement *statement = take_keyword(parser);
    statement->label = ivy_parse_label(parser);
    statement->value = ivy_parse_formula(parser);
    if (parser_sees_word(parser, "proof"))
        ivy_reject_unsupported_word(parser);
    return statement;
}

static Statement *parse_if(Parser *parser) {
    Statement *statement = take_keyword(parser);
    statement->value = ivy_parse_condition(parser);
    statement->body = ivy_parse_block(parser);
    if (!parser_match(parser, TOKEN_ELSE))
        return statement;
    ivy_check_chain(parser, ++ivy_parse_context(parser)->chain);
    if (parser_sees(parser, TOKEN_IF))
        VEC_PUSH(parser->arena, &statement->otherwise, parse_if(parser));
    else
        statement->otherwise = ivy_parse_block(parser);
    ivy_parse_context(parser)->chain--;
    return statement;
}

static Statement *parse_while(Parser *parser) {
    Statement *statement = take_keyword(parser);
    statement->value = ivy_parse_condition(parser);
    while (parser_sees(parser, TOKEN_INVARIANT))
        VEC_PUSH(parser->arena, &statement->invariants, parse_assertion(parser));
    if (parser_sees_word(parser, "decreases"))
        ivy_unsupported(parser, "`decreases`");
    statement->body = ivy_parse_block(parser);
    return statement;
}

static Statement *parse_local(Parser *parser) {
    Statement *statement = take_keyword(parser);
    statement->binders = ivy_parse_binders(parser, false);
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        ivy_unsupported(parser, "a local with parameters");
    if (statement->keyword == TOKEN_LOCAL)
        statement->body = ivy_parse_block(parser);
    else if (statement->binders.count == 1 && parser_match(parser, TOKEN_BECOMES))
        statement->value = ivy_parse_value(parser);
    return statement;
}

static Statement *parse_call(Parser *parser) {
    Statement *statement = take_keyword(parser);
    do
        VEC_PUSH(parser->arena, &statement->targets, ivy_parse_application(parser));
    while (parser_match(parser, TOKEN_COMMA));
    if (statement->targets.count == 1 && !parser_sees(parser, TOKEN_BECOMES)) {
        statement->value = VEC_POP(&statement->targets);
        return statement;
    }
    parser_expect(parser, TOKEN_BECOMES);
    statement->value = ivy_parse_application(parser);
    return statement;
}

static bool sees_end_of_statement(const Parser *parser) {
    return parser_sees(parser, TOKEN_SEMICOLON) || parser_sees(parser, TOKEN_CLOSE_BRACE);
}

// Before one of these tokens, an unsupported keyword such as `state` is an ordinary name.
static bool follows_name(TokenKind kind) {
    return kind == TOKEN_BECOMES || kind == TOKEN_ASSIGN || kind == TOKEN_OPEN_PAREN ||
           kind == TOKEN_DOT || kind == TOKEN_SEMICOLON || kind == TOKEN_CLOSE_BRACE;
}

// An action by itself is a call.
static Statement *parse_assignment(Parser *parser) {
    Statement *statement = new_statement(parser, TOKEN_BECOMES);
    if (!follows_name(parser_peek_ahead(parser, 1)->kind) && ivy_reject_unsupported_word(parser))
        return statement;
    statement->value = ivy_parse_application(parser);
    if (sees_end_of_statement(parser)) {
        statement->keyword = TOKEN_CALL;
        return statement;
    }
    VEC_PUSH(parser->arena, &statement->targets, statement->value);
    parser_expect(parser, TOKEN_BECOMES);
    statement->value = ivy_parse_value(parser);
    return statement;
}

static Statement *parse_statement(Parser *parser) {
    Statement *block = new_statement(parser, TOKEN_OPEN_BRACE);
    switch (parser_peek(parser)->kind) {
    case TOKEN_ASSUME:
    case TOKEN_REQUIRE:
    case TOKEN_ASSERT:
    case TOKEN_ENSURE:
        return parse_assertion(parser);
    case TOKEN_IF:
        return parse_if(parser);
    case TOKEN_WHILE:
        return parse_while(parser);
    case TOKEN_LOCAL:
    case TOKEN_VAR:
        return parse_local(parser);
    case TOKEN_CALL:
        return parse_call(parser);
    case TOKEN_NAME:
    case TOKEN_THIS:
        return parse_assignment(parser);
    case TOKEN_OPEN_BRACE:
        block->body = ivy_parse_block(parser);
        return block;
    case TOKEN_OPEN_PAREN:
        ivy_unsupported(parser, "assigning to a tuple")->help = "write `call a, b := f(x)`";
        return block;
    case TOKEN_INSTANTIATE:
        ivy_unsupported(parser, "`instantiate` in an action");
        return block;
    default:
        if (!ivy_reject_unsupported_word(parser))
            parser_expected(parser, "a statement");
        return block;
    }
}

// A declaration at the start of a line shows that the closing brace is missing.
static bool sees_end_of_block(const Parser *parser) {
    const Token *token = parser_peek(parser);
    return token->kind == TOKEN_CLOSE_BRACE || token->kind == TOKEN_END ||
           (ivy_starts_declaration(token->kind) && token->kind != TOKEN_VAR &&
            token->kind != TOKEN_INSTANTIATE && token->starts_line);
}

Statements ivy_parse_block(Parser *parser) {
    Statements statements = {0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (!sees_end_of_block(parser)) {
        Token *start = parser->next;
        if (parser_match(parser, TOKEN_SEMICOLON))
            continue;
        Statement *statement = parse_statement(parser);
        if (!sees_end_of_block(parser) && parser->next[-1].kind != TOKEN_CLOSE_BRACE)
            parser_expect(parser, TOKEN_SEMICOLON);
        ivy_parse_context(parser)->file.lacks_statements |= parser->is_lost;
        if (parser->is_lost)
            ivy_parse_context(parser)->file.lacks_names |= start->kind == TOKEN_VAR;
        else
            VEC_PUSH(parser->arena, &statements, statement);
        ivy_recover(parser, start, true);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return statements;
}
