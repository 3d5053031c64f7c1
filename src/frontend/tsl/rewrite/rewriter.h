// What the files of TSL's rewriter share.
#ifndef IPL_FRONTEND_TSL_REWRITE_REWRITER_H
#define IPL_FRONTEND_TSL_REWRITE_REWRITER_H

#include "base/map.h"
#include "frontend/tsl/expr.h"
#include "frontend/tsl/theory.h"

// ends.c

// Returns a final expression for the least or greatest value of `expr` within the bounds. It is
// undefined wherever that end cannot be given.
Expr *tsl_end_of(Arena *arena, Expr *expr, IplSide side);

// Builds a comparison of a value with a number. It is folded if the static ranges decide it, and
// otherwise the value must be final.
Expr *tsl_test_of(Arena *arena, Expr *value, ExprOp op, double number);

// Wraps a large expression in a HOLD, so that each further use does not copy it.
Expr *tsl_compact(Arena *arena, Expr *expr);

// Whether a constant is a whole number that is even, or that is odd.
bool tsl_is_even_constant(const Expr *expr);
bool tsl_is_odd_constant(const Expr *expr);

// A condition is three-valued: the bounds prove it, refute it, or leave it undecided.

typedef struct {
    Expr *proved;
    // NULL if the condition is two-valued, and so is refuted whenever it is not proved.
    Expr *refuted;
} Verdict;

Verdict tsl_verdict_of(Arena *arena, Expr *condition);

// Builds a test that a comparison or a congruence is false throughout the bounds, even if it has no
// free invariant.
Expr *tsl_refutation_of(Arena *arena, Expr *comparison);

// rewrite.c

// A block of final statements that is being built.
typedef struct Draft {
    Arena *arena;
    Theorem *theorem;
    const Statement *origin; // The source statement that is being rewritten.
    const struct Draft *outer;
    bool repeats; // It runs more than once, so a local may hold what an earlier run left.
    Block block;
    Map held; // From an expression to the local that this block has put it in.
} Draft;

// Starts a nested block, which can reuse the outer block's locals.
Draft tsl_draft_inside(const Draft *outer);

// Replaces each CHOOSE and HOLD in a final expression by a local, and appends the assignments of
// those.
Expr *tsl_draft_settle(Draft *draft, Expr *expr);
Statement *tsl_draft_add(Draft *draft, StatementKind kind, Expr *target, Expr *value);

// The test must already have been through tsl_draft_settle.
void tsl_draft_add_if(Draft *draft, Expr *test, Block then, Block otherwise);

void tsl_draft_add_all(Draft *draft, Block block);

// solve.c

typedef enum {
    // Complete: if every invariant is pinned and the inequality is false, the bounds conflict.
    SOLVED,
    SOLVED_IN_PART, // Sound, but it may miss such a point.
    NOT_SOLVED,     // Nothing has been added.
} Solution;

// Adds the bounds that follow for the invariant from `part op limit`. It occurs once in `part`, and
// `limit` is final.
Solution tsl_solve(Draft *draft, const Invariant *invariant, Expr *part, ExprOp op, Expr *limit);

#endif
