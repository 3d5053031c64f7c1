// Starting and finishing nodes, and finding the way again after an error.
#include <string.h>

#include "frontend/ipl/parse/parser.h"

// The lexer reads the end of `<|default: 0>=` and of `<|default: 0>==` as `>=`.
void close_angle(Parser *parser, const Token *opener) {
    Token *joined = parser->next;
    bool is_joined = sees(parser, TOKEN_GREATER_EQUAL);
    if (is_joined)
        joined->kind = TOKEN_GREATER;
    close_bracket(parser, opener, TOKEN_GREATER);
    if (is_joined && joined[1].kind == TOKEN_ASSIGN && token_touches_next(joined)) {
        joined[1].kind = TOKEN_EQUAL;
        joined[1].span.start = --joined->span.end;
    } else if (is_joined) {
        joined->kind = TOKEN_ASSIGN;
        joined->span.start++;
        parser->next = joined;
    }
}

// A keyword that cannot be inside an expression shows that a bracket before it was left open.
static bool is_statement_keyword(TokenKind kind) {
    return kind == TOKEN_LET || kind == TOKEN_RETURN || kind == TOKEN_FOR || kind == TOKEN_FUNCTION;
}

static bool can_end_statement(TokenKind kind) {
    return bracket_change(kind) < 0 || token_is_operand(kind) || kind == TOKEN_SEMICOLON ||
           kind == TOKEN_TRUE || kind == TOKEN_FALSE || kind == TOKEN_NONE || kind == TOKEN_BREAK ||
           kind == TOKEN_GREATER;
}

static bool is_fresh_start(const Token *token, int braces, int other_brackets) {
    if (token->kind == TOKEN_FUNCTION && token->starts_line)
        return true;
    TokenKind before = token[-1].kind;
    if (braces > 0 || before == TOKEN_THEN || before == TOKEN_ELSE ||
        !(token->starts_line || before == TOKEN_SEMICOLON))
        return false;
    return is_statement_keyword(token->kind) ||
           (other_brackets <= 0 && can_end_statement(before) &&
            (token->kind == TOKEN_NAME || token->kind == TOKEN_IF || token->kind == TOKEN_CASE));
}

void recover(Parser *parser, Token *statement_start) {
    if (parser->has_given_up)
        return;
    int braces = 0;
    int other_brackets = 0;
    Token *token = statement_start;
    for (; token->kind != TOKEN_END; token++) {
        bool is_past_error = token >= parser->next && token > statement_start;
        bool closes_block =
            token->kind == TOKEN_CLOSE_BRACE && braces == 0 && parser->open_brackets > 0;
        if (is_past_error && (closes_block || is_fresh_start(token, braces, other_brackets)))
            break;
        if (token->kind == TOKEN_OPEN_BRACE || (token->kind == TOKEN_CLOSE_BRACE && braces > 0))
            braces += bracket_change(token->kind);
        else
            other_brackets += bracket_change(token->kind);
    }
    resume_at(parser, token);
}

Node *start_node(Parser *parser, NodeKind kind) {
    return node_new(parser->arena, kind, parser->next->span);
}

Node *start_node_around(Parser *parser, NodeKind kind, Node *first_child) {
    return node_around(parser->arena, kind, first_child);
}

Node *finish_node(const Parser *parser, Node *node) {
    node->span = span_since(parser, node->span);
    return node;
}

void add_child(Parser *parser, Node *parent, Node *added) {
    VEC_PUSH(parser->arena, &parent->children, added);
}

Binder parse_name(Parser *parser, const char *what) {
    Token token = expect_name(parser, what);
    return (Binder){.name = token.name, .span = token.span};
}

Binder parse_member_name(Parser *parser, const char *what) {
    if (!sees(parser, TOKEN_NONE) && !sees(parser, TOKEN_SOME))
        return parse_name(parser, what);
    const Token *token = advance(parser);
    return (Binder){.name = token->name, .span = token->span};
}

static Token name_token(Parser *parser, const char *what) {
    Binder name = parse_name(parser, what);
    return (Token){TOKEN_NAME, .span = name.span, .name = name.name};
}

Binder parse_path(Parser *parser, const char *what) {
    Token path = expect_dotted_name(parser, name_token(parser, what), name_token, what);
    return (Binder){.name = path.name, .span = path.span};
}

bool word_follows(const Parser *parser, size_t distance, const char *word) {
    const Token *token = peek_ahead(parser, distance);
    return token->kind == TOKEN_NAME && strcmp(token->name, word) == 0;
}
