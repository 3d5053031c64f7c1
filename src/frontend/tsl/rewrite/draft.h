// A block of final statements in the making.
#ifndef IPL_FRONTEND_TSL_REWRITE_DRAFT_H
#define IPL_FRONTEND_TSL_REWRITE_DRAFT_H

#include "base/map.h"
#include "frontend/tsl/theory.h"

typedef struct Draft {
    Arena *arena;
    Theorem *theorem;
    const Statement *origin; // What is being rewritten.
    const struct Draft *outer;
    bool repeats; // It runs more than once, so a local may hold what an earlier run left.
    Block block;
    Map held; // From an expression to the local that this block has put it in.
} Draft;

// For a block within this one, which can use the same locals.
Draft draft_inside(const Draft *outer);

// These take final expressions.
// Returns the expression with a local in place of each choice, and assigns those.
Expr *draft_settle(Draft *draft, Expr *expr);
Statement *draft_add(Draft *draft, StatementKind kind, Expr *target, Expr *value);

// The test must have been settled.
void draft_add_if(Draft *draft, Expr *test, Block then, Block otherwise);

void draft_add_all(Draft *draft, Block block);

Expr *draft_new_local(const Draft *draft);

#endif
