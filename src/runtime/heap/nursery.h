// The nursery, or young generation. It is memory taken from the Boehm collector and reused for as
// long as the objects in it die young. Most do, so most allocation costs Boehm nothing and stays in
// the processor's cache. Objects never move: promoting one only clears its bits in the page's
// bitmaps, and Boehm frees it later.
#ifndef IPL_RUNTIME_HEAP_NURSERY_H
#define IPL_RUNTIME_HEAP_NURSERY_H

#include "runtime/heap/heap.h"

enum {
    // Boehm's heap blocks are at least this large, and each holds objects of one size.
    IPL_PAGE_SIZE = 4096,
    IPL_PAGE_GRANULES = IPL_PAGE_SIZE / IPL_GRANULE_SIZE,
    IPL_PAGE_BUCKETS = 1 << 14,
};

// One bit for each granule of a page.
typedef struct {
    uint64_t words[IPL_PAGE_GRANULES / IPL_WORD_BITS];
} IplGranuleSet;

// The nursery's side table for one page of Boehm's heap.
typedef struct IplPage {
    char *start;
    struct IplPage *next_in_bucket;
    struct IplPage *next_in_list;
    IplContent content;
    unsigned granules;     // Of each object.
    unsigned waste;        // The accumulated cost of fragmentation by old objects.
    bool is_in_use;        // It may hold young objects.
    IplGranuleSet firsts;  // The granules at which an object can begin.
    IplGranuleSet nursery; // The granules that are free, or hold a young object.
    IplGranuleSet kept;    // The young objects that survived the last minor collection.
    IplGranuleSet reached; // The mark bits of the minor collection in progress.
} IplPage;

// The free runs that are left in the page that a size class is allocating from.
typedef struct {
    char *page_start;
    uint16_t *next; // These two point into `edges`.
    uint16_t *end;
    uint16_t edges[IPL_PAGE_GRANULES + 1]; // The granules at which each run starts and ends.
} IplRuns;

// They are indexed as ipl_regions is.
extern IplRuns ipl_runs[IPL_SMALL_CONTENTS][IPL_SMALL_GRANULES];

// A hash table of the pages, by address.
extern IplPage *ipl_page_buckets[IPL_PAGE_BUCKETS];

// A range of addresses that holds all of the pages.
extern IplRegion ipl_nursery_bounds;

static inline size_t ipl_granule_of(const void *address) {
    return (uintptr_t)address % IPL_PAGE_SIZE / IPL_GRANULE_SIZE;
}

static inline bool ipl_has_granule(const IplGranuleSet *set, size_t granule) {
    return set->words[granule / IPL_WORD_BITS] >> granule % IPL_WORD_BITS & 1;
}

// The granules belong to one small object, so their bits span at most two words.
static inline void ipl_flip_granules(IplGranuleSet *set, size_t first, size_t count) {
    uint64_t *word = &set->words[first / IPL_WORD_BITS];
    uint64_t run = (UINT64_C(1) << count) - 1;
    size_t shift = first % IPL_WORD_BITS;
    word[0] ^= run << shift;
    if (shift + count > IPL_WORD_BITS)
        word[1] ^= run >> (IPL_WORD_BITS - shift);
}

// Returns the nursery's page that contains the address, or NULL. The address may be any word at
// all.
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

// Adds a free list from Boehm to the nursery. Its objects are linked through their first words.
void ipl_nursery_adopt(IplContent content, size_t granules, void *list);

// Moves on to a page of this size class that has a free run. Returns false if none is left.
bool ipl_nursery_turn_page(IplContent content, size_t granules);

static inline bool ipl_has_run(const IplRuns *runs) {
    return runs->next != runs->end;
}

// Takes the next run, or only its first `limit` granules.
static inline IplRegion ipl_take_run(IplRuns *runs, size_t limit) {
    uint16_t *run = runs->next;
    size_t start = run[0];
    size_t end = run[1];
    if (limit < IPL_PAGE_GRANULES && start + limit < end)
        end = run[0] = (uint16_t)(start + limit);
    else
        runs->next += 2;
    return (IplRegion){runs->page_start + start * IPL_GRANULE_SIZE,
                       runs->page_start + end * IPL_GRANULE_SIZE};
}

// Sweeps: frees the young objects that are unmarked. The survivors all stay young, or are all
// promoted.
void ipl_nursery_recycle(bool promotes);

// Gives up every page. All objects become old, and Boehm will reclaim the free room.
void ipl_nursery_abandon(void);

#endif
