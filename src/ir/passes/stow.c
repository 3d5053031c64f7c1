// Lets a variant keep small fields in its own word (ir/cases.h), if only compiled code ever looks
// inside it. The runtime knows nothing of that layout, so no type that it is told of may lead to
// the variant: not one that is printed or compared, nor one that a host passes or is given.
#include "ir/passes/passes.h"

#include "ir/boxing.h"
#include "ir/cases.h"

typedef struct {
    Arena *arena;
    Map shown; // The types that the runtime may see.
    VEC(const IrType *) pending;
} Survey;

static void show(Survey *survey, const IrType *type) {
    if (set_add(survey->arena, &survey->shown, ir_boxed_type(type)))
        VEC_PUSH(survey->arena, &survey->pending, ir_boxed_type(type));
}

static void show_signature(Survey *survey, const IrFunction *function) {
    show(survey, function->result);
    for (size_t i = 0; i < function->params.count; i++)
        show(survey, function->params.items[i]->type);
}

static void find_descriptions(Survey *survey, const IrNode *node) {
    if (node->op == IR_TYPE_INFO)
        show(survey, node->type);
    for (size_t i = 0; i < ir_child_count(node); i++)
        find_descriptions(survey, node->operands[i]);
}

// A host with callbacks has tables of its own, and can give an enum a value beyond its cases.
void pass_stow(IrModule *module) {
    IrTypes *types = module->types;
    if (types->variants.count == 0 || module->is_open || module->is_for_debugger ||
        module->callbacks.count > 0)
        return;
    Survey survey = {.arena = module->arena};
    for (size_t i = 0; i < module->exports.count; i++)
        show_signature(&survey, module->exports.items[i].function);
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        if (ir_is_entry(module, function) || function->is_called_by_host)
            show_signature(&survey, function);
        find_descriptions(&survey, function->body);
    }
    while (survey.pending.count > 0) {
        const IrType *type = VEC_POP(&survey.pending);
        for (size_t i = 0; i < type->part_count; i++)
            show(&survey, type->parts[i]);
    }
    for (size_t i = 0; i < types->variants.count; i++)
        if (!set_has(&survey.shown, types->variants.items[i]))
            ir_stow_fields(module->arena, types->variants.items[i]);
}
