// Numbers, strings and templates: from their tokens to their values.
#include <errno.h>
#include <stdlib.h>

#include "frontend/ipl/syntax/parser.h"
#include "support/float.h"

static Bytes text_of(Span span) {
    return (Bytes){span.source->text + span.start, span.end - span.start};
}

static Text digits_of(Parser *parser, Span span, bool is_negative) {
    Text digits = {.arena = parser->arena};
    Bytes text = text_of(span);
    text_add(&digits, is_negative ? "-" : "");
    ipl_write_ungrouped(text_writer(&digits), text.bytes, text.bytes + text.size);
    text_string(&digits); // No digit may follow the text that is parsed.
    return digits;
}

// Constants for hashing often fill all 64 bits.
static const char *large_int_help(Parser *parser, const char *digits) {
    int base = strpbrk(digits, "xX") ? 16 : 10;
    errno = 0;
    uint64_t bits = strtoull(digits, NULL, base);
    if (errno != 0 || base == 10 || *digits == '-')
        return "an int lies between -9223372036854775808 and 9223372036854775807";
    return arena_format(parser->arena, "the int with these 64 bits is -0x%llX",
                        (unsigned long long)(0 - bits));
}

static void read_int(Parser *parser, Syntax *node, const char *digits) {
    if (ipl_parse_integer_literal(digits, strchr(digits, 0), &node->number) != IPL_NUMBER_OK)
        diagnostics_error(parser->diagnostics, node->span, "this number is too large for an int")
            ->help = large_int_help(parser, digits);
}

// Only the checker knows whether a number with a point is a float, and so whether it must fit one.
static void read_fraction(Parser *parser, Syntax *node, Text digits) {
    const char *end = digits.bytes + digits.size;
    if (node->kind == SYNTAX_FLOAT)
        node->as_float = ipl_parse_decimal(digits.bytes, end, IPL_DECIMAL_PLACES, &node->number);
    if (ipl_parse_real(digits.bytes, end, &node->real) == IPL_NUMBER_OK)
        return;
    node->as_float = IPL_NUMBER_OK;
    diagnostics_error(parser->diagnostics, node->span, "this number is too large for a double")
        ->help = "the greatest double is about 1.8e308";
}

// The least int has no positive twin, so a sign is read with its digits.
static Syntax *number(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_INT);
    bool is_negative = parser_match(parser, TOKEN_MINUS);
    const Token *token = parser_advance(parser);
    Text digits = digits_of(parser, token->span, is_negative);
    parse_finish(parser, node);
    if (token->kind == TOKEN_INT) {
        read_int(parser, node, text_string(&digits));
    } else {
        node->kind = token->kind == TOKEN_FLOAT ? SYNTAX_FLOAT : SYNTAX_DOUBLE;
        read_fraction(parser, node, digits);
    }
    return node;
}

bool parse_sees_literal(const Parser *parser) {
    return token_is_number(parser_peek_ahead(parser, parser_sees(parser, TOKEN_MINUS))->kind) ||
           parser_sees(parser, TOKEN_STRING) || parser_sees(parser, TOKEN_TRUE) ||
           parser_sees(parser, TOKEN_FALSE);
}

Syntax *parse_literal(Parser *parser) {
    if (parser_sees(parser, TOKEN_STRING)) {
        Syntax *node = parse_start(parser, SYNTAX_STRING);
        node->string = parser_take_string(parser);
        return node;
    }
    if (!parser_sees(parser, TOKEN_TRUE) && !parser_sees(parser, TOKEN_FALSE))
        return number(parser);
    Syntax *node = parse_start(parser, SYNTAX_BOOL);
    node->number = parser_advance(parser)->kind == TOKEN_TRUE;
    return node;
}

// The token has `$"` or `}` before its text, and `"` or `{` after it.
static Syntax *template_text(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_STRING);
    Bytes token = text_of(parser_advance(parser)->span);
    Text text = {.arena = parser->arena};
    text_add(&text, "");
    for (size_t i = *token.bytes == '$' ? 2 : 1; i + 1 < token.size; i++) {
        text_add_bytes(&text, token.bytes + i, 1);
        i += token.bytes[i] == '{' || token.bytes[i] == '}';
    }
    char *bytes = arena_allocate(parser->arena, text.size + 1);
    node->string.bytes = bytes;
    ipl_unescape(text.bytes, text.bytes + text.size, IPL_NOTATION_LITERAL, bytes,
                 &node->string.size);
    return node;
}

static bool sees_end_of_hole(const Parser *parser) {
    return parser_sees(parser, TOKEN_MIDDLE_TEXT) || parser_sees(parser, TOKEN_CLOSE_TEXT);
}

static Syntax *hole(Parser *parser) {
    if (sees_end_of_hole(parser))
        parser_error(parser, "expected a value between the braces")->help = BRACES_HELP;
    Syntax *value = parse_expression(parser);
    if (sees_end_of_hole(parser) || parser->is_lost)
        return value;
    Diagnostic *error = parser_expected(parser, "`}`");
    error->help = "`format(x, places)` and `padLeft(s, width)` lay a value out; " BRACES_HELP;
    if (error->message) // A format such as `:.2f` is not made of IPL's tokens.
        diagnostics_mute_rest_of_line(parser->diagnostics, error);
    return value;
}

Syntax *parse_template(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_TEMPLATE);
    parser_nest(parser);
    parser->open_brackets++;
    while (parser_sees(parser, TOKEN_OPEN_TEXT) || parser_sees(parser, TOKEN_MIDDLE_TEXT)) {
        VEC_PUSH(parser->arena, &node->items, template_text(parser));
        VEC_PUSH(parser->arena, &node->items, hole(parser));
    }
    if (!parser->is_lost)
        VEC_PUSH(parser->arena, &node->items, template_text(parser));
    parser->open_brackets--;
    parser_unnest(parser);
    return parse_finish(parser, node);
}
