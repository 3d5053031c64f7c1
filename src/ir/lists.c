// Builds each list operation as a pipeline, so that it can be fused with its neighbours.
#include "ir/lists.h"

#include <assert.h>

IrNode *ir_apply_over(IrBuilder b, IrNode *source, IrOp op, const IrType *result,
                      IrNode *function) {
    if (ir_is_in(op, IR_GROUP_SINK))
        return ir_pipeline(b, IR_OPERANDS(source, ir_stage(b, op, result, NULL, function)));
    return ir_list_from(b, IR_OPERANDS(source, ir_stage(b, op, result->parts[0], NULL, function)));
}

IrNode *ir_compare_over(IrBuilder b, IrOp op, const IrType *result, IrOp comparison, IrNode *sought,
                        IrNode *list) {
    IrNodes setup = {0};
    IrVar *held = ir_bind(b, &setup, "sought", sought);
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "item", sought->type));
    IrNode *test = ir_compare(b, comparison, ir_get(b, params.items[0]), ir_get(b, held));
    return ir_then(b, &setup,
                   ir_apply_over(b, ir_from_list(b, list), op, result, ir_lambda(b, params, test)));
}

static IrNode *consume(IrBuilder b, IrNode *list, IrNode *sink) {
    return ir_pipeline(b, IR_OPERANDS(ir_from_list(b, list), sink));
}

IrNode *ir_fold(IrBuilder b, IrNode *list, IrNode *start, IrNode *function) {
    return consume(b, list, ir_stage(b, IR_FOLD, start->type, start, function));
}

IrNode *ir_length(IrBuilder b, IrNode *list) {
    return consume(b, list, ir_node(b, IR_COUNT, &ir_int_type, IR_NO_OPERANDS));
}

IrNode *ir_reverse(IrBuilder b, IrNode *list) {
    return consume(b, list,
                   ir_node(b, IR_REVERSE, list->type, IR_OPERANDS(ir_empty(b, list->type))));
}

IrNode *ir_concat(IrBuilder b, IrNode *list, IrNode *rest) {
    return consume(b, list, ir_node(b, IR_COLLECT, list->type, IR_OPERANDS(rest)));
}

static IrNode *collect_through(IrBuilder b, IrNode *list, IrOp op, const IrType *result,
                               IrOperands operands) {
    IrNode *stage = ir_node(b, op, result->parts[0], operands);
    return ir_list_from(b, IR_OPERANDS(ir_from_list(b, list), stage));
}

IrNode *ir_flatten(IrBuilder b, IrNode *lists) {
    assert(lists->type->kind == TYPE_LIST);
    return collect_through(b, lists, IR_FLATTEN, lists->type->parts[0], IR_NO_OPERANDS);
}

IrNode *ir_take(IrBuilder b, IrNode *count, IrNode *list) {
    IrNodes setup = {0};
    IrNode *held = ir_get(b, ir_bind(b, &setup, "count", count));
    return ir_then(b, &setup, collect_through(b, list, IR_TAKE, list->type, IR_OPERANDS(held)));
}

static const IrType *list_of_pairs(IrBuilder b, const IrType *first, const IrType *second) {
    const IrType *parts[] = {first, second};
    return ir_list_type(b.module->types, ir_tuple_type(b.module->types, parts, COUNT_OF(parts)));
}

IrNode *ir_indexed(IrBuilder b, IrNode *list) {
    const IrType *result = list_of_pairs(b, &ir_int_type, list->type->parts[0]);
    return collect_through(b, list, IR_INDEXED, result, IR_NO_OPERANDS);
}

IrNode *ir_zip(IrBuilder b, IrNode *list, IrNode *other) {
    const IrType *result = list_of_pairs(b, list->type->parts[0], other->type->parts[0]);
    return collect_through(b, list, IR_ZIP, result, IR_OPERANDS(other));
}

IrNode *ir_tree_size(IrBuilder b, IrNode *tree) {
    return ir_call_runtime(b, tree->type->kind == TYPE_SET ? &rt_set_size : &rt_map_size,
                           &ir_int_type, IR_OPERANDS(tree));
}

IrNode *ir_by_keys(IrBuilder b, const IplFunction *runtime, const IrType *result, IrNode *list,
                   IrNode *function) {
    IrNodes setup = {0};
    IrVar *items = ir_bind(b, &setup, "items", list);
    IrNode *keys = ir_get(b, items);
    if (function) {
        const IrType *type = ir_list_type(b.module->types, ir_result_type(function->type));
        keys = ir_apply_over(b, ir_from_list(b, keys), IR_MAP, type, function);
    }
    IrOperands operands =
        IR_OPERANDS(ir_type_info(b, keys->type->parts[0]), ir_get(b, items), keys);
    return ir_then(b, &setup, ir_call_runtime(b, runtime, result, operands));
}

IrNode *ir_require_items(IrBuilder b, IrNode *list, const char *name) {
    const char *message = arena_format(b.module->arena, "`%s` of an empty list", name);
    return ir_when(b, ir_is_empty(b, list), ir_fail(b, &ir_unit_type, message));
}
