#include "runtime/heap/nursery.h"

#include <stdlib.h>

#include "runtime/error.h"

enum {
    // A page with less free room than this is left to the collector, whose pages are emptier.
    MIN_FREE_GRANULES = IPL_PAGE_GRANULES / 2
};

// The pages for one content and size.
typedef struct {
    IplPage *waiting;
    IplPage *used;
    size_t position; // How far the search for room has gone in the top page of `used`.
} Pages;

IplPage *ipl_page_buckets[IPL_PAGE_BUCKETS];

static Pages pages_by_size[IPL_CONTENT_COUNT][IPL_SMALL_GRANULES];
static IplPage *spare_pages;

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
    push(&pages_by_size[content][granules - 1].waiting, page);
    return page;
}

static void drop_page(IplPage *page) {
    IplPage **link = bucket_of(page->start);
    while (*link != page)
        link = &(*link)->next_in_bucket;
    *link = page->next_in_bucket;
    push(&spare_pages, page);
}

// Where the collector's blocks are larger than a page, an object that lies across two goes unused.
void ipl_nursery_adopt(IplContent content, size_t granules, void *list) {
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
}

// The first granule from `from` on that is in the set, or that is not. Past the last, it stops.
static size_t seek(const IplGranuleSet *set, size_t from, bool is_in) {
    while (from < IPL_PAGE_GRANULES) {
        uint64_t word = set->words[from / IPL_WORD_BITS];
        uint64_t matches = (is_in ? word : ~word) >> from % IPL_WORD_BITS;
        if (matches)
            return from + (size_t)__builtin_ctzll(matches);
        from += IPL_WORD_BITS - from % IPL_WORD_BITS;
    }
    return IPL_PAGE_GRANULES;
}

bool ipl_nursery_find_room(IplContent content, size_t granules, bool just_one, IplRegion *room) {
    Pages *pages = &pages_by_size[content][granules - 1];
    size_t first =
        pages->used ? seek(&pages->used->nursery, pages->position, true) : IPL_PAGE_GRANULES;
    while (first == IPL_PAGE_GRANULES) {
        if (!pages->waiting) {
            pages->position = first;
            return false;
        }
        push(&pages->used, pop(&pages->waiting));
        pages->used->is_in_use = true;
        first = seek(&pages->used->nursery, 0, true);
    }
    pages->position = just_one ? first + granules : seek(&pages->used->nursery, first, false);
    room->next = pages->used->start + first * IPL_GRANULE_SIZE;
    room->end = pages->used->start + pages->position * IPL_GRANULE_SIZE;
    return true;
}

static bool has_ample_room(const IplPage *page) {
    int count = 0;
    for (size_t i = 0; i < IPL_PAGE_GRANULES / IPL_WORD_BITS; i++) {
        uint64_t word = page->nursery.words[i];
        count += word == UINT64_MAX ? IPL_WORD_BITS : __builtin_popcountll(word);
    }
    return count >= MIN_FREE_GRANULES;
}

static void recycle_pages(Pages *pages) {
    while (pages->used) {
        IplPage *page = pop(&pages->used);
        page->is_in_use = false;
        if (has_ample_room(page))
            push(&pages->waiting, page);
        else
            drop_page(page);
    }
}

static void abandon_pages(Pages *pages) {
    while (pages->used)
        drop_page(pop(&pages->used));
    while (pages->waiting)
        drop_page(pop(&pages->waiting));
}

static void for_each_size(void (*treat)(Pages *pages)) {
    for (size_t content = 0; content < IPL_CONTENT_COUNT; content++)
        for (size_t size = 0; size < IPL_SMALL_GRANULES; size++)
            treat(&pages_by_size[content][size]);
}

void ipl_nursery_recycle(void) {
    for_each_size(recycle_pages);
}

void ipl_nursery_abandon(void) {
    for_each_size(abandon_pages);
}
