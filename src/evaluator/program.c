// Presents an evaluated module to a host, which cannot tell it from a compiled one.
#include "evaluator/code.h"
#include "evaluator/evaluator.h"

typedef struct {
    Evaluator *evaluator;
    Arena *arena;
    const IrFunction *function;
} Callee;

static IplValue call(const IplValue *arguments, void *data) {
    const Callee *callee = data;
    Evaluation evaluation = {callee->function, arguments, .max_work = INT64_MAX};
    IplOutcome outcome = evaluator_call(callee->evaluator, &evaluation);
    if (!outcome.stopped)
        return evaluation.result;
    if (!outcome.site)
        outcome.site = span_site(callee->arena, evaluation.failed_at);
    ipl_rethrow(outcome);
}

static IplCallable callable(Evaluator *evaluator, Arena *arena, const IrFunction *function) {
    Callee *callee = ARENA_NEW(arena, Callee);
    *callee = (Callee){evaluator, arena, function};
    return (IplCallable){call, callee};
}

static const IplEntry *describe_entry(Evaluator *evaluator, const IrModule *module,
                                      const IrFunction *function) {
    if (!function)
        return NULL;
    Arena *arena = module->arena;
    Map made = {0};
    IplParameter *parameters = ARENA_ARRAY(arena, IplParameter, function->params.count);
    for (size_t i = 0; i < function->params.count; i++) {
        const IrVar *param = function->params.items[i];
        parameters[i] =
            (IplParameter){param->name, function->type_names ? function->type_names[i] : NULL,
                           code_description(arena, &made, param->type)};
    }
    IplEntry *entry = ARENA_NEW(arena, IplEntry);
    *entry = (IplEntry){function->name,
                        callable(evaluator, arena, function),
                        function->params.count,
                        parameters,
                        NULL,
                        describe_entry(evaluator, module, function->overload)};
    if (function->result != &ir_unit_type)
        entry->result_type = code_description(arena, &made, function->result);
    return entry;
}

static const IplType *const *describe_shapes(const IrModule *module) {
    const IplType **shapes = ARENA_ARRAY(module->arena, const IplType *, module->shapes.count);
    Map made = {0};
    for (size_t i = 0; i < module->shapes.count; i++)
        shapes[i] = code_description(module->arena, &made, module->shapes.items[i]);
    return shapes;
}

static const IplCallable *describe_callbacks(Evaluator *evaluator, const IrModule *module) {
    IplCallable *callbacks = ARENA_ARRAY(module->arena, IplCallable, module->callbacks.count);
    for (size_t i = 0; i < module->callbacks.count; i++)
        callbacks[i] = callable(evaluator, module->arena, module->callbacks.items[i]);
    return callbacks;
}

const IplProgram *evaluator_program(Evaluator *evaluator, const IrModule *module) {
    evaluator_load(evaluator, module);
    IplProgram *program = ARENA_NEW(module->arena, IplProgram);
    *program = (IplProgram){
        .start = callable(evaluator, module->arena, module->start),
        .entry = describe_entry(evaluator, module, module->entry),
        .max_steps = module->max_steps,
        .shapes = describe_shapes(module),
        .callbacks = describe_callbacks(evaluator, module),
    };
    return program;
}
