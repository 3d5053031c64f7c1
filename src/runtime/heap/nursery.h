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

// The nursery's side table for one page of Boehm's heap. What marking reads comes first.
typedef struct IplPage {
    char *start;
    struct IplPage *next_in_bucket;
    IplContent content;
    unsigned granules; // Of each object.
    // The first granules of the objects, young or free, that no minor collection in progress has
    // reached. It is empty unless the page is in use.
    IplGranuleSet unmarked;
    IplGranuleSet firsts;  // The granules at which an object can begin.
    IplGranuleSet nursery; // The granules that are free, or hold a young object.
    IplGranuleSet kept;    // The first granules of the survivors of the last minor collection.
    struct IplPage *next_in_list;
    unsigned room;  // How many granules are in the nursery.
    unsigned waste; // What fragmentation has cost, less a credit for each promotion.
    bool is_in_use; // It may hold young objects.
    bool is_loose;  // It is broken into such short runs that it is used as a free list.
    bool is_whole;  // All of it is in the nursery, and no survivor is in it.
} IplPage;

// A hash table of the pages, by address.
extern IplPage *ipl_page_buckets[IPL_PAGE_BUCKETS];

// A range of addresses that holds all of the pages.
extern IplExtent ipl_nursery_bounds;

static inline size_t ipl_granule_of(const void *address) {
    return (uintptr_t)address % IPL_PAGE_SIZE / IPL_GRANULE_SIZE;
}

static inline bool ipl_has_granule(const IplGranuleSet *set, size_t granule) {
    return set->words[granule / IPL_WORD_BITS] >> granule % IPL_WORD_BITS & 1;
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

// Gives the size class's region more room, or with `is_frugal` room for just one object. Returns
// how many bytes that is, or 0 if no page has any left.
size_t ipl_nursery_refill(IplContent content, size_t granules, bool is_frugal);

// The size of the marked objects that the previous minor collection marked too.
size_t ipl_nursery_marked_again(void);

// Sweeps: frees the young objects that are unmarked. The survivors all stay young, or are all
// promoted.
void ipl_nursery_recycle(bool promotes);

// Gives up every page. All objects become old, and Boehm will reclaim the free room.
void ipl_nursery_abandon(void);

#endif
