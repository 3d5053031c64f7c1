// Finds and parses the files of a program.
#ifndef IPL_FRONTEND_IPL_RESOLVE_FILES_H
#define IPL_FRONTEND_IPL_RESOLVE_FILES_H

#include "frontend/ipl/program.h"

// Fills in the program's files and their imports. Returns them in the order in which they run,
// which is each after those that it imports.
Files resolve_load_files(Program *program);

#endif
