// Moving through the tokens: brackets, errors and finding the way again.
#include "frontend/ipl/parse/parser.h"

#include <string.h>

#include "frontend/frontend.h"

const Token *peek_ahead(const Parser *parser, size_t distance) {
    static const Token nothing = {.kind = TOKEN_END};
    if (parser->is_lost)
        return &nothing;
    const Token *token = parser->next;
    for (; distance > 0 && token->kind != TOKEN_END; distance--)
        token++;
    return token;
}

const Token *peek(const Parser *parser) {
    return peek_ahead(parser, 0);
}

const Token *advance(Parser *parser) {
    return sees(parser, TOKEN_END) ? parser->next : parser->next++;
}

bool sees(const Parser *parser, TokenKind kind) {
    return peek(parser)->kind == kind;
}

bool sees_word(const Parser *parser, const char *word) {
    return sees(parser, TOKEN_NAME) && strcmp(parser->next->name, word) == 0;
}

bool accept(Parser *parser, TokenKind kind) {
    if (!sees(parser, kind))
        return false;
    advance(parser);
    return true;
}

bool touches_next(const Token *token) {
    return token->span.end == token[1].span.start;
}

int bracket_change(TokenKind kind) {
    if (kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_SQUARE || kind == TOKEN_OPEN_BRACE ||
        kind == TOKEN_OPEN_SET)
        return 1;
    return -(kind == TOKEN_CLOSE_PAREN || kind == TOKEN_CLOSE_SQUARE || kind == TOKEN_CLOSE_BRACE ||
             kind == TOKEN_CLOSE_SET);
}

// A string or comment that is never closed takes the rest of the file, closing brackets and all.
static bool lexer_has_reported(const Parser *parser) {
    const Token *token = parser->next;
    return token->kind == TOKEN_INVALID ||
           (token->kind == TOKEN_END && token > parser->first && token[-1].kind == TOKEN_INVALID);
}

// The end of the file is shown just after the last token, where something is missing.
static Span blamed_span(const Parser *parser) {
    const Token *token = parser->next;
    if (token->kind != TOKEN_END || token == parser->first)
        return token->span;
    return (Span){token->span.source, token[-1].span.end, token[-1].span.end};
}

Diagnostic *syntax_error(Parser *parser, const char *message) {
    bool is_news =
        !parser->is_lost && parser->next != parser->last_blamed && !lexer_has_reported(parser);
    parser->is_lost = true;
    parser->last_blamed = parser->next;
    return is_news ? diagnostics_error(parser->diagnostics, blamed_span(parser), "%s", message)
                   : ARENA_NEW(parser->arena, Diagnostic);
}

Diagnostic *expected(Parser *parser, const char *what) {
    const Token *token = parser->next;
    const char *found =
        token->kind == TOKEN_END
            ? "the end of the file"
            : arena_format(parser->arena, "`%s`", span_excerpt(parser->arena, token->span));
    Diagnostic *error =
        syntax_error(parser, arena_format(parser->arena, "expected %s, found %s", what, found));
    error->help = usual_slip(parser);
    return error;
}

static Diagnostic *expected_token(Parser *parser, TokenKind kind) {
    Diagnostic *error =
        expected(parser, arena_format(parser->arena, "`%s`", token_spellings[kind]));
    bool ends_test = kind == TOKEN_THEN || kind == TOKEN_OPEN_BRACE || bracket_change(kind) < 0;
    if (ends_test && parser->next->kind == TOKEN_ASSIGN)
        error->help = "`=` assigns; `==` compares";
    if (kind == TOKEN_CLOSE_SQUARE && parser->next->kind == TOKEN_SEMICOLON)
        error->help = "commas separate the items of a list";
    return error;
}

void expect(Parser *parser, TokenKind kind) {
    if (!accept(parser, kind))
        expected_token(parser, kind);
}

void nest(Parser *parser) {
    if (++parser->nesting <= FRONTEND_MAX_NESTING || parser->is_lost)
        return;
    syntax_error(parser, arena_format(parser->arena, "this is nested more than %d levels deep",
                                      FRONTEND_MAX_NESTING))
        ->help = "move an inner part into a `let` or a function";
    parser->has_given_up = true;
}

void unnest(Parser *parser) {
    parser->nesting--;
}

const Token *open_bracket(Parser *parser, TokenKind kind) {
    const Token *opener = parser->next;
    nest(parser);
    expect(parser, kind);
    parser->open_brackets++;
    return opener;
}

// The lexer reads the end of `<|default: 0>=` and of `<|default: 0>==` as `>=`.
static bool accept_joined_angle(Parser *parser) {
    if (!sees(parser, TOKEN_GREATER_EQUAL))
        return false;
    Token *joined = parser->next;
    if (joined[1].kind == TOKEN_ASSIGN && touches_next(joined)) {
        joined[1].kind = TOKEN_EQUAL;
        joined[1].span.start = --joined->span.end;
        parser->next++;
    } else {
        joined->kind = TOKEN_ASSIGN;
        joined->span.start++;
    }
    return true;
}

void close_bracket(Parser *parser, const Token *opener, TokenKind kind) {
    parser->open_brackets--;
    unnest(parser);
    if (accept(parser, kind) || (kind == TOKEN_GREATER && accept_joined_angle(parser)) ||
        parser->is_lost)
        return;
    diagnostic_note(
        expected_token(parser, kind), opener->span,
        arena_format(parser->arena, "to close this `%s`", token_spellings[opener->kind]));
}

bool has_item(Parser *parser, size_t count_so_far, TokenKind closer) {
    if (count_so_far > 0 && !accept(parser, TOKEN_COMMA))
        return false;
    return !sees(parser, closer) && !sees(parser, TOKEN_END);
}

// A keyword that cannot be inside an expression shows that a bracket before it was left open.
static bool is_statement_keyword(TokenKind kind) {
    return kind == TOKEN_LET || kind == TOKEN_RETURN || kind == TOKEN_FOR || kind == TOKEN_FUNCTION;
}

static bool can_end_statement(TokenKind kind) {
    return bracket_change(kind) < 0 || kind >= TOKEN_NAME || kind == TOKEN_SEMICOLON ||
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
    // If the skip has taken the rest of the file, a missing closer is no news.
    if (token->kind == TOKEN_END)
        parser->last_blamed = token;
    parser->next = token;
    parser->is_lost = false;
}

Node *start_node(Parser *parser, NodeKind kind) {
    Node *node = ARENA_NEW(parser->arena, Node);
    node->kind = kind;
    node->span = parser->next->span;
    return node;
}

Node *start_node_around(Parser *parser, NodeKind kind, Node *first_child) {
    Node *node = start_node(parser, kind);
    node->span = first_child->span;
    add_child(parser, node, first_child);
    return node;
}

Node *finish_node(const Parser *parser, Node *node) {
    if (parser->next > parser->first && parser->next[-1].span.end > node->span.start)
        node->span.end = parser->next[-1].span.end;
    return node;
}

void add_child(Parser *parser, Node *parent, Node *added) {
    VEC_PUSH(parser->arena, &parent->children, added);
}

Binder parse_name(Parser *parser, const char *what) {
    const Token *token = peek(parser);
    if (accept(parser, TOKEN_NAME))
        return (Binder){.name = token->name, .span = token->span};
    Diagnostic *error = expected(parser, what);
    if (token_is_keyword(token->kind))
        error->help = arena_format(parser->arena, "`%s` is a reserved word", token->name);
    return (Binder){.span = parser->next->span};
}
