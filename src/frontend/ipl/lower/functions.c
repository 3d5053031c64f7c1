// Functions, and calls of them by name. One from an import or an earlier input joins the module
// only when it is first used, and a generic one does so once for each choice of types. A builtin
// that is written in IPL is expanded at each call, as the other builtins are.
#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/lower/lowerer.h"
#include "frontend/ipl/resolve/scope.h"
#include "ir/copy.h"

// The program's own functions are declared first, so it is an import's that gives way.
static Name name_in_module(Lowerer *lowerer, Instance instance) {
    const Program *program = lowerer->program;
    const Symbol *symbol = &instance.function->symbol;
    Name name = instance.function->is_invariant ? instance.function->shown_name : symbol->name;
    if (instance.arguments) {
        const char *tuple = type_describe(program->arena, instance.arguments->term);
        name = names_format(program->names, "%s<%.*s>", name, (int)strlen(tuple) - 2, tuple + 1);
    }
    bool is_free = set_add(lowerer->module->arena, &lowerer->function_names, name);
    return is_free ? name : scope_qualify(program, symbol->file, name);
}

// The parameters are bound only with the body, since another instance's may be under way.
static IrFunction *declare(Lowerer *lowerer, Instance instance) {
    const Function *function = instance.function;
    assert(function->typed_body && !function->is_builtin);
    Frame outer = lowerer->frame;
    lowerer->frame = (Frame){.arguments = instance.arguments};
    const IrType *result = ir_result_type(lower_type(lowerer, function->signature));
    IrParams params = ir_params_new(lowerer->module, function->variables.count);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = lower_new_variable(lowerer, function->variables.items[i]);
    lowerer->frame = outer;
    IrFunction *lowered = instance.lowered = ir_function_new(
        lowerer->module, name_in_module(lowerer, instance), function->symbol.span, params, result);
    lowered->source_name = function->shown_name ? function->shown_name : function->symbol.name;
    lowered->shared_name = instance.arguments ? function->symbol.name : NULL;
    lowered->is_from_source =
        lowerer->program->job->only_inspects || !file_is_imported(function->symbol.file);
    lowered->is_out_of_line = function->kind == FUNCTION_HANDLER;
    VEC_PUSH(lowerer->module->arena, &lowerer->instances, instance);
    return lowered;
}

static IrFunction *find_or_declare(Lowerer *lowerer, Map *known, const void *key,
                                   Instance instance) {
    IrFunction *lowered = map_get(known, key);
    if (!lowered) {
        lowered = declare(lowerer, instance);
        map_put(lowerer->module->arena, known, key, lowered);
    }
    return lowered;
}

IrFunction *lower_function(Lowerer *lowerer, Function *function) {
    assert(function->generics.count == 0);
    return find_or_declare(lowerer, &lowerer->lowered, &function->symbol,
                           (Instance){.function = function});
}

static IrFunction *lower_instance(Lowerer *lowerer, Instance instance) {
    Map *known = map_get(&lowerer->generics, instance.function);
    if (!known) {
        known = ARENA_NEW(lowerer->module->arena, Map);
        map_put(lowerer->module->arena, &lowerer->generics, instance.function, known);
    }
    return find_or_declare(lowerer, known, instance.arguments, instance);
}

static IrNode *expand(Lowerer *lowerer, IrBuilder b, Instance instance, IrOperands arguments,
                      const IrType *result) {
    Frame outer = lowerer->frame;
    lowerer->frame = (Frame){.arguments = instance.arguments, .call = &b.span};
    IrCode code = {.params = lower_parameters(lowerer, instance.function->variables)};
    code.body = lower_statement(lowerer, instance.function->typed_body);
    lowerer->frame = outer;
    return ir_inline(b.module, code, ir_node(b, IR_CALL, result, arguments), 0);
}

IrNode *lower_call_by_name(Lowerer *lowerer, IrBuilder b, const Typed *name, IrOperands arguments,
                           const IrType *result) {
    const Builtin *builtin = name->symbol->builtin;
    if (builtin)
        return builtin->lower((BuiltinCall){b, builtin, arguments, result});
    Instance instance = {.function = name->symbol->function};
    if (name->use)
        instance.arguments = lower_concrete(
            lowerer, types_compound(lowerer->program->types, FORM_TUPLE, name->use->arguments,
                                    instance.function->generics.count));
    if (instance.function->is_builtin)
        return expand(lowerer, b, instance, arguments, result);
    return ir_call(b,
                   name->use ? lower_instance(lowerer, instance)
                             : lower_function(lowerer, instance.function),
                   arguments);
}

// Defining one may declare more.
void lower_bodies(Lowerer *lowerer) {
    for (size_t i = 0; i < lowerer->instances.count; i++) {
        Instance instance = lowerer->instances.items[i];
        const Function *function = instance.function;
        lowerer->frame = (Frame){.arguments = instance.arguments};
        for (size_t j = 0; j < function->variables.count; j++)
            map_put(lowerer->module->arena, &lowerer->lowered, function->variables.items[j],
                    instance.lowered->params.items[j]);
        instance.lowered->body =
            lower_counted_body(lowerer, function->symbol.span, function->typed_body);
    }
}
