// A List Routines program as a tree, its types, and the phases that make and use them. Applications
// keep their brackets: `(f a b)` has three parts.
#ifndef IPL_FRONTEND_LR_SYNTAX_H
#define IPL_FRONTEND_LR_SYNTAX_H

#include "frontend/frontend.h"
#include "frontend/lr/primitives.h"
#include "frontend/unify.h"

typedef enum {
    EXPR_NUMBER,
    EXPR_INDEX,
    EXPR_SELF, // `c`
    EXPR_PRIMITIVE,
    EXPR_LAMBDA,
    EXPR_APPLICATION,
    EXPR_ERROR,
} ExprKind;

typedef struct Expr {
    ExprKind kind;
    Span span;
    // How many enclosing lambdas its free variables reach: its greatest free de Bruijn index plus
    // one, or 0.
    size_t reach;
    Term *type; // Set by the checker.
    union {
        int64_t number;
        size_t index;
        const Primitive *primitive;
        struct Expr *body;
        VEC(struct Expr *) parts;
    };
} Expr;

// Types are written as in `(t1 -> bool) -> [t1] -> int`. Every function has one parameter.

// Types share their parts, so one that is small in memory can be vast when written out.
enum {
    LR_TYPE_SIZE_IN_MESSAGE = 200,
    LR_TYPE_SIZE_IN_FULL = 1 << 20,
};

// `int` is the unifier's fallback. Set `unifier` and leave the rest zero.
typedef struct {
    Unifier *unifier;
    const char *at;
    Term *variables[2]; // t1 and t2, if the signature has them.
} Signature;

// Reads a primitive's signature, with new unknowns for its variables.
Term *lr_instantiate(Signature *signature, const char *text);

Term *lr_function_type(Unifier *unifier, Term *parameter, Term *result);

static inline Term *lr_parameter_of(Term *function) {
    return term_resolve(function)->parts[0];
}

static inline Term *lr_result_of(Term *function) {
    return term_resolve(function)->parts[1];
}

// Names unknowns t1, t2 and so on, consistently across all the types that it describes. Leave
// `names` zero.
typedef struct {
    Arena *arena;
    size_t max_size;   // What would go past this becomes "...".
    bool closes_types; // An unknown is shown as int.
    Map names;
} Describer;

const char *lr_describe(Describer *describer, Term *type);

typedef struct {
    Expr *body;   // NULL after an error that leaves the program's structure in doubt.
    bool is_rich; // It uses a primitive or a literal that the core language lacks.
    bool names_nan;
} Parsed;

// `headings` may be NULL. It is given one for the program, `c`, with its inner lambdas as children.
Parsed lr_parse(const Source *source, Arena *arena, Diagnostics *diagnostics, Headings *headings);

// Gives every expression its type. Returns whether the program has had no error at all.
bool lr_check(FrontendJob *job, Unifier *unifier, Numbers numbers, Expr *program);

// Fills in the job's module from a program that has been checked.
void lr_lower(const FrontendJob *job, Unifier *unifier, Numbers numbers, const Expr *program);

#endif
