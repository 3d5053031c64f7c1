// `--refute`: tries each theorem, alone, on each row of a file of real graphs.
#ifndef IPL_HOSTS_BOUNDS_REFUTE_H
#define IPL_HOSTS_BOUNDS_REFUTE_H

#include "hosts/bounds/request.h"
#include "ipl.h"

IplStatus ipl_refute(IplSolver *solver, const IplRequest *request);

#endif
