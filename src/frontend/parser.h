// Moving through the tokens, for a parser that descends recursively with a function for each rule.
//
// After an error the parser is `lost`: it sees only the end of the file, so every rule winds up
// without checking for failure. The statement in hand then skips to where the next one starts.
#ifndef IPL_FRONTEND_PARSER_H
#define IPL_FRONTEND_PARSER_H

#include "base/text.h"
#include "frontend/lexer.h"

typedef struct Parser Parser;

typedef struct {
    const Lexicon *lexicon;
    const char *nesting_help;
    // Help for a syntax error at the next token, or NULL. `wanted` is TOKEN_INVALID unless just one
    // kind would have done.
    const char *(*usual_slip)(const Parser *parser, TokenKind wanted);
} Grammar;

struct Parser {
    const Grammar *grammar;
    void *context; // What else the language keeps track of.
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    Token *first;
    Token *next;
    const Token *last_blamed; // No token gets two errors.
    bool is_lost;
    bool has_given_up; // The source has passed a limit.
    int nesting;
    int open_brackets;
};

Parser parser_new(const Grammar *grammar, const Source *source, Names *names,
                  Diagnostics *diagnostics);

const Token *peek_ahead(const Parser *parser, size_t distance);
const Token *peek(const Parser *parser);
const Token *advance(Parser *parser);
bool sees(const Parser *parser, TokenKind kind);
bool sees_word(const Parser *parser, const char *word);
bool match(Parser *parser, TokenKind kind);
void expect(Parser *parser, TokenKind kind);
// After an error, the result has no name.
Token expect_name(Parser *parser, const char *what);
// Joins on any more names that dots lead to. Each dot counts as a level of nesting.
Token expect_dotted_name(Parser *parser, Token first,
                         Token (*read_part)(Parser *, const char *what), const char *what);
// Takes a string, and returns what its escapes stand for, with a terminator.
Bytes take_string(Parser *parser);

// These return a diagnostic to add help to, even if it is not to be shown.
Diagnostic *syntax_error(Parser *parser, const char *message);
Diagnostic *expected(Parser *parser, const char *what);

// For the end of a line, where it is plain that one belongs. Parsing can go straight on.
void report_missing_semicolon(Parser *parser);

// After a limit has been passed, nothing more is read.
void give_up(Parser *parser);

void nest(Parser *parser);
void unnest(Parser *parser);
const Token *open_bracket(Parser *parser, TokenKind kind);
void close_bracket(Parser *parser, const Token *opener, TokenKind kind);
// Whether to read another of the comma-separated items that `closer` ends.
bool has_item(Parser *parser, size_t count_so_far, TokenKind closer);

// From the start of `first` to the end of the last token read.
Span span_since(const Parser *parser, Span first);

// Goes on from this token, no longer lost.
void resume_at(Parser *parser, Token *token);

// Help for an error at this token, after that one. NULL stands for any.
typedef struct {
    const char *before;
    const char *token;
    const char *help;
} Slip;

// The help of the first that fits the next token, or NULL.
const char *find_slip(const Parser *parser, const Slip *slips, size_t count);

#endif
