// Moving through the tokens, for a parser that descends recursively with a function for each rule.
//
// After an error the parser is `lost`: it sees only the end of the file, so every rule winds up
// without checking for failure. The statement in hand then skips to where the next one starts.
#ifndef IPL_FRONTEND_PARSER_H
#define IPL_FRONTEND_PARSER_H

#include "base/text.h"
#include "frontend/headings.h"
#include "frontend/lexer.h"

typedef struct Parser Parser;

typedef struct {
    const Lexicon *lexicon;
    const char *nesting_help;
    // Advice, if there is any, on a syntax error at the next token. `wanted` is TOKEN_INVALID
    // unless just one kind would have done.
    Advice (*usual_slip)(const Parser *parser, TokenKind wanted);
} Grammar;

struct Parser {
    const Grammar *grammar;
    void *context; // What else the language keeps track of.
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    Headings *headings; // NULL unless the file's outline is wanted.
    Token *first;
    Token *next;
    Token nothing;     // What is seen while lost: an end, with a span in the source like any token.
    Name missing_name; // What stands for a name after an error. It starts as NULL.
    const Token *last_blamed; // No token gets two errors.
    size_t *token_counts;     // By kind. NULL until an error has needed them.
    bool is_lost;
    bool has_given_up; // The source has passed a limit.
    int nesting;
    int open_brackets;
};

Parser parser_new(const Grammar *grammar, const Source *source, Names *names,
                  Diagnostics *diagnostics);

const Token *parser_peek_ahead(const Parser *parser, size_t distance);

static inline const Token *parser_peek(const Parser *parser) {
    return parser->is_lost ? &parser->nothing : parser->next;
}

static inline bool parser_sees(const Parser *parser, TokenKind kind) {
    return parser_peek(parser)->kind == kind;
}

static inline const Token *parser_advance(Parser *parser) {
    return parser_sees(parser, TOKEN_END) ? parser->next : parser->next++;
}

static inline bool parser_match(Parser *parser, TokenKind kind) {
    if (!parser_sees(parser, kind))
        return false;
    parser_advance(parser);
    return true;
}

bool parser_sees_word(const Parser *parser, const char *word);
void parser_expect(Parser *parser, TokenKind kind);
// After an error, the result has the `missing_name`.
Token parser_expect_name(Parser *parser, const char *what);
// Joins on any more names that dots lead to. Each dot counts as a level of nesting.
Token parser_expect_dotted_name(Parser *parser, Token first,
                                Token (*read_part)(Parser *, const char *what), const char *what);
// Takes a string, and returns what its escapes stand for, with a terminator.
Bytes parser_take_string(Parser *parser);

// These return a diagnostic to add help to, even if it is not to be shown.
Diagnostic *parser_error(Parser *parser, const char *message);
Diagnostic *parser_expected(Parser *parser, const char *what);

// For the end of a line, where it is plain that one belongs. Parsing can go straight on.
void parser_report_missing_semicolon(Parser *parser);

// After a limit has been passed, nothing more is read.
void parser_give_up(Parser *parser);

void parser_nest(Parser *parser);
void parser_unnest(Parser *parser);
const Token *parser_open_bracket(Parser *parser, TokenKind kind);
void parser_close_bracket(Parser *parser, const Token *opener, TokenKind kind);
// Whether to read another of the comma-separated items that `closer` ends.
bool parser_has_item(Parser *parser, size_t count_so_far, TokenKind closer);

// From the start of `first` to the end of the last token read.
Span parser_span_since(const Parser *parser, Span first);

// The tokens from `first` up to `end`, on one line and without comments.
const char *parser_quote_tokens(Arena *arena, const Token *first, const Token *end);

// Adds a heading, if they are wanted, for what has been read from `first` on. Its detail is the
// text of the tokens from `detail` up to `detail_end`.
void parser_add_heading(Parser *parser, HeadingKind kind, Token name, const Token *first,
                        const Token *detail, const Token *detail_end);

// Goes on from this token, no longer lost.
void parser_resume_at(Parser *parser, Token *token);

// Help for an error at this token, after that one. NULL stands for any.
typedef struct {
    const char *before;
    const char *token;
    const char *help;
    const char *meant; // The operator to put in place of the tokens that are named, or NULL.
} Slip;

// The advice of the first that fits the next token, if any does.
Advice parser_find_slip(const Parser *parser, const Slip *slips, size_t count);

// Whether an infix operator could follow the token.
bool parser_ends_operand(const Token *token);

// Removes a token, with the spaces that follow it on its line.
Fix parser_fix_by_dropping(const Token *token);

#endif
