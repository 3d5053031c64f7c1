// The one structural order on values, behind comparisons, sorting, sets and maps.
#ifndef IPL_RUNTIME_COMPARE_H
#define IPL_RUNTIME_COMPARE_H

#include "runtime/strings.h"

// Negative, zero or positive, as `left` comes before, with or after `right`.
int64_t ipl_compare(const IplType *type, IplValue left, IplValue right);

// ipl_compare, with the cases of scalars and strings inline.
static inline int64_t ipl_order(const IplType *type, IplValue left, IplValue right) {
    if (ipl_is_scalar(type))
        return (left.integer > right.integer) - (left.integer < right.integer);
    if (type->kind == IPL_KIND_STRING)
        return ipl_string_order(left.string, right.string);
    return ipl_compare(type, left, right);
}

#endif
