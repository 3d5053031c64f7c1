// The nursery's pages, kept in lists by size class: finding the free runs in them, and sweeping
// them after a minor collection.
#include "runtime/heap/nursery.h"

#include <assert.h>
#include <stdlib.h>

#include "runtime/error.h"

enum {
    PAGES_COUNT = IPL_SMALL_CONTENTS * IPL_SMALL_GRANULES,
    SET_WORDS = IPL_PAGE_GRANULES / IPL_WORD_BITS,
    WORD_SPAN = IPL_WORD_BITS * IPL_GRANULE_SIZE, // The bytes that one word of a set stands for.
    // The costs of fragmentation, in about cycles: those of moving on to the next run, of taking an
    // object from a free list, and of replacing the page, which brings a major collection nearer.
    RUN_COST = 40,
    LOOSE_COST = 5,
    NEW_PAGE_COST = 8000,
    PROMOTION_CREDIT = 100,             // What each promoted granule takes off a page's waste.
    LEAST_ROOM = IPL_PAGE_GRANULES / 8, // A page with fewer free granules is given up.
};

// The pages of one size class. A page is waiting until allocation reaches it in this interval.
typedef struct {
    IplPage *waiting;
    IplPage *used;      // The first is the one that is being allocated from.
    IplGranuleSet free; // The granules of that page that are free,
    size_t cursor;      // from this one on,
    bool has_run;       // if any are.
} Pages;

IplPage *ipl_page_buckets[IPL_PAGE_BUCKETS];
IplExtent ipl_nursery_bounds;

static Pages all_pages[PAGES_COUNT];
static IplPage *spare_pages;

// Not every x86-64 has an instruction for this, and the compiler's own routine is a slow call.
static size_t count_granules(const IplGranuleSet *set) {
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    uint64_t bytes = 0;
    for (size_t i = 0; i < SET_WORDS; i++) {
        uint64_t pairs = set->words[i] - (set->words[i] >> 1 & 0x55 * ones);
        uint64_t nibbles = (pairs & 0x33 * ones) + (pairs >> 2 & 0x33 * ones);
        bytes += (nibbles + (nibbles >> 4)) & 0x0f * ones;
    }
    const uint64_t evens = UINT64_MAX / UINT16_MAX;
    return ((bytes & 0xff * evens) + (bytes >> 8 & 0xff * evens)) * evens >> (IPL_WORD_BITS - 16);
}

// All the granules of the objects that begin at `firsts`.
static IplGranuleSet spread(const IplGranuleSet *firsts, size_t granules) {
    IplGranuleSet whole;
    uint64_t carry = 0;
    for (size_t i = 0; i < SET_WORDS; i++) {
        __extension__ unsigned __int128 runs = firsts->words[i];
        runs *= (UINT64_C(1) << granules) - 1;
        whole.words[i] = (uint64_t)runs | carry;
        carry = (uint64_t)(runs >> IPL_WORD_BITS);
    }
    return whole;
}

// One less than the number of runs. A run begins at each object that does not follow another.
static size_t count_breaks(const IplGranuleSet *firsts, size_t granules) {
    IplGranuleSet starts;
    uint64_t carry = 0;
    for (size_t i = 0; i < SET_WORDS; i++) {
        starts.words[i] = firsts->words[i] & ~(firsts->words[i] << granules | carry);
        carry = firsts->words[i] >> (IPL_WORD_BITS - granules);
    }
    size_t runs = count_granules(&starts);
    return runs > 0 ? runs - 1 : 0;
}

// Returns IPL_PAGE_GRANULES if no member is `from` or greater. With `flip` all ones, it looks for
// the granules that are not members.
static size_t next_granule(const IplGranuleSet *set, size_t from, uint64_t flip) {
    uint64_t wanted = UINT64_MAX << from % IPL_WORD_BITS;
    for (size_t i = from / IPL_WORD_BITS; i < SET_WORDS; i++, wanted = UINT64_MAX) {
        uint64_t found = (set->words[i] ^ flip) & wanted;
        if (found)
            return i * IPL_WORD_BITS + (size_t)__builtin_ctzll(found);
    }
    return IPL_PAGE_GRANULES;
}

static Pages *pages_for(IplContent content, size_t granules) {
    return &all_pages[(size_t)content * IPL_SMALL_GRANULES + granules - 1];
}

static void push(IplPage **list, IplPage *page) {
    page->next_in_list = *list;
    *list = page;
}

static IplPage *pop(IplPage **list) {
    IplPage *page = *list;
    *list = page->next_in_list;
    return page;
}

static IplPage **bucket_of(const char *address) {
    return &ipl_page_buckets[(uintptr_t)address / IPL_PAGE_SIZE % IPL_PAGE_BUCKETS];
}

static void widen_bounds(char *page_start) {
    IplExtent *bounds = &ipl_nursery_bounds;
    if (!bounds->start || (uintptr_t)page_start < (uintptr_t)bounds->start)
        bounds->start = page_start;
    if ((uintptr_t)page_start >= (uintptr_t)bounds->end)
        bounds->end = page_start + IPL_PAGE_SIZE;
}

static IplPage *add_page(IplContent content, size_t granules, char *object) {
    IplPage *page = spare_pages ? pop(&spare_pages) : malloc(sizeof *page);
    if (!page)
        ipl_fail_memory();
    *page = (IplPage){
        .start = object - (uintptr_t)object % IPL_PAGE_SIZE,
        .next_in_bucket = *bucket_of(object),
        .content = content,
        .granules = (unsigned)granules,
    };
    *bucket_of(object) = page;
    widen_bounds(page->start);
    push(&pages_for(content, granules)->waiting, page);
    return page;
}

static void drop_page(IplPage *page) {
    assert(*bucket_of(page->start));
    IplPage **link = bucket_of(page->start);
    while (*link != page)
        link = &(*link)->next_in_bucket;
    *link = page->next_in_bucket;
    push(&spare_pages, page);
}

// The last granule is never used, so that no page holds a power of two of objects. Otherwise the
// nodes on a path through a balanced tree would all compete for the same lines of the cache.
static size_t usable_granules(const IplPage *page) {
    return (size_t)(IPL_PAGE_GRANULES - 1) / page->granules * page->granules;
}

static bool is_all_nursery(const IplPage *page) {
    return ipl_has_granule(&page->firsts, 0) && page->room == usable_granules(page);
}

// Adopts the objects at the head of the list that share a page, and returns the rest. An object
// that reaches the page's last granule is left unused. So is one that straddles two pages, if
// Boehm's blocks are larger than a page.
static char *adopt_page(IplContent content, size_t granules, char *object) {
    IplPage *page = ipl_nursery_page(object);
    page = page ? page : add_page(content, granules, object);
    IplGranuleSet firsts = {0};
    while ((uintptr_t)object - (uintptr_t)page->start < IPL_PAGE_SIZE) {
        size_t word = ipl_granule_of(object) / IPL_WORD_BITS;
        uintptr_t stretch = (uintptr_t)object / WORD_SPAN;
        uint64_t bits = 0;
        for (; (uintptr_t)object / WORD_SPAN == stretch; object = *(char **)object)
            if (ipl_granule_of(object) + granules < IPL_PAGE_GRANULES)
                bits |= UINT64_C(1) << ipl_granule_of(object) % IPL_WORD_BITS;
        firsts.words[word] |= bits;
    }
    IplGranuleSet room = spread(&firsts, granules);
    for (size_t i = 0; i < SET_WORDS; i++) {
        page->firsts.words[i] |= firsts.words[i];
        page->nursery.words[i] |= room.words[i];
        page->unmarked.words[i] |= page->is_in_use ? firsts.words[i] : 0;
    }
    page->room = (unsigned)count_granules(&page->nursery);
    page->is_whole = !page->is_in_use && is_all_nursery(page);
    return object;
}

void ipl_nursery_adopt(IplContent content, size_t granules, void *list) {
    assert(content != IPL_NOTED_WORDS && granules >= 1 && granules <= IPL_SMALL_GRANULES);
    for (char *rest = list; rest;)
        rest = adopt_page(content, granules, rest);
}

static size_t give_list(IplPage *page, IplRegion *region, const IplGranuleSet *firsts) {
    void **last = &region->loose;
    size_t count = 0;
    for (size_t i = 0; i < SET_WORDS; i++) {
        char *stretch = page->start + i * WORD_SPAN;
        for (uint64_t bits = firsts->words[i]; bits; bits &= bits - 1, count++) {
            void **object = (void **)(stretch + (size_t)__builtin_ctzll(bits) * IPL_GRANULE_SIZE);
            *last = (void *)object;
            last = object;
        }
    }
    *last = NULL;
    page->waste += (unsigned)count * LOOSE_COST;
    return count * page->granules * IPL_GRANULE_SIZE;
}

static size_t give_run(const IplPage *page, IplRegion *region, size_t start, size_t end) {
    region->next = page->start + start * IPL_GRANULE_SIZE;
    region->end = page->start + end * IPL_GRANULE_SIZE;
    return (end - start) * IPL_GRANULE_SIZE;
}

// Starts on the next waiting page. If that is one run, or is cheapest used as a free list, it gives
// all of it to the region and returns the size in bytes.
static size_t turn_page(Pages *pages, IplRegion *region, bool is_frugal) {
    IplPage *page = pop(&pages->waiting);
    push(&pages->used, page);
    page->is_in_use = true;
    if (page->is_whole && !is_frugal) {
        page->unmarked = page->firsts;
        return give_run(page, region, 0, usable_granules(page));
    }
    IplGranuleSet firsts;
    for (size_t i = 0; i < SET_WORDS; i++) {
        page->unmarked.words[i] = page->nursery.words[i] & page->firsts.words[i];
        firsts.words[i] = page->unmarked.words[i] & ~page->kept.words[i];
    }
    size_t breaks = page->is_loose ? 0 : count_breaks(&firsts, page->granules);
    page->is_loose |= breaks * RUN_COST * page->granules > (size_t)page->room * LOOSE_COST;
    if (page->is_loose && !is_frugal)
        return give_list(page, region, &firsts);
    page->waste += (unsigned)breaks * RUN_COST;
    pages->free = spread(&firsts, page->granules);
    pages->cursor = next_granule(&pages->free, 0, 0);
    pages->has_run = pages->cursor < IPL_PAGE_GRANULES;
    return 0;
}

static size_t take_run(Pages *pages, IplRegion *region, bool is_frugal) {
    const IplPage *page = pages->used;
    size_t start = pages->cursor;
    size_t end = is_frugal ? start + page->granules : next_granule(&pages->free, start, UINT64_MAX);
    pages->cursor = next_granule(&pages->free, end, 0);
    pages->has_run = pages->cursor < IPL_PAGE_GRANULES;
    return give_run(page, region, start, end);
}

size_t ipl_nursery_refill(IplContent content, size_t granules, bool is_frugal) {
    Pages *pages = pages_for(content, granules);
    IplRegion *region = &ipl_regions[content][granules - 1];
    size_t size = 0;
    while (size == 0 && !pages->has_run && pages->waiting)
        size = turn_page(pages, region, is_frugal);
    return pages->has_run ? take_run(pages, region, is_frugal) : size;
}

// The pages in use are those that allocation has reached, and those on top of the waiting list.
static void gather_pages_in_use(Pages *pages) {
    pages->has_run = false;
    while (pages->waiting && pages->waiting->is_in_use)
        push(&pages->used, pop(&pages->waiting));
}

size_t ipl_nursery_marked_again(void) {
    size_t granules = 0;
    for (Pages *pages = all_pages; pages < all_pages + PAGES_COUNT; pages++) {
        gather_pages_in_use(pages);
        for (const IplPage *page = pages->used; page; page = page->next_in_list) {
            IplGranuleSet again;
            uint64_t any = 0;
            for (size_t i = 0; i < SET_WORDS; i++)
                any |= again.words[i] = page->kept.words[i] & ~page->unmarked.words[i];
            granules += any ? count_granules(&again) * page->granules : 0;
        }
    }
    return granules * IPL_GRANULE_SIZE;
}

// Returns whether the page still has enough room.
static bool promote(IplPage *page) {
    IplGranuleSet promoted = spread(&page->kept, page->granules);
    for (size_t i = 0; i < SET_WORDS; i++)
        page->nursery.words[i] &= ~promoted.words[i];
    page->kept = (IplGranuleSet){0};
    unsigned count = (unsigned)count_granules(&promoted);
    page->room -= count;
    unsigned credit = count * PROMOTION_CREDIT;
    page->waste -= credit < page->waste ? credit : page->waste;
    return page->room >= LEAST_ROOM;
}

// Returns whether the page is worth keeping. While objects go on being promoted in it, a new one
// would soon be as fragmented. Otherwise it is kept until its waste adds up to the price of one.
static bool sweep(IplPage *page, bool promotes) {
    uint64_t had_survivors = 0;
    uint64_t any = 0;
    for (size_t i = 0; i < SET_WORDS; i++) {
        had_survivors |= page->kept.words[i];
        uint64_t objects = page->nursery.words[i] & page->firsts.words[i];
        any |= page->kept.words[i] = objects & ~page->unmarked.words[i];
        page->unmarked.words[i] = objects;
    }
    page->is_loose &= !had_survivors;
    page->is_in_use = any && !promotes;
    page->is_whole = !any && (page->is_whole || (had_survivors && is_all_nursery(page)));
    if (page->is_in_use)
        return true;
    page->unmarked = (IplGranuleSet){0};
    return (!any || promote(page)) && page->waste < NEW_PAGE_COST;
}

// Pages with young survivors go on top of the waiting list, where the next sweep finds them even if
// allocation has not reached them.
static void recycle_pages(Pages *pages, bool promotes) {
    gather_pages_in_use(pages);
    IplPage *in_use = NULL;
    while (pages->used) {
        IplPage *page = pop(&pages->used);
        if (sweep(page, promotes))
            push(page->is_in_use ? &in_use : &pages->waiting, page);
        else
            drop_page(page);
    }
    while (in_use)
        push(&pages->waiting, pop(&in_use));
}

void ipl_nursery_recycle(bool promotes) {
    for (size_t i = 0; i < PAGES_COUNT; i++)
        recycle_pages(&all_pages[i], promotes);
}

void ipl_nursery_abandon(void) {
    for (Pages *pages = all_pages; pages < all_pages + PAGES_COUNT; pages++) {
        pages->has_run = false;
        while (pages->used)
            drop_page(pop(&pages->used));
        while (pages->waiting)
            drop_page(pop(&pages->waiting));
    }
}
