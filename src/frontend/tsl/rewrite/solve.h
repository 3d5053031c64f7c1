// Term rewriting: solves an inequality for an invariant that occurs in it once.
#ifndef IPL_FRONTEND_TSL_REWRITE_SOLVE_H
#define IPL_FRONTEND_TSL_REWRITE_SOLVE_H

#include "frontend/tsl/rewrite/draft.h"

typedef enum {
    SOLVED,         // Where every invariant is pinned and the inequality is false, this conflicts.
    SOLVED_IN_PART, // It may be silent there.
    NOT_SOLVED,     // Nothing has been added.
} Solution;

// Adds the bounds that follow for the invariant from `part op limit`. It occurs once in `part`, and
// `limit` is final.
Solution solve(Draft *draft, const Invariant *invariant, Expr *part, ExprOp op, Expr *limit);

#endif
