// The Boehm collector, which owns all memory and frees whatever outlives the nursery.
#ifndef IPL_RUNTIME_HEAP_COLLECTOR_H
#define IPL_RUNTIME_HEAP_COLLECTOR_H

#include "runtime/heap/heap.h"

void ipl_collector_start(void *stack_base);
void ipl_collector_start_as_guest(void *stack_base);
void ipl_collector_leave(void);

// The most that the heap may take, in bytes.
size_t ipl_collector_cap(void);

// Counts this much memory outside the heap against the cap, in place of any earlier amount. Returns
// false if the two would not fit together.
bool ipl_collector_set_aside(size_t size);

size_t ipl_collector_limit_growth(size_t size);

// Returns one object or, for a small size, a list of many that is linked through their first words.
// Returns NULL if there is no room. It may run a collection first.
void *ipl_collector_allocate(IplContent content, size_t size, bool wants_many);

void ipl_collector_run(void);
void ipl_collector_run_without_stack(void);

// Whether it has collected since this was last asked.
bool ipl_collector_has_run(void);

// Spaces collections out so that refilling a nursery of this size does not bring on the next.
void ipl_collector_allow_for(size_t nursery_size);

size_t ipl_collector_in_use(void);

// Whether the address is near enough to the heap that it might be inside an object.
bool ipl_collector_might_hold(const void *address);

// The object around `address`. It is empty if there is none, or unless its content is IPL_WORDS.
IplRegion ipl_collector_words_around(void *address);

#endif
