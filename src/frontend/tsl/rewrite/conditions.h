// Turns a condition into final tests of whether the bounds prove it, and whether they refute it.
#ifndef IPL_FRONTEND_TSL_REWRITE_CONDITIONS_H
#define IPL_FRONTEND_TSL_REWRITE_CONDITIONS_H

#include "frontend/tsl/expr.h"

typedef struct {
    Expr *proved;
    Expr *refuted; // NULL if the condition has two values, and so is refuted unless it is proved.
} Verdict;

Verdict verdict_of(Arena *arena, Expr *condition);

// Whether a comparison or a congruence is false throughout the bounds, even if it has no free
// invariant.
Expr *refutation_of(Arena *arena, Expr *comparison);

#endif
