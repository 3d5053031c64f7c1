// Finds the young objects that are still alive, without looking at the old ones.
//
// Data is immutable, so an old object points to a young one only if it was still being built at the
// last collection, or has been changed in place. The first kind were then on the stack, so all that
// a collection finds there is remembered for the next. The second kind are remembered on request.
#ifndef IPL_RUNTIME_HEAP_TRACE_H
#define IPL_RUNTIME_HEAP_TRACE_H

#include <stddef.h>

// Takes the survivors out of the nursery. Returns how many bytes it had to visit.
size_t ipl_trace_nursery(void);

// Has the next trace look inside the object at or around this address.
void ipl_trace_remember(void *address);

// For when every object has just become old.
void ipl_trace_restart(void);

#endif
