// The old generation. The Boehm collector owns all of the heap's memory, and its full, or major,
// collections free whatever has been promoted from the nursery.
#ifndef IPL_RUNTIME_HEAP_COLLECTOR_H
#define IPL_RUNTIME_HEAP_COLLECTOR_H

#include "runtime/heap/heap.h"

// See ipl_heap_start, ipl_heap_start_as_guest and ipl_heap_leave.
void ipl_collector_start(void *stack_base);
void ipl_collector_start_as_guest(void *stack_base);
void ipl_collector_leave(void);

// The most that the heap may take, in bytes.
size_t ipl_collector_cap(void);

// Counts this much memory outside the heap against the cap, in place of any earlier amount. Returns
// false if the two would not fit together.
bool ipl_collector_set_aside(size_t size);

size_t ipl_collector_limit_growth(size_t size);

// Returns one object or, with `wants_many`, a free list of small objects that are linked through
// their first words. Returns NULL if there is no room. It may run a major collection first.
void *ipl_collector_allocate(IplContent content, size_t size, bool wants_many);

void ipl_collector_run(void);
void ipl_collector_run_without_stack(void);

// Whether there has been a major collection since the last call.
bool ipl_collector_has_run(void);

// Spaces major collections far enough apart that refilling a nursery of this size does not trigger
// the next one.
void ipl_collector_allow_for(size_t nursery_size);

size_t ipl_collector_run_count(void);
size_t ipl_collector_size(void);
size_t ipl_collector_in_use(void);

// The start of the object that contains `address`, or NULL if that is outside the heap.
const char *ipl_collector_object_at(const void *address);

// A range of addresses that holds all of the heap, and perhaps more.
IplExtent ipl_collector_bounds(void);

// The extent of the object that contains `address`. It is empty unless there is one, with
// IPL_WORDS.
IplExtent ipl_collector_words_around(void *address);

#endif
