// Splits source text into tokens, for the languages with infix operators. Each brings a lexicon.
#ifndef IPL_FRONTEND_LEXER_H
#define IPL_FRONTEND_LEXER_H

#include <string.h>

#include "base/diagnostics.h"
#include "base/names.h"

// clang-format off
#define COMMON_SYMBOLS(X) \
    X(EQUAL, "==")       X(NOT_EQUAL, "!=")    X(LESS_EQUAL, "<=")  X(GREATER_EQUAL, ">=") \
    X(LESS, "<")         X(GREATER, ">")       X(AND, "&&")         X(OR, "||") \
    X(ASSIGN, "=")       X(NOT, "!")           X(PLUS, "+")         X(MINUS, "-") \
    X(STAR, "*")         X(SLASH, "/")         X(PERCENT, "%")      X(COMMA, ",") \
    X(OPEN_PAREN, "(")   X(CLOSE_PAREN, ")")   X(OPEN_SQUARE, "[")  X(CLOSE_SQUARE, "]") \
    X(OPEN_BRACE, "{")   X(CLOSE_BRACE, "}")   X(DOT, ".")          X(COLON, ":") \
    X(SEMICOLON, ";")
// clang-format on

#define TOKEN_ID(id, text) TOKEN_##id,
#define TOKEN_SPELLING(id, text) [TOKEN_##id] = (text),

// One of these, or one of a language's own symbols and then keywords, which follow them.
typedef int TokenKind;
enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_INT,
    TOKEN_FLOAT,
    TOKEN_STRING,
    TOKEN_INVALID, // The lexer has reported it.
    COMMON_SYMBOLS(TOKEN_ID) TOKEN_COMMON_COUNT
};

// Each span includes its delimiters. A `#!` line counts as a comment.
typedef VEC(Span) Comments;

typedef struct {
    TokenKind kind;
    bool starts_line;
    Span span;
    Name name;                // Of a name or a keyword.
    const Comments *comments; // Those between the last token and this one, or NULL if none is.
} Token;

// A character that starts no token, but that another language or a mathematician would use.
typedef struct {
    uint32_t character;
    const char *help;
    const char *meant; // What to put in its place, or NULL if the help gives a choice.
} Stray;

typedef struct Lexer Lexer;

typedef struct {
    const char *const *spellings; // Of each symbol and keyword, by kind.
    TokenKind first_keyword;
    TokenKind count;
    const char *name_marks; // What a name may hold besides letters and digits.
    bool names_start_with_letter;
    bool names_may_be_foreign; // They may hold letters outside ASCII.
    const char *quotes;
    bool strings_span_lines;
    bool has_hash_comments; // In place of C's two kinds.
    // Is called at a digit, or at a point before one.
    TokenKind (*scan_number)(Lexer *lexer);
    // Has the first try at each token, and returns TOKEN_END to pass. May be NULL.
    TokenKind (*scan_in_context)(Lexer *lexer, const Token *earlier, size_t count);
    const Stray *strays; // A zeroed one ends them.
} Lexicon;

// The symbols and keywords, in a chain for each first byte. TOKEN_END ends a chain.
typedef struct {
    uint8_t first[UINT8_MAX + 1];
    uint8_t next[UINT8_MAX + 1]; // By kind.
} SpellingIndex;

struct Lexer {
    const Lexicon *lexicon;
    SpellingIndex index;
    void *context; // What else the language keeps track of. It starts as NULL.
    const Source *source;
    Names *names;
    Diagnostics *diagnostics;
    const char *start; // Of the token being scanned.
    const char *at;
    const char *end;
    Comments *comments; // Since the last token, or NULL.
    bool at_line_start;
    bool is_binary;
    bool line_has_stray; // One stray character is reported for each line.
    Span long_string; // The first string that spans lines, which may be one that lacks its quote.
};

// The last token is TOKEN_END.
Token *lexer_run(const Lexicon *lexicon, const Source *source, Names *names,
                 Diagnostics *diagnostics);

// These are for scanning numbers. The first four return whether they have moved on.
static inline bool lexer_take(Lexer *lexer, const char *text) {
    if (*lexer->at != *text || strncmp(lexer->at, text, strlen(text)) != 0)
        return false;
    lexer->at += strlen(text);
    return true;
}

bool lexer_take_one_of(Lexer *lexer, const char *characters);
bool lexer_skip_digits(Lexer *lexer);
bool lexer_take_exponent(Lexer *lexer);
// Takes digits, a point and an exponent. Returns whether it met either of the last two.
bool lexer_skip_float(Lexer *lexer);
// Returns `kind`, unless letters follow the number.
TokenKind lexer_end_number(Lexer *lexer, TokenKind kind);
// Blames the token so far.
Diagnostic *lexer_report(const Lexer *lexer, const char *message);

static inline bool token_is_operand(TokenKind kind) {
    return kind == TOKEN_NAME || kind == TOKEN_INT || kind == TOKEN_FLOAT || kind == TOKEN_STRING ||
           kind == TOKEN_INVALID;
}

static inline bool token_compares(TokenKind kind) {
    return kind == TOKEN_EQUAL || kind == TOKEN_NOT_EQUAL || kind == TOKEN_LESS ||
           kind == TOKEN_LESS_EQUAL || kind == TOKEN_GREATER || kind == TOKEN_GREATER_EQUAL;
}

// Whether the second comment carries on the first: both are `//` comments, on one line after the
// other and in the same column.
bool comment_continues(Span first, Span second);

static inline bool token_touches_next(const Token *token) {
    return token->span.end == token[1].span.start;
}

#endif
