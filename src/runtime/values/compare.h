// The one structural order on values, behind comparisons, sorting, sets and maps. It is total:
// among doubles, -0.0 equals 0.0, and NaN equals itself and comes last.
#ifndef IPL_RUNTIME_VALUES_COMPARE_H
#define IPL_RUNTIME_VALUES_COMPARE_H

#include "runtime/values/strings.h"

// Negative, zero or positive, as `left` comes before, with or after `right`.
int64_t ipl_compare(const IplType *type, IplValue left, IplValue right);

// Whether ipl_compare gives zero. Sets, maps or vectors of different sizes take no time.
bool ipl_equal(const IplType *type, IplValue left, IplValue right);

// Orders two records by their fields from `first` on.
int64_t ipl_compare_fields(const IplType *type, int64_t first, const IplValue *left,
                           const IplValue *right);

// Whether values of this kind are in the order of their words, taken as integers.
static inline bool ipl_kind_orders_as_integer(int64_t kind) {
    return kind == IPL_KIND_INT || kind == IPL_KIND_INT_OR_NAN || kind == IPL_KIND_INT32 ||
           kind == IPL_KIND_BOOL || kind == IPL_KIND_DECIMAL || kind == IPL_KIND_ENUM;
}

static inline bool ipl_orders_as_integer(const IplType *type) {
    return ipl_kind_orders_as_integer(type->kind);
}

// A string with a name is a time.
static inline bool ipl_orders_as_text(const IplType *type) {
    return type->kind == IPL_KIND_STRING && !type->name;
}

// Returns an integer that has the same place in its order as the double with these bits.
static inline int64_t ipl_real_rank(int64_t bits) {
    static const int64_t infinity = INT64_C(0x7FF) << 52;
    int64_t magnitude = bits & INT64_MAX;
    if (magnitude > infinity)
        return INT64_MAX;
    return bits < 0 ? -magnitude : magnitude;
}

static inline int64_t ipl_integer_order(int64_t left, int64_t right) {
    return (left > right) - (left < right);
}

// The index of the first field whose words differ, or the number of fields.
static inline int64_t ipl_first_difference(const IplType *type, const IplValue *left,
                                           const IplValue *right) {
    int64_t i = 0;
    while (i < type->count && left[i].integer == right[i].integer)
        i++;
    return i;
}

// Records are common as keys, and the first field that differs is most often an integer.
static inline int64_t ipl_record_order(const IplType *type, const IplValue *left,
                                       const IplValue *right) {
    int64_t i = ipl_first_difference(type, left, right);
    if (i == type->count)
        return 0;
    if (!ipl_orders_as_integer(type->parts[i]))
        return ipl_compare_fields(type, i, left, right);
    return left[i].integer > right[i].integer ? 1 : -1;
}

// ipl_compare, with inline fast paths for the common kinds.
__attribute__((always_inline)) static inline int64_t ipl_order(const IplType *type, IplValue left,
                                                               IplValue right) {
    if (ipl_orders_as_integer(type))
        return ipl_integer_order(left.integer, right.integer);
    if (ipl_orders_as_text(type))
        return ipl_string_order(left.string, right.string);
    if (type->kind == IPL_KIND_RECORD)
        return ipl_record_order(type, left.fields, right.fields);
    return ipl_compare(type, left, right);
}

#endif
