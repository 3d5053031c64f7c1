// The one structural order on values, behind comparisons, sorting, sets and maps.
#ifndef IPL_RUNTIME_VALUES_COMPARE_H
#define IPL_RUNTIME_VALUES_COMPARE_H

#include "runtime/values/strings.h"

// Negative, zero or positive, as `left` comes before, with or after `right`.
int64_t ipl_compare(const IplType *type, IplValue left, IplValue right);

int64_t ipl_compare_records(const IplType *type, const IplValue *left, const IplValue *right);

// ipl_compare, with inline fast paths for the common kinds.
static inline int64_t ipl_order(const IplType *type, IplValue left, IplValue right) {
    if (ipl_is_scalar(type))
        return (left.integer > right.integer) - (left.integer < right.integer);
    if (type->kind == IPL_KIND_STRING)
        return ipl_string_order(left.string, right.string);
    if (type->kind == IPL_KIND_RECORD)
        return ipl_compare_records(type, left.fields, right.fields);
    return ipl_compare(type, left, right);
}

#endif
