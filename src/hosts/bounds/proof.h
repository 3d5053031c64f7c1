// Finds a short proof of a bound or a conflict, and writes it as numbered lines or as JSON.
#ifndef IPL_HOSTS_BOUNDS_PROOF_H
#define IPL_HOSTS_BOUNDS_PROOF_H

#include "hosts/bounds/facts.h"
#include "support/json.h"

typedef struct {
    uint32_t step;
    uint32_t first_premise;
    uint32_t premise_count;
} IplProofLine;

// A proof refers to steps in the solver's log, so it is valid only until the solver is used again.
typedef struct {
    IplProofLine *lines; // In the order of the log.
    size_t count;
    size_t capacity;
    // Indices of steps, each of which has a line. A line's premises come latest first.
    uint32_t *premises;
    size_t premise_count;
    size_t premise_capacity;
} IplProof;

// The solver must have just run the `chosen` theorems on the facts. The proof is of its conflict if
// it has one, and otherwise of what it knows of `invariant`. Other bounds may be lost.
IplProof ipl_proof_find(IplSolver *solver, IplFacts *facts, const uint64_t *chosen,
                        size_t invariant);

// Writes numbered lines. If the solver has a conflict, a last line says what it is.
void ipl_proof_write(IplWriter *out, const IplSolver *solver, const IplFacts *facts,
                     IplProof proof);

// Writes an array with an object for each line.
void ipl_proof_write_json(IplJson *json, const IplSolver *solver, const IplFacts *facts,
                          IplProof proof);

// Writes an object that names the invariant in conflict and the theorems involved.
void ipl_proof_write_conflict_json(IplJson *json, const IplSolver *solver, IplProof proof);

#endif
