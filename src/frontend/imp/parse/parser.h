// What the files of the parser share.
#ifndef IPL_FRONTEND_IMP_PARSE_PARSER_H
#define IPL_FRONTEND_IMP_PARSE_PARSER_H

#include "frontend/imp/parse/parse.h"
#include "frontend/parser.h"

// What has come so far in a run of operators with no brackets around any of them.
typedef struct {
    const Node *negation; // The last minus before an operand that is no literal.
    bool negation_is_factor;
    bool has_or;
} OperatorRun;

typedef struct {
    OperatorRun run;
    bool lacks_brace; // The file opens more than it closes.
} ParseContext;

static inline ParseContext *context_of(const Parser *parser) {
    return parser->context;
}

// parser.c
extern const Grammar imp_grammar;
// A node starts at the next token, and is finished at the last one read.
Node *imp_start(Parser *parser, NodeKind kind);
Node *imp_start_around(Parser *parser, NodeKind kind, Node *first_child, Span start);
Node *imp_finish(const Parser *parser, Node *node);
void imp_add(Parser *parser, Node *parent, Node *added);
void imp_give_name(Node *node, Token token);
// It may have dots in it.
Token imp_parse_class_name(Parser *parser);
void imp_expect_semicolon(Parser *parser);
bool imp_starts_class(const Token *token);
// Whether another method starts here, so the brace that should end this one has been left out.
bool imp_has_left_method(const Parser *parser);
// Whether there is more to read before a closing brace, or where one has been left out.
bool imp_is_inside_braces(const Parser *parser);
// Skips the rest of the statement, member or class that began at `start`.
void imp_recover(Parser *parser, Token *start);

// literals.c
bool imp_sees_literal(const Parser *parser);
Node *imp_parse_literal(Parser *parser);
void imp_skip_annotations(Parser *parser);

// operands.c
Node *imp_parse_operand(Parser *parser);

// operators.c
Node *imp_parse_expression(Parser *parser);

// statements.c
Node *imp_parse_block(Parser *parser);

#endif
