// The primitives that look at every item.
#include "frontend/lr/primitives/lowering.h"

static IrVar *new_var(Call call, const char *name, const IrType *type) {
    return ir_var_new(call.b.module, name, type);
}

static IrNode *apply_over(Call call, IrOp op, IrNode *list, const IrType *result,
                          IrNode *function) {
    return ir_apply_over(call.b, ir_from_list(call.b, list), op, result, function);
}

IrNode *lr_over(Call call) {
    return apply_over(call, (IrOp)call.primitive->detail, call_take(call, 1), call.result,
                      call_take(call, 0));
}

IrNode *lr_count(Call call) {
    IrNode *list = call_take(call, 1);
    IrNode *passed = apply_over(call, IR_FILTER, list, list->type, call_take(call, 0));
    return number_of_count(call, ir_length(call.b, passed));
}

IrNode *lr_fold(Call call) {
    return ir_fold(call.b, call_take(call, 2), call_take(call, 1), call_take(call, 0));
}

IrNode *fold_with_positions(Call call, IrNode *list, IrNode *start, IrNode *body) {
    IrBuilder b = call.b;
    IrVar *const *params = body->params.items;
    IrNodes out = {0};
    IrVar *count = ir_bind_mutable(b, &out, "count", ir_int(b, 0));
    IrVar *so_far = ir_bind_mutable(b, &out, "so_far", start);
    IrNode *position = ir_get(b, count);
    IrOperands round = IR_OPERANDS(
        ir_set(b, count, ir_binary(b, IR_ADD_IN_RANGE, ir_get(b, count), ir_int(b, 1))),
        ir_let(b, params[0],
               params[0]->type == &ir_int_type ? position : number_of_count(call, position)),
        ir_let(b, params[1], ir_get(b, so_far)), ir_set(b, so_far, ir_last(body)));
    IrNode *each = ir_lambda(b, IR_PARAMS(b, params[2]), ir_block(b, NULL, round));
    ir_append(b, &out, apply_over(call, IR_EACH, list, &ir_unit_type, each));
    return ir_then(b, &out, ir_get(b, so_far));
}

IrNode *lr_foldi(Call call) {
    return fold_with_positions(call, call_take(call, 2), call_take(call, 1), call_take(call, 0));
}

// Lists `entry` for each position and item of the last argument where `test`, if any, is true.
static IrNode *gather(Call call, IrVar *position, IrVar *item, IrNode *test, IrNode *entry) {
    IrBuilder b = call.b;
    IrVar *earlier = new_var(call, "earlier", call.result);
    IrNode *more = ir_cons(b, entry, ir_get(b, earlier));
    IrNode *body = ir_lambda(b, IR_PARAMS(b, position, earlier, item),
                             test ? ir_if(b, test, more, ir_get(b, earlier)) : more);
    return ir_reverse(b, fold_with_positions(call, call_take(call, 1), lr_empty(call), body));
}

IrNode *lr_mapi(Call call) {
    const IrNode *function = call_take(call, 0);
    return gather(call, function->params.items[0], function->params.items[1], NULL,
                  ir_last(function));
}

IrNode *lr_filteri(Call call) {
    const IrNode *test = call_take(call, 0);
    IrVar *item = test->params.items[1];
    return gather(call, test->params.items[0], item, ir_last(test), ir_get(call.b, item));
}

IrNode *lr_find(Call call) {
    const IrNode *test = call_take(call, 0);
    IrVar *position = new_var(call, "position", call.numbers.type);
    return gather(call, position, test->params.items[0], ir_last(test), ir_get(call.b, position));
}

IrNode *lr_length(Call call) {
    return number_of_count(call, ir_length(call.b, call_take(call, 0)));
}

// Folds the only argument into one item. `combine` makes the body from its two parameters.
static IrNode *reduce(Call call, IrNode *start,
                      IrNode *(*combine)(Call call, IrVar *so_far, IrVar *item)) {
    IrBuilder b = call.b;
    IrParams params =
        IR_PARAMS(b, new_var(call, "so_far", call.result), new_var(call, "item", call.result));
    call.out = &(IrNodes){0};
    IrNode *body = combine(call, params.items[0], params.items[1]);
    return ir_fold(b, call_take(call, 0), start, ir_lambda(b, params, ir_then(b, call.out, body)));
}

static IrNode *accumulate(Call call, IrVar *so_far, IrVar *item) {
    return number_arithmetic(call, (IrOp)call.primitive->detail, ir_get(call.b, so_far),
                             ir_get(call.b, item));
}

IrNode *lr_total(Call call) {
    IrNode *identity = ir_int(call.b, call.primitive->detail == IR_MULTIPLY);
    return reduce(call, number_of_count(call, identity), accumulate);
}

// Nothing beats nan, so once it has been met it stays.
static IrNode *keep_better(Call call, IrVar *so_far, IrVar *item) {
    IrBuilder b = call.b;
    bool wants_greater = call.primitive->detail == IR_GREATER;
    IrNode *is_better = number_is_greater(call, ir_get(b, wants_greater ? item : so_far),
                                          ir_get(b, wants_greater ? so_far : item));
    IrNode *wins = ir_if(b, number_is_nan(call, ir_get(b, item)), ir_bool(b, true), is_better);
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
    return ir_compare_over(call.b, IR_EXISTS, call.result, IR_EQUAL, call_take(call, 1),
                           call_take(call, 0));
}

IrNode *lr_cut_vals(Call call) {
    return ir_compare_over(call.b, IR_FILTER, call.result, IR_NOT_EQUAL, call_take(call, 0),
                           call_take(call, 1));
}

// `detail` says whether items with equal keys are grouped.
IrNode *lr_by_keys(Call call) {
    return ir_by_keys(call.b, call.primitive->detail ? &rt_list_group : &rt_list_sort, call.result,
                      call_take(call, 1), call_take(call, 0));
}

IrNode *lr_unique(Call call) {
    IrBuilder b = call.b;
    const IrType *groups = ir_list_type(b.module->types, call.result);
    IrVar *group = new_var(call, "group", call.result);
    return apply_over(call, IR_MAP, ir_by_keys(b, &rt_list_group, groups, call_take(call, 0), NULL),
                      call.result, ir_lambda(b, IR_PARAMS(b, group), ir_head(b, ir_get(b, group))));
}
