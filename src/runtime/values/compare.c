// Structural comparison, directed by an IplType. Equal words are equal values, whatever the type.
#include "runtime/values/compare.h"

#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/tree.h"

// Orders two sequences when at least one has ended: the one with nothing left comes first.
static int64_t compare_presence(const void *left, const void *right) {
    return (left != NULL) - (right != NULL);
}

static int64_t compare_lists(const IplType *element, const IplCell *left, const IplCell *right) {
    for (; left && right && left != right; left = left->tail, right = right->tail) {
        int64_t order = ipl_order(element, left->head, right->head);
        if (order != 0)
            return order;
    }
    return compare_presence(left, right);
}

// `value_type` is NULL for sets. Inlined, its large frame would slow every other comparison.
__attribute__((noinline)) static int64_t compare_trees(const IplType *key_type,
                                                       const IplType *value_type,
                                                       const IplTree *left, const IplTree *right) {
    IplTreeWalk left_walk;
    IplTreeWalk right_walk;
    left = ipl_tree_first(&left_walk, left);
    right = ipl_tree_first(&right_walk, right);
    for (; left && right; left = ipl_tree_next(&left_walk), right = ipl_tree_next(&right_walk)) {
        int64_t order = ipl_order(key_type, left->key, right->key);
        if (order == 0 && value_type)
            order = ipl_order(value_type, left->value[0], right->value[0]);
        if (order != 0)
            return order;
    }
    return compare_presence(left, right);
}

static int64_t compare_maps(const IplType *type, const IplMap *left, const IplMap *right) {
    int64_t order = compare_trees(type->parts[0], type->parts[1], left->entries, right->entries);
    return order != 0 ? order : ipl_order(type->parts[1], left->fallback, right->fallback);
}

// Only through a record can a type contain itself, and a value nest without bound.
__attribute__((noinline)) static int64_t
compare_fields(const IplType *type, int64_t first, const IplValue *left, const IplValue *right) {
    ipl_check_stack();
    int64_t order = 0;
    for (int64_t i = first; i < type->count && order == 0; i++)
        order = ipl_order(type->parts[i], left[i], right[i]);
    return order;
}

// Records are common as keys, and the first field that differs is most often a scalar.
int64_t ipl_compare_records(const IplType *type, const IplValue *left, const IplValue *right) {
    int64_t i = 0;
    while (i < type->count && left[i].integer == right[i].integer)
        i++;
    if (i == type->count || !ipl_is_scalar(type->parts[i]))
        return compare_fields(type, i, left, right);
    return 2 * (int64_t)(left[i].integer > right[i].integer) - 1;
}

int64_t ipl_compare(const IplType *type, IplValue left, IplValue right) {
    if (left.integer == right.integer)
        return 0;
    switch (type->kind) {
    case IPL_KIND_STRING:
        return ipl_string_compare(left.string, right.string);
    case IPL_KIND_LIST:
        return compare_lists(type->parts[0], left.list, right.list);
    case IPL_KIND_OPTION:
        if (!left.fields || !right.fields)
            return compare_presence(left.fields, right.fields);
        return ipl_order(type->parts[0], ipl_unwrap(type->parts[0], left),
                         ipl_unwrap(type->parts[0], right));
    case IPL_KIND_SET:
        return compare_trees(type->parts[0], NULL, left.set, right.set);
    case IPL_KIND_MAP:
        return compare_maps(type, left.map, right.map);
    case IPL_KIND_RECORD:
        return ipl_compare_records(type, left.fields, right.fields);
    default:
        return left.integer < right.integer ? -1 : 1;
    }
}
