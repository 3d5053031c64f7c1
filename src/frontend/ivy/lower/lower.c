// Lowers a model to a program for hosts/states: a description in the layouts of that host's schema,
// and callbacks. The callbacks are `init`, the exported actions, and then the properties that are
// in no action.
#include <assert.h>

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
                   IR_MEMBER(is_bool, sort->kind == SORT_BOOL),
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

static IrNode *describe_properties(IrBuilder b, const Model *model, IrTable *binding) {
    typedef IplProperty Row;
    IrTable table = {.name = "Property"};
    size_t callback = IPL_START_CALLBACK + model->exports.count;
    for (size_t i = 0; i < model->properties.count; i++) {
        const Property *property = model->properties.items[i];
        callback += !(property->flags & IPL_PROPERTY_IN_ACTION);
        IR_ADD_ROW(
            b, &table, IR_MEMBER(keyword, property->keyword), IR_MEMBER(label, property->label),
            IR_MEMBER(file, property->span.source->path),
            IR_MEMBER(line, source_position(property->span.source, property->span.start).line),
            IR_MEMBER(flags, property->flags),
            IR_MEMBER(variables, describe_variables(b, binding, property->outer)),
            IR_MEMBER(callback, (int64_t)callback));
    }
    return ir_take_rows(b, &table);
}

static IrNode *describe_actions(IrBuilder b, const Model *model, IrTable *binding) {
    typedef IplAction Row;
    IrTable table = {.name = "Action"};
    for (size_t i = 0; i < model->exports.count; i++) {
        const Action *action = model->exports.items[i];
        IR_ADD_ROW(b, &table, IR_MEMBER(name, action->name),
                   IR_MEMBER(parameters, describe_variables(b, binding, action->parameters)),
                   IR_MEMBER(callback, (int64_t)(IPL_START_CALLBACK + 1 + i)));
    }
    return ir_take_rows(b, &table);
}

static IrNode *describe_system(const Lowerer *l, const Constraints *constraints) {
    typedef IplSystem Row;
    IrBuilder b = l->b;
    const Model *model = l->model;
    IrTable binding = ir_table_of(b, "Binding", sizeof(IplBinding));
    IrTable table = {.name = "System"};
    return IR_ADD_ROW(
        b, &table, IR_MEMBER(file, l->job->source->path),
        IR_MEMBER(domains, describe_sorts(b, model)),
        IR_MEMBER(symbols, describe_symbols(b, model)),
        IR_MEMBER(properties, describe_properties(b, model, &binding)),
        IR_MEMBER(actions, describe_actions(b, model, &binding)),
        IR_MEMBER(clauses, constraints->clauses), IR_MEMBER(refusal, constraints->refusal),
        IR_MEMBER(variable_count, constraints->variable_count),
        IR_MEMBER(overrun_domain, constraints->overrun ? (int64_t)constraints->overrun->index : -1),
        IR_MEMBER(width, model->width), IR_MEMBER(slot_count, l->slot_count),
        IR_MEMBER(scratch_size, l->scratch_size), IR_MEMBER(local_count, l->local_count),
        IR_MEMBER(future_count, l->future_count));
}

static int64_t count_slots(const Model *model) {
    size_t most = 0;
    for (size_t i = 0; i < model->properties.count; i++)
        if (model->properties.items[i]->outer.count > most)
            most = model->properties.items[i]->outer.count;
    for (size_t i = 0; i < model->exports.count; i++)
        if (model->exports.items[i]->parameters.count > most)
            most = model->exports.items[i]->parameters.count;
    return (int64_t)most;
}

static IrFunction *lower_top_property(Lowerer *l, const Property *property) {
    const char *name = arena_format(l->model->arena, "%s.%s", property->keyword,
                                    property->label ? property->label : "unlabelled");
    Frame outer =
        ivy_begin_function(l, name, property->span, MODE_CHECKING, (Variables){0}, &ir_unit_type);
    return ivy_end_function(l, outer, ivy_lower_property(l, property)).function;
}

static void add_callback(IrModule *module, IrFunction *function) {
    function->is_from_source = true;
    ir_add_callback(module, function);
}

void ivy_lower(const FrontendJob *job, const Model *model, const Constraints *constraints) {
    assert(model->width > 0);
    IrModule *module = job->module;
    Lowerer l = {{module, {job->source, 0, 0}},
                 job,
                 model,
                 .vars = ARENA_ARRAY(module->arena, IrVar *, model->variables.count),
                 .slot_count = count_slots(model)};
    const IrType *words =
        ir_compound_type(module->types, TYPE_ARRAY, (const IrType *[]){&ir_int_type}, 1);
    l.shared_memory = ir_share_with_host(l.b, "system.memory", words, &rt_states_memory);
    for (Mode mode = MODE_CHECKING; mode < MODE_COUNT; mode++) {
        l.symbols[mode] = ARENA_ARRAY(module->arena, Compiled, model->symbols.count);
        l.truths[mode] = ARENA_ARRAY(module->arena, Compiled, model->symbols.count);
        l.actions[mode] = ARENA_ARRAY(module->arena, Compiled, model->action_count);
    }
    add_callback(module, ivy_lower_export(&l, model->start));
    for (size_t i = 0; i < model->exports.count; i++)
        add_callback(module, ivy_lower_export(&l, model->exports.items[i]));
    for (size_t i = 0; i < model->properties.count; i++)
        if (!(model->properties.items[i]->flags & IPL_PROPERTY_IN_ACTION))
            add_callback(module, lower_top_property(&l, model->properties.items[i]));
    ir_describe_to_host(l.b, "system.description", describe_system(&l, constraints));
    module->host = &ipl_states_schema;
}
