// Memory under the Boehm collector. Small objects come from one free list per size, linked through
// their first word, which compiled code pops without a call.
#ifndef IPL_RUNTIME_HEAP_H
#define IPL_RUNTIME_HEAP_H

#include "runtime/value.h"

enum {
    IPL_GRANULE_WORDS = 2, // The collector hands out memory in steps of 16 bytes.
    IPL_FREE_LIST_COUNT = 8,
};

extern void *ipl_free_lists[IPL_FREE_LIST_COUNT];

// Which free list serves objects of `words` words. Past IPL_FREE_LIST_COUNT none does.
static inline size_t ipl_size_class(size_t words) {
    return words == 0 ? 0 : (words - 1) / IPL_GRANULE_WORDS;
}

// Starts the collector on the calling thread, which becomes the only one that may use it.
// The collector sees the stack below `stack_base` and the `globals`, but no other static data:
// scanning all of LLVM's at each collection would be slow, and JIT memory would still be missed.
void ipl_heap_start(void *stack_base, void **const *globals, size_t global_count);

// Keeps alive whatever a static variable of the runtime points to.
void ipl_heap_add_root(void *variable);

// Allocates memory that may hold pointers. The caller must set every word.
void *ipl_allocate(size_t words);

// Allocates memory that the collector does not look inside.
void *ipl_allocate_bytes(size_t size);

// ipl_allocate, with the common case inline.
static inline void *ipl_allocate_small(size_t words) {
    void **free_list = &ipl_free_lists[ipl_size_class(words)];
    void *object = *free_list;
    if (!object)
        return ipl_allocate(words);
    *free_list = *(void **)object;
    return object;
}

#endif
