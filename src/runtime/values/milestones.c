// A text is indexed once the walks over it have cost as much as that will, so the index at most
// doubles the work. It keeps nothing alive: a long text lies in a large object, which only a major
// collection can free, and each of those drops every index.
#include "runtime/values/milestones.h"

#include <assert.h>
#include <search.h>
#include <stdint.h>
#include <stdlib.h>

#include "runtime/heap/collector.h"
#include "support/utf8.h"

static_assert(IPL_LONG_WALK >= IPL_SMALL_GRANULES * IPL_GRANULE_SIZE, "a long text never is young");

// It serves every string whose text starts at this address. An entry at the start of an object
// records that the object holds such a text.
typedef struct {
    const char *address;
    size_t walked;
    size_t count;
    size_t *offsets; // The first is that of the character at IPL_MILESTONE_GAP.
} Entry;

static void *entries; // A tree, by address.
static size_t size_in_use;
static size_t collection_count; // When the tree was last empty.

static int compare_entries(const void *left, const void *right) {
    uintptr_t first = (uintptr_t)((const Entry *)left)->address;
    uintptr_t second = (uintptr_t)((const Entry *)right)->address;
    return (first > second) - (first < second);
}

static void free_entry(void *entry) {
    free(((Entry *)entry)->offsets);
    free(entry);
}

static void drop_entries(void) {
    tdestroy(entries, free_entry);
    entries = NULL;
    size_in_use = 0;
    collection_count = ipl_collector_run_count();
}

static Entry *find_entry(const char *address) {
    Entry **node = (Entry **)tfind(&(Entry){.address = address}, &entries, compare_entries);
    return node ? *node : NULL;
}

// Returns NULL if there is no memory for a new one.
static Entry *entry_at(const char *address) {
    Entry *entry = find_entry(address);
    if (entry)
        return entry;
    entry = calloc(1, sizeof *entry);
    if (!entry)
        return NULL;
    entry->address = address;
    if (!tsearch(entry, &entries, compare_entries)) {
        free(entry);
        return NULL;
    }
    size_in_use += 2 * sizeof *entry; // The tree's node is about as large.
    return entry;
}

static bool extend(Entry *entry, const IplString *string, size_t count) {
    size_t *offsets = reallocarray(entry->offsets, count, sizeof *offsets);
    if (!offsets)
        return false;
    size_in_use += (count - entry->count) * sizeof *offsets;
    const char *at = string->bytes + (entry->count > 0 ? offsets[entry->count - 1] : 0);
    for (; entry->count < count; entry->count++) {
        at = ipl_utf8_skip(at, ipl_string_end(string), IPL_MILESTONE_GAP);
        offsets[entry->count] = (size_t)(at - string->bytes);
    }
    entry->offsets = offsets;
    entry->walked = 0;
    return true;
}

const char *ipl_milestone_before(const IplString *string, size_t index, size_t walk) {
    assert(walk > IPL_LONG_WALK && walk <= index && index <= string->length);
    // Only the indexes of many slices of one text can outgrow the heap.
    if (collection_count != ipl_collector_run_count() || size_in_use > ipl_collector_size())
        drop_entries();
    const char *object = ipl_collector_object_at(string->bytes);
    Entry *entry = object && entry_at(object) ? entry_at(string->bytes) : NULL;
    if (!entry)
        return NULL;
    size_t count = index / IPL_MILESTONE_GAP;
    if (count > entry->count) {
        entry->walked += walk;
        if (entry->walked < (count - entry->count) * IPL_MILESTONE_GAP ||
            !extend(entry, string, count))
            return NULL;
    }
    return string->bytes + entry->offsets[count - 1];
}

void ipl_milestones_forget(const char *address) {
    if (entries && find_entry(ipl_collector_object_at(address)))
        drop_entries();
}
