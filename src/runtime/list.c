#include "runtime/list.h"

#include <inttypes.h>

#include "runtime/error.h"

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

void ipl_list_require_same_length(int64_t passed, const IplCell *left, const IplCell *right) {
    size_t left_length = (size_t)passed + ipl_list_length(left);
    size_t right_length = (size_t)passed + ipl_list_length(right);
    if (left_length != right_length)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the lists' lengths differ: %zu and %zu", left_length,
                 right_length);
}
