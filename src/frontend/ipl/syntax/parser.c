// The parser's entry points, its smallest rules, and its recovery after an error.
#include "frontend/ipl/syntax/parser.h"

#include <string.h>

Syntax *parse_start_at(Parser *parser, SyntaxKind kind, Span span) {
    Syntax *node = ARENA_NEW(parser->arena, Syntax);
    node->kind = kind;
    node->span = span;
    return node;
}

Syntax *parse_start(Parser *parser, SyntaxKind kind) {
    return parse_start_at(parser, kind, parser->next->span);
}

Syntax *parse_finish(const Parser *parser, Syntax *node) {
    node->span = parser_span_since(parser, node->span);
    return node;
}

Identifier parse_name(Parser *parser, const char *what) {
    Token token = parser_expect_name(parser, what);
    return (Identifier){token.name, token.span};
}

Identifier parse_member_name(Parser *parser, const char *what) {
    if (!parser_sees(parser, TOKEN_NONE) && !parser_sees(parser, TOKEN_SOME))
        return parse_name(parser, what);
    const Token *token = parser_advance(parser);
    return (Identifier){token->name, token->span};
}

Identifier parse_path(Parser *parser, const char *what) {
    Token path = parser_expect_dotted_name(parser, parser_expect_name(parser, what),
                                           parser_expect_name, what);
    return (Identifier){path.name, path.span};
}

Name parse_tag(Parser *parser) {
    if (!parser_sees(parser, TOKEN_STRING))
        return NULL;
    Bytes text = parser_take_string(parser);
    return names_intern_bytes(parser->names, text.bytes, text.size);
}

bool parse_word_follows(const Parser *parser, size_t distance, const char *word) {
    const Token *token = parser_peek_ahead(parser, distance);
    return token->kind == TOKEN_NAME && strcmp(token->name, word) == 0;
}

static void keep_tokens_as_lexed(Parser *parser) {
    if (parse_context(parser)->as_lexed)
        return;
    size_t count = token_count(parser->first) + 1;
    parse_context(parser)->as_lexed =
        memcpy(ARENA_ARRAY(parser->arena, Token, count), parser->first, count * sizeof(Token));
}

// The lexer reads the end of `<|default: 0>=` and of `<|default: 0>==` as `>=`.
void parse_close_angle(Parser *parser, const Token *opener) {
    Token *joined = parser->next;
    bool is_joined = parser_sees(parser, TOKEN_GREATER_EQUAL);
    if (is_joined) {
        keep_tokens_as_lexed(parser);
        joined->kind = TOKEN_GREATER;
    }
    parser_close_bracket(parser, opener, TOKEN_GREATER);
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
    return token_bracket_change(kind) < 0 || token_is_operand(kind) || kind == TOKEN_SEMICOLON ||
           kind == TOKEN_TRUE || kind == TOKEN_FALSE || kind == TOKEN_NONE || kind == TOKEN_BREAK ||
           kind == TOKEN_GREATER || kind == TOKEN_DOUBLE || kind == TOKEN_WHOLE_TEXT;
}

static bool is_fresh_start(const Token *token, int braces, int other_brackets) {
    bool is_mark =
        token->kind == TOKEN_AT && token[1].kind == TOKEN_NAME && token[2].kind == TOKEN_FUNCTION;
    if ((token->kind == TOKEN_FUNCTION || is_mark) && token->starts_line)
        return true;
    TokenKind before = token[-1].kind;
    if (braces > 0 || before == TOKEN_THEN || before == TOKEN_ELSE ||
        !(token->starts_line || before == TOKEN_SEMICOLON))
        return false;
    return is_statement_keyword(token->kind) ||
           (other_brackets <= 0 && can_end_statement(before) &&
            (token->kind == TOKEN_NAME || token->kind == TOKEN_IF || token->kind == TOKEN_CASE));
}

// In a draft a brace is often still open, and must not hide the declarations after it.
static bool starts_declaration_in_draft(const Parser *parser, Token *token) {
    Parser ahead = *parser;
    ahead.next = token;
    ahead.is_lost = false;
    return parser->missing_name && token->span.source->text[token->span.start - 1] == '\n' &&
           parse_sees_declaration(&ahead);
}

void parse_recover(Parser *parser, Token *statement_start) {
    if (parser->has_given_up)
        return;
    int braces = 0;
    int other_brackets = 0;
    Token *token = statement_start;
    for (; token->kind != TOKEN_END; token++) {
        bool is_past_error = token >= parser->next && token > statement_start;
        bool closes_block =
            token->kind == TOKEN_CLOSE_BRACE && braces == 0 && parser->open_brackets > 0;
        bool leads_to_cursor = token == parse_context(parser)->cursor_line ||
                               token == parse_context(parser)->cursor_path;
        if (is_past_error &&
            (closes_block || leads_to_cursor || starts_declaration_in_draft(parser, token) ||
             is_fresh_start(token, braces, other_brackets)))
            break;
        if (token->kind == TOKEN_OPEN_BRACE || (token->kind == TOKEN_CLOSE_BRACE && braces > 0))
            braces += token_bracket_change(token->kind);
        else
            other_brackets += token_bracket_change(token->kind);
    }
    parser_resume_at(parser, token);
}

static const Grammar grammar = {&token_lexicon, "move an inner part into a `let` or a function",
                                parse_usual_slip};

static SyntaxFile parse_file(Parser *parser, ParseContext context) {
    parser->context = &context;
    Span start = parser->first->span;
    Syntaxes items = parse_statements(parser);
    parser->context = NULL;
    const Token *tokens = context.as_lexed ? context.as_lexed : parser->first;
    return (SyntaxFile){tokens, token_count(tokens), items, start, parser->has_given_up};
}

SyntaxFile syntax_parse(const Source *source, Names *names, Diagnostics *diagnostics) {
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    return parse_file(&parser, (ParseContext){0});
}

// Goes back from a field to the start of what it is read from, such as `hd(orders)`.
static const Token *start_of_owner(const Token *first, const Token *field) {
    const Token *token = field - 2;
    for (int depth = token_bracket_change(token->kind); depth < 0 && token > first;)
        depth += token_bracket_change((--token)->kind);
    return token > first && token->kind != TOKEN_NAME && parse_is_postfix(token) ? token - 1
                                                                                 : token;
}

static ParseContext context_for_cursor(const Token *first, uint32_t cursor) {
    ParseContext context = {0};
    const Token *token = first;
    for (; token->kind != TOKEN_END && token->span.end <= cursor; token++)
        context.cursor_line = token->starts_line ? token : context.cursor_line;
    while (token - first >= 2 && token[-1].kind == TOKEN_DOT)
        token = start_of_owner(first, token);
    context.cursor_path = token->kind == TOKEN_NAME && token->span.start <= cursor ? token : NULL;
    return cursor <= first->span.source->size ? context : (ParseContext){0};
}

SyntaxFile syntax_parse_draft(const Source *source, Names *names, Diagnostics *diagnostics,
                              uint32_t cursor) {
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    parser.missing_name = names_intern(names, "");
    return parse_file(&parser, context_for_cursor(parser.first, cursor));
}

const TypeSyntax *syntax_parse_type(const Source *source, Names *names, Diagnostics *diagnostics) {
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    parser.context = &(ParseContext){0};
    return parse_type(&parser);
}
