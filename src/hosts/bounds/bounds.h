// The command line of a compiled collection of theorems, which its modes share.
#ifndef IPL_HOSTS_BOUNDS_BOUNDS_H
#define IPL_HOSTS_BOUNDS_BOUNDS_H

#include "hosts/bounds/facts.h"
#include "ipl.h"

typedef struct {
    bool help;
    bool json;
    bool batch;
    bool explains;
    size_t explained;      // The invariant.
    const char *rows_path; // For --refute.
    IplTheorems chosen;
    IplFacts facts;
    int64_t max_steps; // For each run of the solver.
} IplBoundsRequest;

// `--refute`: tries each theorem, alone, on each row of a file of real graphs.
IplStatus ipl_bounds_refute(IplSolver *solver, const IplBoundsRequest *request);

#endif
