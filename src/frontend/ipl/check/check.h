// Resolves IPL's names and infers its types, writing both into the syntax tree.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECK_H
#define IPL_FRONTEND_IPL_CHECK_CHECK_H

#include "frontend/ipl/program.h"

// Returns the function to call after the top level, or NULL.
const Symbol *check_program(Program *program);

#endif
