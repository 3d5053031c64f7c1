// The nursery's rules, as the runtime's own C code meets them. Language tests cover compiled code.
#include "runtime/heap/heap.h"

#include <gc/gc.h>

#include "runtime/heap/collector.h"
#include "runtime/stack.h"
#include "support/shell.h"

enum {
    SLOT_COUNT = 1000,
    GARBAGE_WORDS = 1 << 17, // Enough for several collections of the nursery.
    NODE_WORDS = 6,
    SURVIVOR_COUNT = 100000,
    SURVIVOR_GENERATIONS = 3,
    MAX_GARBAGE_BETWEEN = 80,
};

static IplValue *slots;

static IplValue *filled(size_t words, int64_t mark) {
    IplValue *object = ipl_allocate(words);
    for (size_t i = 0; i < words; i++)
        object[i].integer = mark;
    return object;
}

// It writes over any object of that size that has been freed by mistake.
static void make_garbage(size_t words) {
    for (size_t i = 0; i < GARBAGE_WORDS / words; i++)
        filled(words, -1);
}

static void start(void *frame) {
    static void **const globals[] = {(void **)&slots};
    ipl_heap_start(frame, globals, COUNT_OF(globals));
}

static void expect_no_mistakes(void (*trial)(void *mistakes)) {
    size_t mistakes = 0;
    cr_assert(ipl_run_on_large_stack(trial, &mistakes));
    cr_assert_eq(mistakes, 0);
}

// Every small size comes up, and a few large ones.
static size_t words_for(size_t slot) {
    return slot % (IPL_SMALL_GRANULES * IPL_GRANULE_WORDS + 4) + 1;
}

__attribute__((noinline)) static void fill_slot(size_t slot) {
    IplValue *object = filled(words_for(slot), (int64_t)slot);
    slots[slot].fields = object;
    ipl_heap_note_store(slots);
}

static void store_into_an_old_object(void *mistakes) {
    start(__builtin_frame_address(0));
    slots = filled(SLOT_COUNT, 0);
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (slot % 100 == 0)
            ipl_collector_run();
        fill_slot(slot);
        make_garbage(words_for(slot));
    }
    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        for (size_t i = 0; i < words_for(slot); i++)
            *(size_t *)mistakes += slots[slot].fields[i].integer != (int64_t)slot;
}

Test(heap, a_noted_store_keeps_a_young_object) {
    expect_no_mistakes(store_into_an_old_object);
}

static void hold_only_the_middle(void *mistakes) {
    start(__builtin_frame_address(0));
    for (size_t words = 2; words < 40; words++) {
        const IplValue *volatile last = filled(words, 7) + words - 1;
        ipl_wipe_dead_frames();
        make_garbage(words);
        *(size_t *)mistakes += last->integer != 7;
    }
}

Test(heap, a_local_may_point_inside_an_object) {
    expect_no_mistakes(hold_only_the_middle);
}

static void make_only_garbage(void *mistakes) {
    start(__builtin_frame_address(0));
    for (int i = 0; i < 100; i++)
        make_garbage(2);
    *(size_t *)mistakes += ipl_collector_in_use() > 1 << 20;
}

Test(heap, short_lived_objects_reuse_the_same_memory) {
    expect_no_mistakes(make_only_garbage);
}

// Every third object stays, so the pages that come back are broken into runs of two.
static void refill_broken_pages(void *mistakes) {
    start(__builtin_frame_address(0));
    slots = ipl_allocate_noted(SURVIVOR_COUNT);
    for (size_t i = 0; i < SURVIVOR_COUNT; i++) {
        filled(NODE_WORDS, -1);
        filled(NODE_WORDS, -1);
        slots[i].fields = filled(NODE_WORDS, (int64_t)i);
        ipl_heap_note_slot(&slots[i], slots[i].fields);
    }
    for (size_t i = 0; i < SURVIVOR_COUNT; i++)
        for (size_t j = 0; j < NODE_WORDS; j++)
            *(size_t *)mistakes += slots[i].fields[j].integer != (int64_t)i;
    *(size_t *)mistakes += ipl_collector_in_use() > 2 * sizeof *slots * SURVIVOR_COUNT * NODE_WORDS;
}

Test(heap, the_gaps_between_old_objects_are_filled) {
    expect_no_mistakes(refill_broken_pages);
}

// A few objects in every page outlive the nursery, and die much later, as the nodes of a large
// persistent tree do.
static void scatter_survivors(void *collections) {
    start(__builtin_frame_address(0));
    slots = ipl_allocate_noted(SURVIVOR_COUNT);
    GC_word before = GC_get_gc_no();
    uint64_t seed = 1;
    for (size_t i = 0; i < (size_t)SURVIVOR_COUNT * SURVIVOR_GENERATIONS; i++) {
        seed = seed * 48271 % INT32_MAX;
        for (size_t garbage = seed % MAX_GARBAGE_BETWEEN; garbage > 0; garbage--)
            filled(NODE_WORDS, -1);
        IplValue *slot = &slots[seed / MAX_GARBAGE_BETWEEN % SURVIVOR_COUNT];
        slot->fields = filled(NODE_WORDS, 0);
        ipl_heap_note_slot(slot, slot->fields);
    }
    *(size_t *)collections = GC_get_gc_no() - before;
}

Test(heap, scattered_survivors_bring_few_major_collections) {
    size_t collections = 0;
    cr_assert(ipl_run_on_large_stack(scatter_survivors, &collections));
    cr_assert_leq(collections, 10, "%zu major collections", collections);
}
