// Turns the declarations of a protocol into the records, variables and functions that the checker
// knows. What is left of the protocol is `send`, and the program's list of events.
#ifndef IPL_FRONTEND_IPL_PROTOCOL_PROTOCOL_H
#define IPL_FRONTEND_IPL_PROTOCOL_PROTOCOL_H

#include "frontend/ipl/program.h"

// Returns false after an error that would make later ones follow from it.
bool protocol_expand(Program *program);

#endif
