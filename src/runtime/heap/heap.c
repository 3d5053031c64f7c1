// The slow path of allocation, which decides when the nursery is collected.
#include "runtime/heap/heap.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/collector.h"
#include "runtime/heap/nursery.h"
#include "runtime/heap/roots.h"
#include "runtime/heap/trace.h"
#include "runtime/stack.h"

// The interval is how much is allocated between collections of the nursery. A short one stays in
// the processor's cache, and a long one gives objects time to die. It doubles when a collection
// has had to visit more than a sixteenth as much, and halves when that was under a sixty-fourth.
enum {
    SHORTEST_INTERVAL = 256 << 10,
    LONGEST_INTERVAL = 4 << 20,
    // It may be longer, up to this share of a large heap, or twice a deep stack.
    HEAP_SHARE = 32,
    COSTLY_SHARE = 16,
    CHEAP_SHARE = 64,
    KEPT_SHARE = 4, // Survivors of more than this share of it are promoted at once.
};

// Under stress, the first few hundred allocations each collect. The gaps then widen with the work
// done and the memory to be marked, so that a large program still ends.
enum {
    STRESS_EAGER_ALLOCATIONS = 256,
    STRESS_FREE_BYTES = 256 << 10,
    STRESS_BYTES_PER_ALLOCATION = 64,
    STRESS_FULL_SHARE = 7, // One collection in this many is the collector's.
};

// More than small jobs leave between two of the collector's own runs.
enum {
    MAX_LEFTOVERS = 4 << 20
};

IplRegion ipl_regions[IPL_SMALL_CONTENTS][IPL_SMALL_GRANULES];

static size_t interval = SHORTEST_INTERVAL;
static size_t allocated; // Since the last collection.
static bool has_run_out;

static struct {
    bool is_on;
    size_t allocations;
    size_t collections;
    size_t next_collection;
} stress;

static void prepare(void *stack_base, void **const *globals, size_t global_count) {
    const char *setting = getenv("IPL_GC_STRESS");
    stress.is_on = setting && *setting && strcmp(setting, "0") != 0;
    ipl_roots_start(stack_base, globals, global_count);
}

void ipl_heap_start(void *stack_base, void **const *globals, size_t global_count) {
    prepare(stack_base, globals, global_count);
    ipl_collector_start(stack_base);
}

void ipl_heap_start_as_guest(void *stack_base, void **const *globals, size_t global_count) {
    prepare(stack_base, globals, global_count);
    ipl_collector_start_as_guest(stack_base);
}

void ipl_heap_leave(void) {
    ipl_collector_leave();
}

static void begin_interval(void) {
    memset(ipl_regions, 0, sizeof ipl_regions);
    allocated = 0;
}

// The collector knows nothing of the nursery, and takes its unused room back as garbage.
static void follow_collector(void) {
    if (!ipl_collector_has_run())
        return;
    begin_interval();
    ipl_nursery_abandon();
    ipl_trace_restart();
}

size_t ipl_heap_limit_growth(size_t size) {
    return ipl_collector_limit_growth(size);
}

void ipl_heap_drop_leftovers(void) {
    static size_t lasting;
    if (!has_run_out && !stress.is_on && ipl_collector_in_use() <= lasting + MAX_LEFTOVERS)
        return;
    ipl_wipe_dead_frames();
    ipl_collector_run_without_stack();
    follow_collector();
    lasting = ipl_collector_in_use();
    has_run_out = false;
    interval = SHORTEST_INTERVAL;
}

static size_t next_interval(size_t visited) {
    if (visited < interval / CHEAP_SHARE && interval > SHORTEST_INTERVAL)
        return interval / 2;
    bool may_grow = interval < LONGEST_INTERVAL || interval < ipl_collector_in_use() / HEAP_SHARE ||
                    interval < 2 * ipl_stack_size();
    return visited > interval / COSTLY_SHARE && may_grow ? 2 * interval : interval;
}

// Survivors stay young while they are few and keep changing, since most will then die soon.
static void collect_nursery(void) {
    begin_interval();
    IplTraceCounts counts = ipl_trace_nursery();
    bool promotes =
        counts.reached > interval / KEPT_SHARE || 2 * counts.reached_again >= counts.reached;
    ipl_nursery_recycle(promotes);
    if (promotes)
        ipl_trace_restart();
    interval = next_interval(counts.reached + ipl_stack_size());
    ipl_collector_allow_for(interval);
}

static void apply_stress(void) {
    if (++stress.allocations < stress.next_collection)
        return;
    if (++stress.collections % STRESS_FULL_SHARE == 0)
        ipl_collector_run();
    else
        collect_nursery();
    follow_collector();
    size_t marked = ipl_collector_in_use() + ipl_stack_size();
    stress.next_collection = stress.allocations + stress.allocations / STRESS_EAGER_ALLOCATIONS;
    if (marked > STRESS_FREE_BYTES)
        stress.next_collection += marked / STRESS_BYTES_PER_ALLOCATION;
}

// Running out of memory is an error that a host may survive, so the nursery is put right first.
static void *take_from_collector(IplContent content, size_t size, bool wants_many) {
    void *memory = ipl_collector_allocate(content, size, wants_many);
    follow_collector();
    has_run_out |= !memory;
    if (!memory)
        ipl_fail_memory();
    return memory;
}

// It is old from the start, and is about to be filled with pointers to the young.
static void *allocate_large(IplContent content, size_t size) {
    void *object = take_from_collector(content, size, false);
    if (content == IPL_WORDS) {
        ipl_trace_remember(object);
        allocated += size;
    }
    return object;
}

// Stress gives a region room for one object only, so that every allocation comes here.
static void *allocate_small(IplContent content, size_t granules) {
    size_t size = granules * IPL_GRANULE_SIZE;
    IplRegion room;
    while (!ipl_nursery_find_room(content, granules, stress.is_on, &room))
        ipl_nursery_adopt(content, granules, take_from_collector(content, size, true));
    allocated += (size_t)(room.end - room.next);
    ipl_regions[content][granules - 1] = (IplRegion){room.next + size, room.end};
    return room.next;
}

void *ipl_allocate_afresh(IplContent content, size_t granules) {
    if (stress.is_on)
        apply_stress();
    if (allocated >= interval)
        collect_nursery();
    return granules > IPL_SMALL_GRANULES ? allocate_large(content, granules * IPL_GRANULE_SIZE)
                                         : allocate_small(content, granules);
}

void *ipl_allocate(size_t words) {
    return ipl_allocate_inline(words);
}

void *ipl_allocate_noted(size_t words) {
    size_t granules = ipl_granules(words);
    return granules <= IPL_SMALL_GRANULES ? ipl_allocate_inline(words)
                                          : ipl_allocate_afresh(IPL_NOTED_WORDS, granules);
}

// A note counts as an allocation, or a program that only stores could pile them up without end.
static void count_note(void) {
    allocated += sizeof(void *);
    if (allocated >= 2 * interval)
        collect_nursery();
}

void ipl_heap_note_store(void *object) {
    if (ipl_nursery_holds(object))
        return;
    ipl_trace_remember(object);
    count_note();
}

void ipl_heap_note_slot(void *slot, const void *value) {
    if (!ipl_nursery_holds(value) || ipl_nursery_holds(slot))
        return;
    ipl_trace_remember_slot(slot);
    count_note();
}
