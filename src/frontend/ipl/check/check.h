// Resolves names and infers types, writing both into the syntax tree.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECK_H
#define IPL_FRONTEND_IPL_CHECK_CHECK_H

#include "frontend/frontend.h"
#include "frontend/ipl/ast.h"

// Returns the function to call after the top level has run, or NULL.
const Symbol *check_program(FrontendJob *job, Names *names, Unifier *unifier, Node *program);

#endif
