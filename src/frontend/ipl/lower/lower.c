// The top level becomes the module's start function. Its variables are that function's locals,
// which LLVM can keep in registers, unless another function reads them.
#include "frontend/ipl/describe.h"

#include "frontend/ipl/lower/lowerer.h"

IrVar *lower_variable(Lowerer *lowerer, const Binder *binder) {
    IrModule *module = lowerer->module;
    const Symbol *symbol = binder->symbol;
    IrVar *var =
        ir_var_new(module, symbol->name, term_to_type(lowerer->program->unifier, symbol->type));
    var->is_from_source = true;
    var->is_mutable = symbol->is_assigned;
    var->is_global = symbol->is_shared;
    if (var->is_global)
        VEC_PUSH(module->arena, &module->globals, var);
    map_put(module->arena, &lowerer->lowered, symbol, var);
    return var;
}

IrParams lower_parameters(Lowerer *lowerer, const Node *owner) {
    IrParams params = ir_params_new(lowerer->module, owner->binders.count);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = lower_variable(lowerer, &owner->binders.items[i]);
    return params;
}

static void declare_function(Lowerer *lowerer, const Node *node) {
    IrFunction *function =
        ir_function_new(lowerer->module, node->name.name, node->name.span,
                        lower_parameters(lowerer, node), ir_result_type(type_of(lowerer, node)));
    function->is_from_source = !is_imported(lowerer->program, node->span);
    map_put(lowerer->module->arena, &lowerer->lowered, node->name.symbol, function);
}

static void define_function(Lowerer *lowerer, const Node *node) {
    IrFunction *function = map_get(&lowerer->lowered, node->name.symbol);
    function->body = lower_counted_body(lowerer, node->name.span, child(node, 0));
}

static IrNode *lower_top_level(Lowerer *lowerer, const Node *program) {
    IrBuilder b = builder_at(lowerer, program);
    IrNodes statements = {0};
    lowerer->is_top_level = true;
    for (size_t i = 0; i < program->children.count; i++)
        if (child(program, i)->kind < NODE_FUNCTION)
            ir_append(b, &statements, lower_statement(lowerer, child(program, i)));
    lowerer->is_top_level = false;
    ir_append(b, &statements, ir_return(b, ir_bool(b, true)));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static void set_entry(Lowerer *lowerer, const Symbol *entry) {
    IrModule *module = lowerer->module;
    const Node *declaration = entry->declaration;
    module->entry = map_get(&lowerer->lowered, entry);
    module->entry_type_names = ARENA_ARRAY(module->arena, const char *, declaration->binders.count);
    for (size_t i = 0; i < declaration->binders.count; i++)
        module->entry_type_names[i] = describe(module->arena, declaration->type->parts[i]);
}

void lower_program(const Program *program, const Symbol *entry) {
    IrModule *module = program->job->module;
    const Node *top = program->top;
    Lowerer lowerer = {.program = program, .module = module};
    module->start = ir_function_new(module, "top.level", top->span, (IrParams){0}, &ir_bool_type);
    for (size_t i = 0; i < top->children.count; i++)
        if (child(top, i)->kind == NODE_FUNCTION)
            declare_function(&lowerer, child(top, i));
    module->start->body = lower_top_level(&lowerer, top);
    for (size_t i = 0; i < top->children.count; i++)
        if (child(top, i)->kind == NODE_FUNCTION)
            define_function(&lowerer, child(top, i));
    if (entry)
        set_entry(&lowerer, entry);
    if (program->is_model)
        lower_model(&lowerer);
}
