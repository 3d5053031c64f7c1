// Ivy's tokens.
#ifndef IPL_FRONTEND_IVY_PARSE_TOKEN_H
#define IPL_FRONTEND_IVY_PARSE_TOKEN_H

#include "frontend/lexer.h"

// The keywords from `type` on start a declaration.
// clang-format off
#define IVY_TOKENS(X) \
    X(TILDE, "~")             X(AMPERSAND, "&")         X(BAR, "|")             X(IMPLIES, "->") \
    X(IFF, "<->")             X(DIFFERS, "~=")          X(CARRIES, "*>")        X(BECOMES, ":=") \
    X(DOTS, "..")             X(NATIVE, "<<<")          X(SLICE, "<<") \
    X(IF, "if")               X(ELSE, "else")           X(SOME, "some")         X(WHILE, "while") \
    X(LOCAL, "local")         X(CALL, "call")           X(ASSUME, "assume")     X(ASSERT, "assert") \
    X(REQUIRE, "require")     X(ENSURE, "ensure")       X(FORALL, "forall")     X(EXISTS, "exists") \
    X(GLOBALLY, "globally")   X(ISA, "isa")             X(TRUE, "true")         X(FALSE, "false") \
    X(THIS, "this")           X(RETURNS, "returns")     X(EVENTUALLY, "eventually") \
    X(TYPE, "type")           X(INTERPRET, "interpret") X(VARIANT, "variant")   X(ALIAS, "alias") \
    X(RELATION, "relation")   X(FUNCTION, "function")   X(VAR, "var")           X(AXIOM, "axiom") \
    X(DERIVED, "derived")     X(PROPERTY, "property")   X(TEMPORAL, "temporal") X(MODULE, "module") \
    X(INVARIANT, "invariant") X(INSTANCE, "instance")   X(OBJECT, "object")     X(INIT, "init") \
    X(INCLUDE, "include")     X(ISOLATE, "isolate")     X(PRIVATE, "private")   X(AFTER, "after") \
    X(ACTION, "action")       X(EXPORT, "export") \
    X(INDIVIDUAL, "individual")       X(DEFINITION, "definition")   X(CONJECTURE, "conjecture") \
    X(SPECIFICATION, "specification") X(INSTANTIATE, "instantiate") \
    X(IMPLEMENTATION, "implementation")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    IVY_TOKENS(TOKEN_ID) TOKEN_COUNT
};

extern const Lexicon ivy_lexicon;

static inline const char *ivy_spelling(TokenKind kind) {
    return ivy_lexicon.spellings[kind];
}

#endif
