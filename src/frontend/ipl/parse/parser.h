// What the files of the parser share.
#ifndef IPL_FRONTEND_IPL_PARSE_PARSER_H
#define IPL_FRONTEND_IPL_PARSE_PARSER_H

#include "frontend/ipl/parse/parse.h"
#include "frontend/parser.h"

typedef struct {
    const Token *statement_start; // A `case` here has statements in its arms.
    bool returns_nothing;         // In a function without a result type.
} ParseContext;

static inline ParseContext *context_of(const Parser *parser) {
    return parser->context;
}

// parser.c
int bracket_change(TokenKind kind);
void close_angle(Parser *parser, const Token *opener);
void recover(Parser *parser, Token *statement_start);

// A node starts at the next token, and is finished at the last one read.
Node *start_node(Parser *parser, NodeKind kind);
Node *start_node_around(Parser *parser, NodeKind kind, Node *first_child);
Node *finish_node(const Parser *parser, Node *node);
void add_child(Parser *parser, Node *parent, Node *added);
Binder parse_name(Parser *parser, const char *what);

// slips.c
const char *usual_slip(const Parser *parser, TokenKind wanted);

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
