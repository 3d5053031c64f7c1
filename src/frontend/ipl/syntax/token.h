// IPL's tokens. A word that is a keyword only in some places, such as `while`, is a name here.
#ifndef IPL_FRONTEND_IPL_SYNTAX_TOKEN_H
#define IPL_FRONTEND_IPL_SYNTAX_TOKEN_H

#include "frontend/lexer.h"

#define BRACES_HELP "in a `$` string, `{{` and `}}` stand for braces"
#define CASE_HELP "each arm of a `case` has braces: `case e {Some x: x + 1} {None: 0}`"
#define UNWRAP_STATEMENT_HELP "only `case` tests a pattern: `case e {Some x: ...} {None: ...}`"
#define TEMPLATE_HELP "a string with values in it is written `$\"{name} has {n}\"`"
#define PROPERTY_HELP "a property is written `@property function name(n : int) : bool { ... }`"
#define TUPLE_HELP "take it apart with a pattern, as in `let (a, b) = pair`"

// clang-format off
#define OWN_TOKENS(X) \
    X(IFF, "<==>")       X(IMPLIES, "==>")     X(OPEN_SET, "{|")        X(CLOSE_SET, "|}") \
    X(ARROW, "->")       X(BAR, "|")           X(COLON_OPTIONAL, ":?") X(COLON_EITHER, ":*") \
    X(OPEN_ARRAY, "[|")  X(CLOSE_ARRAY, "|]")  X(DOTS, "..")            X(AT, "@") \
    X(PLUS_ASSIGN, "+=") X(MINUS_ASSIGN, "-=") X(STAR_ASSIGN, "*=")     X(SLASH_ASSIGN, "/=") \
    X(PERCENT_ASSIGN, "%=") X(BLANK, "_") \
    /* A number with an exponent, and the rest of a line. */ \
    X(DOUBLE, "")        X(REMARK, "") \
    /* The text of a template around its holes: `$"a{`, `}c"` and `}b{`, or else `$"abc"`. */ \
    X(OPEN_TEXT, "")     X(CLOSE_TEXT, "")     X(MIDDLE_TEXT, "")       X(WHOLE_TEXT, "") \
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

// The operator in a compound assignment such as `+=`, TOKEN_ASSIGN for `=`, or else TOKEN_END.
TokenKind token_assignment_operator(TokenKind kind);

bool token_is_number(TokenKind kind);

// How many there are before the end of the file.
size_t token_count(const Token *first);

// The token after the bracket that closes this one, or the end of the file.
const Token *token_after_brackets(const Token *opener);

#endif
