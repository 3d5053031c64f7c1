#include "frontend/ipl/syntax/token.h"

#include <ctype.h>
#include <string.h>

#include "support/escape.h"

const char *const token_spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                      OWN_TOKENS(TOKEN_SPELLING)};

static TokenKind scan_number(Lexer *lexer) {
    bool has_whole_part = lexer_skip_digits(lexer);
    if (!lexer_take(lexer, "."))
        return lexer_end_number(lexer, TOKEN_INT);
    if (lexer_skip_digits(lexer) && has_whole_part)
        return lexer_end_number(lexer, TOKEN_FLOAT);
    lexer_report(lexer, "a float needs digits on both sides of its point")->help =
        "write it like `0.5` or `5.0`";
    return TOKEN_INVALID;
}

bool token_starts_remark(Name name) {
    return name && (strcmp(name, "title") == 0 || strcmp(name, "description") == 0);
}

// A lone apostrophe is a part of the remark.
static bool sees_remark(const Lexer *lexer, const Token *earlier, size_t count) {
    const Token *end = count >= 3 ? earlier + count : NULL;
    if (!end || end[-1].kind != TOKEN_COLON || end[-3].kind != TOKEN_AT ||
        !token_starts_remark(end[-2].name) || lexer->at_line_start || *lexer->at == '"')
        return false;
    return *lexer->at != '\'' || !ipl_find_closing_quote(lexer->at, strchrnul(lexer->at, '\n'));
}

// It stands for any event, in the list of a flow's template.
static bool sees_blank(const Lexer *lexer, TokenKind last) {
    return *lexer->at == '_' && !isalnum((unsigned char)lexer->at[1]) && lexer->at[1] != '_' &&
           (last == TOKEN_OPEN_SQUARE || last == TOKEN_COMMA);
}

static TokenKind scan_in_context(Lexer *lexer, const Token *earlier, size_t count) {
    if (sees_remark(lexer, earlier, count)) {
        lexer->at = strchrnul(lexer->at + 1, '\n');
        return TOKEN_REMARK;
    }
    if (count > 0 && sees_blank(lexer, earlier[count - 1].kind)) {
        lexer->at++;
        return TOKEN_BLANK;
    }
    const char *after_colon = *lexer->at == ':' ? lexer->at + 1 + strspn(lexer->at + 1, " \t") : "";
    if (*after_colon != '?')
        return TOKEN_END;
    lexer->at = after_colon + 1;
    return TOKEN_COLON_OPTIONAL;
}

static const char *stray_help(uint32_t character) {
    if (character == '$')
        return "if this is List Routines, add `--lang lr`";
    return character == '?' ? "a choice is written `if c then a else b`" : NULL;
}

const Lexicon token_lexicon = {
    .spellings = token_spellings,
    .first_keyword = TOKEN_LET,
    .count = TOKEN_COUNT,
    .name_marks = "_",
    .names_start_with_letter = true,
    .quotes = "\"'",
    .strings_span_lines = true,
    .scan_number = scan_number,
    .scan_in_context = scan_in_context,
    .stray_help = stray_help,
};

int token_bracket_change(TokenKind kind) {
    if (kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_SQUARE || kind == TOKEN_OPEN_BRACE ||
        kind == TOKEN_OPEN_SET)
        return 1;
    return -(kind == TOKEN_CLOSE_PAREN || kind == TOKEN_CLOSE_SQUARE || kind == TOKEN_CLOSE_BRACE ||
             kind == TOKEN_CLOSE_SET);
}
