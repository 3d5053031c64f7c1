// `--refute`: tries each theorem, alone, on each row of a file of real graphs.
#ifndef IPL_RUNTIME_HOSTS_BOUNDS_REFUTE_H
#define IPL_RUNTIME_HOSTS_BOUNDS_REFUTE_H

#include "ipl.h"
#include "runtime/hosts/bounds/request.h"

IplStatus ipl_refute(IplSolver *solver, const IplRequest *request);

#endif
