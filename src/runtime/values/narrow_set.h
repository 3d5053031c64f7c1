// A set is narrow if its whole tree is one entry with a bitmap. Sets of an enum's cases and of
// small numbers are, and searches and puzzles make them by the million. So the operations on sets
// test for them first, and then need only a few instructions.
#ifndef IPL_RUNTIME_VALUES_NARROW_SET_H
#define IPL_RUNTIME_VALUES_NARROW_SET_H

#include "runtime/heap/heap.h"
#include "runtime/values/tree.h"

// The set must not be empty.
static inline bool ipl_is_narrow(const IplTree *set) {
    return set->count == 1 && set->form & IPL_TREE_BITMAPS;
}

// Whether both sets are narrow, and their bitmaps are for the same 64 keys.
static inline bool ipl_are_narrow(const IplTree *a, const IplTree *b) {
    return a && b && ipl_is_narrow(a) && ipl_is_narrow(b) && a->words->integer == b->words->integer;
}

// The set must be narrow or empty.
static inline uint64_t ipl_narrow_bitmap(const IplTree *set) {
    return set ? (uint64_t)set->words[1].integer : 0;
}

static inline const IplTree *ipl_narrow_of_size(int64_t base, uint64_t bitmap, int64_t size) {
    if (!bitmap)
        return NULL;
    IplTree *set = ipl_allocate_bytes(sizeof *set + 2 * sizeof(IplValue));
    *set = (IplTree){size, .count = 1, .capacity = 1, .form = IPL_TREE_BITMAPS | IPL_TREE_SCALARS};
    set->words[0].integer = base;
    set->words[1].integer = (int64_t)bitmap;
    return set;
}

static inline const IplTree *ipl_narrow_set(int64_t base, uint64_t bitmap) {
    return ipl_narrow_of_size(base, bitmap, __builtin_popcountll(bitmap));
}

// Returns the set with the item in it, or else out of it. Its bitmap must have a place for the
// item.
static inline const IplTree *ipl_narrow_with(const IplTree *set, IplValue item, bool is_in) {
    uint64_t bitmap = ipl_narrow_bitmap(set);
    if (((bitmap & ipl_bitmap_bit(item)) != 0) == is_in)
        return set;
    return ipl_narrow_of_size(ipl_bitmap_base(item), bitmap ^ ipl_bitmap_bit(item),
                              ipl_tree_size(set) + (is_in ? 1 : -1));
}

#endif
