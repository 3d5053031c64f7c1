// A set of states that remembers the order in which they came, and so is a queue as well.
//
// The states lie in a row. The hash table has four bytes a slot: a place in that row, and in the
// bits that this leaves over, more of the hash. Both are kept apart from the collector, which could
// neither grow them in place nor find anything in them.
#ifndef IPL_HOSTS_STATES_SET_H
#define IPL_HOSTS_STATES_SET_H

#include "hosts/states/checker.h"

// Set `width` and leave the rest zero.
typedef struct {
    size_t width;
    size_t count;
    uint64_t *states;
    size_t states_size; // In bytes.
    uint32_t *slots;
    unsigned slot_bits;
} IplStateSet;

// Makes room for this many more, or stops the program for lack of memory.
void ipl_states_reserve(IplStateSet *set, size_t extra);

// Empties it, and gives its memory back.
void ipl_states_clear(IplStateSet *set);

// Of all sets, in bytes.
size_t ipl_states_size(void);

static inline uint64_t ipl_hash_state(const uint64_t *state, size_t width) {
    uint64_t hash = 0;
    for (size_t i = 0; i < width; i++) {
        hash = (hash ^ state[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    hash *= 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 32;
}

static inline uint64_t *ipl_state_at(const IplStateSet *set, size_t place) {
    return set->states + place * set->width;
}

static inline size_t ipl_home_slot(const IplStateSet *set, uint64_t hash) {
    return hash >> (IPL_WORD_BITS - set->slot_bits);
}

// Starts to load the slot that ipl_states_add will look at first.
static inline void ipl_states_expect(const IplStateSet *set, uint64_t hash) {
    __builtin_prefetch(&set->slots[ipl_home_slot(set, hash)]);
}

// Returns the place of the state, which is at the end if it is new. There must be room for it.
static inline size_t ipl_states_add(IplStateSet *set, const uint64_t *state, uint64_t hash) {
    size_t mask = ((size_t)1 << set->slot_bits) - 1;
    uint32_t tag = (uint32_t)(hash << set->slot_bits);
    size_t slot = ipl_home_slot(set, hash);
    for (; set->slots[slot] != 0; slot = (slot + 1) & mask) {
        size_t number = set->slots[slot] ^ tag;
        if (number <= mask && ipl_same_state(ipl_state_at(set, number - 1), state, set->width))
            return number - 1;
    }
    ipl_copy_state(ipl_state_at(set, set->count), state, set->width);
    set->slots[slot] = tag | (uint32_t)++set->count;
    return set->count - 1;
}

#endif
