// Allocation, and the interface of the generational heap.
//
// Small objects start in the nursery, the young generation (nursery.h), and are freed by minor
// collections (trace.h). The Boehm collector is the old generation, and supplies all the memory
// (collector.h). No object ever moves. Allocation bumps a pointer through the current free run for
// the object's size class, or else pops a free list. Compiled code does both by itself.
#ifndef IPL_RUNTIME_HEAP_HEAP_H
#define IPL_RUNTIME_HEAP_HEAP_H

#include <string.h>

#include "runtime/values/value.h"

enum {
    IPL_GRANULE_WORDS = 2, // The collector hands out memory in steps of 16 bytes.
    IPL_GRANULE_SIZE = IPL_GRANULE_WORDS * sizeof(IplValue),
    IPL_SMALL_GRANULES = 16, // The size of the largest small object.
};

typedef enum {
    IPL_WORDS,       // Any may be a pointer, so the caller must set them all.
    IPL_BYTES,       // Never scanned for pointers.
    IPL_NOTED_WORDS, // Only for a large object: see ipl_allocate_noted.
} IplContent;

enum {
    IPL_SMALL_CONTENTS = IPL_BYTES + 1
};

// The free memory that a size class is allocating from. Where old objects break a page into short
// runs, its free objects are linked instead, since the end of each run costs a mispredicted branch.
typedef struct {
    char *next; // A run that holds a whole number of objects.
    char *end;
    void *loose; // Objects that are linked through their first words.
} IplRegion;

// They are indexed by content, and by size in granules less one.
extern IplRegion ipl_regions[IPL_SMALL_CONTENTS][IPL_SMALL_GRANULES];

// Nonzero once the heap has outgrown a small share of its cap. Code that is built with `-g` then
// stops keeping the values of dead variables, so what it has kept is at most that share.
extern int64_t ipl_heap_is_large;

// The addresses from `start` up to, but not including, `end`.
typedef struct {
    char *start;
    char *end;
} IplExtent;

static inline size_t ipl_granules(size_t words) {
    return words == 0 ? 1 : (words + IPL_GRANULE_WORDS - 1) / IPL_GRANULE_WORDS;
}

// Starts the heap for the calling thread, which becomes the only one that may use it. The roots are
// the stack below `stack_base` and the `globals`. Other static data is not scanned: LLVM's would
// make each collection slow, and JIT memory would still be missed. The same thread may start the
// heap again, for another program.
void ipl_heap_start(void *stack_base, void **const *globals, size_t global_count);

// Starts the heap as a guest: a library in another program's process. Any thread may then use the
// heap, one at a time and always on the same stack, and each ends its turn with ipl_heap_leave.
void ipl_heap_start_as_guest(void *stack_base, void **const *globals, size_t global_count);
void ipl_heap_leave(void);

// Lets the heap grow by only this much more, unless the user has set a cap. Returns the cap.
size_t ipl_heap_limit_growth(size_t size);

// Frees the garbage of earlier jobs, such as the lines of a batch, if they left much. Call it
// between jobs, when the thread's stack points to nothing that is needed. The stack is not scanned,
// since one stale word there could keep a whole list alive and slow every later job.
void ipl_heap_drop_leftovers(void);

// Registers a static variable of the runtime as a root. The IplRoot must be static too.
typedef struct IplRoot {
    void *variable;
    struct IplRoot *next;
    bool is_added;
} IplRoot;

// Adding the same root again does nothing.
void ipl_heap_add_root(IplRoot *root);

// Receives conservative roots: each word may be a pointer, even an interior one, or may be anything
// else.
typedef void IplRootVisitor(void **start, void **end);

// Memory that is scanned as if it were part of the thread's stack, such as the evaluator's frames.
typedef struct IplSideStack {
    IplValue *base;
    IplValue *top;
    // Visits just the words that are still needed. If this is NULL, all of them are.
    void (*visit_live)(struct IplSideStack *stack, IplRootVisitor *visit);
} IplSideStack;

// The stack's owner must update `top` before anything that can collect. NULL removes the side
// stack.
void ipl_heap_set_side_stack(IplSideStack *stack);

// The write barrier. It must follow the store of a pointer into an object, unless a local variable
// has pointed to that object ever since it was allocated. It can collect.
void ipl_heap_note_store(void *object);

// The write barrier for one slot of an array or object, in which `value` has just been stored. Only
// that slot joins the remembered set, so a minor collection does not rescan a large array.
void ipl_heap_note_slot(void *slot, const void *value);

// Must follow a loop that indexes an object and can allocate, unless something else holds the
// object. The C compiler could otherwise keep only an address outside it, such as `items - first`,
// which the collector would not recognise.
static inline void ipl_keep_alive(const void *object) {
    __asm__ volatile("" : : "r"(object) : "memory");
}

// The slow path, for a large object or an exhausted run. It can collect.
__attribute__((returns_nonnull)) void *ipl_allocate_afresh(IplContent content, size_t granules);

static inline void *ipl_allocate_granules(IplContent content, size_t granules) {
    IplRegion *region = granules <= IPL_SMALL_GRANULES ? &ipl_regions[content][granules - 1] : NULL;
    if (__builtin_expect(!region || region->next == region->end, false))
        return ipl_allocate_afresh(content, granules);
    char *object = region->next;
    region->next += granules * IPL_GRANULE_SIZE;
    return object;
}

// A padding word at the end is cleared, since a stale pointer there could keep garbage alive.
static inline void *ipl_allocate_inline(size_t words) {
    size_t granules = ipl_granules(words);
    IplValue *object = ipl_allocate_granules(IPL_WORDS, granules);
    if (words == 0)
        object[0].integer = 0;
    object[granules * IPL_GRANULE_WORDS - 1].integer = 0;
    return object;
}

void *ipl_allocate(size_t words);

// Allocates words of which none will be a pointer.
void *ipl_allocate_scalars(size_t words);

// Allocates words in which every store of a pointer will be followed by ipl_heap_note_slot. A minor
// collection then never scans the object as a whole, however large it is.
void *ipl_allocate_noted(size_t words);

static inline void *ipl_allocate_bytes(size_t size) {
    return ipl_allocate_granules(IPL_BYTES, size == 0 ? 1 : (size - 1) / IPL_GRANULE_SIZE + 1);
}

static inline void *ipl_allocate_zeros(size_t size) {
    return memset(ipl_allocate_bytes(size), 0, size);
}

// For an object whose words may be left unset for a while.
static inline void *ipl_allocate_cleared(size_t words) {
    return memset(ipl_allocate_inline(words), 0, words * sizeof(IplValue));
}

// Returns `items`, or a larger copy, with room for one more item. The items must hold no pointers.
static inline void *ipl_reserve_bytes(void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    void *larger = ipl_allocate_bytes(2 * (count + 1) * size);
    *capacity = 2 * (count + 1);
    return count > 0 ? memcpy(larger, items, count * size) : larger;
}

// For a struct with `items`, `count` and `capacity`.
#define IPL_PUSH(vec, item)                                                                        \
    do {                                                                                           \
        (vec)->items =                                                                             \
            ipl_reserve_bytes((vec)->items, (vec)->count, &(vec)->capacity, sizeof *(vec)->items); \
        (vec)->items[(vec)->count++] = (item);                                                     \
    } while (0)

#endif
