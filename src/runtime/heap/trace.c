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
    FIRST_CAPACITY = 1024,
    PAGE_WORDS = IPL_PAGE_SIZE / sizeof(IplValue),
};

typedef struct {
    void **items;
    size_t count;
    size_t capacity;
} Addresses;

void *ipl_recent_slots[IPL_RECENT_SLOTS];

static Addresses remembered;
static Addresses remembered_slots;
static Addresses unscanned; // The mark stack: marked objects that are not yet scanned.
static size_t marked_granules;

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

// The state of marking, which the compiler can keep in registers.
typedef struct {
    void **top; // Of the mark stack.
    size_t granules;
    uintptr_t lowest; // These two are the nursery's bounds.
    uintptr_t span;
} Marker;

// There is then room on the mark stack for all that the objects of one page can point to.
static inline Marker start_marking(void) {
    if (unscanned.capacity - unscanned.count < PAGE_WORDS)
        grow(&unscanned);
    uintptr_t lowest = (uintptr_t)ipl_nursery_bounds.start;
    return (Marker){unscanned.items + unscanned.count, marked_granules, lowest,
                    (uintptr_t)ipl_nursery_bounds.end - lowest};
}

static inline void stop_marking(Marker marker) {
    unscanned.count = (size_t)(marker.top - unscanned.items);
    marked_granules = marker.granules;
}

// Marks the young object whose first granule the word points into, if there is one. Returns whether
// it must be scanned.
static inline bool mark_in(Marker *marker, IplPage *page, const void *word) {
    size_t granule = ipl_granule_of(word);
    if (!ipl_has_granule(&page->unmarked, granule))
        return false;
    page->unmarked.words[granule / IPL_WORD_BITS] ^= UINT64_C(1) << granule % IPL_WORD_BITS;
    marker->granules += page->granules;
    return page->content == IPL_WORDS;
}

// The bounds spare most numbers a search for their page.
static inline void mark(Marker *marker, void *word) {
    IplPage *page = (uintptr_t)word - marker->lowest < marker->span ? ipl_nursery_page(word) : NULL;
    if (page && mark_in(marker, page, word))
        *marker->top++ = (char *)word - (uintptr_t)word % IPL_GRANULE_SIZE;
}

static void follow(void *word) {
    Marker marker = start_marking();
    mark(&marker, word);
    stop_marking(marker);
}

// The first word is a cell's tail. It usually points into the same page, and is then returned to be
// scanned next, with no search for its page and no push on the mark stack. Otherwise the last word
// is popped first, so a tree is visited in the reverse of the order in which it was built.
static inline void **scan(Marker *marker, IplPage *page, void **object) {
    void *first = object[0];
    uintptr_t difference = (uintptr_t)first ^ (uintptr_t)object;
    bool is_near = (difference & ~(uintptr_t)(IPL_PAGE_SIZE - IPL_GRANULE_SIZE)) == 0;
    for (size_t i = is_near; i < (size_t)page->granules * IPL_GRANULE_WORDS; i++)
        mark(marker, object[i]);
    return is_near && mark_in(marker, page, first) ? (void **)first : NULL;
}

// Scans objects until the mark stack is empty, or nearly full.
static void scan_some(void) {
    Marker marker = start_marking();
    void **bottom = unscanned.items;
    void **limit = bottom + unscanned.capacity - PAGE_WORDS;
    while (marker.top > bottom && marker.top <= limit) {
        void **object = (void **)*--marker.top;
        IplPage *page = ipl_nursery_page((void *)object);
        while (object)
            object = scan(&marker, page, object);
    }
    stop_marking(marker);
}

READS_ANY_WORD static void follow_roots(void **start, void **end) {
    for (void **root = start; root < end; root++) {
        IplPage *page = ipl_nursery_page(*root);
        size_t granule = ipl_granule_of(*root);
        if (!page || !ipl_has_granule(&page->nursery, granule))
            continue;
        while (!ipl_has_granule(&page->firsts, granule))
            granule--;
        follow(page->start + granule * IPL_GRANULE_SIZE);
    }
}

READS_ANY_WORD static void remember_roots(void **start, void **end) {
    IplExtent heap = ipl_collector_bounds();
    for (void **root = start; root < end; root++)
        if ((uintptr_t)*root - (uintptr_t)heap.start < (uintptr_t)heap.end - (uintptr_t)heap.start)
            push(&remembered, *root);
}

// Returns how many bytes it has scanned, with a granule more for each entry.
static size_t follow_remembered(void) {
    size_t size = (remembered.count + remembered_slots.count) * IPL_GRANULE_SIZE;
    for (size_t i = 0; i < remembered.count; i++) {
        IplExtent object = ipl_collector_words_around(remembered.items[i]);
        for (void **word = (void **)object.start; word != (void **)object.end; word++)
            follow(*word);
        size += (size_t)(object.end - object.start);
    }
    for (size_t i = 0; i < remembered_slots.count; i++)
        follow(*(void **)remembered_slots.items[i]);
    return size;
}

IplTraceCounts ipl_trace_nursery(void) {
    assert(unscanned.count == 0);
    marked_granules = 0;
    size_t scanned = follow_remembered();
    ipl_visit_variables(follow_roots);
    ipl_visit_stack(follow_roots);
    while (unscanned.count > 0)
        scan_some();
    return (IplTraceCounts){marked_granules * IPL_GRANULE_SIZE, scanned};
}

void ipl_trace_remember(void *address) {
    push(&remembered, address);
}

void ipl_trace_remember_slot(void *slot) {
    push(&remembered_slots, slot);
    *ipl_recent_slot(slot) = slot;
}

void ipl_trace_forget(void) {
    if (remembered_slots.count > 0)
        memset((void *)ipl_recent_slots, 0, sizeof ipl_recent_slots);
    remembered.count = remembered_slots.count = 0;
}

void ipl_trace_remember_stack(void) {
    ipl_visit_stack(remember_roots);
}
