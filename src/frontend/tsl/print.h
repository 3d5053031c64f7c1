// Writes expressions and final theorems as TSL.
#ifndef IPL_FRONTEND_TSL_PRINT_H
#define IPL_FRONTEND_TSL_PRINT_H

#include "frontend/tsl/theory.h"

const char *tsl_print_expression(Arena *arena, const Expr *expr);

// The theory must have been rewritten.
const char *tsl_print_theory(Theory *theory);

#endif
