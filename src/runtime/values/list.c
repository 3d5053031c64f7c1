#include "runtime/values/list.h"

#include <inttypes.h>

#include "runtime/error.h"

size_t ipl_list_length(const IplCell *list) {
    size_t length = 0;
    for (; list; list = list->tail)
        length++;
    return length;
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

// The first item has the number `first`.
static IplValue item_numbered(const char *noun, int64_t first, int64_t number,
                              const IplCell *list) {
    const IplCell *cell = number < first ? NULL : ipl_list_drop(number - first, list);
    if (!cell)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%s %" PRId64 " is out of bounds for %s list of length %zu", noun, number,
                 list ? "a" : "an empty", ipl_list_length(list));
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

// Without a sign, the distance between any two ints fits in a word.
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
