#ifndef IPL_FRONTEND_LR_CHECK_H
#define IPL_FRONTEND_LR_CHECK_H

#include "frontend/frontend.h"
#include "frontend/lr/syntax.h"

// Gives every expression its type. Returns whether the program has had no error at all.
bool lr_check(FrontendJob *job, Unifier *unifier, Numbers numbers, Expr *program);

#endif
