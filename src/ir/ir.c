// Creates modules, and the functions, variables and labels that belong to them.
#include "ir/ir.h"

#include <assert.h>

// Most walks read each variable. Scattered among the nodes, each would be a miss in the cache.
enum {
    VARS_TOGETHER = 64
};

#define OPERATION_ROW(id, name, group, operand_count)                                              \
    [IR_##id] = {name, IR_GROUP_##group, operand_count},
const IrOpInfo ir_operations[] = {IR_OPERATIONS(OPERATION_ROW)};

IrModule *ir_module_new(Arena *arena) {
    IrModule *module = ARENA_NEW(arena, IrModule);
    module->arena = arena;
    module->types = ARENA_NEW(arena, IrTypes);
    module->types->keys.arena = arena;
    return module;
}

IrFunction *ir_function_new(IrModule *module, const char *name, Span span, IrParams params,
                            const IrType *result) {
    assert(name && result);
    IrFunction *function = ARENA_NEW(module->arena, IrFunction);
    *function = (IrFunction){
        .name = name,
        .span = span,
        .id = module->functions.count,
        .params = params,
        .result = result,
    };
    function->source_name = name;
    VEC_PUSH(module->arena, &module->functions, function);
    return function;
}

IrFunction *ir_start_new(IrModule *module, Span span) {
    module->start = ir_function_new(module, "top.level", span, (IrParams){0}, &ir_bool_type);
    module->start->source_name = NULL;
    return module->start;
}

IrVar *ir_var_new(IrModule *module, const char *name, const IrType *type) {
    assert(name && type);
    if (module->var_count % VARS_TOGETHER == 0)
        module->recent_vars = ARENA_ARRAY(module->arena, IrVar, VARS_TOGETHER);
    IrVar *var = &module->recent_vars[module->var_count % VARS_TOGETHER];
    *var = (IrVar){.name = name, .type = type, .id = module->var_count++};
    return var;
}

IrLabel *ir_label_new(IrModule *module, const char *name) {
    IrLabel *label = ARENA_NEW(module->arena, IrLabel);
    *label = (IrLabel){.name = name, .id = module->label_count++};
    return label;
}

IrParams ir_params_new(IrModule *module, size_t count) {
    return (IrParams){ARENA_ARRAY(module->arena, IrVar *, count), count};
}

int64_t ir_add_callback(IrModule *module, IrFunction *function) {
    assert(!function->closure_type);
    function->is_called_by_host = true;
    VEC_PUSH(module->arena, &module->callbacks, function);
    return (int64_t)module->callbacks.count - 1;
}

void ir_add_export(IrModule *module, const char *name, IrFunction *function) {
    assert(name && !function->closure_type);
    function->is_called_by_host = true;
    VEC_PUSH(module->arena, &module->exports, ((IrExport){name, function}));
}

bool ir_is_entry(const IrModule *module, const IrFunction *function) {
    const IrFunction *entry = module->entry;
    while (entry && entry != function)
        entry = entry->overload;
    return entry != NULL;
}

bool ir_is_idle_start(const IrModule *module, const IrFunction *function) {
    const IrNode *body = function->body;
    return module->is_open && function == module->start && module->functions.count > 1 &&
           body->op == IR_BLOCK && body->count == 1 && ir_last(body)->op == IR_RETURN;
}
