// The callbacks are the start, the exported actions, and then the claims that are in no action.
#include "frontend/ivy/lower/lowerer.h"
#include "ir/data.h"

static int64_t count_slots(const Model *model) {
    size_t most = 0;
    for (size_t i = 0; i < model->claims.count; i++)
        if (model->claims.items[i]->outer.count > most)
            most = model->claims.items[i]->outer.count;
    for (size_t i = 0; i < model->exports.count; i++)
        if (model->exports.items[i]->parameters.count > most)
            most = model->exports.items[i]->parameters.count;
    return (int64_t)most;
}

static IrFunction *lower_top_claim(Lowerer *l, const Claim *claim) {
    const char *name = arena_format(l->model->arena, "%s.%s", claim->keyword,
                                    claim->label ? claim->label : "unlabelled");
    Frame outer =
        ivy_begin_function(l, name, claim->span, MODE_CHECKING, (Variables){0}, &ir_unit_type);
    return ivy_end_function(l, outer, ivy_lower_claim(l, claim)).function;
}

static void add_callback(IrModule *module, IrFunction *function) {
    function->is_from_source = true;
    ir_add_callback(module, function);
}

void ivy_lower(const FrontendJob *job, const Model *model, const Constraints *constraints) {
    IrModule *module = job->module;
    Lowerer l = {{module, {job->source, 0, 0}},
                 job,
                 model,
                 .vars = ARENA_ARRAY(module->arena, IrVar *, model->variables.count),
                 .slot_count = count_slots(model)};
    const IrType *words =
        ir_compound_type(module->types, TYPE_ARRAY, (const IrType *[]){&ir_int_type}, 1);
    l.shared_memory = ir_share_with_host(l.b, "system.memory", words, &rt_checker_memory);
    for (Mode mode = MODE_CHECKING; mode < MODE_COUNT; mode++) {
        l.symbols[mode] = ARENA_ARRAY(module->arena, Compiled, model->symbols.count);
        l.truths[mode] = ARENA_ARRAY(module->arena, Compiled, model->symbols.count);
        l.actions[mode] = ARENA_ARRAY(module->arena, Compiled, model->action_count);
    }
    add_callback(module, ivy_lower_move(&l, model->start));
    for (size_t i = 0; i < model->exports.count; i++)
        add_callback(module, ivy_lower_move(&l, model->exports.items[i]));
    for (size_t i = 0; i < model->claims.count; i++)
        if (!(model->claims.items[i]->roles & IPL_IN_ACTION))
            add_callback(module, lower_top_claim(&l, model->claims.items[i]));
    ir_describe_to_host(l.b, "system.description", ivy_describe_system(&l, constraints));
    module->host = &ipl_states_schema;
}
