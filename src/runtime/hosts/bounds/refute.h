// `--refute`: tries each theorem, alone, on each row of a file of real graphs.
#ifndef IPL_RUNTIME_HOSTS_BOUNDS_REFUTE_H
#define IPL_RUNTIME_HOSTS_BOUNDS_REFUTE_H

#include "runtime/hosts/bounds/request.h"

// Returns whether any theorem is refuted.
bool ipl_refute(IplSolver *solver, const IplRequest *request);

#endif
