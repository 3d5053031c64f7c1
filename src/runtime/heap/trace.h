// The mark phase of a minor collection. It finds the live young objects from the roots and the
// remembered set, without scanning the rest of the old generation.
//
// An old object can point to a young one in only two ways. It may have been promoted while it was
// still being initialised. The stack pointed to it then, so everything that the stack points to at
// a promotion is remembered. Or it may have been mutated since, and the write barrier remembered
// it.
#ifndef IPL_RUNTIME_HEAP_TRACE_H
#define IPL_RUNTIME_HEAP_TRACE_H

#include <stddef.h>
#include <stdint.h>

// In bytes.
typedef struct {
    size_t marked;
    size_t remembered; // What had to be scanned in old objects.
} IplTraceCounts;

// Sets the mark bits in the nursery's pages.
IplTraceCounts ipl_trace_nursery(void);

// Adds the object that contains this address to the remembered set.
void ipl_trace_remember(void *address);

// Adds the single word at this address to the remembered set.
void ipl_trace_remember_slot(void *slot);

enum {
    IPL_RECENT_SLOTS = 256
};

// Some of the slots in the remembered set, by address. A program tends to store to the same few.
extern void *ipl_recent_slots[IPL_RECENT_SLOTS];

static inline void **ipl_recent_slot(const void *slot) {
    return &ipl_recent_slots[(uintptr_t)slot / sizeof slot % IPL_RECENT_SLOTS];
}

// Empties the remembered set. Call it when every object has just been promoted.
void ipl_trace_forget(void);

// Remembers all that the stack points to. That must follow a promotion at once, if the next
// minor collection is to trace.
void ipl_trace_remember_stack(void);

#endif
