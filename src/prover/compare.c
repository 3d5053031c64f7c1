// The equality and the order of runtime/values/compare.c, as formulas.
#include "prover/executor.h"

// What is being compared around the values in hand.
typedef struct Comparison {
    Executor *executor;
    bool wants_order;
    Term *is_reached; // Nothing around them has settled it.
    const IrType *type;
    int open_count; // How often this type has come within itself, where it need not have.
    const struct Comparison *outer;
} Comparison;

static Order compare(const Comparison *outer, Term *is_reached, Value *a, Value *b);

static Order same(const Terms *t) {
    return (Order){term_bool(t, false), term_bool(t, true)};
}

static Order choose(Terms *t, Term *test, Order then, Order otherwise) {
    Term *is_less = term_if(t, test, then.is_less, otherwise.is_less);
    return (Order){is_less, term_if(t, test, then.is_equal, otherwise.is_equal)};
}

// The second decides if the first does not.
static Order then_by(Terms *t, Order first, Order second) {
    Term *is_less = term_or(t, first.is_less, term_and(t, first.is_equal, second.is_less));
    return (Order){is_less, term_and(t, first.is_equal, second.is_equal)};
}

static Order compare_terms(const Comparison *comparison, Term *a, Term *b) {
    Terms *t = comparison->executor->terms;
    Term *is_less = comparison->wants_order ? term_less(t, a, b) : term_bool(t, false);
    return (Order){is_less, term_equal(t, a, b)};
}

static Order guess(const Comparison *comparison, Term *when, const char *reason) {
    Executor *x = comparison->executor;
    const Gap *gap = executor_gap(x, term_and(x->terms, comparison->is_reached, when), reason);
    Term *is_equal = executor_guess(x, &ir_bool_type, gap)->term;
    Term *is_less = comparison->wants_order ? executor_guess(x, &ir_bool_type, gap)->term
                                            : term_bool(x->terms, false);
    return (Order){term_and(x->terms, is_less, term_not(x->terms, is_equal)), is_equal};
}

static Order compare_fields(const Comparison *comparison, Value *a, Value *b) {
    Executor *x = comparison->executor;
    Order order = same(x->terms);
    for (size_t i = 0; i < a->type->part_count && !term_is_false(order.is_equal); i++) {
        Value *first = value_part(x, a, i);
        Order own = compare(comparison, term_bool(x->terms, true), first, value_part(x, b, i));
        order = then_by(x->terms, order, own);
    }
    return order;
}

// Compares a part that both have if `both` holds.
static Order compare_part(const Comparison *comparison, Term *both, Value *a, Value *b,
                          size_t index) {
    Executor *x = comparison->executor;
    Value *first = term_is_false(both) ? NULL : value_part(x, a, index);
    Value *second = first ? value_part(x, b, index) : NULL;
    return second ? choose(x->terms, both, compare(comparison, both, first, second), same(x->terms))
                  : same(x->terms);
}

// It serves a map's default too.
static Order compare_options(const Comparison *comparison, Value *a, Value *b) {
    Terms *t = comparison->executor->terms;
    Order presence = compare_terms(comparison, a->term, b->term);
    return then_by(t, presence, compare_part(comparison, term_and(t, a->term, b->term), a, b, 0));
}

static Order compare_variants(const Comparison *comparison, Value *a, Value *b) {
    Terms *t = comparison->executor->terms;
    Order order = compare_terms(comparison, a->term, b->term);
    for (size_t i = 0; i < a->type->part_count; i++) {
        if (a->type->parts[i]->part_count == 0)
            continue;
        Term *is_first = term_equals(t, a->term, i);
        Term *both = term_and(t, is_first, term_equals(t, b->term, i));
        order = then_by(t, order, compare_part(comparison, both, a, b, i));
    }
    return order;
}

// This is for when one of the lists has no more items, and all so far have been equal.
static Order compare_ends(const Comparison *comparison, Value *a, Value *b) {
    Executor *x = comparison->executor;
    Terms *t = x->terms;
    Term *length = list_length(x, a);
    Order order = compare_terms(comparison, length, list_length(x, b));
    Term *has_rest = list_has_rest(x, a);
    has_rest = term_or(t, has_rest, list_has_rest(x, b));
    if (term_is_false(has_rest))
        return order;
    Term *is_same_rest = term_equal(t, a->list.rest_length, b->list.rest_length);
    is_same_rest = term_and(t, is_same_rest, term_equal(t, a->list.rest_id, b->list.rest_id));
    Term *is_open = term_and(t, has_rest, term_not(t, term_and(t, order.is_equal, is_same_rest)));
    Order rests = guess(comparison, is_open, executor_beyond_bound(x));
    return choose(t, is_open, then_by(t, rests, order), order);
}

static Order compare_lists(const Comparison *comparison, Value *first, Value *second) {
    Executor *x = comparison->executor;
    Terms *t = x->terms;
    const List *a = &list_dense(x, first)->list;
    const List *b = &list_dense(x, second)->list;
    Order order = same(t);
    for (size_t i = 0; i < a->count && i < b->count && !term_is_false(order.is_equal); i++) {
        Term *both = term_and(t, a->items[i].is_present, b->items[i].is_present);
        Order own = compare(comparison, both, a->items[i].value, b->items[i].value);
        order = then_by(t, order, choose(t, both, own, same(t)));
    }
    return then_by(t, order, compare_ends(comparison, first, second));
}

static Order compare_trees(const Comparison *comparison, Value *a, Value *b) {
    Executor *x = comparison->executor;
    bool is_map = a->type->kind == TYPE_MAP;
    Order order = {term_bool(x->terms, false), NULL};
    if (comparison->wants_order) {
        const IrType *item = is_map ? ir_tuple_type(x->analysis->module->types, a->type->parts, 2)
                                    : a->type->parts[0];
        Value *first = tree_list(x, a, item);
        order = compare_lists(comparison, first, tree_list(x, b, item));
    } else {
        order.is_equal = tree_is_within(x, a, b, true);
    }
    return is_map ? then_by(x->terms, order, compare_options(comparison, a, b)) : order;
}

static int count_open_levels(const Comparison *inner) {
    const Comparison *outer = inner->outer;
    while (outer && outer->type != inner->type)
        outer = outer->outer;
    return outer ? outer->open_count + (outer->is_reached != inner->is_reached) : 0;
}

// Two arrays that contain themselves cannot be compared.
static Order compare(const Comparison *outer, Term *is_reached, Value *a, Value *b) {
    Executor *x = outer->executor;
    Term *always = term_bool(x->terms, true);
    if (a == b)
        return same(x->terms);
    Comparison inner = {x, outer->wants_order, term_and(x->terms, outer->is_reached, is_reached),
                        a->type, .outer = outer};
    inner.open_count = count_open_levels(&inner);
    if (inner.open_count > x->analysis->settings.bound || !executor_spend(x, 1))
        return guess(&inner, always, executor_beyond_bound(x));
    switch (a->type->kind) {
    case TYPE_RECORD:
        return compare_fields(&inner, a, b);
    case TYPE_OPTION:
        return compare_options(&inner, a, b);
    case TYPE_VARIANT:
        return compare_variants(&inner, a, b);
    case TYPE_LIST:
        return compare_lists(&inner, a, b);
    case TYPE_SET:
    case TYPE_MAP:
        return compare_trees(&inner, a, b);
    case TYPE_VECTOR:
        executor_may_fail(x, executor_beyond_prover(x));
        return guess(&inner, always, executor_beyond_prover(x));
    default:
        return a->term ? compare_terms(&inner, a->term, b->term)
                       : guess(&inner, always, executor_beyond_prover(x));
    }
}

Term *value_equal(Executor *x, Value *a, Value *b) {
    Term *always = term_bool(x->terms, true);
    return compare(&(Comparison){x, false, .is_reached = always}, always, a, b).is_equal;
}

Order value_order(Executor *x, Value *a, Value *b) {
    Term *always = term_bool(x->terms, true);
    return compare(&(Comparison){x, true, .is_reached = always}, always, a, b);
}
