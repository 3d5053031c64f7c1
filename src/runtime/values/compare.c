// Structural comparison, directed by an IplType. Equal words are equal values, whatever the type.
#include "runtime/values/compare.h"

#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/durations.h"
#include "runtime/values/trail.h"
#include "runtime/values/tree_walk.h"
#include "runtime/values/variant.h"
#include "runtime/values/vector.h"

typedef struct {
    bool wants_order; // Otherwise it matters only whether the result is zero.
    IplTrail trail;
} Walk;

static const Walk for_order = {.wants_order = true};
static const Walk for_equality = {.wants_order = false};

static int64_t compare_any(const IplType *type, IplValue left, IplValue right, const Walk *walk);

static inline int64_t compare_parts(const IplType *type, IplValue left, IplValue right,
                                    const Walk *walk) {
    return ipl_orders_as_integer(type) ? ipl_integer_order(left.integer, right.integer)
                                       : compare_any(type, left, right, walk);
}

// Orders two sequences when at least one has ended: the one with nothing left comes first.
static int64_t compare_presence(const void *left, const void *right) {
    return (left != NULL) - (right != NULL);
}

// The functions that loop are kept out of line, so that compare_any needs no frame.

__attribute__((noinline)) static int64_t compare_lists(const IplType *element, const IplCell *left,
                                                       const IplCell *right, const Walk *walk) {
    for (; left && right && left != right; left = left->tail, right = right->tail) {
        int64_t order = compare_parts(element, left->head, right->head, walk);
        if (order != 0)
            return order;
    }
    return compare_presence(left, right);
}

// Orders two walks whose entries differ only in their bitmaps. The one that has the least of the
// keys that they differ in comes first, unless the other ends there.
static int64_t compare_bitmaps(IplTreeWalk *left, IplTreeWalk *right) {
    uint64_t differences = (uint64_t)(left->entry[1].integer ^ right->entry[1].integer);
    uint64_t least = differences & -differences;
    bool is_on_left = (uint64_t)left->entry[1].integer & least;
    IplTreeWalk *other = is_on_left ? right : left;
    bool goes_on = (uint64_t)other->entry[1].integer > least;
    ipl_tree_advance(other);
    return is_on_left == (goes_on || other->entry) ? -1 : 1;
}

// Orders the entries at which two walks stand. `type` is that of the set or map.
static inline int64_t compare_entries(const IplType *type, IplTreeWalk *left, IplTreeWalk *right,
                                      const Walk *walk) {
    int64_t order = ipl_integer_order(left->entry->integer, right->entry->integer);
    if (order == 0 && left->form & IPL_TREE_BITMAPS)
        return left->entry[1].integer == right->entry[1].integer ? 0 : compare_bitmaps(left, right);
    if (order == 0 && left->form & IPL_TREE_KEYED)
        order = compare_parts(type->parts[0], left->entry[1], right->entry[1], walk);
    size_t last = ipl_tree_width(left->form) - 1;
    if (order == 0 && type->kind == IPL_KIND_MAP)
        order = compare_parts(type->parts[1], left->entry[last], right->entry[last], walk);
    return order;
}

__attribute__((noinline)) static int64_t compare_trees(const IplType *type, const IplTree *left,
                                                       const IplTree *right, const Walk *walk) {
    if (!walk->wants_order && ipl_tree_size(left) != ipl_tree_size(right))
        return 1;
    IplTreeWalk left_walk;
    IplTreeWalk right_walk;
    ipl_tree_start(&left_walk, left);
    ipl_tree_start(&right_walk, right);
    while (left_walk.entry && right_walk.entry) {
        int64_t order = compare_entries(type, &left_walk, &right_walk, walk);
        if (order != 0)
            return order;
        ipl_tree_advance(&left_walk);
        ipl_tree_advance(&right_walk);
    }
    return compare_presence(left_walk.entry, right_walk.entry);
}

// Of two maps with the same entries, one that has no default comes first.
__attribute__((noinline)) static int64_t compare_maps(const IplType *type, const IplMap *left,
                                                      const IplMap *right, const Walk *walk) {
    int64_t order = compare_trees(type, left->entries, right->entries, walk);
    if (order != 0)
        return order;
    if (!left->has_fallback || !right->has_fallback)
        return left->has_fallback - right->has_fallback;
    return compare_parts(type->parts[1], left->fallback, right->fallback, walk);
}

// Only through a record or the data of a case can a type contain itself, and a value nest without
// bound. The last field is a tail call, so a long chain through it takes no stack.
__attribute__((noinline)) static int64_t compare_fields(const IplType *type, int64_t first,
                                                        const IplValue *left, const IplValue *right,
                                                        const Walk *walk) {
    ipl_check_stack();
    int64_t last = type->count - 1;
    for (int64_t i = first; i < last; i++) {
        int64_t order = compare_parts(type->parts[i], left[i], right[i], walk);
        if (order != 0)
            return order;
    }
    return compare_parts(type->parts[last], left[last], right[last], walk);
}

static inline int64_t compare_records(const IplType *type, const IplValue *left,
                                      const IplValue *right, const Walk *walk) {
    int64_t i = ipl_first_difference(type, left, right);
    if (i == type->count)
        return 0;
    return ipl_orders_as_integer(type->parts[i])
               ? ipl_integer_order(left[i].integer, right[i].integer)
               : compare_fields(type, i, left, right, walk);
}

// The words differ, so if the cases are the same they have data.
static int64_t compare_variants(const IplType *type, IplValue left, IplValue right,
                                const Walk *walk) {
    size_t index = ipl_case_of(type, left);
    if (index != ipl_case_of(type, right))
        return index < ipl_case_of(type, right) ? -1 : 1;
    return compare_records(type->parts[index], ipl_case_data(type, left).fields,
                           ipl_case_data(type, right).fields, walk);
}

__attribute__((noinline)) static int64_t compare_vectors(const IplType *item, const IplVector *left,
                                                         const IplVector *right,
                                                         const Walk *outer) {
    if (!outer->wants_order && left->length != right->length)
        return 1;
    Walk walk = *outer;
    if (!ipl_trail_enter(&walk.trail, left, right))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot compare arrays that contain themselves");
    for (int64_t i = 0; i < left->length && i < right->length; i++) {
        int64_t order =
            compare_parts(item, ipl_vector_item(left, i), ipl_vector_item(right, i), &walk);
        if (order != 0)
            return order;
    }
    return ipl_integer_order(left->length, right->length);
}

static int64_t compare_any(const IplType *type, IplValue left, IplValue right, const Walk *walk) {
    if (left.integer == right.integer)
        return 0;
    switch (type->kind) {
    case IPL_KIND_FLOAT64:
        return ipl_integer_order(ipl_real_rank(left.integer), ipl_real_rank(right.integer));
    case IPL_KIND_STRING:
        return (type->name ? ipl_time_compare : ipl_string_compare)(left.string, right.string);
    case IPL_KIND_LIST:
        return compare_lists(type->parts[0], left.list, right.list, walk);
    case IPL_KIND_OPTION:
        if (!left.fields || !right.fields)
            return compare_presence(left.fields, right.fields);
        return compare_parts(type->parts[0], ipl_unwrap(type->parts[0], left),
                             ipl_unwrap(type->parts[0], right), walk);
    case IPL_KIND_SET:
        return compare_trees(type, left.set, right.set, walk);
    case IPL_KIND_MAP:
        return compare_maps(type, left.map, right.map, walk);
    case IPL_KIND_RECORD:
        return compare_records(type, left.fields, right.fields, walk);
    case IPL_KIND_VARIANT:
        return compare_variants(type, left, right, walk);
    case IPL_KIND_VECTOR:
        return compare_vectors(type->parts[0], left.vector, right.vector, walk);
    default:
        return left.integer < right.integer ? -1 : 1;
    }
}

int64_t ipl_compare_fields(const IplType *type, int64_t first, const IplValue *left,
                           const IplValue *right) {
    return compare_fields(type, first, left, right, &for_order);
}

int64_t ipl_compare(const IplType *type, IplValue left, IplValue right) {
    return compare_any(type, left, right, &for_order);
}

bool ipl_equal(const IplType *type, IplValue left, IplValue right) {
    return compare_any(type, left, right, &for_equality) == 0;
}
