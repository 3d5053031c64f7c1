// Finds the steps behind a bound or a conflict, and leaves out all that is not needed.
#ifndef IPL_HOSTS_BOUNDS_PROOF_H
#define IPL_HOSTS_BOUNDS_PROOF_H

#include "hosts/bounds/facts.h"

typedef struct {
    uint32_t step;
    uint32_t first_premise;
    uint32_t premise_count;
} IplLine;

// Its steps are those of the solver's trail, so it holds only until the solver is used again.
typedef struct {
    IplLine *lines; // In the order of the trail.
    size_t count;
    size_t capacity;
    uint32_t *premises; // Steps that have lines. Those of one line come latest first.
    size_t premise_count;
    size_t premise_capacity;
} IplProof;

// The solver must have just run the `chosen` theorems on the facts. The proof is of its conflict if
// it has one, and otherwise of what it knows of `invariant`. Other bounds may be lost.
IplProof ipl_prove(IplSolver *solver, IplFacts *facts, const uint64_t *chosen, size_t invariant);

#endif
