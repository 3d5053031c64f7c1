// Parses the main file and all that it imports.
#ifndef IPL_FRONTEND_IPL_IMPORTS_H
#define IPL_FRONTEND_IPL_IMPORTS_H

#include "frontend/ipl/program.h"

// Fills in the program's files and top level. Returns false after an error that would make later
// ones follow from it, as a missing file does.
bool imports_gather(Program *program);

#endif
