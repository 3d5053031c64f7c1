// Configures and calls the Boehm collector, through its public interface alone.
// cmake/Collector.cmake checks the version.
#include "runtime/heap/collector.h"

#include <assert.h>
#include <ctype.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// At most one thread is registered with the collector at a time, so it never has another to stop.
#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_inline.h>
#include <gc/gc_mark.h>

#include "runtime/error.h"
#include "runtime/heap/roots.h"
#include "runtime/memory.h"
#include "support/number.h"

enum {
    // A major collection is due once as much has been allocated as survived the last one, and at
    // least MIN_BYTES_BETWEEN_COLLECTIONS.
    DOUBLING_DIVISOR = 2,
    MIN_BYTES_BETWEEN_COLLECTIONS = 2 << 20,
    // A collection is futile if it frees less than this fraction of the heap. After one, this many
    // quarters of what survived may be allocated, and more while that is little.
    FUTILE_SHARE = 4,
    FUTILE_QUARTERS = 7,
    SMALL_HEAP_QUARTERS = 12,
    SMALL_HEAP_SIZE = 24 << 20,
    SMALLEST_HEAP_CAP = 1 << 20,
    HUGE_PAGE_SIZE = 2 << 20,
    // A heap is large past this fraction of its cap, or past this size.
    LARGE_HEAP_SHARE = 16,
    LARGE_HEAP_SIZE = 64 << 20,
};

int64_t ipl_heap_is_large;

static size_t cap;
static GC_push_other_roots_proc push_stacks; // NULL while stacks are not to be scanned.

// Boehm's object kind for each content. Noted words get a new kind, which it scans like the normal
// one, so that a minor collection can tell the two apart.
static int kinds[] = {[IPL_WORDS] = GC_I_NORMAL, [IPL_BYTES] = GC_I_PTRFREE, [IPL_NOTED_WORDS] = 0};

// What decides the spacing of major collections, in bytes.
static struct {
    size_t nursery_size;
    size_t allowance; // For a heap that is only growing.
    size_t in_use;    // After the last collection.
} pace;

// A guest's thread is registered only once it needs the collector, which most short calls do not.
static struct {
    void *stack_base; // NULL unless this is a guest.
    bool is_registered;
} guest;

static void push_words(void **start, void **end) {
    GC_push_all_eager((void *)start, (void *)end);
}

static void push_roots(void) {
    ipl_visit_variables(push_words);
    ipl_visit_side_stack(push_words);
    if (push_stacks)
        push_stacks();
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

static const char *cap_setting(void) {
    const char *setting = getenv("IPL_MAX_HEAP");
    return setting && *setting ? setting : NULL;
}

// Even with no cap asked for, a greedy program gets an error before the kernel has to kill it.
static size_t choose_cap(void) {
    const char *setting = cap_setting();
    size_t asked = setting ? parse_size(setting) : SIZE_MAX;
    if (asked < SMALLEST_HEAP_CAP)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "IPL_MAX_HEAP must be a size of at least 1M, such as 512M or 2G, not `%s`",
                 setting);
    size_t chosen = asked < ipl_memory_limit() ? asked : ipl_heap_budget();
    return chosen > SMALLEST_HEAP_CAP ? chosen : SMALLEST_HEAP_CAP;
}

size_t ipl_collector_cap(void) {
    return cap;
}

bool ipl_collector_set_aside(size_t size) {
    if (size >= cap || GC_get_heap_size() > cap - size)
        return false;
    GC_set_max_heap_size(cap - size);
    return true;
}

// Huge pages spare a growing heap most of its page faults. A small heap would not fill one.
static void ask_for_huge_pages(GC_word heap_size) {
    if (heap_size < 2 * (size_t)HUGE_PAGE_SIZE)
        return;
    char *start = GC_least_plausible_heap_addr;
    start -= (uintptr_t)start % HUGE_PAGE_SIZE;
    madvise(start, (size_t)((char *)GC_greatest_plausible_heap_addr - start), MADV_HUGEPAGE);
}

// The build redirects every call of `getenv` here, to hide the collector's GC_* settings from it.
// cmake/Collector.cmake says why.
char *ipl_real_getenv(const char *name) __asm__("__real_getenv");
char *ipl_getenv(const char *name) __asm__("__wrap_getenv");

char *ipl_getenv(const char *name) {
    return strncmp(name, "GC_", strlen("GC_")) == 0 ? NULL : ipl_real_getenv(name);
}

// GC_init installs handlers for two signals, with which it would stop other threads. One of them is
// SIGXCPU, which enforces the limit on processor time, so the earlier handlers are restored.
static void initialise_without_signals(void) {
    struct sigaction suspend;
    struct sigaction restart;
    sigset_t blocked;
    sigaction(GC_get_suspend_signal(), NULL, &suspend);
    sigaction(GC_get_thr_restart_signal(), NULL, &restart);
    pthread_sigmask(SIG_SETMASK, NULL, &blocked);
    GC_init();
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
    sigaction(GC_get_suspend_signal(), &suspend, NULL);
    sigaction(GC_get_thr_restart_signal(), &restart, NULL);
}

void ipl_collector_start(void *stack_base) {
    cap = choose_cap();
    GC_set_stackbottom(NULL, &(struct GC_stack_base){.mem_base = stack_base});
    if (GC_is_init_called())
        return;
    // With interior pointers, each object would be padded, and a cell would take 32 bytes.
    GC_set_all_interior_pointers(0);
    GC_set_no_dls(1);
    GC_set_markers_count(1);
    GC_set_warn_proc(GC_ignore_warn_proc);
    initialise_without_signals();
    for (size_t tag = 1; tag < IPL_GRANULE_SIZE; tag++) // See runtime/values/variant.h.
        GC_register_displacement(tag);
    kinds[IPL_NOTED_WORDS] = (int)GC_new_kind(GC_new_free_list(), GC_DS_LENGTH, true, true);
    GC_set_max_heap_size(cap);
    GC_set_free_space_divisor(DOUBLING_DIVISOR);
    ipl_collector_allow_for(0);
    GC_set_on_heap_resize(ask_for_huge_pages);
    push_stacks = GC_get_push_other_roots();
    GC_set_push_other_roots(push_roots);
}

// A guest does not ask for huge pages, since the range would cover the host program's memory too.
void ipl_collector_start_as_guest(void *stack_base) {
    assert(stack_base);
    GC_set_handle_fork(0);
    ipl_collector_start(stack_base);
    GC_set_on_heap_resize(NULL);
    GC_allow_register_threads();
    GC_unregister_my_thread();
    guest.stack_base = stack_base;
}

// Registers a guest's thread. That allocates, and a collection at that moment would miss the
// thread's stack, so collection is disabled meanwhile.
static void enter(void) {
    if (!guest.stack_base || guest.is_registered)
        return;
    GC_disable();
    GC_register_my_thread(&(struct GC_stack_base){.mem_base = guest.stack_base});
    GC_enable();
    guest.is_registered = true;
}

void ipl_collector_leave(void) {
    if (guest.is_registered)
        GC_unregister_my_thread();
    guest.is_registered = false;
}

size_t ipl_collector_limit_growth(size_t size) {
    if (!cap_setting() && GC_get_heap_size() + size < cap)
        cap = GC_get_heap_size() + size;
    GC_set_max_heap_size(cap);
    return cap;
}

static void *try_allocating(IplContent content, size_t size, bool wants_many) {
    int kind = kinds[content];
    if (!wants_many)
        return GC_generic_malloc(size, kind);
    void *list = NULL;
    GC_generic_malloc_many(size, kind, &list);
    return list;
}

// At the cap, Boehm fails an allocation even if a collection would free enough, so one is forced.
void *ipl_collector_allocate(IplContent content, size_t size, bool wants_many) {
    assert(cap > 0); // The heap has been started.
    enter();
    void *memory = try_allocating(content, size, wants_many);
    if (!memory) {
        GC_gcollect();
        memory = try_allocating(content, size, wants_many);
    }
    size_t heap_size = GC_get_heap_size();
    ipl_heap_is_large = heap_size > cap / LARGE_HEAP_SHARE || heap_size > LARGE_HEAP_SIZE;
    return memory;
}

void ipl_collector_run(void) {
    enter();
    GC_gcollect();
}

void ipl_collector_run_without_stack(void) {
    assert(push_stacks);
    GC_push_other_roots_proc usual = push_stacks;
    push_stacks = NULL;
    ipl_collector_run();
    push_stacks = usual;
}

static void set_pace(void) {
    size_t least = MIN_BYTES_BETWEEN_COLLECTIONS + 2 * pace.nursery_size;
    GC_set_min_bytes_allocd(least > pace.allowance ? least : pace.allowance);
}

static void add_size(void *object, size_t size, void *total) {
    (void)object;
    *(size_t *)total += size;
}

static void *add_live_sizes(void *total) {
    GC_enumerate_reachable_objects_inner(add_size, total);
    return NULL;
}

// After a futile collection the program is building something, and the next would most likely be as
// futile. Counting the survivors takes time, so it is done only if the heap has grown by half.
static void review_collection(void) {
    size_t in_use = ipl_collector_in_use();
    size_t live = 0;
    if (in_use > pace.in_use + pace.in_use / 2)
        GC_call_with_alloc_lock(add_live_sizes, &live);
    size_t size = GC_get_heap_size();
    size_t quarters = live < SMALL_HEAP_SIZE ? SMALL_HEAP_QUARTERS : FUTILE_QUARTERS;
    pace.allowance = live >= size - size / FUTILE_SHARE ? live / 4 * quarters : 0;
    pace.in_use = in_use;
    set_pace();
}

bool ipl_collector_has_run(void) {
    static GC_word last_count;
    if (last_count == GC_get_gc_no())
        return false;
    last_count = GC_get_gc_no();
    review_collection();
    return true;
}

void ipl_collector_allow_for(size_t nursery_size) {
    pace.nursery_size = nursery_size;
    set_pace();
}

size_t ipl_collector_run_count(void) {
    return GC_get_gc_no();
}

size_t ipl_collector_size(void) {
    return GC_get_heap_size();
}

const char *ipl_collector_object_at(const void *address) {
    union {
        const void *given;
        void *wanted; // Boehm only reads, though its signature does not say so.
    } pointer = {address};
    return GC_base(pointer.wanted);
}

size_t ipl_collector_in_use(void) {
    return GC_get_heap_size() - GC_get_free_bytes();
}

IplExtent ipl_collector_bounds(void) {
    if ((uintptr_t)GC_greatest_plausible_heap_addr < (uintptr_t)GC_least_plausible_heap_addr)
        return (IplExtent){0};
    return (IplExtent){GC_least_plausible_heap_addr, GC_greatest_plausible_heap_addr};
}

IplExtent ipl_collector_words_around(void *address) {
    char *object = GC_base(address);
    size_t size = 0;
    if (!object || GC_get_kind_and_size(object, &size) != GC_I_NORMAL)
        return (IplExtent){0};
    return (IplExtent){object, object + size};
}
