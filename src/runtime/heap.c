#include "runtime/heap.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// The collector never learns of a second thread, so it takes no locks.
#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_mark.h>

#include "runtime/error.h"
#include "runtime/machine.h"
#include "runtime/text/number.h"

enum {
    // Small enough to stay in the processor's cache, large enough that collections are rare.
    MIN_BYTES_BETWEEN_COLLECTIONS = 1 << 20,
    SMALLEST_HEAP_CAP = 1 << 20,
    // Under stress, the first few hundred allocations each collect. The gaps then widen with the
    // work done and the memory to be marked, so that a large program still ends.
    STRESS_EAGER_ALLOCATIONS = 256,
    STRESS_FREE_BYTES = 256 << 10,
    STRESS_BYTES_PER_ALLOCATION = 64,
};

void *ipl_free_lists[IPL_FREE_LIST_COUNT];

static struct {
    void **const *globals;
    size_t global_count;
    GC_push_other_roots_proc push_stacks;
    const char *stack_base;
    bool under_stress;
    size_t allocations;
    size_t next_forced_collection;
} heap;

static void push_roots(void) {
    for (size_t i = 0; i < heap.global_count; i++)
        GC_push_all_eager((void *)heap.globals[i], (void *)(heap.globals[i] + 1));
    if (heap.push_stacks)
        heap.push_stacks();
}

// Parses a size such as 512M or 2G. Returns 0 for anything else.
static size_t parse_size(const char *text) {
    static const char units[] = "KMGT";
    const char *suffix = text + strspn(text, "0123456789");
    const char *unit = *suffix ? strchr(units, toupper((unsigned char)*suffix)) : NULL;
    int64_t count = 0;
    if (ipl_parse_integer(text, suffix, &count) != IPL_NUMBER_OK || *(unit ? suffix + 1 : suffix))
        return 0;
    size_t multiplier = unit ? (size_t)1 << (10 * (unit - units + 1)) : 1;
    size_t size = 0;
    return __builtin_mul_overflow((size_t)count, multiplier, &size) ? SIZE_MAX : size;
}

// Even with no cap asked for, a greedy program gets an error before the kernel has to kill it.
static size_t heap_cap(void) {
    const char *setting = getenv("IPL_MAX_HEAP");
    if (!setting || !*setting)
        return ipl_available_memory() / 4 * 3;
    size_t cap = parse_size(setting);
    if (cap < SMALLEST_HEAP_CAP)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "IPL_MAX_HEAP must be a size of at least 1M, such as 512M or 2G, not `%s`",
                 setting);
    return cap;
}

static void start_collector(void *stack_base, size_t cap) {
    // With interior pointers, each object would be padded, and a cell would take 32 bytes.
    GC_set_all_interior_pointers(0);
    GC_set_no_dls(1);
    GC_set_markers_count(1);
    GC_set_warn_proc(GC_ignore_warn_proc);
    GC_set_stackbottom(NULL, &(struct GC_stack_base){.mem_base = stack_base});
    GC_init();
    GC_set_max_heap_size(cap);
    GC_set_max_retries(1); // At the cap, collect before giving up.
    GC_set_min_bytes_allocd(MIN_BYTES_BETWEEN_COLLECTIONS);
}

void ipl_heap_start(void *stack_base, void **const *globals, size_t global_count) {
    const char *stress = getenv("IPL_GC_STRESS");
    heap.under_stress = stress && *stress && strcmp(stress, "0") != 0;
    heap.stack_base = stack_base;
    heap.globals = globals;
    heap.global_count = global_count;
    start_collector(stack_base, heap_cap());
    GC_add_roots((void *)ipl_free_lists, (void *)(ipl_free_lists + IPL_FREE_LIST_COUNT));
    heap.push_stacks = GC_get_push_other_roots();
    GC_set_push_other_roots(push_roots);
}

void ipl_heap_add_root(void *variable) {
    GC_add_roots(variable, (char *)variable + sizeof(void *));
}

static void apply_stress(void) {
    if (++heap.allocations < heap.next_forced_collection)
        return;
    GC_gcollect();
    size_t stack_size = (uintptr_t)heap.stack_base - (uintptr_t)__builtin_frame_address(0);
    size_t marked = GC_get_heap_size() - GC_get_free_bytes() + stack_size;
    size_t gap = heap.allocations / STRESS_EAGER_ALLOCATIONS;
    if (marked > STRESS_FREE_BYTES)
        gap += marked / STRESS_BYTES_PER_ALLOCATION;
    heap.next_forced_collection = heap.allocations + gap;
}

static void *or_fail(void *memory) {
    if (!memory)
        ipl_fail_memory();
    return memory;
}

void *ipl_allocate(size_t words) {
    size_t size_class = ipl_size_class(words);
    size_t size = (size_class + 1) * IPL_GRANULE_WORDS * sizeof(IplValue);
    // Stress leaves the free lists empty, so that every allocation comes here.
    if (heap.under_stress)
        apply_stress();
    if (heap.under_stress || size_class >= IPL_FREE_LIST_COUNT)
        return or_fail(GC_malloc(size));
    void *object = ipl_free_lists[size_class];
    if (!object)
        object = or_fail(GC_malloc_many(size));
    ipl_free_lists[size_class] = GC_NEXT(object);
    return object;
}

void *ipl_allocate_bytes(size_t size) {
    if (heap.under_stress)
        apply_stress();
    return or_fail(GC_malloc_atomic(size));
}
