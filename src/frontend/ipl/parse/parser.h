// What the files of the parser share. It descends recursively, with a function for each rule.
//
// After an error the parser is `lost`: it sees only the end of the file, so every rule winds up
// without checking for failure. The statement in hand then skips to where the next one starts.
#ifndef IPL_FRONTEND_IPL_PARSE_PARSER_H
#define IPL_FRONTEND_IPL_PARSE_PARSER_H

#include "frontend/ipl/parse/parse.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Token *first;
    Token *next;
    const Token *last_blamed;     // No token gets two errors.
    const Token *statement_start; // A `case` here has statements in its arms.
    bool is_lost;
    bool has_given_up;
    bool returns_nothing; // In a function without a result type.
    int nesting;
    int open_brackets;
} Parser;

// parser.c
const Token *peek_ahead(const Parser *parser, size_t distance);
const Token *peek(const Parser *parser);
const Token *advance(Parser *parser);
bool sees(const Parser *parser, TokenKind kind);
bool sees_word(const Parser *parser, const char *word);
bool accept(Parser *parser, TokenKind kind);
void expect(Parser *parser, TokenKind kind);
bool touches_next(const Token *token);
int bracket_change(TokenKind kind);

// These return a diagnostic to add help to, even if it is not to be shown.
Diagnostic *syntax_error(Parser *parser, const char *message);
Diagnostic *expected(Parser *parser, const char *what);

void nest(Parser *parser);
void unnest(Parser *parser);
const Token *open_bracket(Parser *parser, TokenKind kind);
void close_bracket(Parser *parser, const Token *opener, TokenKind kind);
// Whether to read another of the comma-separated items that `closer` ends.
bool has_item(Parser *parser, size_t count_so_far, TokenKind closer);
void recover(Parser *parser, Token *statement_start);

// A node starts at the next token, and is finished at the last one read.
Node *start_node(Parser *parser, NodeKind kind);
Node *start_node_around(Parser *parser, NodeKind kind, Node *first_child);
Node *finish_node(const Parser *parser, Node *node);
void add_child(Parser *parser, Node *parent, Node *added);
Binder parse_name(Parser *parser, const char *what);

// slips.c
// Help for a syntax error at the next token, or NULL.
const char *usual_slip(const Parser *parser);

// types.c
Node *parse_type(Parser *parser);
// A name, and its type if a colon follows.
Binder parse_binder(Parser *parser, const char *what);

// operators.c
Node *parse_expression(Parser *parser);
Node *parse_sum(Parser *parser);

// operands.c
bool starts_expression(const Token *token);
bool sees_lambda(const Parser *parser);
Node *parse_operand(Parser *parser);
Node *parse_number(Parser *parser);
Node *parse_if(Parser *parser, Node *(*parse_branch)(Parser *parser));

// statements.c
Node *parse_block(Parser *parser);
// The statements up to a closing brace. One alone is returned as it is.
Node *parse_arm_statements(Parser *parser);

// declarations.c
// Returns NULL if no declaration starts here.
Node *parse_declaration(Parser *parser);

#endif
