// What the files of TSL's parser share.
#ifndef IPL_FRONTEND_TSL_PARSE_PARSER_H
#define IPL_FRONTEND_TSL_PARSE_PARSER_H

#include "base/map.h"
#include "frontend/lexer.h"
#include "frontend/parser.h"
#include "frontend/tsl/theory.h"

// clang-format off
#define TSL_TOKENS(X) \
    X(POWER, "**")            X(CARET, "^") \
    X(IF, "if")               X(THEN, "then")           X(ELSE, "else")       X(LET, "let") \
    X(IS, "is")               X(NOSOLVE, "nosolve")     X(NULL, "null")       X(IMPORT, "import") \
    X(INVARIANT, "invariant") X(THEOREM, "theorem")     X(AND_WORD, "and")    X(OR_WORD, "or") \
    X(NOT_WORD, "not")        X(ISTRUE, "istrue")       X(ISFALSE, "isfalse") X(EVEN, "even") \
    X(ODD, "odd")             X(UNDEFINED, "undefined") X(DEFINED, "defined") X(EXISTS, "exists") \
    X(ISSET, "isset")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    TSL_TOKENS(TOKEN_ID) TOKEN_COUNT
};

// The parser's state for the whole program.
typedef struct {
    const FrontendJob *job;
    Theory *theory;
    Map invariants; // By name.
    Map imported;   // Its keys are the sources that have been read.
    int import_depth;
    bool lacks_import; // An import has failed, so unknown names are not reported.
    size_t size;
} ProgramContext;

// The parser's state for one file.
typedef struct {
    ProgramContext *program;
    Map theorems;     // By name.
    Theorem *theorem; // NULL until there is a header or a statement.
    Span extent;      // Of its header and its statements so far.
    Map bindings;     // From the name of a `let` or a local to its expression.
    VEC(Name) binding_names;
    Map named; // Its keys are the theorem's invariants.
    int block_depth;
} ParseContext;

typedef struct {
    Expr *expr;
    Span span;
} Operand;

static inline ParseContext *tsl_parse_context(const Parser *parser) {
    return parser->context;
}

// parser.c

extern const Grammar tsl_grammar;
// If the parser is lost, this skips to the statement after the one that began at `start`.
void tsl_recover(Parser *parser, Token *start);
// These report an error at the operand, unless that follows from another.
PRINTF_LIKE(3) Diagnostic *tsl_reject(Parser *parser, Operand *operand, const char *format, ...);
Expr *tsl_need_number(Parser *parser, Operand operand);
Expr *tsl_need_condition(Parser *parser, Operand operand);
// Returns NULL unless the operand is a numeric invariant.
Invariant *tsl_need_invariant(Parser *parser, Operand operand, const char *user);

Expr *tsl_look_up(Parser *parser, const Token *name);
void tsl_bind(Parser *parser, Name name, Expr *value);
// Whether the name is free for a `let` or an invariant. Reports it if not.
bool tsl_check_new_name(Parser *parser, Token name);
void tsl_check_locals(Parser *parser);
// Warns if a condition that is negated, or has an `else`, tests a local that holds an interval.
void tsl_warn_if_undecidable(Parser *parser, Operand test);
// Whether the expression reads a local that holds an interval, going by the assignments parsed so
// far.
bool tsl_reads_wide_local(const Expr *expr);

// expressions.c

Operand tsl_parse_expression(Parser *parser);
double tsl_parse_number(Parser *parser);

typedef VEC(Operand) Operands;
Operands tsl_parse_arguments(Parser *parser);

#endif
