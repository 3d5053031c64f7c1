// The slow path of allocation, the write barrier, and the policy for minor collections: when one
// runs, and whether it promotes its survivors to the old generation.
#include "runtime/heap/heap.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/collector.h"
#include "runtime/heap/nursery.h"
#include "runtime/heap/roots.h"
#include "runtime/heap/trace.h"
#include "runtime/stack.h"
#include "support/writer.h"

// The interval is the number of bytes allocated between minor collections. A short one keeps the
// nursery in the processor's cache, and a long one gives objects time to die. It doubles after a
// collection that scanned more than 1/COSTLY_SHARE of it, and halves after one that scanned less
// than 1/CHEAP_SHARE.
enum {
    SHORTEST_INTERVAL = 256 << 10,
    LONGEST_INTERVAL = 4 << 20,
    // The interval may exceed that, up to this fraction of the heap or twice the stack's depth.
    HEAP_SHARE = 32,
    COSTLY_SHARE = 16,
    CHEAP_SHARE = 64,
};

// What becomes of the survivors of a minor collection.
enum {
    KEPT_SHARE = 4,          // Those beyond this fraction of the interval are promoted at once.
    TRIFLING_SIZE = 4 << 10, // Fewer than this cost less to mark again than to leave in the way.
    TRICKLE_PERCENT = 70,    // If this many survive a second time, the interval may shrink.
    LASTING_PERCENT = 90,    // If this many do, they are promoted at once,
    TEST_SHARE = 16,         // except by one collection in this many.
    WASTED_SHARE = 4,        // A collection that frees less than this fraction was futile.
    MAX_BLIND_PROMOTIONS = 4,
};

// With IPL_GC_STRESS, each of the first few hundred allocations runs a collection. The gaps then
// widen with the number of allocations and the memory to be marked, so that a large program still
// ends.
enum {
    STRESS_EAGER_ALLOCATIONS = 256,
    STRESS_FREE_BYTES = 256 << 10,
    STRESS_BYTES_PER_ALLOCATION = 64,
    STRESS_FULL_SHARE = 7, // One collection in this many is a major one.
};

// Leftover garbage up to this size is not worth a collection: small jobs leave less than this
// between two of the major collections that run anyway.
enum {
    MAX_LEFTOVERS = 4 << 20
};

IplRegion ipl_regions[IPL_SMALL_CONTENTS][IPL_SMALL_GRANULES];

static size_t interval = SHORTEST_INTERVAL;
static size_t allocated; // Since the last collection.
static bool has_run_out;

static struct {
    size_t kept;            // The size of those that the last collection left young.
    size_t lasting_percent; // How many survived again, when some were last left young.
    size_t untested;        // How many collections have found them lasting.
} survivors;

static struct {
    size_t streak; // How many collections in a row were not worth their time.
    size_t left;   // How many intervals are still to end in promote_all.
} blind;

static struct {
    bool is_on;
    size_t allocations;
    size_t collections;
    size_t next_collection;
} stress;

static char *resize_on_heap(IplWriter *writer, size_t capacity) {
    char *bytes = ipl_allocate_bytes(capacity);
    return writer->size > 0 ? memcpy(bytes, writer->bytes, writer->size) : bytes;
}

static void prepare(void *stack_base, void **const *globals, size_t global_count) {
    static const IplBacking on_heap = {.resize = resize_on_heap};
    ipl_default_backing = &on_heap;
    assert(stack_base && (globals || global_count == 0));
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

// Nothing needs remembering while the next collection is to promote everything.
static void restart_remembering(void) {
    ipl_trace_forget();
    if (blind.left == 0)
        ipl_trace_remember_stack();
}

// Makes every object old, dead or alive, and leaves the dead to a major collection.
static void promote_all(void) {
    begin_interval();
    survivors.kept = 0;
    ipl_nursery_abandon();
    restart_remembering();
}

// Resets the nursery after a major collection. Boehm knows nothing of the nursery, so it has
// reclaimed the free room there as garbage, and every surviving object now counts as old.
static void follow_collector(void) {
    if (ipl_collector_has_run())
        promote_all();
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

// While a program builds something large, marking finds next to no garbage. So after each such
// collection in a row, one more interval than before ends without marking.
static void plan_blind_promotions(bool was_futile) {
    blind.left = was_futile ? blind.streak : 0;
    blind.streak = was_futile ? blind.streak + (blind.streak < MAX_BLIND_PROMOTIONS) : 0;
}

// Survivors stay young while they are few and mostly new since the last collection, because most of
// those will die soon. If they have lately proved lasting, they stay only now and then, as a test.
// The remembered set is kept until a promotion, so a growing set brings that on.
static bool should_promote(size_t marked, size_t marked_again, size_t backlog) {
    if (marked + backlog < TRIFLING_SIZE && !stress.is_on)
        return false;
    if (marked + backlog > interval / KEPT_SHARE || 2 * marked_again + backlog >= marked)
        return true;
    return survivors.lasting_percent >= LASTING_PERCENT && ++survivors.untested % TEST_SHARE != 0;
}

// The part of the marking that a longer interval might have spared. A trickle of lasting objects
// must be marked whatever the interval, so it is no reason to let the nursery outgrow the cache.
static size_t avoidable_part(size_t marked, size_t marked_again) {
    size_t fresh = marked - marked_again;
    bool is_trickle =
        fresh <= interval / KEPT_SHARE && survivors.lasting_percent >= TRICKLE_PERCENT;
    return is_trickle ? fresh / 100 * (100 - survivors.lasting_percent) : marked;
}

static void trace_and_sweep(void) {
    size_t used = allocated;
    begin_interval();
    IplTraceCounts counts = ipl_trace_nursery();
    size_t again = survivors.kept > 0 ? ipl_nursery_marked_again() : 0;
    if (survivors.kept > 0)
        survivors.lasting_percent = 100 * again / survivors.kept;
    plan_blind_promotions(used >= interval && counts.marked - again > used - used / WASTED_SHARE);
    bool promotes = should_promote(counts.marked, again, counts.remembered);
    survivors.kept = promotes ? 0 : counts.marked;
    ipl_nursery_recycle(promotes);
    if (promotes)
        restart_remembering();
    size_t visited = avoidable_part(counts.marked, again) + counts.remembered + ipl_stack_size();
    interval = next_interval(visited);
    ipl_collector_allow_for(interval);
}

// Runs a minor collection.
static void collect_nursery(void) {
    if (blind.left == 0) {
        trace_and_sweep();
        return;
    }
    blind.left--;
    promote_all();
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

// A host may survive running out of memory, so the nursery is made consistent before the failure.
static void *take_from_collector(IplContent content, size_t size, bool wants_many) {
    void *memory = ipl_collector_allocate(content, size, wants_many);
    follow_collector();
    has_run_out |= !memory;
    if (!memory)
        ipl_fail_memory();
    return memory;
}

// A large object is old from the start. The caller is about to fill it, perhaps with pointers to
// young objects, so it joins the remembered set.
static void *allocate_large(IplContent content, size_t size) {
    assert(size > (size_t)IPL_SMALL_GRANULES * IPL_GRANULE_SIZE);
    void *object = take_from_collector(content, size, false);
    if (content == IPL_WORDS) {
        ipl_trace_remember(object);
        allocated += size;
    }
    return object;
}

static inline void *take_loose(IplRegion *region) {
    void *object = region->loose;
    region->loose = *(void **)object;
    return object;
}

// Under stress a region has room for only one object, so that every allocation comes here.
__attribute__((noinline)) static void *find_room(IplContent content, size_t granules) {
    if (stress.is_on)
        apply_stress();
    if (allocated >= interval)
        collect_nursery();
    size_t size = granules * IPL_GRANULE_SIZE;
    if (granules > IPL_SMALL_GRANULES)
        return allocate_large(content, size);
    size_t room = 0;
    while ((room = ipl_nursery_refill(content, granules, stress.is_on)) == 0)
        ipl_nursery_adopt(content, granules, take_from_collector(content, size, true));
    allocated += room;
    IplRegion *region = &ipl_regions[content][granules - 1];
    if (region->loose)
        return take_loose(region);
    region->next += size;
    return region->next - size;
}

void *ipl_allocate_afresh(IplContent content, size_t granules) {
    if (granules <= IPL_SMALL_GRANULES && ipl_regions[content][granules - 1].loose)
        return take_loose(&ipl_regions[content][granules - 1]);
    return find_room(content, granules);
}

void *ipl_allocate(size_t words) {
    return ipl_allocate_inline(words);
}

void *ipl_allocate_scalars(size_t words) {
    return ipl_allocate_granules(IPL_BYTES, ipl_granules(words));
}

void *ipl_allocate_noted(size_t words) {
    size_t granules = ipl_granules(words);
    return granules <= IPL_SMALL_GRANULES ? ipl_allocate_inline(words)
                                          : ipl_allocate_afresh(IPL_NOTED_WORDS, granules);
}

// An entry in the remembered set counts as an allocation. Otherwise a program that only stores
// would never collect, and the set would grow without bound.
static void count_note(void) {
    allocated += sizeof(void *);
    if (allocated >= 2 * interval)
        collect_nursery();
}

void ipl_heap_note_store(void *object) {
    if (blind.left > 0 || ipl_nursery_holds(object))
        return;
    ipl_trace_remember(object);
    count_note();
}

void ipl_heap_note_slot(void *slot, const void *value) {
    if (blind.left > 0 || !ipl_nursery_holds(value) || *ipl_recent_slot(slot) == slot ||
        ipl_nursery_holds(slot))
        return;
    ipl_trace_remember_slot(slot);
    count_note();
}
