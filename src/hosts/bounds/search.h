// Numerical narrowing, for an invariant that a statement cannot be solved for.
//
// The search puts a trial range in place of the invariant's bounds. Compiled code then says whether
// interval arithmetic refutes the statement over all of it, and is given the next:
//
//     ipl_search_begin(claim, invariant);
//     while (ipl_search_next(is_refuted)) {}
#ifndef IPL_HOSTS_BOUNDS_SEARCH_H
#define IPL_HOSTS_BOUNDS_SEARCH_H

#include <stdbool.h>
#include <stdint.h>

void ipl_search_begin(int64_t claim, int64_t invariant);

// Only the lowest bit of the verdict is defined. Returns false once the bounds have been narrowed.
bool ipl_search_next(uint8_t is_refuted);

#endif
