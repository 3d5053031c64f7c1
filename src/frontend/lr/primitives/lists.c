// Making lists, and taking them apart at the front.
#include "frontend/lr/primitives/lowering.h"

IrNode *lr_empty(Call call) {
    return ir_empty(call.b, call.result);
}

IrNode *lr_cons(Call call) {
    return ir_cons(call.b, call_take(call, 0), call_take(call, 1));
}

IrNode *lr_is_empty(Call call) {
    return ir_is_empty(call.b, call_take(call, 0));
}

IrNode *lr_head(Call call) {
    IrNode *list = call_read(call, 0);
    ir_append(call.b, call.out, ir_require_items(call.b, list, call.primitive->name));
    return ir_head(call.b, call_read(call, 0));
}

IrNode *lr_tail(Call call) {
    IrNode *is_empty = ir_is_empty(call.b, call_read(call, 0));
    return ir_if(call.b, is_empty, lr_empty(call), ir_tail(call.b, call_read(call, 0)));
}

IrNode *lr_singleton(Call call) {
    return ir_node(call.b, IR_LIST, call.result, IR_OPERANDS(call_take(call, 0)));
}

IrNode *lr_append(Call call) {
    IrNode *rest = ir_node(call.b, IR_LIST, call.result, IR_OPERANDS(call_take(call, 1)));
    return ir_concat(call.b, call_take(call, 0), rest);
}

IrNode *lr_concat(Call call) {
    return ir_concat(call.b, call_take(call, 0), call_take(call, 1));
}

// Makes a list of `body`, worked out for each int that the source gives in `counter`.
static IrNode *tabulate(Call call, IrNode *source, IrVar *counter, IrNode *body) {
    IrNode *function = ir_lambda(call.b, IR_PARAMS(call.b, counter), body);
    return ir_apply_over(call.b, source, IR_MAP, call.result, function);
}

IrNode *lr_repeat(Call call) {
    IrBuilder b = call.b;
    IrNode *source =
        ir_from_range(b, ir_int(b, 0), number_to_int(call, call_take(call, 1)), ir_int(b, 1));
    return tabulate(call, source, ir_var_new(b.module, "round", &ir_int_type), call_take(call, 0));
}

IrNode *lr_range(Call call) {
    IrBuilder b = call.b;
    IrNode *ints[3];
    for (size_t i = 0; i < COUNT_OF(ints); i++)
        ints[i] = ir_hold(b, call.out, number_to_int(call, call_read(call, i)));
    for (size_t i = 0; i < COUNT_OF(ints) && numbers_have_nan(call.numbers); i++)
        call_fail_if(call, number_is_nan(call, call_read(call, i)), "`range` of nan");
    IrNode *count =
        ir_call_runtime(b, &rt_series_length, &ir_int_type, (IrOperands){ints, COUNT_OF(ints)});
    IrNode *source = ir_node(
        b, IR_FROM_SERIES, &ir_int_type,
        IR_OPERANDS(ir_again(b, ints[0]), ir_hold(b, call.out, count), ir_again(b, ints[1])));
    IrVar *item = ir_var_new(b.module, "item", &ir_int_type);
    return tabulate(call, source, item, number_of_count(call, ir_get(b, item)));
}

IrNode *lr_reverse(Call call) {
    return ir_reverse(call.b, call_take(call, 0));
}

IrNode *lr_flatten(Call call) {
    return ir_flatten(call.b, call_take(call, 0));
}

static IrNode *cut_to_other(Call call, size_t index) {
    IrNode *other_length = ir_length(call.b, call_read(call, 1 - index));
    return ir_take(call.b, other_length, call_read(call, index));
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
