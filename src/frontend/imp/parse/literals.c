// Literals, and annotations, which hold nothing else and have no effect.
#include "frontend/imp/parse/parser.h"
#include "runtime/values/floats.h"
#include "support/escape.h"
#include "support/float.h"
#include "support/utf8.h"

static bool is_number(const Token *token) {
    return token->kind == TOKEN_INT || token->kind == TOKEN_FLOAT;
}

bool imp_sees_literal(const Parser *parser) {
    TokenKind kind = peek(parser)->kind;
    if (kind == TOKEN_MINUS || kind == TOKEN_PLUS)
        return is_number(peek_ahead(parser, 1));
    return is_number(peek(parser)) || kind == TOKEN_STRING || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == TOKEN_NULL;
}

// The least int has no positive twin, so a sign is read with its digits.
static Literal number(Parser *parser, const Token *token, bool is_negative) {
    const char *text = token->span.source->text + token->span.start;
    const char *end = token->span.source->text + token->span.end;
    float size = 0;
    int64_t count = 0;
    if (token->kind == TOKEN_FLOAT && ipl_parse_float(text, end, &size) == IPL_NUMBER_OK)
        return (Literal){BASIC_FLOAT, .word = ipl_word_of_float(is_negative ? -size : size)};
    if (token->kind == TOKEN_INT && ipl_parse_integer(text, end, &count) == IPL_NUMBER_OK &&
        count <= (int64_t)INT32_MAX + is_negative)
        return (Literal){BASIC_INT, .word = is_negative ? -count : count};
    diagnostics_error(parser->diagnostics, token->span, "this is too large for %s",
                      token->kind == TOKEN_INT ? "an int" : "a float")
        ->help = token->kind == TOKEN_INT ? "an int is from -2147483648 to 2147483647"
                                          : "a float is at most about 3.4e38";
    return (Literal){.kind = BASIC_INT};
}

// The escapes are Java's, and those with which a string is printed.
static size_t read_escape(const char *text, const char *end, uint32_t *character) {
    size_t size = ipl_read_escape(text, end, IPL_NOTATION_JSON, character);
    size = size > 0 ? size : ipl_read_escape(text, end, IPL_NOTATION_LITERAL, character);
    if (size > 0)
        return size;
    *character = 0;
    size_t most = text[1] <= '3' ? 3 : 2;
    for (; size < most && text[size + 1] >= '0' && text[size + 1] <= '7'; size++)
        *character = *character * 8 + (uint32_t)(text[size + 1] - '0');
    return size > 0 ? size + 1 : 0;
}

static Literal string(Parser *parser, Span span) {
    const char *text = span.source->text;
    char *bytes = arena_allocate(parser->arena, span.end - span.start);
    size_t size = 0;
    for (uint32_t at = span.start + 1; at < span.end - 1;) {
        uint32_t character = 0;
        size_t escape =
            text[at] == '\\' ? read_escape(text + at, text + span.end - 1, &character) : 0;
        if (escape == 0 && text[at] == '\\')
            diagnostics_error(parser->diagnostics, (Span){span.source, at, at + 1},
                              "this is no escape")
                ->help = text[at + 1] == 'u'
                             ? "`\\u` takes four hex digits, and a surrogate must be one of a pair"
                             : "for a backslash, write two";
        if (escape > 0)
            size += ipl_utf8_encode(character, bytes + size);
        else
            bytes[size++] = text[at++];
        at += (uint32_t)escape;
    }
    return (Literal){BASIC_STRING, .bytes = bytes, .size = size};
}

Node *imp_parse_literal(Parser *parser) {
    Node *node = imp_start(parser, NODE_LITERAL);
    if (!imp_sees_literal(parser)) {
        expected(parser, "a literal");
        return node;
    }
    bool is_negative = match(parser, TOKEN_MINUS);
    match(parser, TOKEN_PLUS);
    const Token *token = advance(parser);
    if (is_number(token))
        node->literal = number(parser, token, is_negative);
    else if (token->kind == TOKEN_STRING)
        node->literal = string(parser, token->span);
    else
        node->literal = (Literal){token->kind == TOKEN_NULL ? BASIC_NULL : BASIC_BOOL,
                                  .word = token->kind == TOKEN_TRUE};
    return imp_finish(parser, node);
}

static void skip_list(Parser *parser, TokenKind opener, TokenKind closer,
                      void (*skip_item)(Parser *parser)) {
    const Token *opened = open_bracket(parser, opener);
    for (size_t count = 0; has_item(parser, count, closer); count++)
        skip_item(parser);
    close_bracket(parser, opened, closer);
}

static void skip_value(Parser *parser) {
    if (sees(parser, TOKEN_OPEN_SQUARE))
        skip_list(parser, TOKEN_OPEN_SQUARE, TOKEN_CLOSE_SQUARE, skip_value);
    else if (sees(parser, TOKEN_NAME))
        imp_parse_class_name(parser);
    else
        imp_parse_literal(parser);
}

static void skip_setting(Parser *parser) {
    expect_name(parser, "a name");
    expect(parser, TOKEN_ASSIGN);
    skip_value(parser);
}

static void skip_annotation(Parser *parser) {
    if (!sees(parser, TOKEN_NAME))
        expected(parser, "the name of an annotation");
    imp_parse_class_name(parser);
    if (sees(parser, TOKEN_OPEN_PAREN))
        skip_list(parser, TOKEN_OPEN_PAREN, TOKEN_CLOSE_PAREN, skip_setting);
}

void imp_skip_annotations(Parser *parser) {
    while (sees(parser, TOKEN_OPEN_SQUARE))
        skip_list(parser, TOKEN_OPEN_SQUARE, TOKEN_CLOSE_SQUARE, skip_annotation);
}
