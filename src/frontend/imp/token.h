// IMP's tokens.
#ifndef IPL_FRONTEND_IMP_TOKEN_H
#define IPL_FRONTEND_IMP_TOKEN_H

#include "frontend/lexer.h"

// clang-format off
#define IMP_TOKENS(X) \
    X(TILDE, "~") \
    X(CLASS, "class")   X(INTERFACE, "interface") X(ABSTRACT, "abstract") X(EXTENDS, "extends") \
    X(FINAL, "final")   X(CONST, "const")         X(DEF, "def")           X(IMPLEMENTS, "implements") \
    X(IF, "if")         X(ELSE, "else")           X(WHILE, "while")       X(FOR, "for") \
    X(BREAK, "break")   X(CONTINUE, "continue")   X(RETURN, "return")     X(THROW, "throw") \
    X(ASSERT, "assert") X(TRY, "try")             X(CATCH, "catch")       X(FINALLY, "finally") \
    X(NEW, "new")       X(BUMP, "bump")           X(IS, "is")             X(AS, "as") \
    X(THIS, "this")     X(SUPER, "super")         X(TRUE, "true")         X(FALSE, "false") \
    X(NULL, "null")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    IMP_TOKENS(TOKEN_ID) TOKEN_COUNT
};

extern const Lexicon imp_lexicon;

#endif
