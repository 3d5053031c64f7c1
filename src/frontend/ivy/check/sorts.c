#include "frontend/ivy/check/checker.h"

enum {
    MAX_BITS = 62,
    MAX_RANGE_END = INT32_MAX, // So that no product overflows before it is clamped.
};

Sort *ivy_new_sort(Checker *checker, Item *item) {
    Sort *sort = item->sort = ARENA_NEW(checker->arena, Sort);
    *sort = (Sort){item->name, item->span, checker->model->sorts.count,
                   .type = ir_named_type(checker->unifier.types, TYPE_ENUM, item->name, 0)};
    VEC_PUSH(checker->arena, &checker->model->sorts, sort);
    map_put(checker->arena, &checker->sorts, sort->type, sort);
    return sort;
}

Sort *ivy_find_sort(Checker *checker, const Scope *scope, Path path) {
    Item *item = ivy_require(checker, scope, SPACE_SORT, path);
    if (!item || item->sort || item->stage == STAGE_DONE)
        return item ? item->sort : NULL;
    if (item->stage == STAGE_UNDER_WAY) {
        ivy_error(checker, path.span, "`%s` is an alias of itself", item->name);
        return NULL;
    }
    item->stage = STAGE_UNDER_WAY;
    item->sort = ivy_find_sort(checker, item->scope, item->declaration->other);
    item->stage = STAGE_DONE;
    return item->sort;
}

static bool read_part(Checker *checker, const Scope *scope, Path part, int64_t *value) {
    return ivy_read_numeral(checker, ivy_substitute(checker, &scope, part.name), part.span, value);
}

static void shape_list(Checker *checker, const Scope *scope, Sort *sort, Paths names) {
    for (size_t i = 0; i < names.count; i++) {
        Item *item = ivy_declare(checker, scope, SPACE_VALUE, names.items[i]);
        item->sort = sort;
        item->value = sort->last = (int64_t)i;
        VEC_PUSH(checker->arena, &sort->spellings, item->name);
    }
}

static void shape_range(Checker *checker, const Scope *scope, Sort *sort, const Shape *shape) {
    if (!read_part(checker, scope, shape->parts.items[0], &sort->first) ||
        !read_part(checker, scope, shape->parts.items[1], &sort->last))
        return;
    if (sort->first > sort->last)
        ivy_error(checker, shape->span, "this range is empty, but a sort must have an element");
    else if (sort->last > MAX_RANGE_END)
        ivy_error(checker, shape->span, "a range that goes past %d is not supported",
                  MAX_RANGE_END);
}

static void shape_bits(Checker *checker, const Scope *scope, Sort *sort, const Shape *shape) {
    int64_t width = 0;
    if (!read_part(checker, scope, shape->parts.items[0], &width))
        return;
    if (width < 1 || width > MAX_BITS)
        ivy_error(checker, shape->span, "a width other than 1 to %d bits is not supported",
                  MAX_BITS);
    else
        sort->last = ((int64_t)1 << width) - 1;
}

void ivy_shape_sort(Checker *checker, const Item *item) {
    static const SortKind kinds[] = {[SHAPE_LIST] = SORT_LIST,
                                     [SHAPE_RANGE] = SORT_RANGE,
                                     [SHAPE_BITS] = SORT_BITS,
                                     [SHAPE_INT] = SORT_INT,
                                     [SHAPE_NAT] = SORT_NAT};
    const Shape *shape = &item->declaration->shape;
    Sort *sort =
        item->sort ? item->sort : ivy_find_sort(checker, item->scope, item->declaration->name);
    if (!sort)
        return;
    if (sort->kind != SORT_OPEN) {
        ivy_error(checker, item->span, "`%s` already has an interpretation", sort->name);
        return;
    }
    sort->kind = kinds[shape->kind];
    if (shape->kind == SHAPE_LIST)
        shape_list(checker, item->scope, sort, shape->parts);
    else if (shape->kind == SHAPE_RANGE)
        shape_range(checker, item->scope, sort, shape);
    else if (shape->kind == SHAPE_BITS)
        shape_bits(checker, item->scope, sort, shape);
}

static void adopt(Checker *checker, Sort *parent, Sort *variant) {
    variant->parent = parent;
    VEC_PUSH(checker->arena, &parent->variants, variant);
}

void ivy_link_variant(Checker *checker, const Item *item) {
    Sort *variant = ivy_find_sort(checker, item->scope, item->declaration->name);
    Sort *parent = ivy_find_sort(checker, item->scope, item->declaration->other);
    Span span = item->declaration->other.span;
    if (!variant || !parent)
        return;
    if (parent->kind != SORT_OPEN)
        ivy_error(checker, span, "`%s` is interpreted, so it can have no variants", parent->name);
    else if (variant->parent)
        ivy_error(checker, item->span, "`%s` is already a variant of `%s`", variant->name,
                  variant->parent->name);
    else if (variant == parent || ivy_is_variant_of(parent, variant))
        ivy_error(checker, span, "`%s` would be a variant of itself", variant->name);
    else if (variant->kind == SORT_BOOL)
        ivy_error(checker, item->span, "`bool` cannot be a variant");
    else
        adopt(checker, parent, variant);
}

Term *ivy_term_of(Checker *checker, const Sort *sort) {
    return sort ? term_simple(&checker->unifier, sort->type) : term_error(&checker->unifier);
}

Term *ivy_named_term(Checker *checker, const Scope *scope, Path path) {
    return path.name ? ivy_term_of(checker, ivy_find_sort(checker, scope, path))
                     : term_unknown(&checker->unifier);
}

const Sort *ivy_sort_of(const Checker *checker, Term *term) {
    term = term_resolve(term);
    return term->state == TERM_KNOWN ? map_get(&checker->sorts, term->type) : NULL;
}

bool ivy_unify(Checker *checker, Span span, Term *expected, Term *found) {
    if (term_unify(&checker->unifier, expected, found) == UNIFY_OK)
        return true;
    ivy_error(checker, span, "expected the sort %s, found %s", ivy_sort_of(checker, expected)->name,
              ivy_sort_of(checker, found)->name);
    return false;
}
