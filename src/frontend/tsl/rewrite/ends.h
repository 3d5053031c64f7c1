// Boundary analysis: the least and greatest values of an expression, in terms of bounds.
//
// Each occurrence of an invariant is given the end that monotonicity calls for. Where that depends
// on a sign that the ranges leave open, the result chooses between ends when it is worked out.
#ifndef IPL_FRONTEND_TSL_REWRITE_ENDS_H
#define IPL_FRONTEND_TSL_REWRITE_ENDS_H

#include "frontend/tsl/expr.h"

// Returns a final expression. It is undefined wherever the end cannot be given.
Expr *end_of(Arena *arena, Expr *expr, IplSide side);

// A final test of whether the two ends meet.
Expr *pinned(Arena *arena, Expr *expr);

// A final test of a final value against a number. It is settled now if the ranges allow.
Expr *test_of(Arena *arena, Expr *value, ExprOp op, double number);

// Has a large expression worked out once, so that using it often does not copy it.
Expr *compact(Arena *arena, Expr *expr);

// Whether a constant is a whole number that is even, or that is odd.
bool is_even_constant(const Expr *expr);
bool is_odd_constant(const Expr *expr);

#endif
