// From a checked syntax tree to the IR.
#ifndef IPL_FRONTEND_IPL_LOWER_LOWER_H
#define IPL_FRONTEND_IPL_LOWER_LOWER_H

#include "frontend/ipl/program.h"

// The program must have no errors. `entry` may be NULL.
void lower_program(const Program *program, const Symbol *entry);

#endif
