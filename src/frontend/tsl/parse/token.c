#include "frontend/tsl/parse/token.h"

static const char *const spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                       TSL_TOKENS(TOKEN_SPELLING)};

// In `2nodes` the name is left for the parser, which knows that a `*` is missing.
static TokenKind scan_number(Lexer *lexer) {
    lexer_skip_float(lexer);
    return TOKEN_FLOAT;
}

static const char *stray_help(uint32_t character) {
    switch (character) {
    case '&':
        return "write `and`";
    case '|':
        return "write `or`; there is no sign for an absolute value";
    case '\'':
        return "a credit is written in double quotes";
    case 0x2264:
        return "write `<=`";
    case 0x2265:
        return "write `>=`";
    case 0x2260:
        return "write `!=`";
    default:
        return NULL;
    }
}

const Lexicon tsl_lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_IF,
    .count = TOKEN_COUNT,
    .name_marks = "_",
    .quotes = "\"",
    .scan_number = scan_number,
    .stray_help = stray_help,
};
