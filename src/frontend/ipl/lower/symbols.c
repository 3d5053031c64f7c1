// The IR's variable or function for each symbol. One from an earlier input joins the module when it
// is first mentioned.
//
// At a prompt, a top-level variable has a home outside every module. Unless a function reads it,
// the top level works on a local copy, which LLVM can keep in a register and the runtime can update
// in place.
#include "frontend/ipl/lower/lowerer.h"

static IrVar *new_variable(const Lowerer *lowerer, const Symbol *symbol) {
    IrVar *var = ir_var_new(lowerer->module, symbol->name,
                            term_to_type(lowerer->program->unifier, symbol->type));
    var->is_from_source = true;
    var->is_mutable = symbol->is_assigned;
    return var;
}

// A later input may assign to any that has a home.
static IrVar *new_global(const Lowerer *lowerer, const Symbol *symbol) {
    IrVar *var = new_variable(lowerer, symbol);
    var->is_global = true;
    var->is_mutable |= symbol->home != NULL;
    var->home = symbol->home;
    VEC_PUSH(lowerer->module->arena, &lowerer->module->globals, var);
    return var;
}

static void link_to_home(Lowerer *lowerer, const Symbol *symbol, IrVar *copy) {
    IrBuilder b = builder_at(lowerer, lowerer->program->top);
    IrVar *global = new_global(lowerer, symbol);
    if (symbol->is_earlier)
        ir_append(b, &lowerer->loads, ir_let(b, copy, ir_get(b, global)));
    if (!symbol->is_earlier || symbol->is_assigned)
        ir_append(b, &lowerer->stores, ir_set(b, global, ir_get(b, copy)));
}

IrVar *lower_binding(Lowerer *lowerer, Symbol *symbol) {
    if (symbol->is_top_level && lowerer->program->job->session && !symbol->home)
        symbol->home = ARENA_NEW(lowerer->program->arena, IplValue);
    IrVar *var = (symbol->is_shared ? new_global : new_variable)(lowerer, symbol);
    if (symbol->home && !symbol->is_shared)
        link_to_home(lowerer, symbol, var);
    map_put(lowerer->module->arena, &lowerer->lowered, symbol, var);
    return var;
}

IrVar *lower_variable(Lowerer *lowerer, Symbol *symbol) {
    IrVar *var = map_get(&lowerer->lowered, symbol);
    return var ? var : lower_binding(lowerer, symbol);
}

IrParams lower_parameters(Lowerer *lowerer, const Node *owner) {
    IrParams params = ir_params_new(lowerer->module, owner->binders.count);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = lower_binding(lowerer, owner->binders.items[i].symbol);
    return params;
}

IrFunction *lower_function(Lowerer *lowerer, const Symbol *symbol) {
    IrFunction *function = map_get(&lowerer->lowered, symbol);
    if (function)
        return function;
    const Node *node = symbol->declaration;
    function =
        ir_function_new(lowerer->module, node->name.name, node->name.span,
                        lower_parameters(lowerer, node), ir_result_type(type_of(lowerer, node)));
    function->is_from_source =
        lowerer->program->job->only_inspects || !is_imported(lowerer->program, node->span);
    map_put(lowerer->module->arena, &lowerer->lowered, symbol, function);
    VEC_PUSH(lowerer->module->arena, &lowerer->functions, node);
    return function;
}
