// Finds the young objects that are still alive, without looking at the old ones.
//
// An old object points to a young one only if it was still being built when it became old, or has
// been changed in place since. The first kind were on the stack at that time,
// so all that were there are remembered. The second kind are remembered on request.
#ifndef IPL_RUNTIME_HEAP_TRACE_H
#define IPL_RUNTIME_HEAP_TRACE_H

#include <stddef.h>

// In bytes.
typedef struct {
    size_t reached;
    size_t reached_again; // Those of them that the last trace reached too.
} IplTraceCounts;

// Notes in each page of the nursery which objects are reached.
IplTraceCounts ipl_trace_nursery(void);

// Has traces look inside the object at or around this address.
void ipl_trace_remember(void *address);

// Has traces follow the word at this address.
void ipl_trace_remember_slot(void *slot);

// For when every object has just become old.
void ipl_trace_restart(void);

#endif
