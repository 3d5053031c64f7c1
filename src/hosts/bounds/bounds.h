// The host for theorems about graphs. It schedules them on the facts that it is given, and reports
// the bounds that follow.
#ifndef IPL_HOSTS_BOUNDS_BOUNDS_H
#define IPL_HOSTS_BOUNDS_BOUNDS_H

#include "runtime/program.h"

// Returns the exit status.
int ipl_bounds_host(const IplProgram *program, int argc, char **argv);

#endif
