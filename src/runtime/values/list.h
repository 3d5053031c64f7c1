// The list operations that gain nothing from being compiled for one element type. The rest are
// pipelines, which the compiler turns into loops.
#ifndef IPL_RUNTIME_VALUES_LIST_H
#define IPL_RUNTIME_VALUES_LIST_H

#include "runtime/heap/heap.h"

// Builds a list from front to back. It starts zeroed.
typedef struct {
    const IplCell *first;
    IplCell *last;
} IplListBuilder;

static inline void ipl_list_append(IplListBuilder *builder, IplValue item) {
    IplCell *cell = ipl_allocate_inline(IPL_CELL_WORDS);
    *cell = (IplCell){.head = item};
    if (builder->last)
        builder->last->tail = cell;
    else
        builder->first = cell;
    builder->last = cell;
}

static inline const IplCell *ipl_list_with(IplValue head, const IplCell *tail) {
    IplCell *cell = ipl_allocate_inline(IPL_CELL_WORDS);
    *cell = (IplCell){tail, head};
    return cell;
}

size_t ipl_list_length(const IplCell *list);
int64_t ipl_list_count(const IplCell *list);
// Of ints. It fails if any partial sum overflows.
int64_t ipl_list_sum(const IplCell *list);
// An array of the items, which must be static data.
const void **ipl_list_addresses(const IplCell *list, size_t *count);
const IplCell *ipl_list_drop(int64_t count, const IplCell *list);
// An index counts from 0, and a position from 1.
IplValue ipl_list_nth(int64_t index, const IplCell *list);
IplValue ipl_list_item(int64_t position, const IplCell *list);
_Noreturn void ipl_fail_list_bounds(const char *noun, int64_t number, size_t length);
// `left` and `right` are what remains of two lists after `passed` items of each.
void ipl_list_require_same_length(int64_t passed, const IplCell *left, const IplCell *right);

// How many ints there are from `first` to `last`, both included.
int64_t ipl_series_length(int64_t first, int64_t step, int64_t last);

#endif
