// Lowers the primitives on lists. Most become pipelines, which fuse with each other.
#include "frontend/lr/primitives.h"

// Making lists, and taking them apart at the front.

IrNode *lr_empty(Call call) {
    return ir_empty(call.b, call.result);
}

IrNode *lr_cons(Call call) {
    return ir_cons(call.b, lr_take_argument(call, 0), lr_take_argument(call, 1));
}

IrNode *lr_is_empty(Call call) {
    return ir_is_empty(call.b, lr_take_argument(call, 0));
}

IrNode *lr_head(Call call) {
    IrNode *list = lr_read_argument(call, 0);
    ir_append(call.b, call.out, ir_require_items(call.b, list, call.primitive->name));
    return ir_head(call.b, lr_read_argument(call, 0));
}

IrNode *lr_tail(Call call) {
    IrNode *is_empty = ir_is_empty(call.b, lr_read_argument(call, 0));
    return ir_if(call.b, is_empty, lr_empty(call), ir_tail(call.b, lr_read_argument(call, 0)));
}

IrNode *lr_singleton(Call call) {
    return ir_node(call.b, IR_LIST, call.result, IR_OPERANDS(lr_take_argument(call, 0)));
}

IrNode *lr_append(Call call) {
    IrNode *rest = ir_node(call.b, IR_LIST, call.result, IR_OPERANDS(lr_take_argument(call, 1)));
    return ir_concat(call.b, lr_take_argument(call, 0), rest);
}

IrNode *lr_concat(Call call) {
    return ir_concat(call.b, lr_take_argument(call, 0), lr_take_argument(call, 1));
}

// Makes a list of the values of `body`, for each int that the source gives in `counter`.
static IrNode *tabulate(Call call, IrNode *source, IrVar *counter, IrNode *body) {
    IrNode *function = ir_lambda(call.b, IR_PARAMS(call.b, counter), body);
    return ir_apply_over(call.b, source, IR_MAP, call.result, function);
}

IrNode *lr_repeat(Call call) {
    IrBuilder b = call.b;
    IrNode *source = ir_from_range(b, ir_int(b, 0),
                                   lr_number_to_int(call, lr_take_argument(call, 1)), ir_int(b, 1));
    return tabulate(call, source, ir_var_new(b.module, "round", &ir_int_type),
                    lr_take_argument(call, 0));
}

IrNode *lr_range(Call call) {
    IrBuilder b = call.b;
    IrNode *ints[3];
    for (size_t i = 0; i < COUNT_OF(ints); i++)
        ints[i] = ir_hold(b, call.out, lr_number_to_int(call, lr_read_argument(call, i)));
    for (size_t i = 0; i < COUNT_OF(ints) && lr_has_nan(call.numbers); i++)
        lr_fail_if(call, lr_number_is_nan(call, lr_read_argument(call, i)), "`range` of nan");
    IrNode *count =
        ir_call_runtime(b, &rt_series_length, &ir_int_type, (IrOperands){ints, COUNT_OF(ints)});
    IrNode *source = ir_node(
        b, IR_FROM_SERIES, &ir_int_type,
        IR_OPERANDS(ir_again(b, ints[0]), ir_hold(b, call.out, count), ir_again(b, ints[1])));
    IrVar *item = ir_var_new(b.module, "item", &ir_int_type);
    return tabulate(call, source, item, lr_number_of_count(call, ir_get(b, item)));
}

IrNode *lr_reverse(Call call) {
    return ir_reverse(call.b, lr_take_argument(call, 0));
}

IrNode *lr_flatten(Call call) {
    return ir_flatten(call.b, lr_take_argument(call, 0));
}

static IrNode *cut_to_other(Call call, size_t index) {
    IrNode *other_length = ir_length(call.b, lr_read_argument(call, 1 - index));
    return ir_take(call.b, other_length, lr_read_argument(call, index));
}

IrNode *lr_zip(Call call) {
    IrBuilder b = call.b;
    const IrType *pair = call.result->parts[0];
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "left", pair->parts[0]),
                                ir_var_new(b.module, "right", pair->parts[0]));
    IrNode *source = ir_node(b, IR_FROM_PAIRS, &ir_unit_type,
                             IR_OPERANDS(cut_to_other(call, 0), cut_to_other(call, 1)));
    IrNode *function = ir_lambda(b, params, ir_node(b, IR_LIST, pair, ir_get_all(b, params)));
    return ir_apply_over(b, source, IR_MAP, call.result, function);
}

// The primitives that look at every item.

static IrVar *new_var(Call call, const char *name, const IrType *type) {
    return ir_var_new(call.b.module, name, type);
}

static IrNode *apply_over(Call call, IrOp op, IrNode *list, const IrType *result,
                          IrNode *function) {
    return ir_apply_over(call.b, ir_from_list(call.b, list), op, result, function);
}

IrNode *lr_over(Call call) {
    return apply_over(call, (IrOp)call.primitive->detail, lr_take_argument(call, 1), call.result,
                      lr_take_argument(call, 0));
}

IrNode *lr_count(Call call) {
    IrNode *list = lr_take_argument(call, 1);
    IrNode *passed = apply_over(call, IR_FILTER, list, list->type, lr_take_argument(call, 0));
    return lr_number_of_count(call, ir_length(call.b, passed));
}

IrNode *lr_fold(Call call) {
    return ir_fold(call.b, lr_take_argument(call, 2), lr_take_argument(call, 1),
                   lr_take_argument(call, 0));
}

// `body` is a lambda of the position, the value so far and the item.
static IrNode *fold_with_positions(Call call, IrNode *list, IrNode *start, IrNode *body) {
    IrBuilder b = call.b;
    IrVar *const *params = body->params.items;
    IrNodes out = {0};
    IrVar *count = ir_bind_mutable(b, &out, "count", ir_int(b, 0));
    IrVar *so_far = ir_bind_mutable(b, &out, "so_far", start);
    IrNode *position = ir_get(b, count);
    IrOperands round = IR_OPERANDS(
        ir_set(b, count, ir_binary(b, IR_ADD_IN_RANGE, ir_get(b, count), ir_int(b, 1))),
        ir_let(b, params[0],
               params[0]->type == &ir_int_type ? position : lr_number_of_count(call, position)),
        ir_let(b, params[1], ir_get(b, so_far)), ir_set(b, so_far, ir_last(body)));
    IrNode *each = ir_lambda(b, IR_PARAMS(b, params[2]), ir_block(b, NULL, round));
    ir_append(b, &out, apply_over(call, IR_EACH, list, &ir_unit_type, each));
    return ir_then(b, &out, ir_get(b, so_far));
}

IrNode *lr_foldi(Call call) {
    return fold_with_positions(call, lr_take_argument(call, 2), lr_take_argument(call, 1),
                               lr_take_argument(call, 0));
}

// Lists `entry` for each position and item of the last argument where `test`, if any, is true.
static IrNode *gather(Call call, IrVar *position, IrVar *item, IrNode *test, IrNode *entry) {
    IrBuilder b = call.b;
    IrVar *earlier = new_var(call, "earlier", call.result);
    IrNode *more = ir_cons(b, entry, ir_get(b, earlier));
    IrNode *body = ir_lambda(b, IR_PARAMS(b, position, earlier, item),
                             test ? ir_if(b, test, more, ir_get(b, earlier)) : more);
    return ir_reverse(b,
                      fold_with_positions(call, lr_take_argument(call, 1), lr_empty(call), body));
}

IrNode *lr_mapi(Call call) {
    const IrNode *function = lr_take_argument(call, 0);
    return gather(call, function->params.items[0], function->params.items[1], NULL,
                  ir_last(function));
}

IrNode *lr_filteri(Call call) {
    const IrNode *test = lr_take_argument(call, 0);
    IrVar *item = test->params.items[1];
    return gather(call, test->params.items[0], item, ir_last(test), ir_get(call.b, item));
}

IrNode *lr_find(Call call) {
    const IrNode *test = lr_take_argument(call, 0);
    IrVar *position = new_var(call, "position", call.numbers.type);
    return gather(call, position, test->params.items[0], ir_last(test), ir_get(call.b, position));
}

IrNode *lr_length(Call call) {
    return lr_number_of_count(call, ir_length(call.b, lr_take_argument(call, 0)));
}

// Folds the only argument into one item. `combine` makes the body from its two parameters.
static IrNode *reduce(Call call, IrNode *start,
                      IrNode *(*combine)(Call call, IrVar *so_far, IrVar *item)) {
    IrBuilder b = call.b;
    IrParams params =
        IR_PARAMS(b, new_var(call, "so_far", call.result), new_var(call, "item", call.result));
    call.out = &(IrNodes){0};
    IrNode *body = combine(call, params.items[0], params.items[1]);
    return ir_fold(b, lr_take_argument(call, 0), start,
                   ir_lambda(b, params, ir_then(b, call.out, body)));
}

static IrNode *accumulate(Call call, IrVar *so_far, IrVar *item) {
    return lr_number_arithmetic(call, (IrOp)call.primitive->detail, ir_get(call.b, so_far),
                                ir_get(call.b, item));
}

IrNode *lr_total(Call call) {
    IrNode *identity = ir_int(call.b, call.primitive->detail == IR_MULTIPLY);
    return reduce(call, lr_number_of_count(call, identity), accumulate);
}

// nan wins over every number, so once it has been met it stays.
static IrNode *keep_better(Call call, IrVar *so_far, IrVar *item) {
    IrBuilder b = call.b;
    bool wants_greater = call.primitive->detail == IR_GREATER;
    IrNode *is_better = lr_number_is_greater(call, ir_get(b, wants_greater ? item : so_far),
                                             ir_get(b, wants_greater ? so_far : item));
    IrNode *wins = ir_if(b, lr_number_is_nan(call, ir_get(b, item)), ir_bool(b, true), is_better);
    return ir_if(b, wins, ir_get(b, item), ir_get(b, so_far));
}

IrNode *lr_extreme(Call call) {
    return reduce(call, lr_head(call), keep_better);
}

static IrNode *keep_later(Call call, IrVar *so_far, IrVar *item) {
    (void)so_far;
    return ir_get(call.b, item);
}

IrNode *lr_last(Call call) {
    return reduce(call, lr_head(call), keep_later);
}

IrNode *lr_is_in(Call call) {
    return ir_compare_over(call.b, IR_EXISTS, call.result, IR_EQUAL, lr_take_argument(call, 1),
                           lr_take_argument(call, 0));
}

IrNode *lr_cut_vals(Call call) {
    return ir_compare_over(call.b, IR_FILTER, call.result, IR_NOT_EQUAL, lr_take_argument(call, 0),
                           lr_take_argument(call, 1));
}

// `detail` says whether items with equal keys are grouped.
IrNode *lr_by_keys(Call call) {
    return ir_by_keys(call.b, call.primitive->detail ? &rt_list_group : &rt_list_sort, call.result,
                      lr_take_argument(call, 1), lr_take_argument(call, 0));
}

IrNode *lr_unique(Call call) {
    IrBuilder b = call.b;
    const IrType *groups = ir_list_type(b.module->types, call.result);
    IrVar *group = new_var(call, "group", call.result);
    return apply_over(call, IR_MAP,
                      ir_by_keys(b, &rt_list_group, groups, lr_take_argument(call, 0), NULL),
                      call.result, ir_lambda(b, IR_PARAMS(b, group), ir_head(b, ir_get(b, group))));
}

// Reading and changing a list at positions, which count from 1. Every change is the first few items
// followed by a new rest.

static IrNode *int_argument(Call call, size_t index) {
    return lr_number_to_int(call, lr_read_argument(call, index));
}

// The list is always the last argument. It is evaluated before any position is rejected.
static IrNode *the_list(Call call) {
    return lr_read_argument(call, lr_primitive_arity(call.primitive) - 1);
}

static void require_at_least(Call call, size_t index, int least) {
    the_list(call);
    const char *message = arena_format(call.b.module->arena, "out of bounds: `%s` counts from %d",
                                       call.primitive->name, least);
    lr_fail_if(call, ir_compare(call.b, IR_LESS, int_argument(call, index), ir_int(call.b, least)),
               message);
}

// For a position that is known to be at least 1.
static IrNode *count_before(Call call, IrNode *position) {
    return ir_binary(call.b, IR_ADD_IN_RANGE, position, ir_int(call.b, -1));
}

static IrNode *drop(Call call, IrNode *count, IrNode *list) {
    return ir_call_runtime(call.b, &rt_list_drop, list->type, IR_OPERANDS(count, list));
}

static IrNode *item_at(Call call, IrNode *position, IrNode *list) {
    return ir_call_runtime(call.b, &rt_list_item, list->type->parts[0],
                           IR_OPERANDS(position, list));
}

// The items of the list that come before the position, and then `rest`.
static IrNode *change_from(Call call, IrNode *position, IrNode *list, IrNode *rest) {
    return ir_concat(call.b, ir_take(call.b, count_before(call, position), list), rest);
}

IrNode *lr_ordinal(Call call) {
    return item_at(call, ir_int(call.b, call.primitive->detail), lr_take_argument(call, 0));
}

// `detail` is the number of the first item.
IrNode *lr_nth(Call call) {
    int first = call.primitive->detail;
    require_at_least(call, 0, first);
    return ir_call_runtime(call.b, first == 0 ? &rt_list_nth : &rt_list_item, call.result,
                           IR_OPERANDS(int_argument(call, 0), the_list(call)));
}

IrNode *lr_take(Call call) {
    return ir_take(call.b, int_argument(call, 0), lr_take_argument(call, 1));
}

IrNode *lr_drop(Call call) {
    return drop(call, int_argument(call, 0), lr_take_argument(call, 1));
}

// How many items come before the last few.
static IrNode *count_at_front(Call call) {
    IrBuilder b = call.b;
    IrNode *is_negative = ir_compare(b, IR_LESS, int_argument(call, 0), ir_int(b, 0));
    IrNode *at_back = ir_if(b, is_negative, ir_int(b, 0), int_argument(call, 0));
    return ir_binary(b, IR_SUBTRACT, ir_length(b, the_list(call)), at_back);
}

IrNode *lr_takelast(Call call) {
    return drop(call, count_at_front(call), the_list(call));
}

IrNode *lr_droplast(Call call) {
    return ir_take(call.b, count_at_front(call), the_list(call));
}

IrNode *lr_slice(Call call) {
    require_at_least(call, 0, 1);
    return drop(call, count_before(call, int_argument(call, 0)),
                ir_take(call.b, int_argument(call, 1), the_list(call)));
}

static IrNode *cut(Call call, IrNode *first, IrNode *last) {
    return change_from(call, first, the_list(call), drop(call, last, the_list(call)));
}

IrNode *lr_cut_idx(Call call) {
    require_at_least(call, 0, 1);
    return cut(call, int_argument(call, 0), int_argument(call, 0));
}

IrNode *lr_cut_slice(Call call) {
    require_at_least(call, 0, 1);
    lr_fail_if(call, ir_compare(call.b, IR_GREATER, int_argument(call, 0), int_argument(call, 1)),
               "out of bounds: the slice of `cut_slice` ends before it starts");
    return cut(call, int_argument(call, 0), int_argument(call, 1));
}

// If the value is absent, the cut is made beyond the end of any list.
IrNode *lr_cut_val(Call call) {
    IrBuilder b = call.b;
    IrVar *position = ir_var_new(b.module, "position", &ir_int_type);
    IrVar *found = ir_var_new(b.module, "found", &ir_int_type);
    IrVar *item = ir_var_new(b.module, "item", call.result->parts[0]);
    IrNode *is_first = ir_if(b, ir_compare(b, IR_LESS, ir_get(b, position), ir_get(b, found)),
                             ir_compare(b, IR_EQUAL, ir_get(b, item), lr_read_argument(call, 0)),
                             ir_bool(b, false));
    IrNode *body = ir_lambda(b, IR_PARAMS(b, position, found, item),
                             ir_if(b, is_first, ir_get(b, position), ir_get(b, found)));
    IrNode *place =
        ir_hold(b, call.out, fold_with_positions(call, the_list(call), ir_int(b, INT64_MAX), body));
    return cut(call, place, ir_again(b, place));
}

// The items from the position that is the second argument.
static IrNode *displaced(Call call) {
    require_at_least(call, 1, 1);
    return drop(call, count_before(call, int_argument(call, 1)), the_list(call));
}

IrNode *lr_insert(Call call) {
    IrNode *rest = ir_cons(call.b, lr_take_argument(call, 0), displaced(call));
    return change_from(call, int_argument(call, 1), the_list(call), rest);
}

IrNode *lr_splice(Call call) {
    IrNode *rest = ir_concat(call.b, lr_take_argument(call, 0), displaced(call));
    return change_from(call, int_argument(call, 1), the_list(call), rest);
}

// The position is the argument at `index`, and the list is a leaf.
static IrNode *replace(Call call, size_t index, IrNode *item, const IrNode *list) {
    IrBuilder b = call.b;
    IrNode *is_too_low = ir_compare(b, IR_LESS, int_argument(call, index), ir_int(b, 1));
    IrNode *from_there =
        drop(call, count_before(call, int_argument(call, index)), ir_again(b, list));
    IrNode *old = ir_hold(b, call.out, ir_if(b, is_too_low, ir_empty(b, list->type), from_there));
    IrNode *rest = ir_cons(b, item, ir_tail(b, ir_again(b, old)));
    return ir_if(b, ir_is_empty(b, old), ir_again(b, list),
                 change_from(call, int_argument(call, index), ir_again(b, list), rest));
}

IrNode *lr_replace(Call call) {
    return replace(call, 0, lr_take_argument(call, 1), the_list(call));
}

IrNode *lr_swap(Call call) {
    IrNode *items[2];
    for (size_t i = 0; i < COUNT_OF(items); i++) {
        require_at_least(call, i, 1);
        items[i] = ir_hold(call.b, call.out, item_at(call, int_argument(call, i), the_list(call)));
    }
    IrNode *half_done = ir_hold(call.b, call.out, replace(call, 0, items[1], the_list(call)));
    return replace(call, 1, items[0], half_done);
}
