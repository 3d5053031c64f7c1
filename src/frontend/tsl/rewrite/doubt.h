// What must happen when the bounds leave a condition open. Its arms do not run, but for the graph
// itself one of them may assign a local or end the theorem. What follows must not count on either.
#ifndef IPL_FRONTEND_TSL_REWRITE_DOUBT_H
#define IPL_FRONTEND_TSL_REWRITE_DOUBT_H

#include "frontend/tsl/rewrite/draft.h"

typedef struct {
    Expr **locals; // Those that may already have a value, and so must lose it.
    size_t count;
    bool stops;
} Doubt;

// Returns, for each arm of an `if` that is yet to be rewritten, the doubt if its test is left open.
const Doubt *doubts_of(Arena *arena, const Statement *statement);

Block doubt_block(const Draft *draft, Doubt doubt);

#endif
