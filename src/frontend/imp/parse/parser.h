// What the files of the parser share.
#ifndef IPL_FRONTEND_IMP_PARSE_PARSER_H
#define IPL_FRONTEND_IMP_PARSE_PARSER_H

#include "frontend/imp/syntax.h"
#include "frontend/parser.h"

// What the parser has seen in the current run of operators outside any brackets.
typedef struct {
    const Node *negation; // The last minus before an operand that is no literal.
    bool negation_is_factor;
    bool has_or;
} OperatorRun;

typedef struct {
    OperatorRun run;
    bool lacks_brace; // The file opens more braces than it closes.
} ParseContext;

static inline ParseContext *imp_parse_context(const Parser *parser) {
    return parser->context;
}

// parser.c

extern const Grammar imp_grammar;
// A node starts at the next token, and is finished at the last one read.
Node *imp_begin_node(Parser *parser, NodeKind kind);
Node *imp_begin_node_around(Parser *parser, NodeKind kind, Node *first_child, Span start);
Node *imp_end_node(const Parser *parser, Node *node);
void imp_add_child(Parser *parser, Node *parent, Node *added);
void imp_set_name(Node *node, Token token);
// A class's name may have dots in it.
Token imp_parse_class_name(Parser *parser);
void imp_expect_semicolon(Parser *parser);
bool imp_starts_class(const Token *token);
// Whether another method starts here, so the brace that should end this one has been left out.
bool imp_has_left_method(const Parser *parser);
// Whether there is more to read before a closing brace, or where one has been left out.
bool imp_is_inside_braces(const Parser *parser);
// Skips the rest of the statement, member or class that began at `start`.
void imp_recover(Parser *parser, Token *start);

// expressions.c

Node *imp_parse_literal(Parser *parser);
void imp_skip_annotations(Parser *parser);

Node *imp_parse_expression(Parser *parser);

#endif
