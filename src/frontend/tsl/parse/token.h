// TSL's tokens.
#ifndef IPL_FRONTEND_TSL_PARSE_TOKEN_H
#define IPL_FRONTEND_TSL_PARSE_TOKEN_H

#include "frontend/lexer.h"

// clang-format off
#define TSL_TOKENS(X) \
    X(POWER, "**")            X(CARET, "^") \
    X(IF, "if")               X(THEN, "then")           X(ELSE, "else")       X(LET, "let") \
    X(IS, "is")               X(NOSOLVE, "nosolve")     X(NULL, "null")       X(IMPORT, "import") \
    X(INVARIANT, "invariant") X(THEOREM, "theorem")     X(AND_WORD, "and")    X(OR_WORD, "or") \
    X(NOT_WORD, "not")        X(ISTRUE, "istrue")       X(ISFALSE, "isfalse") X(EVEN, "even") \
    X(ODD, "odd")             X(UNDEFINED, "undefined") X(DEFINED, "defined") X(EXISTS, "exists") \
    X(ISSET, "isset")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    TSL_TOKENS(TOKEN_ID) TOKEN_COUNT
};

extern const Lexicon tsl_lexicon;

#endif
