// The data that tells the host of the model, in the layouts of hosts/states/schema.h.
#include "frontend/ivy/lower/lowerer.h"
#include "ir/data.h"

static IrNode *describe_sorts(IrBuilder b, const Model *model) {
    typedef IplDomain Row;
    IrTable table = {.name = "Domain"};
    for (size_t i = 0; i < model->sorts.count; i++) {
        const Sort *sort = model->sorts.items[i];
        IrNodes spellings = {0};
        for (size_t j = 0; j < sort->spellings.count; j++)
            ir_append(b, &spellings, ir_text(b, sort->spellings.items[j]));
        IR_ADD_ROW(b, &table, IR_MEMBER(name, sort->name), IR_MEMBER(first, sort->first),
                   IR_MEMBER(last, sort->last),
                   IR_MEMBER(spellings, ir_list_of(b, &ir_string_type, &spellings)),
                   IR_MEMBER(is_truth, sort->kind == SORT_BOOL),
                   IR_MEMBER(is_sized, ivy_is_sized(sort)));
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
    typedef IplSymbol Row;
    IrTable table = {.name = "Symbol"};
    Map shared_names = find_shared_names(model);
    for (size_t i = 0; i < model->stored.count; i++) {
        const Symbol *symbol = model->stored.items[i];
        const Sort *sort = symbol->overloaded_for;
        const char *full_name =
            sort ? arena_format(model->arena, "%s:%s", symbol->name, sort->name) : symbol->name;
        IrNodes parameters = {0};
        for (size_t j = 0; j < symbol->parameters.count; j++)
            ir_append(b, &parameters, ir_int(b, (int64_t)symbol->parameters.items[j]->sort->index));
        IR_ADD_ROW(b, &table,
                   IR_MEMBER(name, set_has(&shared_names, symbol->name) ? full_name : symbol->name),
                   IR_MEMBER(full_name, full_name),
                   IR_MEMBER(parameters, ir_list_of(b, &ir_int_type, &parameters)),
                   IR_MEMBER(domain, (int64_t)symbol->sort->index),
                   IR_MEMBER(offset, symbol->offset), IR_MEMBER(stride, symbol->stride),
                   IR_MEMBER(cell_count, symbol->cell_count),
                   IR_MEMBER(is_relation, symbol->is_relation),
                   IR_MEMBER(is_initialised, symbol->is_initialised));
    }
    return ir_take_rows(b, &table);
}

static IrNode *describe_variables(IrBuilder b, IrTable *table, Variables variables) {
    typedef IplBinding Row;
    for (size_t i = 0; i < variables.count; i++)
        IR_ADD_ROW(b, table, IR_MEMBER(name, variables.items[i]->name),
                   IR_MEMBER(domain, (int64_t)variables.items[i]->sort->index));
    return ir_take_rows(b, table);
}

static IrNode *describe_claims(IrBuilder b, const Model *model, IrTable *binding) {
    typedef IplProperty Row;
    IrTable table = {.name = "Property"};
    size_t callback = IPL_START_CALLBACK + model->exports.count;
    for (size_t i = 0; i < model->claims.count; i++) {
        const Claim *claim = model->claims.items[i];
        callback += !(claim->roles & IPL_IN_ACTION);
        IR_ADD_ROW(b, &table, IR_MEMBER(keyword, claim->keyword), IR_MEMBER(label, claim->label),
                   IR_MEMBER(file, claim->span.source->path),
                   IR_MEMBER(line, source_position(claim->span.source, claim->span.start).line),
                   IR_MEMBER(roles, claim->roles),
                   IR_MEMBER(variables, describe_variables(b, binding, claim->outer)),
                   IR_MEMBER(callback, (int64_t)callback));
    }
    return ir_take_rows(b, &table);
}

static IrNode *describe_moves(IrBuilder b, const Model *model, IrTable *binding) {
    typedef IplMove Row;
    IrTable table = {.name = "Move"};
    for (size_t i = 0; i < model->exports.count; i++) {
        const Action *action = model->exports.items[i];
        IR_ADD_ROW(b, &table, IR_MEMBER(name, action->name),
                   IR_MEMBER(parameters, describe_variables(b, binding, action->parameters)),
                   IR_MEMBER(callback, (int64_t)(IPL_START_CALLBACK + 1 + i)));
    }
    return ir_take_rows(b, &table);
}

IrNode *ivy_describe_system(const Lowerer *l, const Constraints *constraints) {
    typedef IplSystem Row;
    IrBuilder b = l->b;
    const Model *model = l->model;
    IrTable binding = ir_table_of(b, "Binding", sizeof(IplBinding));
    IrTable table = {.name = "System"};
    return IR_ADD_ROW(
        b, &table, IR_MEMBER(file, l->job->source->path),
        IR_MEMBER(domains, describe_sorts(b, model)),
        IR_MEMBER(symbols, describe_symbols(b, model)),
        IR_MEMBER(properties, describe_claims(b, model, &binding)),
        IR_MEMBER(moves, describe_moves(b, model, &binding)),
        IR_MEMBER(clauses, constraints->clauses), IR_MEMBER(refusal, constraints->refusal),
        IR_MEMBER(variable_count, constraints->variable_count),
        IR_MEMBER(overrun_domain, constraints->overrun ? (int64_t)constraints->overrun->index : -1),
        IR_MEMBER(width, model->width), IR_MEMBER(slot_count, l->slot_count),
        IR_MEMBER(scratch_size, l->scratch_size), IR_MEMBER(local_count, l->local_count),
        IR_MEMBER(future_count, l->future_count));
}
