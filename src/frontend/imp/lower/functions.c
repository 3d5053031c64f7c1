// A function for each instance that something calls.
#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/trail.h"

enum {
    HIDDEN_PARAMETERS = 2
};

const char *imp_unique_name(Lowerer *lowerer, const char *wanted) {
    Arena *arena = lowerer->module->arena;
    Name name = names_intern(lowerer->world->program->names, wanted);
    size_t *uses = map_get(&lowerer->function_names, name);
    if (uses)
        return arena_format(arena, "%s.%zu", name, ++*uses + 1);
    map_put(arena, &lowerer->function_names, name, ARENA_NEW(arena, size_t));
    return name;
}

IrParams imp_new_parameters(IrModule *module, size_t count) {
    IrParams params = ir_params_new(module, count + HIDDEN_PARAMETERS);
    params.items[0] = ir_var_new(module, "depth", &ir_int_type);
    params.items[1] = ir_var_new(module, "this", &ir_dynamic_type);
    return params;
}

IrFunction *imp_function_of(Lowerer *lowerer, Instance *instance) {
    if (instance->function)
        return instance->function;
    IrModule *module = lowerer->module;
    const Method *method = instance->method;
    IrParams params = imp_new_parameters(module, method->parameter_count);
    for (size_t i = 0; i < method->parameter_count; i++)
        params.items[HIDDEN_PARAMETERS + i] =
            imp_new_var(module, instance, method->variables.items[i]);
    const char *name = arena_format(module->arena, "%s.%s", method->owner->name, method->selector);
    instance->function = ir_function_new(module, imp_unique_name(lowerer, name), method->span,
                                         params, imp_ir_type(instance->result.types));
    instance->function->is_from_source = true;
    VEC_PUSH(module->arena, &lowerer->to_define, instance);
    return instance->function;
}

static void define_function(Lowerer *lowerer, const Instance *instance) {
    const Method *method = instance->method;
    IrParams params = instance->function->params;
    lowerer->instance = instance;
    lowerer->depth = params.items[0];
    lowerer->self = params.items[1];
    lowerer->variables = ARENA_ARRAY(lowerer->module->arena, IrVar *, method->variables.count);
    for (size_t i = 0; i < method->parameter_count; i++)
        lowerer->variables[i] = params.items[HIDDEN_PARAMETERS + i];
    Draft draft = draft_at(lowerer, method->span);
    IrBuilder b = draft.b;
    ir_count_step(draft.b, &draft.statements);
    if (method->makes_calls)
        emit(&draft, ir_when(b,
                             ir_compare(b, IR_GREATER_EQUAL, ir_get(b, lowerer->depth),
                                        ir_int(b, IPL_MAX_CALL_DEPTH)),
                             ir_call_runtime(b, &rt_fail_stack, &ir_unit_type, IR_NO_OPERANDS)));
    emit(&draft, imp_lower_body(lowerer, method->body));
    if (method->can_run_off_end)
        emit(&draft, ir_return(b, imp_blank(b, nothing_for(instance), &ir_dynamic_type)));
    instance->function->body = as_block(&draft, NULL);
}

void imp_define_pending_functions(Lowerer *lowerer) {
    for (size_t i = 0; i < lowerer->to_define.count; i++)
        define_function(lowerer, lowerer->to_define.items[i]);
    lowerer->to_define.count = 0;
    lowerer->instance = NULL;
}
