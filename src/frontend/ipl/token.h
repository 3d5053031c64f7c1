// IPL's tokens. A word that is a keyword only in some places, such as `while`, is a name here.
#ifndef IPL_FRONTEND_IPL_TOKEN_H
#define IPL_FRONTEND_IPL_TOKEN_H

#include "base/names.h"
#include "base/source.h"

// Of two symbols that start alike, the longer comes first.
// clang-format off
#define SYMBOL_TOKENS(X) \
    X(IFF, "<==>")       X(IMPLIES, "==>")     X(EQUAL, "==")           X(NOT_EQUAL, "!=") \
    X(LESS_EQUAL, "<=")  X(GREATER_EQUAL, ">=") X(AND, "&&")            X(OPEN_SET, "{|") \
    X(CLOSE_SET, "|}")   X(OR, "||")           X(ARROW, "->")           X(COLON_OPTIONAL, ":?") \
    X(LESS, "<")         X(GREATER, ">")       X(ASSIGN, "=")           X(NOT, "!") \
    X(PLUS, "+")         X(MINUS, "-")         X(STAR, "*")             X(SLASH, "/") \
    X(PERCENT, "%")      X(OPEN_PAREN, "(")    X(CLOSE_PAREN, ")")      X(OPEN_SQUARE, "[") \
    X(CLOSE_SQUARE, "]") X(OPEN_BRACE, "{")    X(CLOSE_BRACE, "}")      X(BAR, "|") \
    X(COMMA, ",")        X(DOT, ".")           X(COLON, ":")            X(SEMICOLON, ";")

#define KEYWORD_TOKENS(X) \
    X(LET, "let")        X(RETURN, "return")   X(IF, "if")              X(THEN, "then") \
    X(ELSE, "else")      X(IN, "in")           X(TRUE, "true")          X(FALSE, "false") \
    X(FOR, "for")        X(BREAK, "break")     X(FUNCTION, "function")  X(CASE, "case") \
    X(SOME, "Some")      X(NONE, "None")
// clang-format on

#define TOKEN_ID(id, text) TOKEN_##id,
typedef enum {
    SYMBOL_TOKENS(TOKEN_ID) KEYWORD_TOKENS(TOKEN_ID) TOKEN_NAME,
    TOKEN_INT,
    TOKEN_FLOAT,
    TOKEN_STRING,
    TOKEN_INVALID, // The lexer has reported it.
    TOKEN_END,
} TokenKind;

typedef struct {
    TokenKind kind;
    bool starts_line;
    Span span;
    Name name; // Of a name or a keyword.
} Token;

// How each symbol and keyword is written.
extern const char *const token_spellings[TOKEN_NAME];

static inline bool token_is_keyword(TokenKind kind) {
    return kind >= TOKEN_LET && kind < TOKEN_NAME;
}

#endif
