#include "frontend/imp/token.h"

static const char *const spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                       IMP_TOKENS(TOKEN_SPELLING)};

static TokenKind scan_number(Lexer *lexer) {
    bool is_float = lexer_skip_float(lexer);
    if (is_float)
        lexer_take_one_of(lexer, "fFdD");
    return lexer_end_number(lexer, is_float ? TOKEN_FLOAT : TOKEN_INT);
}

static const char *stray_help(uint32_t character) {
    if (character == '\'')
        return "a string is written in double quotes";
    if (character == '?')
        return "there is no `?:`; use an `if` statement";
    if (character == '@')
        return "an annotation is written `[Name]`";
    return character == '|' ? "`or` is written `||`" : NULL;
}

const Lexicon imp_lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_CLASS,
    .count = TOKEN_COUNT,
    .name_marks = "_$",
    .names_may_be_foreign = true,
    .quotes = "\"",
    .scan_number = scan_number,
    .stray_help = stray_help,
};
