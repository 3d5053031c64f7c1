// A set of states that keeps them in the order of insertion, and so is the search's queue as well.
//
// The states lie in one array. A slot of the hash table has four bytes: an index into that array,
// and more bits of the hash in whatever room is left. Both are mapped outside the collector, which
// could not grow them in place and has no pointers to find in them.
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
void ipl_state_set_reserve(IplStateSet *set, size_t extra);

// Empties it, and gives its memory back.
void ipl_state_set_clear(IplStateSet *set);

// Returns the memory that all sets take, in bytes.
size_t ipl_state_set_total_size(void);

static inline uint64_t ipl_state_hash(const uint64_t *state, size_t width) {
    uint64_t hash = 0;
    for (size_t i = 0; i < width; i++) {
        hash = (hash ^ state[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    hash *= 0xD6E8FEB86659FD93U;
    return hash ^ hash >> 32;
}

static inline uint64_t *ipl_state_set_at(const IplStateSet *set, size_t place) {
    return set->states + place * set->width;
}

static inline size_t ipl_state_set_home(const IplStateSet *set, uint64_t hash) {
    return hash >> (IPL_WORD_BITS - set->slot_bits);
}

// Prefetches the slot that ipl_state_set_add will probe first.
static inline void ipl_state_set_prefetch(const IplStateSet *set, uint64_t hash) {
    __builtin_prefetch(&set->slots[ipl_state_set_home(set, hash)]);
}

// Returns the index of the state, which is appended if it is new. Room for it must have been
// reserved.
static inline size_t ipl_state_set_add(IplStateSet *set, const uint64_t *state, uint64_t hash) {
    size_t mask = ((size_t)1 << set->slot_bits) - 1;
    uint32_t tag = (uint32_t)(hash << set->slot_bits);
    size_t slot = ipl_state_set_home(set, hash);
    for (; set->slots[slot] != 0; slot = (slot + 1) & mask) {
        size_t number = set->slots[slot] ^ tag;
        if (number <= mask && ipl_state_equal(ipl_state_set_at(set, number - 1), state, set->width))
            return number - 1;
    }
    ipl_state_copy(ipl_state_set_at(set, set->count), state, set->width);
    set->slots[slot] = tag | (uint32_t)++set->count;
    return set->count - 1;
}

#endif
