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

IrNode *ir_from_lazy_list(IrBuilder b, IrNode *list) {
    IrNode *source = ir_from_list(b, list);
    source->is_lazy = true;
    return source;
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

IrNode *ir_from_chars(IrBuilder b, IrNode *string) {
    return ir_node(b, IR_FROM_CHARS, &ir_string_type, IR_OPERANDS(string, ir_bool(b, false)));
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

IrNode *ir_each_of_first(IrBuilder b, IrNode *count, IrNode *list, IrVar *item, IrNode *body) {
    IrNode *take = ir_node(b, IR_TAKE, item->type, IR_OPERANDS(count));
    IrNode *each = ir_node(b, IR_EACH, &ir_unit_type, IR_OPERANDS(body));
    each->params = IR_PARAMS(b, item);
    return ir_pipeline(b, IR_OPERANDS(ir_from_lazy_list(b, list), take, each));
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

static void count_deep_reads(const IrNode *node, size_t *deep_reads) {
    if (node->op == IR_GET)
        deep_reads[node->var->id]++;
    if (ir_is_peek(node) && ir_last(node)->op == IR_GET)
        return;
    for (size_t i = 0; i < ir_child_count(node); i++)
        count_deep_reads(node->operands[i], deep_reads);
}

size_t *ir_count_deep_reads(IrModule *module) {
    size_t *deep_reads = ARENA_ARRAY(module->arena, size_t, module->var_count);
    for (size_t i = 0; i < module->functions.count; i++)
        count_deep_reads(module->functions.items[i]->body, deep_reads);
    return deep_reads;
}

// Whether the node binds a variable's tail only to peek at it, as the test of a pattern does.
static bool peeks_at_tail(const IrNode *scope, const IrNode *node) {
    return node->op == IR_LET && !node->var->is_global && ir_last(node)->op == IR_TAIL &&
           ir_last(ir_last(node))->op == IR_GET && ir_most_deep_reads(scope, node->var) == 0;
}

size_t ir_most_deep_reads(const IrNode *scope, const IrVar *var) {
    if (scope->op == IR_GET)
        return scope->var == var;
    if (ir_is_peek(scope) && ir_last(scope)->op == IR_GET)
        return 0;
    size_t sure = 0;
    size_t in_branch = 0;
    for (size_t i = 0; i < ir_child_count(scope); i++) {
        const IrNode *operand = scope->operands[i];
        size_t reads = ir_most_deep_reads(operand, var);
        if (reads == 0 || peeks_at_tail(scope, operand))
            continue;
        bool repeats = scope->op == IR_LOOP || scope->op == IR_LAMBDA ||
                       (ir_has_body(scope) && i + 1 == scope->count);
        if (ir_is_choice(scope) && ir_is_branch(scope, i))
            in_branch = reads > in_branch ? reads : in_branch;
        else
            sure += reads + (repeats && !ir_contains_use(operand, IR_LET, var));
    }
    return sure + in_branch;
}

static void detach_part(IrBuilder b, IrNodes *setup, IrNode *part) {
    assert(ir_is_in(part->op, IR_GROUP_SOURCE | IR_GROUP_STAGE | IR_GROUP_SINK));
    if (ir_has_body(part)) {
        for (size_t i = 0; i + 1 < part->count; i++)
            ir_append(b, setup, part->operands[i]);
        part->operands[0] = ir_last(part);
        part->count = 1;
        return;
    }
    for (size_t i = 0; i < part->count; i++) {
        IrNode *operand = part->operands[i];
        if (ir_is_constant(operand) || (operand->op == IR_GET && !operand->var->is_mutable))
            continue;
        IrVar *var = ir_var_new(b.module, "operand", operand->type);
        ir_append_let(b, setup, var, operand);
        part->operands[i] = ir_get(b, var);
    }
}

void ir_detach_setup(IrBuilder b, IrNodes *setup, IrNode *pipeline) {
    for (size_t i = 0; i < pipeline->count; i++)
        detach_part(b, setup, pipeline->operands[i]);
}
