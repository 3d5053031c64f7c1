// Marking for minor collections, and the remembered set. Roots are conservative and may point into
// the middle of an object. A pointer within the heap always points into an object's first granule:
// to its start, or past that by the tag of a variant.
#include "runtime/heap/trace.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/collector.h"
#include "runtime/heap/nursery.h"
#include "runtime/heap/roots.h"

// AddressSanitizer would object to a scan of the whole stack, which includes its red zones.
#define READS_ANY_WORD __attribute__((no_sanitize_address))

enum {
    FIRST_CAPACITY = 1024
};

typedef struct {
    void **items;
    size_t count;
    size_t capacity;
} Addresses;

static Addresses remembered;
static Addresses remembered_slots;
static Addresses unscanned; // The mark stack: marked objects that are not yet scanned.
static IplTraceCounts counts;

// If the mark stack cannot grow, marking is incomplete and nothing may be swept. Every object is
// then promoted before the failure is reported.
static void grow(Addresses *list) {
    size_t capacity = list->capacity > 0 ? 2 * list->capacity : FIRST_CAPACITY;
    void **items = (void **)realloc((void *)list->items, capacity * sizeof *items);
    if (!items) {
        memset(ipl_regions, 0, sizeof ipl_regions);
        ipl_nursery_abandon();
        unscanned.count = 0;
        ipl_fail_memory();
    }
    list->items = items;
    list->capacity = capacity;
}

static inline void push(Addresses *list, void *address) {
    if (list->count == list->capacity)
        grow(list);
    list->items[list->count++] = address;
}

// Marks the young object that begins at this granule, if any. Returns whether to scan it.
static inline bool reach(IplPage *page, size_t granule) {
    size_t i = granule / IPL_WORD_BITS;
    uint64_t unreached = page->nursery.words[i] & page->firsts.words[i] & ~page->reached.words[i];
    if (!(unreached >> granule % IPL_WORD_BITS & 1) || !page->is_in_use)
        return false;
    ipl_flip_granules(&page->reached, granule, page->granules);
    size_t size = (size_t)page->granules * IPL_GRANULE_SIZE;
    counts.reached += size;
    counts.reached_again += ipl_has_granule(&page->kept, granule) ? size : 0;
    return page->content == IPL_WORDS;
}

// Follows a word of a heap object. The bounds spare most numbers a search for their page.
static inline void follow(void *word) {
    bool is_near = (uintptr_t)word >= (uintptr_t)ipl_nursery_bounds.next &&
                   (uintptr_t)word < (uintptr_t)ipl_nursery_bounds.end;
    IplPage *page = is_near ? ipl_nursery_page(word) : NULL;
    if (page && reach(page, ipl_granule_of(word)))
        push(&unscanned, (char *)word - (uintptr_t)word % IPL_GRANULE_SIZE);
}

// The first word is a cell's tail. It usually points into the same page, and is then followed with
// no page lookup and no push on the mark stack.
static void scan(void **object) {
    IplPage *page = ipl_nursery_page((void *)object);
    size_t words = (size_t)page->granules * IPL_GRANULE_WORDS;
    do {
        for (size_t i = 1; i < words; i++)
            follow(object[i]);
        void *first = object[0];
        uintptr_t offset = (uintptr_t)first - (uintptr_t)page->start;
        if (offset >= IPL_PAGE_SIZE || offset % IPL_GRANULE_SIZE != 0) {
            follow(first);
            return;
        }
        object = (void **)first;
    } while (reach(page, ipl_granule_of((void *)object)));
}

READS_ANY_WORD static void follow_roots(void **start, void **end) {
    for (void **root = start; root < end; root++) {
        IplPage *page = ipl_nursery_page(*root);
        size_t granule = ipl_granule_of(*root);
        if (!page || !ipl_has_granule(&page->nursery, granule))
            continue;
        while (!ipl_has_granule(&page->firsts, granule))
            granule--;
        if (reach(page, granule))
            push(&unscanned, page->start + granule * IPL_GRANULE_SIZE);
    }
}

READS_ANY_WORD static void remember_roots(void **start, void **end) {
    for (void **root = start; root < end; root++)
        if (ipl_collector_might_hold(*root))
            push(&remembered, *root);
}

static void follow_remembered(void) {
    for (size_t i = 0; i < remembered.count; i++) {
        IplRegion object = ipl_collector_words_around(remembered.items[i]);
        for (void **word = (void **)object.next; word != (void **)object.end; word++)
            follow(*word);
    }
    for (size_t i = 0; i < remembered_slots.count; i++)
        follow(*(void **)remembered_slots.items[i]);
}

// The remembered set is kept until the next promotion. Its size counts as marked again, so that a
// growing set brings that promotion on.
IplTraceCounts ipl_trace_nursery(void) {
    assert(unscanned.count == 0);
    counts.reached = counts.reached_again =
        (remembered.count + remembered_slots.count) * IPL_GRANULE_SIZE;
    follow_remembered();
    ipl_visit_variables(follow_roots);
    ipl_visit_stack(follow_roots);
    while (unscanned.count > 0)
        scan((void **)unscanned.items[--unscanned.count]);
    return counts;
}

void ipl_trace_remember(void *address) {
    push(&remembered, address);
}

void ipl_trace_remember_slot(void *slot) {
    size_t count = remembered_slots.count;
    if (count == 0 || remembered_slots.items[count - 1] != slot)
        push(&remembered_slots, slot);
}

void ipl_trace_restart(void) {
    remembered.count = remembered_slots.count = 0;
    ipl_visit_stack(remember_roots);
}
