// Infers IPL's types, and builds the typed tree. Every error that is the user's has been reported
// by the time this is done, so lowering cannot fail.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECK_H
#define IPL_FRONTEND_IPL_CHECK_CHECK_H

#include "frontend/ipl/program.h"

// Fills in the program's statements and entry, its functions' bodies and its events' layouts.
void check_program(Program *program);

#endif
