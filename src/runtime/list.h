// The list operations that gain nothing from being compiled for one element type. The rest are
// pipelines, which the compiler turns into loops.
#ifndef IPL_RUNTIME_LIST_H
#define IPL_RUNTIME_LIST_H

#include "runtime/value.h"

// Builds a list from front to back. It starts zeroed.
typedef struct {
    const IplCell *first;
    IplCell *last;
} IplListBuilder;

void ipl_list_append(IplListBuilder *builder, IplValue item);

size_t ipl_list_length(const IplCell *list);
const IplCell *ipl_list_drop(int64_t count, const IplCell *list);
IplValue ipl_list_nth(int64_t index, const IplCell *list);
void ipl_list_require_same_length(const IplCell *left, const IplCell *right);

// Sorts `items` stably by `keys`, a list of the same length.
const IplCell *ipl_list_sort(const IplType *key_type, const IplCell *items, const IplCell *keys);

#endif
