// Makes and inspects formulas whose sorts are known.
#ifndef IPL_FRONTEND_IVY_EXPR_H
#define IPL_FRONTEND_IVY_EXPR_H

#include "frontend/ivy/model.h"

// Works out what an expression takes from its operands: its free variables and its flags.
Expr *ivy_summarise(const Model *model, Expr *expr);

Expr *ivy_not(const Model *model, Expr *formula);
Expr *ivy_and(const Model *model, Span span, Exprs parts);

// The quantifier goes as far in as it can, so that nothing is worked out again for each value of a
// variable that it does not have.
Expr *ivy_exists(const Model *model, Variable *variable, Expr *body);

// Whether it is `<->`, or a conditional between formulas.
static inline bool ivy_chooses_truth(const Expr *expr) {
    return (expr->op == EXPR_EQUAL || expr->op == EXPR_CHOICE) &&
           VEC_LAST(&expr->operands)->sort->kind == SORT_BOOL;
}

// Whether the term's value may be one that no cell of its sort can hold.
bool ivy_may_exceed(const Expr *term);

// Whether it is an `exists` over nat or int that a value beyond the sort's size could satisfy. One
// such as `exists X. X < n & p(X)` is not, if `n` is in the state. The sizes must be known.
bool ivy_is_open_ended(const Expr *formula);

// Whether the variable is never used but as a whole argument of a symbol in the state.
bool ivy_only_indexes(const Expr *expr, const Variable *variable);

// What an arithmetic term does to two ints, before the result is wrapped or clamped.
IrOp ivy_operation(const Expr *term);

// Whether it reads the symbol, be it through definitions. `seen` starts empty.
bool ivy_reads(Arena *arena, const Expr *expr, const Symbol *symbol, Map *seen);

#endif
