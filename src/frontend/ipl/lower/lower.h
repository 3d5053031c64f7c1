// From the typed tree to the IR. The program must have no errors, and nothing here reports one.
#ifndef IPL_FRONTEND_IPL_LOWER_LOWER_H
#define IPL_FRONTEND_IPL_LOWER_LOWER_H

#include "frontend/ipl/program.h"

// Fills in the job's module.
void lower_program(Program *program);

#endif
