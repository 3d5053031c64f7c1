// IPL's tokens. A word that is a keyword only in some places, such as `while`, is a name here.
#ifndef IPL_FRONTEND_IPL_SYNTAX_TOKEN_H
#define IPL_FRONTEND_IPL_SYNTAX_TOKEN_H

#include "frontend/lexer.h"

// clang-format off
#define OWN_TOKENS(X) \
    X(IFF, "<==>")       X(IMPLIES, "==>")     X(OPEN_SET, "{|")        X(CLOSE_SET, "|}") \
    X(ARROW, "->")       X(BAR, "|")           X(COLON_OPTIONAL, ":?") X(COLON_EITHER, ":*") \
    X(AT, "@")           X(BLANK, "_")         X(REMARK, "") /* The rest of a line. */ \
    X(LET, "let")        X(RETURN, "return")   X(IF, "if")              X(THEN, "then") \
    X(ELSE, "else")      X(IN, "in")           X(TRUE, "true")          X(FALSE, "false") \
    X(FOR, "for")        X(BREAK, "break")     X(FUNCTION, "function")  X(CASE, "case") \
    X(SOME, "Some")      X(NONE, "None")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    OWN_TOKENS(TOKEN_ID) TOKEN_COUNT
};

// How each symbol and keyword is written.
extern const char *const token_spellings[TOKEN_COUNT];
extern const Lexicon token_lexicon;

// Whether the attribute of this name, such as `title`, takes free text that needs no quotes.
bool token_starts_remark(Name name);

// 1 for a bracket that opens, -1 for one that closes, and otherwise 0.
int token_bracket_change(TokenKind kind);

#endif
