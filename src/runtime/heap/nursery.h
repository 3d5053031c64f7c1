// The nursery: room that has been taken from the collector, and is used again and again for as long
// as the objects in it die young. Most do, so most allocation costs the collector nothing, and
// stays in the processor's cache. Nothing moves: an object that grows old just stops being the
// nursery's.
#ifndef IPL_RUNTIME_HEAP_NURSERY_H
#define IPL_RUNTIME_HEAP_NURSERY_H

#include "runtime/heap/heap.h"

enum {
    IPL_PAGE_SIZE = 4096, // No smaller than this is a block, which the collector keeps to one size.
    IPL_PAGE_GRANULES = IPL_PAGE_SIZE / IPL_GRANULE_SIZE,
    IPL_PAGE_BUCKETS = 1 << 14,
};

// One bit for each granule of a page.
typedef struct {
    uint64_t words[IPL_PAGE_GRANULES / IPL_WORD_BITS];
} IplGranuleSet;

typedef struct IplPage {
    char *start;
    struct IplPage *next_in_bucket;
    struct IplPage *next_in_list;
    IplContent content;
    unsigned granules;     // Of each object.
    unsigned waste;        // What its old objects have cost so far.
    bool is_in_use;        // It may hold young objects.
    IplGranuleSet firsts;  // Where an object can begin.
    IplGranuleSet nursery; // What is free or young.
    IplGranuleSet kept;    // The young that were alive at the last collection.
    IplGranuleSet reached; // The young that the trace under way has found.
} IplPage;

extern IplPage *ipl_page_buckets[IPL_PAGE_BUCKETS];

static inline size_t ipl_granule_of(const void *address) {
    return (uintptr_t)address % IPL_PAGE_SIZE / IPL_GRANULE_SIZE;
}

static inline bool ipl_has_granule(const IplGranuleSet *set, size_t granule) {
    return set->words[granule / IPL_WORD_BITS] >> granule % IPL_WORD_BITS & 1;
}

// They are at most those of one small object, so they lie in one word or two.
static inline void ipl_flip_granules(IplGranuleSet *set, size_t first, size_t count) {
    uint64_t *word = &set->words[first / IPL_WORD_BITS];
    uint64_t run = (UINT64_C(1) << count) - 1;
    size_t shift = first % IPL_WORD_BITS;
    word[0] ^= run << shift;
    if (shift + count > IPL_WORD_BITS)
        word[1] ^= run >> (IPL_WORD_BITS - shift);
}

// Any word will do as the address. Returns NULL unless the nursery has part of its page.
static inline IplPage *ipl_nursery_page(const void *address) {
    uintptr_t number = (uintptr_t)address / IPL_PAGE_SIZE;
    IplPage *page = ipl_page_buckets[number % IPL_PAGE_BUCKETS];
    while (page && (uintptr_t)page->start != number * IPL_PAGE_SIZE)
        page = page->next_in_bucket;
    return page;
}

static inline bool ipl_nursery_holds(const void *object) {
    const IplPage *page = ipl_nursery_page(object);
    return page && ipl_has_granule(&page->nursery, ipl_granule_of(object));
}

// Takes in a list of free objects of this size, linked through their first words.
void ipl_nursery_adopt(IplContent content, size_t granules, void *list);

// Hands out free room for objects of this size, or for just one. Returns false if none is left.
bool ipl_nursery_find_room(IplContent content, size_t granules, bool just_one, IplRegion *room);

// Frees the young objects that the trace has not reached. The rest stay young, or all become old.
void ipl_nursery_recycle(bool promotes);

// Leaves everything to the collector.
void ipl_nursery_abandon(void);

#endif
