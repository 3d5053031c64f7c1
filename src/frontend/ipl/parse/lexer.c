#include "frontend/ipl/parse/lexer.h"

#include <string.h>

#include "frontend/stray.h"
#include "runtime/text/escape.h"
#include "runtime/text/number.h"
#include "runtime/text/utf8.h"

#define TOKEN_SPELLING(id, text) [TOKEN_##id] = (text),
const char *const token_spellings[TOKEN_NAME] = {SYMBOL_TOKENS(TOKEN_SPELLING)
                                                     KEYWORD_TOKENS(TOKEN_SPELLING)};

typedef struct {
    const Source *source;
    Names *names;
    Diagnostics *diagnostics;
    const char *start; // Of the token being scanned.
    const char *at;
    const char *end;
    bool at_line_start;
    bool is_binary;
    bool line_has_stray; // One stray character is reported for each line.
    Span long_string; // The first string that spans lines, which may be one that lacks its quote.
} Lexer;

static Span span_so_far(const Lexer *lexer) {
    const char *text = lexer->source->text;
    return (Span){lexer->source, (uint32_t)(lexer->start - text), (uint32_t)(lexer->at - text)};
}

static Diagnostic *report(const Lexer *lexer, const char *message) {
    return diagnostics_error(lexer->diagnostics, span_so_far(lexer), "%s", message);
}

static bool take(Lexer *lexer, const char *text) {
    if (*lexer->at != *text || strncmp(lexer->at, text, strlen(text)) != 0)
        return false;
    lexer->at += strlen(text);
    return true;
}

static uint32_t take_character(Lexer *lexer) {
    uint32_t character = 0;
    lexer->at += ipl_utf8_decode(lexer->at, lexer->end, &character);
    return character;
}

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

static bool is_word_character(char byte) {
    return is_letter(byte) || ipl_is_digit(byte) || byte == '_';
}

static void skip_while(Lexer *lexer, bool (*matches)(char byte)) {
    while (matches(*lexer->at))
        lexer->at++;
}

static void skip_line(Lexer *lexer) {
    const char *line_end = memchr(lexer->at, '\n', (size_t)(lexer->end - lexer->at));
    lexer->at = line_end ? line_end : lexer->end;
}

static void note_line_end(Lexer *lexer) {
    lexer->at_line_start = true;
    lexer->line_has_stray = false;
}

static bool skip_block_comment(Lexer *lexer) {
    const char *close = memmem(lexer->at, (size_t)(lexer->end - lexer->at), "*/", 2);
    if (!close) {
        report(lexer, "this comment is never closed")->help = "end it with `*/`";
        lexer->at = lexer->end;
        return false;
    }
    if (memchr(lexer->at, '\n', (size_t)(close - lexer->at)))
        note_line_end(lexer);
    lexer->at = close + 2;
    return true;
}

// Skips white space and comments, leaving `start` at what follows. Fails in an unclosed comment.
static bool skip_space(Lexer *lexer) {
    for (;;) {
        lexer->start = lexer->at;
        if (take(lexer, "\n"))
            note_line_end(lexer);
        else if (take(lexer, "//"))
            skip_line(lexer);
        else if (take(lexer, "/*") && !skip_block_comment(lexer))
            return false;
        else if (lexer->at == lexer->start && !take(lexer, " ") && !take(lexer, "\t") &&
                 !take(lexer, "\f") && !take(lexer, "\u00a0") && !take(lexer, "\ufeff"))
            return true;
    }
}

static TokenKind scan_word(Lexer *lexer, Token *token) {
    skip_while(lexer, is_word_character);
    token->name =
        names_intern_bytes(lexer->names, lexer->start, (size_t)(lexer->at - lexer->start));
    if (*lexer->start == '_')
        report(lexer, "a name must start with a letter");
    for (TokenKind kind = TOKEN_LET; kind < TOKEN_NAME; kind++)
        if (*token->name == *token_spellings[kind] &&
            strcmp(token->name, token_spellings[kind]) == 0)
            return kind;
    return TOKEN_NAME;
}

static TokenKind scan_number(Lexer *lexer) {
    skip_while(lexer, ipl_is_digit);
    bool lacks_whole_part = lexer->at == lexer->start;
    bool is_float = take(lexer, ".");
    if (is_float && (lacks_whole_part || !ipl_is_digit(*lexer->at))) {
        skip_while(lexer, ipl_is_digit);
        report(lexer, "a float needs digits on both sides of its point")->help =
            "write it like `0.5` or `5.0`";
        return TOKEN_INVALID;
    }
    skip_while(lexer, ipl_is_digit);
    if (!is_word_character(*lexer->at))
        return is_float ? TOKEN_FLOAT : TOKEN_INT;
    skip_while(lexer, is_word_character);
    report(lexer, "a number is written with decimal digits only");
    return TOKEN_INVALID;
}

static TokenKind scan_string(Lexer *lexer) {
    const char *close = ipl_find_closing_quote(lexer->start, lexer->end);
    if (close) {
        lexer->at = close + 1;
        if (!lexer->long_string.source &&
            memchr(lexer->start, '\n', (size_t)(close - lexer->start)))
            lexer->long_string = span_so_far(lexer);
        return TOKEN_STRING;
    }
    lexer->at++;
    Diagnostic *error = report(lexer, "this string is never closed");
    error->help = arena_format(lexer->names->arena, "end it with %c", *lexer->start);
    if (lexer->long_string.source)
        diagnostic_note(error, lexer->long_string,
                        "or this one, which runs past its line, lacks a quote");
    lexer->at = lexer->end;
    return TOKEN_INVALID;
}

// The text up to the next quote goes with it, so that its words cause no more errors.
static void skip_curly_string(Lexer *lexer, uint32_t opener) {
    while (lexer->at < lexer->end && *lexer->at != '\n' &&
           !take(lexer, stray_straight_quote(opener)))
        if (stray_is_curly_quote(take_character(lexer)))
            break;
}

static const char *stray_help(uint32_t character) {
    if (character == '#')
        return "a comment starts with `//`";
    if (character == '$')
        return "if this is List Routines, add `--lang lr`";
    if (character == '?')
        return "a choice is written `if c then a else b`";
    if (character == '@')
        return "`app(xs, ys)` joins two lists";
    if (character == '&')
        return "`and` is written `&&`";
    return character > 0x7F ? "outside strings and comments, only ASCII is allowed" : NULL;
}

static TokenKind scan_stray(Lexer *lexer) {
    uint32_t character = take_character(lexer);
    bool is_slip = stray_is_curly_quote(character) || stray_is_long_dash(character);
    if (is_slip || character == 0 || !lexer->line_has_stray)
        stray_report(lexer->diagnostics, span_so_far(lexer), character, stray_help(character));
    lexer->line_has_stray |= !is_slip;
    if (stray_is_curly_quote(character)) {
        skip_curly_string(lexer, character);
    } else if (character == '#') {
        skip_line(lexer);
    } else if (character == 0) {
        lexer->at = lexer->end;
        lexer->is_binary = true;
    }
    return stray_is_long_dash(character) ? TOKEN_MINUS : TOKEN_INVALID;
}

static TokenKind scan(Lexer *lexer, Token *token) {
    char first = *lexer->at;
    if (lexer->at == lexer->end)
        return TOKEN_END;
    if (ipl_is_digit(first) || (first == '.' && ipl_is_digit(lexer->at[1])))
        return scan_number(lexer);
    if (is_word_character(first))
        return scan_word(lexer, token);
    if (first == '"' || first == '\'')
        return scan_string(lexer);
    for (TokenKind kind = 0; kind < TOKEN_LET; kind++)
        if (take(lexer, token_spellings[kind]))
            return kind;
    return scan_stray(lexer);
}

Token *lex(const Source *source, Names *names, Diagnostics *diagnostics) {
    Lexer lexer = {
        .source = source,
        .names = names,
        .diagnostics = diagnostics,
        .at = source->text,
        .end = source->text + source->size,
        .at_line_start = true,
    };
    if (take(&lexer, "#!"))
        skip_line(&lexer);
    VEC(Token) tokens = {0};
    do {
        Token token = {0};
        token.kind = skip_space(&lexer) ? scan(&lexer, &token) : TOKEN_INVALID;
        token.span = span_so_far(&lexer);
        token.starts_line = lexer.at_line_start;
        lexer.at_line_start = false;
        VEC_PUSH(names->arena, &tokens, token);
    } while (VEC_LAST(&tokens).kind != TOKEN_END);
    // What seemed to be tokens in a file that is not text would only give more errors.
    return lexer.is_binary ? &VEC_LAST(&tokens) : tokens.items;
}
