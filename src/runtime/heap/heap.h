// Allocation. A small object is cut from the front of the region for its size, which compiled code
// does without a call. Regions come from the nursery, and all memory from the Boehm collector.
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
    IPL_WORDS,       // Any of them may be a pointer, and the caller must set them all.
    IPL_BYTES,       // No collection looks inside.
    IPL_NOTED_WORDS, // Only for a large object: see ipl_allocate_noted.
} IplContent;

enum {
    IPL_SMALL_CONTENTS = IPL_BYTES + 1
};

// Room for a whole number of objects.
typedef struct {
    char *next;
    char *end;
} IplRegion;

// By size in granules, less one.
extern IplRegion ipl_regions[IPL_SMALL_CONTENTS][IPL_SMALL_GRANULES];

static inline size_t ipl_granules(size_t words) {
    return words == 0 ? 1 : (words + IPL_GRANULE_WORDS - 1) / IPL_GRANULE_WORDS;
}

// Starts the heap for the calling thread, which becomes the only one that may use it. Objects stay
// alive through the stack below `stack_base` and through the `globals`, but no other static data:
// scanning all of LLVM's at each collection would be slow, and JIT memory would still be missed.
// The same thread may start it again, for another program.
void ipl_heap_start(void *stack_base, void **const *globals, size_t global_count);

// The same in another program's process. Any thread may then use the heap, one at a time and always
// on that same stack, and each ends its turn with ipl_heap_leave.
void ipl_heap_start_as_guest(void *stack_base, void **const *globals, size_t global_count);
void ipl_heap_leave(void);

// Lets the heap grow by only this much more, unless the user has set a cap. Returns the cap.
size_t ipl_heap_limit_growth(size_t size);

// For between jobs that share the heap, when the thread's stack points to nothing that is needed.
// If the last jobs left much behind, this frees it without looking at that stack, where one stale
// word could keep a whole list alive at the cost of every job to come.
void ipl_heap_drop_leftovers(void);

// A static variable of the runtime that points into the heap. This must be static too.
typedef struct IplRoot {
    void *variable;
    struct IplRoot *next;
    bool is_added;
} IplRoot;

// A second call for the same one does nothing.
void ipl_heap_add_root(IplRoot *root);

// Words outside the thread's stack that count as a part of it, such as an interpreter's frames.
typedef struct {
    IplValue *base;
    IplValue *top;
} IplSideStack;

// Its owner keeps `top` up to date for whatever can collect. NULL stands for none.
void ipl_heap_set_side_stack(const IplSideStack *stack);

// Must follow the store of a pointer into an object, unless a local variable has pointed to that
// object ever since it was made. It can collect.
void ipl_heap_note_store(void *object);

// The same for one word of an array or object, which has just been given `value`. Only that word is
// looked at again.
void ipl_heap_note_slot(void *slot, const void *value);

// Must follow a loop that indexes an object and can allocate, unless something else holds the
// object. The C compiler could otherwise keep only an address outside it, such as `items - first`,
// which the collector would not recognise.
static inline void ipl_keep_alive(const void *object) {
    __asm__ volatile("" : : "r"(object) : "memory");
}

// For an object that is large, or whose region is used up. It can collect.
__attribute__((returns_nonnull)) void *ipl_allocate_afresh(IplContent content, size_t granules);

static inline void *ipl_allocate_granules(IplContent content, size_t granules) {
    IplRegion *region = granules <= IPL_SMALL_GRANULES ? &ipl_regions[content][granules - 1] : NULL;
    if (__builtin_expect(!region || region->next == region->end, false))
        return ipl_allocate_afresh(content, granules);
    char *object = region->next;
    region->next += granules * IPL_GRANULE_SIZE;
    return object;
}

// A spare last word is cleared, since what it held before could keep garbage alive.
static inline void *ipl_allocate_inline(size_t words) {
    size_t granules = ipl_granules(words);
    IplValue *object = ipl_allocate_granules(IPL_WORDS, granules);
    for (size_t i = words; i < granules * IPL_GRANULE_WORDS; i++)
        object[i].integer = 0;
    return object;
}

void *ipl_allocate(size_t words);

// For words that get no pointer into the heap without ipl_heap_note_slot. However many they are,
// they then cost a collection of the nursery nothing.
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

// Returns `items`, or a larger copy of them, with room for one more. They may hold no pointers.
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
