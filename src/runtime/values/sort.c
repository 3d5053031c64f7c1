// A merge sort of an array, with a copy of its inner loop for each common kind of key.
#include "runtime/values/sort.h"

#include "runtime/values/compare.h"
#include "runtime/values/list.h"

typedef struct {
    IplValue key;
    IplValue item;
} Keyed;

// The outcome of a comparison moves the pointers by arithmetic, since no processor could guess it.
__attribute__((always_inline)) static inline void merge(const IplType *key_type, const Keyed *from,
                                                        size_t middle, size_t count, Keyed *to) {
    const Keyed *left = from;
    const Keyed *right = from + middle;
    while (left < from + middle && right < from + count) {
        bool is_right = ipl_is_scalar(key_type) ? right->key.integer < left->key.integer
                                                : ipl_order(key_type, right->key, left->key) < 0;
        *to++ = *(is_right ? right : left);
        right += is_right;
        left += !is_right;
    }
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
    if (ipl_is_scalar(key_type))
        merge(&(IplType){.kind = IPL_KIND_INT}, spare, middle, count, entries);
    else if (key_type->kind == IPL_KIND_STRING)
        merge(&(IplType){.kind = IPL_KIND_STRING}, spare, middle, count, entries);
    else
        merge(key_type, spare, middle, count, entries);
}

// No collection looks inside the array, so the caller must keep both lists alive. With no `items`,
// each entry holds its own index.
static const Keyed *sorted_entries(const IplType *key_type, const IplCell *items,
                                   const IplCell *keys, size_t count) {
    Keyed *entries = ipl_allocate_bytes(2 * count * sizeof *entries);
    Keyed *spare = entries + count;
    for (size_t i = 0; i < count; i++, keys = keys->tail) {
        entries[i] = spare[i] = (Keyed){keys->head, items ? items->head : (IplValue){(int64_t)i}};
        items = items ? items->tail : NULL;
    }
    merge_sort(key_type, entries, spare, count);
    return entries;
}

const IplCell *ipl_list_sort(const IplType *key_type, const IplCell *items, const IplCell *keys) {
    size_t count = ipl_list_length(items);
    if (count < 2)
        return items;
    const Keyed *entries = sorted_entries(key_type, items, keys, count);
    IplListBuilder sorted = {0};
    for (size_t i = 0; i < count; i++)
        ipl_list_append(&sorted, entries[i].item);
    ipl_keep_alive(entries);
    ipl_keep_alive(items);
    return sorted.first;
}

// Sorting brings equal keys together. Each group then takes the place of its first item in an
// array, and leaves the places of the others empty.
const IplCell *ipl_list_group(const IplType *key_type, const IplCell *items, const IplCell *keys) {
    size_t count = ipl_list_length(items);
    const Keyed *entries = sorted_entries(key_type, NULL, keys, count);
    IplValue *places = ipl_allocate(count);
    for (size_t i = 0; i < count; i++, items = items->tail)
        places[i] = items->head;
    IplListBuilder group = {0};
    for (size_t i = 0, first = 0; i < count; i++) {
        ipl_list_append(&group, places[entries[i].item.integer]);
        places[entries[i].item.integer].list = NULL;
        if (i + 1 < count && ipl_order(key_type, entries[i].key, entries[i + 1].key) == 0)
            continue;
        places[entries[first].item.integer].list = group.first;
        group = (IplListBuilder){0};
        first = i + 1;
    }
    ipl_keep_alive(entries);
    ipl_keep_alive(keys);
    IplListBuilder groups = {0};
    for (size_t i = 0; i < count; i++)
        if (places[i].list)
            ipl_list_append(&groups, places[i]);
    ipl_keep_alive(places);
    return groups.first;
}
