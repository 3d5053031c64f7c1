// Grows the array of states and the hash table, within the heap's limit.
#include "hosts/states/set.h"

#include <assert.h>
#include <sys/mman.h>

#include "hosts/states/checker.h"
#include "runtime/error.h"
#include "runtime/heap/collector.h"

enum {
    FIRST_SLOT_BITS = 10,
    MAX_SLOT_BITS = 32,
    LOOKAHEAD = 16, // How many states ahead to prefetch while rehashing.
    GROWTH_SHARE = 8,
    LEAST_GROWTH = 1 << 14, // In bytes.
    STATES_PER_POLL = 1 << 10,
};

static size_t total_size;

size_t ipl_state_set_total_size(void) {
    return total_size;
}

// The added bytes are zero.
static void *grow_block(void *block, size_t old_size, size_t size) {
    assert(size > old_size);
    if (!ipl_collector_set_aside(total_size - old_size + size))
        ipl_fail_memory();
    block = block ? mremap(block, old_size, size, MREMAP_MAYMOVE)
                  : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        ipl_fail_memory();
    madvise(block, size, MADV_HUGEPAGE);
    total_size += size - old_size;
    return block;
}

static void free_block(void *block, size_t size) {
    if (!block)
        return;
    munmap(block, size);
    total_size -= size;
    ipl_collector_set_aside(total_size);
}

static bool has_slots_for(unsigned slot_bits, size_t count) {
    return count <= ((size_t)1 << slot_bits) / 4 * 3;
}

static void refill_slots(IplStateSet *set) {
    size_t mask = ((size_t)1 << set->slot_bits) - 1;
    for (size_t i = 0; i < set->count; i++) {
        if (i + LOOKAHEAD < set->count)
            ipl_state_set_prefetch(
                set, ipl_state_hash(ipl_state_set_at(set, i + LOOKAHEAD), set->width));
        if (i % STATES_PER_POLL == 0)
            ipl_states_poll();
        uint64_t hash = ipl_state_hash(ipl_state_set_at(set, i), set->width);
        size_t slot = ipl_state_set_home(set, hash);
        while (set->slots[slot] != 0)
            slot = (slot + 1) & mask;
        set->slots[slot] = (uint32_t)(hash << set->slot_bits) | (uint32_t)(i + 1);
    }
}

// The old table is freed first, so that the peak holds only one.
static void grow_slots(IplStateSet *set, size_t count) {
    assert(count >= set->count);
    unsigned bits = FIRST_SLOT_BITS;
    while (!has_slots_for(bits, count))
        bits++;
    if (bits > MAX_SLOT_BITS)
        ipl_fail_memory();
    free_block(set->slots, sizeof(uint32_t) << set->slot_bits);
    set->slots = NULL;
    set->slot_bits = 0;
    set->slots = grow_block(NULL, 0, sizeof(uint32_t) << bits);
    set->slot_bits = bits;
    refill_slots(set);
}

void ipl_state_set_reserve(IplStateSet *set, size_t extra) {
    size_t count = set->count + extra;
    size_t size = count * set->width * sizeof(uint64_t);
    if (size > set->states_size) {
        size += size / GROWTH_SHARE + LEAST_GROWTH;
        set->states = grow_block(set->states, set->states_size, size);
        set->states_size = size;
    }
    if (!has_slots_for(set->slot_bits, count))
        grow_slots(set, count);
}

void ipl_state_set_clear(IplStateSet *set) {

    free_block(set->states, set->states_size);
    free_block(set->slots, sizeof(uint32_t) << set->slot_bits);
    *set = (IplStateSet){.width = set->width};
}
