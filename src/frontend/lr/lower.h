#ifndef IPL_FRONTEND_LR_LOWER_H
#define IPL_FRONTEND_LR_LOWER_H

#include "frontend/frontend.h"
#include "frontend/lr/syntax.h"

// Fills in the job's module from a program that has been checked.
void lr_lower(const FrontendJob *job, Unifier *unifier, Numbers numbers, const Expr *program);

#endif
