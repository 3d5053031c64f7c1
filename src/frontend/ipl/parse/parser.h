// What the files of the parser share.
#ifndef IPL_FRONTEND_IPL_PARSE_PARSER_H
#define IPL_FRONTEND_IPL_PARSE_PARSER_H

#include "frontend/ipl/parse/parse.h"
#include "frontend/ipl/traits.h"
#include "frontend/parser.h"

typedef struct {
    const Token *statement_start; // A `case` here has statements in its arms.
    bool returns_nothing;         // In a function without a result type.
} ParseContext;

static inline ParseContext *context_of(const Parser *parser) {
    return parser->context;
}

// parser.c
void close_angle(Parser *parser, const Token *opener);
void recover(Parser *parser, Token *statement_start);

// A node starts at the next token, and is finished at the last one read.
Node *start_node(Parser *parser, NodeKind kind);
Node *start_node_around(Parser *parser, NodeKind kind, Node *first_child);
Node *finish_node(const Parser *parser, Node *node);
void add_child(Parser *parser, Node *parent, Node *added);
Binder parse_name(Parser *parser, const char *what);
// The same, but it may be `None` or `Some`, as a case in a dictionary may.
Binder parse_member_name(Parser *parser, const char *what);
// Names with dots between them.
Binder parse_path(Parser *parser, const char *what);
bool word_follows(const Parser *parser, size_t distance, const char *word);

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
Node *parse_string(Parser *parser);
Node *parse_if(Parser *parser, Node *(*parse_branch)(Parser *parser));

// statements.c
Node *parse_block(Parser *parser);
// The statements up to a closing brace. One alone is returned as it is.
Node *parse_arm_statements(Parser *parser);

// declarations.c
// Returns NULL if no declaration starts here.
Node *parse_declaration(Parser *parser);
// Skips the keyword, and leaves the name empty.
Node *start_declaration(Parser *parser, NodeKind kind);
void parse_parameters(Parser *parser, Node *owner);
Node *parse_body(Parser *parser, bool returns_nothing);

// members.c
typedef enum {
    MEMBERS_CASES,
    MEMBERS_FIELDS,  // With conditions.
    MEMBERS_PLAIN,   // Without.
    MEMBERS_ACTION,  // With conditions and defaults.
    MEMBERS_STATE,   // With initial values.
    MEMBERS_RETYPED, // Paths and types.
    MEMBERS_PICKS,
} Members;

// Reads them in their braces, and finishes the declaration.
Node *parse_members(Parser *parser, Node *owner, Members members);
// Returns NULL if none comes next.
Name parse_tag(Parser *parser);

// protocol.c
bool sees_protocol_declaration(const Parser *parser);
Node *parse_protocol_declaration(Parser *parser);
Node *parse_attribute(Parser *parser);
// One within the braces of a declaration.
void parse_inner_attribute(Parser *parser, Node *owner);

// handlers.c
Node *parse_handler(Parser *parser);
bool sees_send(const Parser *parser);
Node *parse_send(Parser *parser);

#endif
