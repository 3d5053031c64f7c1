// What the files of TSL's parser share.
#ifndef IPL_FRONTEND_TSL_PARSE_PARSER_H
#define IPL_FRONTEND_TSL_PARSE_PARSER_H

#include "base/map.h"
#include "frontend/parser.h"
#include "frontend/tsl/parse/parse.h"
#include "frontend/tsl/parse/token.h"

// Of the whole program.
typedef struct {
    const FrontendJob *job;
    Theory *theory;
    Map invariants; // By name.
    Map imported;   // Its keys are the sources that have been read.
    int import_depth;
    bool lacks_import; // An unknown name may be one that it declares.
    size_t size;
} Reading;

// Of one file.
typedef struct {
    Reading *reading;
    Map theorems;     // By name.
    Theorem *theorem; // NULL until there is a header or a statement.
    Map bindings;     // From the name of a `let` or a local to its expression.
    VEC(Name) binding_names;
    Map named; // Its keys are the theorem's invariants.
    int block_depth;
} Context;

typedef struct {
    Expr *expr;
    Span span;
} Operand;

static inline Context *context_of(const Parser *parser) {
    return parser->context;
}

// parser.c
extern const Grammar tsl_grammar;
// If the parser is lost, this skips to the statement after the one that began at `start`.
void tsl_recover(Parser *parser, Token *start);
// These report an error at the operand, unless that follows from another.
PRINTF_LIKE(3) Diagnostic *tsl_complain(Parser *parser, Operand *operand, const char *format, ...);
Expr *tsl_need_number(Parser *parser, Operand operand);
Expr *tsl_need_condition(Parser *parser, Operand operand);
// Returns NULL unless it is one that holds a number.
Invariant *tsl_need_invariant(Parser *parser, Operand operand, const char *user);

// names.c
Expr *tsl_look_up(Parser *parser, const Token *name);
void tsl_bind(Parser *parser, Name name, Expr *value);
// Whether the name is free for a `let` or an invariant. Reports it if not.
bool tsl_check_new_name(Parser *parser, Token name);
void tsl_check_locals(Parser *parser);
// For a condition that is denied, or has an `else`.
void tsl_warn_of_open_test(Parser *parser, Operand test);
// As far as the assignments that have been read go.
bool tsl_reads_wide_local(const Expr *expr);

// expressions.c
Operand tsl_parse_expression(Parser *parser);
double tsl_parse_number(Parser *parser);

// calls.c
typedef VEC(Operand) Operands;
Operands tsl_parse_arguments(Parser *parser);
// The name has been read.
Expr *tsl_parse_call(Parser *parser, const Token *name);
// Whether it is `remainder` modulo `modulus`.
Expr *tsl_congruence(Arena *arena, Expr *number, Expr *remainder, Expr *modulus);

// statements.c
void tsl_parse_statement(Parser *parser, Block *block);
// Returns false at the end of the statements.
bool tsl_find_statement(Parser *parser);
void tsl_end_statement(Parser *parser, Token *start);

#endif
