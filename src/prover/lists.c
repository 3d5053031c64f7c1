// Lists, and all that is done to them without a function. Each item has a test of whether it is
// present, so filtering and joining move nothing. An unknown list has as many items as the bound,
// and a rest of any length.
#include <assert.h>

#include "prover/executor.h"

enum {
    ITEM_WORK = 20,         // Of an unknown item.
    MAX_KNOWN_RANGE = 10000 // A longer one is followed only to the bound.
};

static void add_item(Executor *x, Items *items, Term *is_present, Value *value) {
    if (value && !term_is_false(is_present))
        VEC_PUSH(x->arena, items, ((Item){is_present, value}));
}

static void add_items(Executor *x, Items *items, Term *when, const List *list) {
    for (size_t i = 0; i < list->count; i++)
        add_item(x, items, term_and(x->terms, when, list->items[i].is_present),
                 list->items[i].value);
}

Value *list_new(Executor *x, const IrType *type, Items items, Term *rest_length) {
    assert(type->kind == TYPE_LIST && rest_length->least >= 0);
    Value *value = value_new(x, type, NULL);
    List *list = &value->list;
    *list = (List){items.items, .rest_length = rest_length, .is_dense = true};
    list->rest = term_is(rest_length, 0) ? NULL : rest_within(x, NULL, NULL);
    list->rest_id = term_int(x->terms, list->rest ? ++x->rest_count : 0);
    for (size_t i = 0; i < items.count; i++) {
        if (!items.items[i].value || term_is_false(items.items[i].is_present))
            continue;
        list->is_dense &= list->count == 0 || term_is_true(list->items[list->count - 1].is_present);
        list->items[list->count++] = items.items[i];
    }
    executor_spend(x, items.count / 2);
    return value;
}

// A list that surely has no rest is left without one.
static Value *with_rest(Value *list, Rest *rest) {
    if (list->list.rest && rest)
        list->list.rest = rest;
    return list;
}

Value *list_within(Executor *x, const Value *other, Items items, Term *rest_length) {
    return with_rest(list_new(x, other->type, items, rest_length),
                     rest_within(x, other->list.rest, NULL));
}

Value *list_empty(Executor *x, const IrType *type) {
    return list_new(x, type, (Items){0}, term_int(x->terms, 0));
}

static Term *beyond(Terms *t, Term *number, Term *count) {
    return term_max(t, term_subtract(t, number, count), term_int(t, 0));
}

// The first items of a list of this length, of which any others are the rest.
static Value *list_of_length(Executor *x, const IrType *type, Items items, Term *length) {
    Terms *t = x->terms;
    for (size_t i = 0; i < items.count; i++)
        items.items[i].is_present = term_less(t, term_int(t, i), length);
    Value *list = list_new(x, type, items, beyond(t, length, term_int(t, items.count)));
    list->list.length = length;
    list->list.is_dense = true;
    return list;
}

Value *list_unknown(Executor *x, const IrType *type, const Origin *origin) {
    Terms *t = x->terms;
    int bound = x->analysis->settings.bound;
    Origin own = value_inner_origin(x, origin, "length", 0);
    Term *length = value_unknown_count(x, &own, 0, INT64_MAX);
    length->unknown->preferred = term_int(t, origin->taste == TASTE_VARIED && bound > 0);
    Items items = {0};
    for (int i = 0; i < bound && (executor_spend(x, ITEM_WORK) || i == 0); i++)
        add_item(x, &items, term_bool(t, true),
                 value_unknown(x, type->parts[0], value_inner_origin(x, origin, NULL, (size_t)i)));
    if (!origin->gap)
        length->unknown->gap =
            executor_gap_at_large(x, term_less(t, term_int(t, MAX_WRITTEN_LENGTH), length),
                                  "a list may be too long to write out");
    return list_of_length(x, type, items, length);
}

// The two are lined up at their ends, which they often share.
Value *list_choose(Executor *x, Term *test, Value *then, Value *otherwise) {
    Terms *t = x->terms;
    const List *a = &then->list;
    const List *b = &otherwise->list;
    Item absent = {term_bool(t, false), NULL};
    Items items = {0};
    for (size_t left = a->count > b->count ? a->count : b->count; left > 0; left--) {
        Item first = left <= a->count ? a->items[a->count - left] : absent;
        Item second = left <= b->count ? b->items[b->count - left] : absent;
        Term *is_present = term_if(t, test, first.is_present, second.is_present);
        add_item(x, &items, is_present, value_choose(x, test, first.value, second.value));
    }
    Value *choice =
        list_new(x, then->type, items, term_if(t, test, a->rest_length, b->rest_length));
    choice->list.rest_id = term_if(t, test, a->rest_id, b->rest_id);
    with_rest(choice, rest_choose(x, test, a->rest, b->rest));
    if (a->length && b->length)
        choice->list.length = term_if(t, test, a->length, b->length);
    return choice;
}

Term *list_count_items(Executor *x, Value *list) {
    Term *count = term_int(x->terms, 0);
    for (size_t i = 0; i < list->list.count; i++)
        count = term_add(x->terms, count, term_count(x->terms, list->list.items[i].is_present));
    return count;
}

Term *list_length(Executor *x, Value *list) {
    if (!list->list.length)
        list->list.length = term_add(x->terms, list_count_items(x, list), list->list.rest_length);
    return list->list.length;
}

Term *list_has_rest(Executor *x, const Value *list) {
    return term_is_positive(x->terms, list->list.rest_length);
}

Term *list_is_empty(Executor *x, const Value *list) {
    if (list->list.length)
        return term_not(x->terms, term_is_positive(x->terms, list->list.length));
    Term *has_any = term_bool(x->terms, false);
    for (size_t i = 0; i < list->list.count && !term_is_true(has_any); i++)
        has_any = term_or(x->terms, has_any, list->list.items[i].is_present);
    return term_not(x->terms, term_or(x->terms, has_any, list_has_rest(x, list)));
}

// The index that each item has if it is present.
static Term **positions_of(Executor *x, const List *list) {
    Terms *t = x->terms;
    Term **positions = ARENA_ARRAY(x->arena, Term *, list->count);
    for (size_t i = 0; i < list->count; i++)
        positions[i] =
            list->is_dense || i == 0
                ? term_int(t, i)
                : term_add(t, positions[i - 1], term_count(t, list->items[i - 1].is_present));
    executor_spend(x, list->count / 8);
    return positions;
}

// Of the items that seem to be at the index, the last is the one that is present.
static Value *item_at(Executor *x, const List *list, Term *const *positions, Term *index) {
    Value *found = NULL;
    for (size_t i = 0; i < list->count; i++) {
        Term *is_here = term_equal(x->terms, positions[i], index);
        if (!term_is_false(is_here))
            found = value_choose(x, is_here, list->items[i].value, found);
    }
    executor_spend(x, list->count);
    return found;
}

Value *list_dense(Executor *x, Value *list) {
    List *own = &list->list;
    if (own->is_dense || own->as_dense)
        return own->is_dense ? list : own->as_dense;
    Terms *t = x->terms;
    Term **positions = positions_of(x, own);
    Term *count = list_count_items(x, list);
    Items items = {0};
    for (size_t i = 0; i < own->count; i++) {
        Term *index = term_int(t, i);
        Term *is_present = term_less(t, index, count);
        add_item(x, &items, is_present, item_at(x, own, positions, index));
    }
    own->as_dense = with_rest(list_new(x, list->type, items, own->rest_length), own->rest);
    own->as_dense->list.rest_id = own->rest_id;
    own->as_dense->list.is_dense = true;
    return own->as_dense;
}

Value *list_item(Executor *x, Value *list, Term *index) {
    const List *own = &list->list;
    bool is_direct = own->is_dense && term_is_constant(index) && index->least >= 0 &&
                     index->least < (Wide)own->count;
    Value *item =
        is_direct ? own->items[index->least].value : item_at(x, own, positions_of(x, own), index);
    if (!own->rest)
        return item;
    Term *is_beyond = term_at_most(x->terms, list_count_items(x, list), index);
    is_beyond = term_and(x->terms, is_beyond, list_has_rest(x, list));
    const Gap *gap = executor_bound_gap(x, is_beyond);
    return value_choose(x, is_beyond, rest_sample(x, list, gap), item);
}

Value *list_append(Executor *x, Value *first, Value *second) {
    Terms *t = x->terms;
    if (second->list.count == 0 && term_is(second->list.rest_length, 0))
        return first;
    Term *has_rest = list_has_rest(x, first);
    Items items = {0};
    add_items(x, &items, term_bool(t, true), &first->list);
    add_items(x, &items, term_not(t, has_rest), &second->list);
    Term *longer = term_add(t, first->list.rest_length, list_length(x, second));
    Value *both =
        list_new(x, first->type, items, term_if(t, has_rest, longer, second->list.rest_length));
    both->list.rest_id = term_if(t, has_rest, both->list.rest_id, second->list.rest_id);
    both->list.length = term_add(t, list_length(x, first), second->list.length);
    Rest *joined = first->list.rest ? rest_within(x, first->list.rest, second) : NULL;
    return with_rest(both, rest_choose(x, has_rest, joined, second->list.rest));
}

Value *list_cons(Executor *x, Value *head, Value *tail) {
    Items items = {0};
    add_item(x, &items, term_bool(x->terms, true), head);
    Value *list = list_append(x, list_new(x, tail->type, items, term_int(x->terms, 0)), tail);
    list->list.is_dense |= tail->list.is_dense;
    return list;
}

// A list of the same length, in which anything may come first if the other has a rest.
static Value *rearranged(Executor *x, Value *list, Items items) {
    Terms *t = x->terms;
    Term *has_rest = list_has_rest(x, list);
    for (size_t i = 0; i < items.count; i++)
        items.items[i].is_present = term_and(t, term_not(t, has_rest), items.items[i].is_present);
    Term *length = list_length(x, list);
    Term *rest_length = term_if(t, has_rest, length, term_int(t, 0));
    Value *other = list_new(x, list->type, items, rest_length);
    other->list.length = length;
    return with_rest(other, rest_within(x, list->list.rest, list));
}

Value *list_reverse(Executor *x, Value *list) {
    Items items = {0};
    for (size_t i = list->list.count; i-- > 0;)
        VEC_PUSH(x->arena, &items, list->list.items[i]);
    return rearranged(x, list, items);
}

// The items that are before the index, or those that are not.
static Items items_beside(Executor *x, const List *list, Term *index, bool are_before) {
    Terms *t = x->terms;
    Term **positions = positions_of(x, list);
    Items items = {0};
    for (size_t i = 0; i < list->count; i++) {
        Term *is_before = term_less(t, positions[i], index);
        Term *is_kept = are_before ? is_before : term_not(t, is_before);
        add_item(x, &items, term_and(t, list->items[i].is_present, is_kept), list->items[i].value);
    }
    return items;
}

Value *list_take(Executor *x, Value *list, Term *count) {
    Terms *t = x->terms;
    Items items = items_beside(x, &list->list, count, true);
    Term *wanted = beyond(t, count, list_count_items(x, list));
    Value *start = list_within(x, list, items, term_min(t, list->list.rest_length, wanted));
    start->list.is_dense |= list->list.is_dense;
    return start;
}

Value *list_drop(Executor *x, Value *list, Term *count) {
    Terms *t = x->terms;
    const List *own = &list->list;
    Items items = items_beside(x, own, count, false);
    Term *lost = term_is(own->rest_length, 0) ? own->rest_length
                                              : beyond(t, count, list_count_items(x, list));
    Value *end = list_within(x, list, items, beyond(t, own->rest_length, lost));
    end->list.rest_id = term_if(t, term_is_positive(t, lost), end->list.rest_id, own->rest_id);
    end->list.is_dense |= own->is_dense && term_is_constant(count);
    if (own->length && term_is_constant(count) && count->least >= 0)
        end->list.length = beyond(t, own->length, count);
    return end;
}

Value *list_zip(Executor *x, const IrType *type, Value *first, Value *second) {
    Terms *t = x->terms;
    const List *a = &list_dense(x, first)->list;
    const List *b = &list_dense(x, second)->list;
    Items items = {0};
    for (size_t i = 0; i < a->count && i < b->count; i++) {
        Term *both = term_and(t, a->items[i].is_present, b->items[i].is_present);
        add_item(
            x, &items, both,
            value_record(x, type->parts[0], (Value *[]){a->items[i].value, b->items[i].value}));
    }
    Value *pairs = list_new(x, type, items, term_int(t, 0));
    if (!term_is(a->rest_length, 0) || !term_is(b->rest_length, 0)) {
        Term *length = list_length(x, first);
        length = term_min(t, length, list_length(x, second));
        pairs = list_new(x, type, items, beyond(t, length, list_count_items(x, pairs)));
    }
    pairs->list.is_dense = true;
    return pairs;
}

Value *list_indexed(Executor *x, const IrType *type, Value *list) {
    const List *own = &list->list;
    Term **positions = positions_of(x, own);
    Items items = {0};
    for (size_t i = 0; i < own->count; i++) {
        Value *fields[] = {value_int(x, positions[i]), own->items[i].value};
        add_item(x, &items, own->items[i].is_present, value_record(x, type->parts[0], fields));
    }
    return list_new(x, type, items, own->rest_length);
}

Value *list_range(Executor *x, const IrType *type, Term *from, Term *to, Term *step) {
    Terms *t = x->terms;
    Term *distance = beyond(t, to, from);
    Term *stride = term_max(t, step, term_int(t, 1));
    Term *length = term_divide(t, term_add(t, distance, term_plus(t, stride, -1)), stride);
    length =
        term_max(t, term_if(t, term_is_positive(t, step), length, term_int(t, 0)), term_int(t, 0));
    Wide count = x->analysis->settings.bound;
    if (length->most < count || (term_is_constant(length) && length->most <= MAX_KNOWN_RANGE))
        count = length->most;
    Items items = {0};
    for (Wide i = 0; i < count; i++)
        add_item(x, &items, term_bool(t, true),
                 value_int(x, term_add(t, from, term_times(t, step, i))));
    return list_of_length(x, type, items, length);
}

// An insertion sort, which fails as soon as the order of two keys depends on an unknown.
static bool sort_known_keys(Executor *x, const List *list, const List *keys, Items *sorted) {
    size_t *order = ARENA_ARRAY(x->arena, size_t, list->count);
    for (size_t i = 0; i < list->count; i++) {
        size_t place = i;
        for (; place > 0; place--) {
            Term *is_early =
                value_order(x, keys->items[i].value, keys->items[order[place - 1]].value).is_less;
            if (!term_is_constant(is_early))
                return false;
            if (term_is_false(is_early))
                break;
            order[place] = order[place - 1];
        }
        order[place] = i;
    }
    for (size_t i = 0; i < list->count; i++)
        VEC_PUSH(x->arena, sorted, list->items[order[i]]);
    return true;
}

// Each item goes to the place that the number of items before it gives. A solver finds that far
// easier than a network of swaps, in which each comparison is of the results of others.
static Items sort_by_rank(Executor *x, Value *whole, const List *list, const List *keys) {
    Terms *t = x->terms;
    Term **ranks = ARENA_ARRAY(x->arena, Term *, list->count);
    for (size_t i = 0; i < list->count && executor_spend(x, 1); i++) {
        ranks[i] = term_int(t, 0);
        for (size_t j = 0; j < i; j++) {
            Term *is_early = value_order(x, keys->items[i].value, keys->items[j].value).is_less;
            ranks[j] = term_add(t, ranks[j],
                                term_count(t, term_and(t, list->items[i].is_present, is_early)));
            ranks[i] = term_add(
                t, ranks[i],
                term_count(t, term_and(t, list->items[j].is_present, term_not(t, is_early))));
        }
    }
    Term *count = list_count_items(x, whole);
    Items sorted = {0};
    for (size_t place = 0; place < list->count && executor_spend(x, list->count); place++) {
        Value *item = list->items[0].value;
        for (size_t i = 1; i < list->count; i++) {
            Term *is_here = term_and(t, list->items[i].is_present, term_equals(t, ranks[i], place));
            item = value_choose(x, is_here, list->items[i].value, item);
        }
        add_item(x, &sorted, term_less(t, term_int(t, place), count), item);
    }
    return sorted;
}

// A list and its keys are lined up, unless the function that gave the keys has failed.
Value *list_sort(Executor *x, Value *list, Value *keys) {
    List own = list->list;
    List own_keys = keys->list;
    if (own.count != own_keys.count) {
        own = list_dense(x, list)->list;
        own_keys = list_dense(x, keys)->list;
        own.count = own.count < own_keys.count ? own.count : own_keys.count;
    }
    Items sorted = {0};
    if (sort_known_keys(x, &own, &own_keys, &sorted))
        return rearranged(x, list, sorted);
    Value *result = rearranged(x, list, sort_by_rank(x, list, &own, &own_keys));
    result->list.is_dense = true;
    return result;
}
