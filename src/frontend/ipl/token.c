#include "frontend/ipl/token.h"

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
    .stray_help = stray_help,
};

int bracket_change(TokenKind kind) {
    if (kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_SQUARE || kind == TOKEN_OPEN_BRACE ||
        kind == TOKEN_OPEN_SET)
        return 1;
    return -(kind == TOKEN_CLOSE_PAREN || kind == TOKEN_CLOSE_SQUARE || kind == TOKEN_CLOSE_BRACE ||
             kind == TOKEN_CLOSE_SET);
}
