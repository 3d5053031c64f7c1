#include "frontend/ivy/parse/token.h"

static const char *const spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                       IVY_TOKENS(TOKEN_SPELLING)};

// There are no fractions, so a point before a digit ends a quantifier's variables.
static TokenKind scan_number(Lexer *lexer) {
    if (lexer_take(lexer, "."))
        return TOKEN_DOT;
    lexer_skip_digits(lexer);
    return lexer_end_number(lexer, TOKEN_INT);
}

static const char *stray_help(uint32_t character) {
    switch (character) {
    case 0xAC:
        return "write `~`";
    case 0x2192:
        return "write `->`";
    case 0x2200:
        return "write `forall`";
    case 0x2203:
        return "write `exists`";
    case 0x2227:
        return "write `&`";
    case 0x2228:
        return "write `|`";
    case 0x2260:
        return "write `~=`";
    case '$':
        return "named binders are not supported";
    case '^':
        return "keyword parameters are not supported";
    default:
        return NULL;
    }
}

const Lexicon ivy_lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_IF,
    .count = TOKEN_COUNT,
    .name_marks = "_",
    .quotes = "\"",
    .has_hash_comments = true,
    .scan_number = scan_number,
    .stray_help = stray_help,
};
