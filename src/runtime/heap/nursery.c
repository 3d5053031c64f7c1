// The nursery's pages, kept in lists by size class: finding the free runs in them, and sweeping
// them after a minor collection.
#include "runtime/heap/nursery.h"

#include <assert.h>
#include <stdlib.h>

#include "runtime/error.h"

enum {
    PAGES_COUNT = IPL_SMALL_CONTENTS * IPL_SMALL_GRANULES,
    // The costs of fragmentation, in units of one unusable granule: that of a break between two
    // free runs, and that of replacing the page.
    BREAK_WASTE = 16,
    NEW_PAGE_WASTE = IPL_PAGE_GRANULES,
    // Replacing a roomy page also costs as much as this many uses of a recent page from Boehm.
    REPLACEMENT_USES = 16,
    ROOMY_PAGE_GRANULES = IPL_PAGE_GRANULES * 3 / 8,
    RECENT_PAGES = 256,
};

// The pages of one size class. A page is waiting until allocation reaches it in this interval.
typedef struct {
    IplPage *waiting;
    IplPage *used;
    // The sum of the waste in about the last RECENT_PAGES pages, as they came from Boehm.
    unsigned adopted_waste;
} Pages;

IplPage *ipl_page_buckets[IPL_PAGE_BUCKETS];
IplRegion ipl_nursery_bounds;
IplRuns ipl_runs[IPL_SMALL_CONTENTS][IPL_SMALL_GRANULES];

static Pages all_pages[PAGES_COUNT];
static IplPage *spare_pages;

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
    IplRegion *bounds = &ipl_nursery_bounds;
    if (!bounds->next || (uintptr_t)page_start < (uintptr_t)bounds->next)
        bounds->next = page_start;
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

// The cost of fragmentation, each time that the page is used.
static unsigned waste_of(const IplPage *page) {
    unsigned waste = 0;
    for (size_t i = 0; i < IPL_PAGE_GRANULES / IPL_WORD_BITS; i++) {
        uint64_t old = ~page->nursery.words[i];
        if ((i + 1) * IPL_WORD_BITS == IPL_PAGE_GRANULES) // Less than an object is left at the end.
            old &= UINT64_MAX >> IPL_PAGE_GRANULES % page->granules;
        if (old != 0)
            waste += (unsigned)(BREAK_WASTE * __builtin_popcountll(old & ~(old << 1)) +
                                __builtin_popcountll(old));
    }
    return waste;
}

// If Boehm's blocks are larger than a page, an object that straddles two pages is left unused.
void ipl_nursery_adopt(IplContent content, size_t granules, void *list) {
    assert(content != IPL_NOTED_WORDS && granules >= 1 && granules <= IPL_SMALL_GRANULES);
    IplPage *page = NULL;
    for (char *object = list; object; object = *(char **)object) {
        size_t first = ipl_granule_of(object);
        if (first + granules > IPL_PAGE_GRANULES)
            continue;
        if (!page || (uintptr_t)object - (uintptr_t)page->start >= IPL_PAGE_SIZE) {
            page = ipl_nursery_page(object);
            page = page ? page : add_page(content, granules, object);
        }
        ipl_flip_granules(&page->firsts, first, 1);
        ipl_flip_granules(&page->nursery, first, granules);
    }
    Pages *pages = pages_for(content, granules);
    if (page)
        pages->adopted_waste += waste_of(page) - pages->adopted_waste / RECENT_PAGES;
}

// All of a page's free runs are found at once, which avoids several branch mispredictions for each.
static void find_runs(IplRuns *runs, const IplPage *page) {
    uint16_t *edge = runs->edges;
    uint64_t carry = 0;
    for (size_t i = 0; i < IPL_PAGE_GRANULES / IPL_WORD_BITS; i++) {
        uint64_t word = page->nursery.words[i] & ~page->kept.words[i];
        for (uint64_t edges = word ^ (word << 1 | carry); edges; edges &= edges - 1)
            *edge++ = (uint16_t)(i * IPL_WORD_BITS + (size_t)__builtin_ctzll(edges));
        carry = word >> (IPL_WORD_BITS - 1);
    }
    *edge = IPL_PAGE_GRANULES;
    runs->page_start = page->start;
    runs->next = runs->edges;
    runs->end = edge + carry;
}

bool ipl_nursery_turn_page(IplContent content, size_t granules) {
    Pages *pages = pages_for(content, granules);
    IplRuns *runs = &ipl_runs[content][granules - 1];
    while (!ipl_has_run(runs) && pages->waiting) {
        push(&pages->used, pop(&pages->waiting));
        pages->used->is_in_use = true;
        find_runs(runs, pages->used);
    }
    return ipl_has_run(runs);
}

// The runs of a size class that is not in use are left untouched, and so take no memory.
static void forget_runs(void) {
    for (size_t i = 0; i < PAGES_COUNT; i++) {
        IplRuns *runs = &ipl_runs[i / IPL_SMALL_GRANULES][i % IPL_SMALL_GRANULES];
        if (all_pages[i].used)
            runs->next = runs->end;
    }
}

static size_t count_granules(const IplGranuleSet *set) {
    size_t count = 0;
    for (size_t i = 0; i < IPL_PAGE_GRANULES / IPL_WORD_BITS; i++)
        count += (size_t)__builtin_popcountll(set->words[i]);
    return count;
}

// Promoted objects fragment a page into short runs, which cost a little each time the page is
// reused. The page is kept until that cost has added up to about the price of a new one. The price
// is far higher while Boehm's own pages are fragmented. A new one is then little better, and all
// the room that is given up counts towards the next major collection.
static bool is_worth_keeping(const Pages *pages, IplPage *page) {
    page->waste += waste_of(page);
    if (page->waste < NEW_PAGE_WASTE)
        return true;
    return page->waste < NEW_PAGE_WASTE + REPLACEMENT_USES * pages->adopted_waste / RECENT_PAGES &&
           count_granules(&page->nursery) >= ROOMY_PAGE_GRANULES;
}

static void settle_survivors(IplPage *page, bool promotes) {
    page->is_in_use = false;
    for (size_t i = 0; i < IPL_PAGE_GRANULES / IPL_WORD_BITS; i++) {
        uint64_t reached = page->reached.words[i];
        page->nursery.words[i] &= promotes ? ~reached : UINT64_MAX;
        page->kept.words[i] = promotes ? 0 : reached;
        page->reached.words[i] = 0;
        page->is_in_use |= page->kept.words[i] != 0;
    }
}

// Pages with young survivors go on top of the waiting list, where the next sweep finds them even if
// allocation has not reached them.
static void recycle_pages(Pages *pages, bool promotes) {
    while (pages->waiting && pages->waiting->is_in_use)
        push(&pages->used, pop(&pages->waiting));
    IplPage *in_use = NULL;
    while (pages->used) {
        IplPage *page = pop(&pages->used);
        settle_survivors(page, promotes);
        if (page->is_in_use)
            push(&in_use, page);
        else if (is_worth_keeping(pages, page))
            push(&pages->waiting, page);
        else
            drop_page(page);
    }
    while (in_use)
        push(&pages->waiting, pop(&in_use));
}

void ipl_nursery_recycle(bool promotes) {
    forget_runs();
    for (size_t i = 0; i < PAGES_COUNT; i++)
        recycle_pages(&all_pages[i], promotes);
}

void ipl_nursery_abandon(void) {
    forget_runs();
    for (Pages *pages = all_pages; pages < all_pages + PAGES_COUNT; pages++) {
        while (pages->used)
            drop_page(pop(&pages->used));
        while (pages->waiting)
            drop_page(pop(&pages->waiting));
    }
}
