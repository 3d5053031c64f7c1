#include "runtime/list.h"

#include <inttypes.h>

#include "runtime/compare.h"
#include "runtime/error.h"
#include "runtime/heap.h"

void ipl_list_append(IplListBuilder *builder, IplValue item) {
    IplCell *cell = ipl_allocate_small(sizeof *cell / sizeof item);
    *cell = (IplCell){.head = item};
    if (builder->last)
        builder->last->tail = cell;
    else
        builder->first = cell;
    builder->last = cell;
}

size_t ipl_list_length(const IplCell *list) {
    size_t length = 0;
    for (; list; list = list->tail)
        length++;
    return length;
}

const IplCell *ipl_list_drop(int64_t count, const IplCell *list) {
    for (; list && count > 0; count--)
        list = list->tail;
    return list;
}

IplValue ipl_list_nth(int64_t index, const IplCell *list) {
    const IplCell *cell = index < 0 ? NULL : ipl_list_drop(index, list);
    if (!cell)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "index %" PRId64 " is out of bounds for %s list of length %zu", index,
                 list ? "a" : "an empty", ipl_list_length(list));
    return cell->head;
}

void ipl_list_require_same_length(const IplCell *left, const IplCell *right) {
    size_t left_length = ipl_list_length(left);
    size_t right_length = ipl_list_length(right);
    if (left_length != right_length)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the lists' lengths differ: %zu and %zu", left_length,
                 right_length);
}

typedef struct {
    IplValue key;
    IplValue item;
} Keyed;

static void merge(const IplType *key_type, const Keyed *from, size_t middle, size_t count,
                  Keyed *to) {
    const Keyed *left = from;
    const Keyed *right = from + middle;
    while (left < from + middle && right < from + count)
        *to++ = ipl_order(key_type, right->key, left->key) < 0 ? *right++ : *left++;
    while (left < from + middle)
        *to++ = *left++;
    while (right < from + count)
        *to++ = *right++;
}

// Sorts `entries`. `spare` starts as a copy of them, and the two swap roles at each level.
static void merge_sort(const IplType *key_type, Keyed *entries, Keyed *spare, size_t count) {
    if (count < 2)
        return;
    size_t middle = count / 2;
    merge_sort(key_type, spare, entries, middle);
    merge_sort(key_type, spare + middle, entries + middle, count - middle);
    merge(key_type, spare, middle, count, entries);
}

const IplCell *ipl_list_sort(const IplType *key_type, const IplCell *items, const IplCell *keys) {
    size_t count = ipl_list_length(items);
    if (count < 2)
        return items;
    Keyed *entries = ipl_allocate(2 * count * sizeof *entries / sizeof(IplValue));
    Keyed *spare = entries + count;
    for (size_t i = 0; items; i++, items = items->tail, keys = keys->tail)
        entries[i] = spare[i] = (Keyed){keys->head, items->head};
    merge_sort(key_type, entries, spare, count);
    IplListBuilder sorted = {0};
    for (size_t i = 0; i < count; i++)
        ipl_list_append(&sorted, entries[i].item);
    return sorted.first;
}
