// Sorting and grouping lists by keys that have been computed already.
#ifndef IPL_RUNTIME_VALUES_SORT_H
#define IPL_RUNTIME_VALUES_SORT_H

#include "runtime/values/value.h"

// Sorts `items` stably by `keys`, a list of the same length.
const IplCell *ipl_list_sort(const IplType *key_type, const IplCell *items, const IplCell *keys);

// Makes a list for each distinct key, in the order in which the keys first appear.
const IplCell *ipl_list_group(const IplType *key_type, const IplCell *items, const IplCell *keys);

#endif
