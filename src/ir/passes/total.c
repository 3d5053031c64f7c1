// Finds the types of map whose every value has a default. Looking up a key in one cannot fail, so
// it stands in the way of no other pass. Only a literal, a reader of text or a host can make a map
// with no default, and the type of such a map stays the same wherever it goes.
#include "ir/passes/passes.h"
#include "ir/walk.h"

typedef struct {
    Arena *arena;
    Map foreign; // The types within a value that comes from outside the module.
    Map partial; // The types of the literals that have no default.
} Survey;

// The stack is explicit, since a chain of records can be as long as the program.
static void note_foreign(Survey *survey, const IrType *type) {
    VEC(const IrType *) pending = {0};
    VEC_PUSH(survey->arena, &pending, type);
    while (pending.count > 0) {
        type = VEC_POP(&pending);
        if (!set_add(survey->arena, &survey->foreign, type))
            continue;
        for (size_t i = 0; i < type->part_count; i++)
            VEC_PUSH(survey->arena, &pending, type->parts[i]);
    }
}

static void note_parameters(Survey *survey, const IrFunction *function) {
    for (; function; function = function->overload)
        for (size_t i = 0; i < function->params.count; i++)
            note_foreign(survey, function->params.items[i]->type);
}

// Whether the call is told a type, and has nothing but text and numbers to make its result from.
static bool reads_value(const IrNode *call) {
    bool has_type = false;
    for (size_t i = 0; i < call->count; i++) {
        const IrNode *operand = call->operands[i];
        if (operand->op == IR_TYPE_INFO)
            has_type = true;
        else if (!ir_type_is_scalar(operand->type) && operand->type->kind != TYPE_STRING)
            return false;
    }
    return has_type;
}

static IrNode *note_maker(void *context, IrNode *node) {
    Survey *survey = context;
    if (node->op == IR_CALL_RUNTIME && node->runtime == &rt_map_of_entries)
        set_add(survey->arena, &survey->partial, node->type);
    else if (node->op == IR_CALL_RUNTIME && reads_value(node))
        note_foreign(survey, node->type);
    return node;
}

static bool is_total(const Survey *survey, const IrNode *map) {
    return !set_has(&survey->partial, map->type) && !set_has(&survey->foreign, map->type);
}

static IrNode *drop_check(void *survey, IrNode *node) {
    if (node->op != IR_CALL_RUNTIME)
        return node;
    if (node->runtime == &rt_map_get && is_total(survey, node->operands[1]))
        node->runtime = &rt_total_map_get;
    else if (node->runtime == &rt_map_fallback && is_total(survey, node->operands[0]))
        node->runtime = &rt_total_map_fallback;
    return node;
}

void pass_total(IrModule *module) {
    if (module->is_open)
        return;
    Survey survey = {.arena = module->arena};
    note_parameters(&survey, module->entry);
    for (size_t i = 0; i < module->callbacks.count; i++)
        note_parameters(&survey, module->callbacks.items[i]);
    for (size_t i = 0; i < module->exports.count; i++)
        note_parameters(&survey, module->exports.items[i].function);
    ir_rewrite(module, note_maker, &survey);
    ir_rewrite(module, drop_check, &survey);
}
