// How compiled theorems narrow the bounds: directly, with a value that they have computed, or by a
// numerical search. Either way, rounding never excludes a true value.
#ifndef IPL_HOSTS_BOUNDS_NARROW_H
#define IPL_HOSTS_BOUNDS_NARROW_H

#include <stdbool.h>
#include <stdint.h>

#include "hosts/bounds/solver.h"

// Makes `value` the minimum or maximum of an invariant, with the allowance for rounding. If
// `is_strict`, the value itself is ruled out too.
void ipl_bounds_narrow_end(IplSolver *solver, size_t slot, double value, bool is_strict,
                           IplCause cause);

// Compiled code calls the rest. A value that is not finite is ignored.
IplValue ipl_bounds_object(void);
void ipl_bounds_narrow(int64_t assertion, int64_t slot, int64_t value);
void ipl_bounds_exclude(int64_t assertion, int64_t slot, int64_t value);
void ipl_bounds_infinite(int64_t assertion, int64_t invariant);

// A search narrows an invariant that an assertion cannot be solved for. It puts a trial range in
// place of the invariant's bounds, and compiled code says whether interval arithmetic refutes the
// assertion over all of that range. Compiled code calls ipl_bounds_search_begin once, and then
// ipl_bounds_search_next after each trial until it returns false.

void ipl_bounds_search_begin(int64_t assertion, int64_t invariant);

// Only the lowest bit of `is_refuted` is defined. Returns false once the bounds have been narrowed.
bool ipl_bounds_search_next(uint8_t is_refuted);

#endif
