// What the parts of Ivy's parser share.
#ifndef IPL_FRONTEND_IVY_PARSE_PARSER_H
#define IPL_FRONTEND_IVY_PARSE_PARSER_H

#include "frontend/ivy/syntax.h"
#include "frontend/parser.h"

// The longest chain of operators or of `else if`. Later phases walk a chain by recursion.
enum {
    IVY_MAX_CHAIN = 100000
};

typedef struct {
    ParsedFile file;
    size_t chain; // The links of chains that are being parsed by recursion.
} ParseContext;

static inline ParseContext *ivy_parse_context(const Parser *parser) {
    return parser->context;
}

// parser.c

Diagnostic *ivy_unsupported(Parser *parser, const char *what);
// Reports the next word if it starts a part of Ivy that is not supported.
bool ivy_reject_unsupported_word(Parser *parser);
void ivy_check_chain(Parser *parser, size_t length);
// After an error, goes on from the next declaration or statement that is not within this one.
void ivy_recover(Parser *parser, Token *start, bool is_statement);

Path ivy_take_token(Parser *parser);
Path ivy_parse_path(Parser *parser, const char *what);
Path ivy_parse_label(Parser *parser);
// If a dot ends the binders, as in `forall X:t. p`, a sort is read as a dotted name only where that
// is unambiguous.
Binders ivy_parse_binders(Parser *parser, bool precedes_dot);
Binder ivy_parse_binder(Parser *parser);
// Parses binders in brackets. Returns none if no bracket follows.
Binders ivy_parse_parameters(Parser *parser);

// formulas.c

Form *ivy_parse_formula(Parser *parser);
Form *ivy_parse_application(Parser *parser);
// A value may be `*`, and a condition may be `*` or `some`.
Form *ivy_parse_value(Parser *parser);
Form *ivy_parse_condition(Parser *parser);

// statements.c

Statements ivy_parse_block(Parser *parser);

// declarations.c

Declarations ivy_parse_declarations(Parser *parser, TokenKind closer);

bool ivy_starts_declaration(TokenKind kind);

// headings.c

// Adds the heading, if it has one, of a declaration that has been read from `first` on.
void ivy_add_heading(Parser *parser, const Declaration *declaration, const Token *first);

#endif
