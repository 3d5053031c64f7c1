// The host for programs that run their top level and then call one function with the words of the
// command line. Under the JIT and in a binary alike, `main` does nothing but come here.
#ifndef IPL_HOSTS_CALL_CALL_H
#define IPL_HOSTS_CALL_CALL_H

#include "runtime/program.h"

// Returns the exit status.
int ipl_call_host(const IplProgram *program, int argc, char **argv);

#endif
