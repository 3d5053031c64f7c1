// The solver's command line.
#ifndef IPL_HOSTS_BOUNDS_REQUEST_H
#define IPL_HOSTS_BOUNDS_REQUEST_H

#include "hosts/bounds/facts.h"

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
} IplRequest;

// Stops the program with a usage error if the words are wrong. NULL ends them.
IplRequest ipl_read_request(const IplSolver *solver, char **words);

void ipl_print_request_help(const IplSolver *solver, const char *program_name);

#endif
