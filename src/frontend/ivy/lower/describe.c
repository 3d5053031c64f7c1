// The data that tells the host of the model, in the layouts of hosts/states/system.h.
#include "frontend/ivy/lower/lowerer.h"
#include "ir/data.h"

static IrNode *place(IrBuilder b, size_t index) {
    return ir_int(b, (int64_t)index);
}

static IrNode *describe_sorts(IrBuilder b, const Model *model) {
    IrTable table = {.name = "Domain"};
    for (size_t i = 0; i < model->sorts.count; i++) {
        const Sort *sort = model->sorts.items[i];
        IrNodes spellings = {0};
        for (size_t j = 0; j < sort->spellings.count; j++)
            ir_append(b, &spellings, ir_text(b, sort->spellings.items[j]));
        IR_ADD_ROW(b, &table, {"name", ir_text(b, sort->name)}, {"first", ir_int(b, sort->first)},
                   {"last", ir_int(b, sort->last)},
                   {"spellings", ir_list_of(b, &ir_string_type, &spellings)},
                   {"is_truth", ir_int(b, sort->kind == SORT_BOOL)},
                   {"is_sized", ir_int(b, ivy_is_sized(sort))});
    }
    return ir_take_rows(b, &table);
}

// The names that several symbols have, as operators of different sorts do.
static Map find_shared_names(const Model *model) {
    Map seen = {0};
    Map shared = {0};
    for (size_t i = 0; i < model->stored.count; i++)
        if (!set_add(model->arena, &seen, model->stored.items[i]->name))
            set_add(model->arena, &shared, model->stored.items[i]->name);
    return shared;
}

static IrNode *describe_symbols(IrBuilder b, const Model *model) {
    IrTable table = {.name = "Symbol"};
    Map shared_names = find_shared_names(model);
    for (size_t i = 0; i < model->stored.count; i++) {
        const Symbol *symbol = model->stored.items[i];
        const Sort *sort = symbol->overloaded_for;
        const char *full_name =
            sort ? arena_format(model->arena, "%s:%s", symbol->name, sort->name) : symbol->name;
        IrNodes parameters = {0};
        for (size_t j = 0; j < symbol->parameters.count; j++)
            ir_append(b, &parameters, place(b, symbol->parameters.items[j]->sort->index));
        IR_ADD_ROW(
            b, &table,
            {"name", ir_text(b, set_has(&shared_names, symbol->name) ? full_name : symbol->name)},
            {"full_name", ir_text(b, full_name)},
            {"parameters", ir_list_of(b, &ir_int_type, &parameters)},
            {"domain", place(b, symbol->sort->index)}, {"offset", ir_int(b, symbol->offset)},
            {"stride", ir_int(b, symbol->stride)}, {"cell_count", ir_int(b, symbol->cell_count)},
            {"is_relation", ir_int(b, symbol->is_relation)},
            {"is_initialised", ir_int(b, symbol->is_initialised)});
    }
    return ir_take_rows(b, &table);
}

static IrNode *describe_variables(IrBuilder b, IrTable *table, Variables variables) {
    for (size_t i = 0; i < variables.count; i++)
        IR_ADD_ROW(b, table, {"name", ir_text(b, variables.items[i]->name)},
                   {"domain", place(b, variables.items[i]->sort->index)});
    return ir_take_rows(b, table);
}

static IrNode *describe_claims(IrBuilder b, const Model *model, IrTable *binding) {
    IrTable table = {.name = "Property"};
    size_t callback = IPL_START_CALLBACK + model->exports.count;
    for (size_t i = 0; i < model->claims.count; i++) {
        const Claim *claim = model->claims.items[i];
        callback += !(claim->roles & IPL_IN_ACTION);
        IR_ADD_ROW(b, &table, {"keyword", ir_text(b, claim->keyword)},
                   {"label", ir_text(b, claim->label ? claim->label : "")},
                   {"file", ir_text(b, claim->span.source->path)},
                   {"line", ir_int(b, source_position(claim->span.source, claim->span.start).line)},
                   {"roles", ir_int(b, claim->roles)},
                   {"variables", describe_variables(b, binding, claim->outer)},
                   {"callback", place(b, callback)});
    }
    return ir_take_rows(b, &table);
}

static IrNode *describe_moves(IrBuilder b, const Model *model, IrTable *binding) {
    IrTable table = {.name = "Move"};
    for (size_t i = 0; i < model->exports.count; i++) {
        const Action *action = model->exports.items[i];
        IR_ADD_ROW(b, &table, {"name", ir_text(b, action->name)},
                   {"parameters", describe_variables(b, binding, action->parameters)},
                   {"callback", place(b, IPL_START_CALLBACK + 1 + i)});
    }
    return ir_take_rows(b, &table);
}

IrNode *ivy_describe_system(const Lowerer *l, const Constraints *constraints) {
    IrBuilder b = l->b;
    const Model *model = l->model;
    IrTable binding = ir_table_of(b, "Binding", sizeof(IplBinding));
    IrTable table = {.name = "System"};
    return IR_ADD_ROW(
        b, &table, {"file", ir_text(b, l->job->source->path)},
        {"domains", describe_sorts(b, model)}, {"symbols", describe_symbols(b, model)},
        {"properties", describe_claims(b, model, &binding)},
        {"moves", describe_moves(b, model, &binding)},
        {"clauses", ir_text(b, constraints->clauses)},
        {"refusal", ir_text(b, constraints->refusal)},
        {"variable_count", ir_int(b, constraints->variable_count)},
        {"overrun_domain",
         constraints->overrun ? place(b, constraints->overrun->index) : ir_int(b, -1)},
        {"width", ir_int(b, model->width)}, {"slot_count", ir_int(b, l->slot_count)},
        {"scratch_size", ir_int(b, l->scratch_size)}, {"local_count", ir_int(b, l->local_count)},
        {"future_count", ir_int(b, l->future_count)});
}
