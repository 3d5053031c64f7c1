// A program as a tree. Applications keep their brackets: `(f a b)` has three parts.
#ifndef IPL_FRONTEND_LR_SYNTAX_H
#define IPL_FRONTEND_LR_SYNTAX_H

#include "frontend/lr/primitives/primitives.h"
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
    size_t reach; // How many lambdas out from it is the farthest variable that it uses.
    Term *type;   // Set by the checker.
    union {
        int64_t number;
        size_t index;
        const Primitive *primitive;
        struct Expr *body;
        VEC(struct Expr *) parts;
    };
} Expr;

#endif
