// Writes a proof, as numbered lines or as JSON.
#ifndef IPL_HOSTS_BOUNDS_EXPLAIN_H
#define IPL_HOSTS_BOUNDS_EXPLAIN_H

#include "hosts/bounds/proof.h"

// If the solver has a conflict, a last line says what it is.
void ipl_explain(IplWriter *out, const IplSolver *solver, const IplFacts *facts, IplProof proof);

// An array with an object for each line.
void ipl_explain_in_json(IplWriter *out, const IplSolver *solver, const IplFacts *facts,
                         IplProof proof);

// An object that names the invariant and the theorems.
void ipl_write_conflict_json(IplWriter *out, const IplSolver *solver, IplProof proof);

#endif
