// From a checked syntax tree to the IR.
#ifndef IPL_FRONTEND_IPL_LOWER_LOWER_H
#define IPL_FRONTEND_IPL_LOWER_LOWER_H

#include "frontend/frontend.h"
#include "frontend/ipl/ast.h"

// The program must have no errors. `entry` may be NULL.
void lower_program(const FrontendJob *job, Unifier *unifier, const Node *program,
                   const Symbol *entry);

#endif
