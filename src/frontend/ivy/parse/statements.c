#include "frontend/ivy/parse/parser.h"

static Order *new_order(const Parser *parser, TokenKind keyword) {
    Order *order = ARENA_NEW(parser->arena, Order);
    *order = (Order){keyword, .span = parser->next->span};
    return order;
}

static Order *take_keyword(Parser *parser) {
    Order *order = new_order(parser, peek(parser)->kind);
    advance(parser);
    return order;
}

static Order *parse_claim(Parser *parser) {
    Order *order = take_keyword(parser);
    order->label = ivy_parse_label(parser);
    order->value = ivy_parse_formula(parser);
    if (sees_word(parser, "proof"))
        ivy_refuse_foreign_word(parser);
    return order;
}

static Order *parse_if(Parser *parser) {
    Order *order = take_keyword(parser);
    order->value = ivy_parse_condition(parser);
    order->body = ivy_parse_block(parser);
    if (!match(parser, TOKEN_ELSE))
        return order;
    ivy_check_chain(parser, ++progress_of(parser)->chain);
    if (sees(parser, TOKEN_IF))
        VEC_PUSH(parser->arena, &order->otherwise, parse_if(parser));
    else
        order->otherwise = ivy_parse_block(parser);
    progress_of(parser)->chain--;
    return order;
}

static Order *parse_while(Parser *parser) {
    Order *order = take_keyword(parser);
    order->value = ivy_parse_condition(parser);
    while (sees(parser, TOKEN_INVARIANT))
        VEC_PUSH(parser->arena, &order->invariants, parse_claim(parser));
    if (sees_word(parser, "decreases"))
        ivy_unsupported(parser, "`decreases`");
    order->body = ivy_parse_block(parser);
    return order;
}

static Order *parse_local(Parser *parser) {
    Order *order = take_keyword(parser);
    order->binders = ivy_parse_binders(parser, false);
    if (sees(parser, TOKEN_OPEN_PAREN))
        ivy_unsupported(parser, "a local with parameters");
    if (order->keyword == TOKEN_LOCAL)
        order->body = ivy_parse_block(parser);
    else if (order->binders.count == 1 && match(parser, TOKEN_BECOMES))
        order->value = ivy_parse_value(parser);
    return order;
}

static Order *parse_call(Parser *parser) {
    Order *order = take_keyword(parser);
    do
        VEC_PUSH(parser->arena, &order->targets, ivy_parse_application(parser));
    while (match(parser, TOKEN_COMMA));
    if (order->targets.count == 1 && !sees(parser, TOKEN_BECOMES)) {
        order->value = VEC_POP(&order->targets);
        return order;
    }
    expect(parser, TOKEN_BECOMES);
    order->value = ivy_parse_application(parser);
    return order;
}

static bool sees_end_of_statement(const Parser *parser) {
    return sees(parser, TOKEN_SEMICOLON) || sees(parser, TOKEN_CLOSE_BRACE);
}

// Before one of these, a word such as `state` is just a name.
static bool follows_name(TokenKind kind) {
    return kind == TOKEN_BECOMES || kind == TOKEN_ASSIGN || kind == TOKEN_OPEN_PAREN ||
           kind == TOKEN_DOT || kind == TOKEN_SEMICOLON || kind == TOKEN_CLOSE_BRACE;
}

// An action by itself is a call.
static Order *parse_assignment(Parser *parser) {
    Order *order = new_order(parser, TOKEN_BECOMES);
    if (!follows_name(peek_ahead(parser, 1)->kind) && ivy_refuse_foreign_word(parser))
        return order;
    order->value = ivy_parse_application(parser);
    if (sees_end_of_statement(parser)) {
        order->keyword = TOKEN_CALL;
        return order;
    }
    VEC_PUSH(parser->arena, &order->targets, order->value);
    expect(parser, TOKEN_BECOMES);
    order->value = ivy_parse_value(parser);
    return order;
}

static Order *parse_statement(Parser *parser) {
    Order *block = new_order(parser, TOKEN_OPEN_BRACE);
    switch (peek(parser)->kind) {
    case TOKEN_ASSUME:
    case TOKEN_REQUIRE:
    case TOKEN_ASSERT:
    case TOKEN_ENSURE:
        return parse_claim(parser);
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
        if (!ivy_refuse_foreign_word(parser))
            expected(parser, "a statement");
        return block;
    }
}

// A declaration at the start of a line shows that the closing brace is missing.
static bool sees_end_of_block(const Parser *parser) {
    const Token *token = peek(parser);
    return token->kind == TOKEN_CLOSE_BRACE || token->kind == TOKEN_END ||
           (token->kind >= TOKEN_TYPE && token->kind != TOKEN_VAR &&
            token->kind != TOKEN_INSTANTIATE && token->starts_line);
}

Orders ivy_parse_block(Parser *parser) {
    Orders orders = {0};
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (!sees_end_of_block(parser)) {
        Token *start = parser->next;
        if (match(parser, TOKEN_SEMICOLON))
            continue;
        Order *order = parse_statement(parser);
        if (!sees_end_of_block(parser) && parser->next[-1].kind != TOKEN_CLOSE_BRACE)
            expect(parser, TOKEN_SEMICOLON);
        progress_of(parser)->file.lacks_steps |= parser->is_lost;
        if (parser->is_lost)
            progress_of(parser)->file.lacks_names |= start->kind == TOKEN_VAR;
        else
            VEC_PUSH(parser->arena, &orders, order);
        ivy_recover(parser, start, true);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return orders;
}
