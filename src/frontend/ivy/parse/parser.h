// What the parts of Ivy's parser share.
#ifndef IPL_FRONTEND_IVY_PARSE_PARSER_H
#define IPL_FRONTEND_IVY_PARSE_PARSER_H

#include "frontend/ivy/parse/parse.h"
#include "frontend/parser.h"

// Of operators, or of `else if`. Later phases walk one by recursion.
enum {
    IVY_MAX_CHAIN = 100000
};

typedef struct {
    ParsedFile file;
    size_t chain; // The links of chains that are being parsed by recursion.
} Progress;

static inline Progress *progress_of(const Parser *parser) {
    return parser->context;
}

// parser.c
Diagnostic *ivy_unsupported(Parser *parser, const char *what);
// Reports the next word if it starts a part of Ivy that is not supported.
bool ivy_refuse_foreign_word(Parser *parser);
void ivy_check_chain(Parser *parser, size_t length);
// After an error, goes on from the next declaration or statement that is not within this one.
void ivy_recover(Parser *parser, Token *start, bool is_statement);

// names.c
Path ivy_take_token(Parser *parser);
Path ivy_parse_path(Parser *parser, const char *what);
Path ivy_parse_label(Parser *parser);
// Before a dot, a binder's sort has a dot of its own only where there can be no doubt.
Binders ivy_parse_binders(Parser *parser, bool precedes_dot);
Binder ivy_parse_binder(Parser *parser);
// In brackets, if there are any.
Binders ivy_parse_parameters(Parser *parser);

// formulas.c
Form *ivy_parse_formula(Parser *parser);
Form *ivy_parse_application(Parser *parser);
// These may be `*`, and the second may be `some`.
Form *ivy_parse_value(Parser *parser);
Form *ivy_parse_condition(Parser *parser);

// statements.c
Orders ivy_parse_block(Parser *parser);

// declarations.c
Declarations ivy_parse_declarations(Parser *parser, TokenKind closer);

#endif
