// How a number that has been worked out becomes a bound. Rounding never costs a true value.
#ifndef IPL_HOSTS_BOUNDS_NARROW_H
#define IPL_HOSTS_BOUNDS_NARROW_H

#include "hosts/bounds/solver.h"

// Makes `value` an end of an invariant. If `is_strict`, the value itself is ruled out too.
void ipl_narrow(IplSolver *solver, size_t slot, double value, bool is_strict, IplCause cause);

// The rest are for compiled code. A value that is not finite is ignored.
IplValue ipl_bounds(void);
void ipl_bounds_narrow(int64_t claim, int64_t slot, int64_t value);
void ipl_bounds_exclude(int64_t claim, int64_t slot, int64_t value);
void ipl_bounds_infinite(int64_t claim, int64_t invariant);

static inline IplCause ipl_claim_cause(int64_t claim) {
    return (IplCause){IPL_BY_THEOREM, ipl_solver->theorem, (uint32_t)claim};
}

#endif
