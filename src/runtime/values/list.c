// The operations of list.h, and then the sorting and grouping of sort.h.
#include "runtime/values/list.h"

#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/values/compare.h"
#include "runtime/values/sort.h"

size_t ipl_list_length(const IplCell *list) {
    size_t length = 0;
    for (; list; list = list->tail)
        length++;
    return length;
}

int64_t ipl_list_count(const IplCell *list) {
    return (int64_t)ipl_list_length(list);
}

int64_t ipl_list_sum(const IplCell *list) {
    int64_t sum = 0;
    for (; list; list = list->tail)
        if (__builtin_add_overflow(sum, list->head.integer, &sum))
            ipl_fail_overflow();
    return sum;
}

const void **ipl_list_addresses(const IplCell *list, size_t *count) {
    *count = ipl_list_length(list);
    const void **items = (const void **)ipl_allocate_bytes(*count * sizeof *items);
    for (size_t i = 0; list; list = list->tail)
        items[i++] = list->head.address;
    return items;
}

const IplCell *ipl_list_drop(int64_t count, const IplCell *list) {
    for (; list && count > 0; count--)
        list = list->tail;
    return list;
}

void ipl_fail_list_bounds(const char *noun, int64_t number, size_t length) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s %" PRId64 " is out of bounds for %s list of length %zu",
             noun, number, length > 0 ? "a" : "an empty", length);
}

// The first item has the number `first`.
static IplValue item_numbered(const char *noun, int64_t first, int64_t number,
                              const IplCell *list) {
    const IplCell *cell = number < first ? NULL : ipl_list_drop(number - first, list);
    if (!cell)
        ipl_fail_list_bounds(noun, number, ipl_list_length(list));
    return cell->head;
}

IplValue ipl_list_nth(int64_t index, const IplCell *list) {
    return item_numbered("index", 0, index, list);
}

IplValue ipl_list_item(int64_t position, const IplCell *list) {
    return item_numbered("position", 1, position, list);
}

void ipl_list_require_same_length(int64_t passed, const IplCell *left, const IplCell *right) {
    size_t left_length = (size_t)passed + ipl_list_length(left);
    size_t right_length = (size_t)passed + ipl_list_length(right);
    if (left_length != right_length)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the lists' lengths differ: %zu and %zu", left_length,
                 right_length);
}

// The distance between any two ints fits in an unsigned word.
int64_t ipl_series_length(int64_t first, int64_t step, int64_t last) {
    if (step == 0)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a range cannot have a step of 0");
    if (step > 0 ? first > last : first < last)
        return 0;
    uint64_t steps = step > 0 ? ((uint64_t)last - (uint64_t)first) / (uint64_t)step
                              : ((uint64_t)first - (uint64_t)last) / -(uint64_t)step;
    if (steps >= INT64_MAX)
        ipl_fail_overflow();
    return (int64_t)steps + 1;
}

// Sorting is a merge sort of an array, with a copy of its inner loop for each common kind of key.

typedef struct {
    IplValue key;
    IplValue item;
} Keyed;

// The merge is branch-free, since the outcome of each comparison is unpredictable.
__attribute__((always_inline)) static inline void merge(const IplType *key_type, const Keyed *from,
                                                        size_t middle, size_t count, Keyed *to) {
    const Keyed *left = from;
    const Keyed *right = from + middle;
    while (left < from + middle && right < from + count) {
        bool is_right = ipl_orders_as_integer(key_type)
                            ? right->key.integer < left->key.integer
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
    if (ipl_orders_as_integer(key_type))
        merge(&(IplType){.kind = IPL_KIND_INT}, spare, middle, count, entries);
    else if (ipl_orders_as_text(key_type))
        merge(&(IplType){.kind = IPL_KIND_STRING}, spare, middle, count, entries);
    else
        merge(key_type, spare, middle, count, entries);
}

static const IplType *type_in_entries(const IplType *key_type) {
    static const IplType rank = {.kind = IPL_KIND_INT};
    return key_type->kind == IPL_KIND_FLOAT64 ? &rank : key_type;
}

// The array is not scanned for pointers, so the caller must keep both lists alive. With no `items`,
// each entry holds its own index. A key that is a double is replaced by its rank.
static const Keyed *sorted_entries(const IplType *key_type, const IplCell *items,
                                   const IplCell *keys, size_t count) {
    Keyed *entries = ipl_allocate_bytes(2 * count * sizeof *entries);
    Keyed *spare = entries + count;
    bool is_real = key_type->kind == IPL_KIND_FLOAT64;
    for (size_t i = 0; i < count; i++, keys = keys->tail) {
        IplValue key = is_real ? (IplValue){ipl_real_rank(keys->head.integer)} : keys->head;
        entries[i] = spare[i] = (Keyed){key, items ? items->head : (IplValue){(int64_t)i}};
        items = items ? items->tail : NULL;
    }
    merge_sort(type_in_entries(key_type), entries, spare, count);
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
        if (i + 1 < count &&
            ipl_order(type_in_entries(key_type), entries[i].key, entries[i + 1].key) == 0)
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
