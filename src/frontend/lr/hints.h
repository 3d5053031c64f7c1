// Help for names and variables that do not exist.
#ifndef IPL_FRONTEND_LR_HINTS_H
#define IPL_FRONTEND_LR_HINTS_H

#include "base/diagnostics.h"

#define HINT_LAMBDA "a function is written `(lambda (+ $0 1))`, where `$0` is its parameter"
#define HINT_VARIABLES "`$0` is the nearest lambda's parameter, `$1` the next one out, and so on"

// Says which variables there are inside this many lambdas.
const char *hint_bound_variables(Arena *arena, size_t lambda_count);

// Reports the word as unknown.
void hint_unknown_name(Diagnostics *diagnostics, Span word);

#endif
