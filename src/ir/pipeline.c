// The constructors of pipelines and their parts, and what the passes over them share.
#include "ir/pipeline.h"

#include <assert.h>

#include "ir/walk.h"

IrNode *ir_pipeline(IrBuilder b, IrOperands parts) {
    assert(parts.count >= 2);
    return ir_node(b, IR_PIPELINE, parts.items[parts.count - 1]->type, parts);
}

IrNode *ir_from_list(IrBuilder b, IrNode *list) {
    assert(list->type->kind == TYPE_LIST);
    return ir_node(b, IR_FROM_LIST, list->type->parts[0], IR_OPERANDS(list));
}

IrNode *ir_from_range(IrBuilder b, IrNode *from, IrNode *to, IrNode *step) {
    return ir_node(b, IR_FROM_RANGE, &ir_int_type, IR_OPERANDS(from, to, step));
}

IrNode *ir_from_keys(IrBuilder b, IrNode *tree) {
    assert(tree->type->kind == TYPE_SET || tree->type->kind == TYPE_MAP);
    return ir_node(b, IR_FROM_KEYS, tree->type->parts[0], IR_OPERANDS(tree, ir_bool(b, false)));
}

IrNode *ir_from_entries(IrBuilder b, IrNode *map) {
    assert(map->type->kind == TYPE_MAP);
    const IrType *entry = ir_tuple_type(b.module->types, map->type->parts, 2);
    return ir_node(b, IR_FROM_ENTRIES, entry, IR_OPERANDS(map, ir_bool(b, false)));
}

IrNode *ir_from_vector(IrBuilder b, IrNode *vector) {
    assert(vector->type->kind == TYPE_VECTOR);
    return ir_node(b, IR_FROM_VECTOR, vector->type->parts[0], IR_OPERANDS(vector));
}

IrNode *ir_from_lines(IrBuilder b, IrNode *handle) {
    return ir_node(b, IR_FROM_LINES, &ir_string_type, IR_OPERANDS(handle));
}

IrNode *ir_list_from(IrBuilder b, IrOperands parts) {
    assert(parts.count > 0);
    IrNodes all = {0};
    for (size_t i = 0; i < parts.count; i++)
        ir_append(b, &all, parts.items[i]);
    const IrType *type = ir_list_type(b.module->types, parts.items[parts.count - 1]->type);
    ir_append(b, &all, ir_collect(b, type));
    return ir_pipeline(b, ir_operands_of(&all));
}

IrNode *ir_collect(IrBuilder b, const IrType *list_type) {
    return ir_node(b, IR_COLLECT, list_type, IR_OPERANDS(ir_empty(b, list_type)));
}

// Moves whatever must run before a function value exists to `setup`, and returns a lambda that
// does the rest.
static IrNode *as_lambda(IrBuilder b, IrNodes *setup, IrNode *function) {
    if (function->op == IR_LAMBDA)
        return function;
    if (function->op == IR_BLOCK) {
        for (size_t i = 0; i + 1 < function->count; i++)
            ir_append(b, setup, function->operands[i]);
        return as_lambda(b, setup, ir_last(function));
    }
    IrVar *closure = ir_bind(b, setup, "function", function);
    IrParams params = ir_params_new(b.module, function->type->part_count - 1);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = ir_var_new(b.module, "item", function->type->parts[i]);
    return ir_lambda(b, params, ir_call_closure(b, ir_get(b, closure), ir_get_all(b, params)));
}

IrNode *ir_stage(IrBuilder b, IrOp op, const IrType *type, IrNode *start, IrNode *function) {
    assert(function->type->kind == TYPE_FUNCTION);
    assert((start != NULL) == (op == IR_FOLD));
    IrNodes operands = {0};
    if (start)
        ir_append(b, &operands, start);
    IrNode *lambda = as_lambda(b, &operands, function);
    ir_append(b, &operands, ir_last(lambda));
    IrNode *stage = ir_node(b, op, type, ir_operands_of(&operands));
    stage->params = lambda->params;
    return stage;
}

static IrNode *discount_peek(void *deep_reads, IrNode *node) {
    if (ir_is_peek(node) && ir_last(node)->op == IR_GET)
        ((size_t *)deep_reads)[ir_last(node)->var->id]--;
    return node;
}

size_t *ir_count_deep_reads(IrModule *module) {
    size_t *deep_reads = ir_count_reads(module);
    ir_rewrite(module, discount_peek, deep_reads);
    return deep_reads;
}
