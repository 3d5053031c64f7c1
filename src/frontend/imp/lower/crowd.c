// Lowers the uses of the crowd. Each roster's test and each proxy is one function, which switches
// on the object's shape, so a use costs only a call however many classes it may see.
#include <assert.h>

#include "frontend/imp/lower/lowerer.h"

static Types members_of(const Roster *roster) {
    return (Types){0, roster->members.count, roster->members.items};
}

static bool has_everyone(const Lowerer *lowerer, const Roster *roster) {
    return roster->members.count == lowerer->world->crowd->everyone.members.count;
}

// Gives the index of the object's group, or the number of groups if it is in none.
static IrNode *index_of_group(IrBuilder b, IrNode *shape, const Groups *groups) {
    VEC(int64_t) keys = {0};
    IrNodes indices = {0};
    for (size_t i = 0; i < groups->count; i++)
        for (size_t j = 0; j < groups->items[i].types.count; j++) {
            VEC_PUSH(b.module->arena, &keys, (int64_t)groups->items[i].types.referents[j]->shape);
            ir_append(b, &indices, ir_int(b, (int64_t)i));
        }
    ir_append(b, &indices, ir_int(b, (int64_t)groups->count));
    return ir_switch(b, shape, keys.items, ir_operands_of(&indices));
}

// There is a branch for each group, and then one for any other object. Without that, the object
// must be in a group.
static IrNode *switch_on_groups(IrBuilder b, IrVar *object, const Groups *groups,
                                const IrNodes *branches) {
    assert(branches->count == groups->count || branches->count == groups->count + 1);
    if (branches->count == 1)
        return branches->items[0];
    bool are_single = true;
    for (size_t i = 0; i < groups->count; i++)
        are_single &= groups->items[i].types.count == 1;
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, groups->count);
    for (size_t i = 0; i < groups->count; i++)
        keys[i] = (int64_t)(are_single ? groups->items[i].types.referents[0]->shape : i);
    IrNode *shape = ir_node(b, IR_SHAPE, &ir_int_type, IR_OPERANDS(ir_get(b, object)));
    return ir_switch(b, are_single ? shape : index_of_group(b, shape, groups), keys,
                     ir_operands_of(branches));
}

static const void *all_alike(Referent *referent, const void *context) {
    (void)referent;
    return context;
}

static IrFunction *test_of(IrBuilder b, Roster *roster) {
    if (roster->test)
        return roster->test;
    IrVar *object = ir_var_new(b.module, "object", &ir_dynamic_type);
    Groups groups = imp_group(b.module->arena, members_of(roster), all_alike, roster);
    IrNodes answers = {0};
    ir_append(b, &answers, ir_bool(b, true));
    ir_append(b, &answers, ir_bool(b, false));
    roster->test =
        ir_function_new(b.module, "is_listed", b.span, IR_PARAMS(b, object), &ir_bool_type);
    roster->test->body = ir_return(b, switch_on_groups(b, object, &groups, &answers));
    return roster->test;
}

static const void *if_apart(Referent *referent, const void *context) {
    (void)context;
    return referent->crowd ? NULL : referent;
}

IrNode *imp_test_listed(const Lowerer *lowerer, IrBuilder b, Value held, Types wanted,
                        Roster *roster) {
    if (!imp_has_crowd(wanted) || has_everyone(lowerer, roster))
        return imp_test(b, held, wanted);
    Types others = imp_filter(b.module->arena, wanted, if_apart, NULL);
    others.basics = wanted.basics;
    if (roster->members.count == 0)
        return imp_test(b, held, others);
    Types crowd = imp_referent_types(b.module->arena, &lowerer->world->crowd->referent);
    IrNode *is_listed = ir_call(b, test_of(b, roster), IR_OPERANDS(ir_again(b, held.node)));
    return imp_either(b, imp_test(b, held, others),
                      imp_both(b, imp_test(b, held, crowd), is_listed));
}

IrNode *imp_test_class(const Lowerer *lowerer, IrBuilder b, Value held, const Class *class,
                       Basics also) {
    Crowd *crowd = lowerer->world->crowd;
    Types wanted = imp_objects_of(b.module->arena, held.types, class);
    wanted.basics = also;
    return imp_test_listed(lowerer, b, held, wanted, imp_roster(crowd, &crowd->heirs, class));
}

static const void *method_of(Referent *member, const void *selector) {
    return imp_find_method(member->layout->class, selector, 0);
}

IrNode *imp_dispatch_to_crowd(Lowerer *lowerer, const Instance *stand_in) {
    Crowd *crowd = lowerer->world->crowd;
    const Method *method = stand_in->method;
    Draft draft = imp_draft_at(lowerer, method->span);
    IrBuilder b = draft.b;
    Value *arguments = ARENA_ARRAY(b.module->arena, Value, method->parameter_count + 1);
    Types *types = ARENA_ARRAY(b.module->arena, Types, method->parameter_count);
    arguments[0] = (Value){ir_get(b, lowerer->self), stand_in->receiver.types};
    for (size_t i = 0; i < method->parameter_count; i++) {
        types[i] = stand_in->variables[i].types;
        arguments[i + 1] = (Value){ir_get(b, lowerer->variables[i]), types[i]};
    }
    Types responders = members_of(imp_roster(crowd, &crowd->responders, method->selector));
    Groups targets = imp_group(b.module->arena, responders, method_of, method->selector);
    const IrType *type = stand_in->function->result;
    IrNodes calls = {0};
    for (size_t i = 0; i < targets.count; i++) {
        Instance *callee =
            imp_instance(lowerer->world, targets.items[i].key, INSTANCE_ORDINARY, types);
        IrNode *call = imp_call_instance(&draft, callee, ir_get(b, lowerer->depth), arguments);
        ir_append(b, &calls, imp_as(b, (Value){call, callee->result.types}, type));
    }
    if (calls.count == 0)
        ir_append(b, &calls, imp_unreachable(b, type));
    return ir_return(b, switch_on_groups(b, lowerer->self, &targets, &calls));
}

typedef struct {
    World *world;
    Name name;
    Map *slots; // By what their accesses depend on: the first that was met.
} Likeness;

// The fields of unrelated classes often have one place and one type, and can then share their code.
static const void *first_alike(Referent *member, const void *context) {
    const Likeness *likeness = context;
    World *world = likeness->world;
    Slot *slot = imp_slot(world, member->layout, likeness->name);
    if (slot->constant)
        return slot;
    uintptr_t traits[] = {slot->index, (uintptr_t)imp_ir_type(slot->cell.types),
                          slot->has_ownership, slot->cell.types.basics & BASIC_ABSENT};
    Name key = names_intern_bytes(world->program->names, (const char *)traits, sizeof traits);
    if (!map_get(likeness->slots, key))
        map_put(world->arena, likeness->slots, key, slot);
    return map_get(likeness->slots, key);
}

// A use checks for itself that what it assigns is no constant, so that the error cites it.
static IrNode *accessor_body(Lowerer *lowerer, IrBuilder b, const Proxy *proxy,
                             const IrFunction *accessor, bool is_borrowed) {
    Crowd *crowd = lowerer->world->crowd;
    const Roster *holders = imp_roster(crowd, &crowd->holders, proxy->name);
    Likeness likeness = {lowerer->world, proxy->name, &(Map){0}};
    Groups slots = imp_group(b.module->arena, members_of(holders), first_alike, &likeness);
    IrVar *const *params = accessor->params.items;
    IrNodes accesses = {0};
    for (size_t i = 0; i < slots.count; i++) {
        const Slot *slot = slots.items[i].key;
        Value object = {ir_get(b, params[0]), slots.items[i].types};
        if (proxy->kind == PROXY_READ)
            ir_append(b, &accesses,
                      imp_read_slot(lowerer, b.span, slot, object, accessor->result, is_borrowed));
        else
            ir_append(b, &accesses,
                      slot->constant
                          ? ir_nothing(b)
                          : imp_write_slot(b, slot, object,
                                           (Value){ir_get(b, params[1]), proxy->cell.types},
                                           false));
    }
    if (!has_everyone(lowerer, holders))
        ir_append(b, &accesses, imp_default_value(b, BASIC_NULL, accessor->result));
    return ir_return(b, switch_on_groups(b, params[0], &slots, &accesses));
}

static IrFunction *accessor_of(Lowerer *lowerer, IrBuilder b, Proxy *proxy, bool is_borrowed) {
    IrFunction **accessor = &proxy->accessors[is_borrowed];
    if (*accessor)
        return *accessor;
    bool reads = proxy->kind == PROXY_READ;
    const IrType *type = imp_ir_type(imp_as_read(proxy->cell.types));
    IrVar *object = ir_var_new(b.module, "object", &ir_dynamic_type);
    const char *name =
        arena_format(b.module->arena, "%s.%s", reads ? "read" : "write", proxy->name);
    *accessor = ir_function_new(b.module, name, b.span,
                                reads ? IR_PARAMS(b, object)
                                      : IR_PARAMS(b, object, ir_var_new(b.module, "value", type)),
                                reads ? type : &ir_unit_type);
    (*accessor)->body = accessor_body(lowerer, b, proxy, *accessor, is_borrowed);
    return *accessor;
}

IrNode *imp_read_from_crowd(Lowerer *lowerer, const Node *node, Value object) {
    IrBuilder b = {lowerer->module, node->span};
    Proxy *proxy = imp_field_proxy(lowerer->world->crowd, node->name, false);
    IrNode *call = ir_call(b, accessor_of(lowerer, b, proxy, node->is_borrowed),
                           IR_OPERANDS(ir_again(b, object.node)));
    return imp_as(b, (Value){call, imp_as_read(proxy->cell.types)},
                  imp_ir_type(imp_types_of(lowerer, node)));
}

IrNode *imp_write_to_crowd(Lowerer *lowerer, const Node *node, Value object, Value held) {
    Crowd *crowd = lowerer->world->crowd;
    IrBuilder b = {lowerer->module, node->span};
    IrFunction *accessor = accessor_of(lowerer, b, imp_field_proxy(crowd, node->name, true), false);
    IrNode *value = imp_use(b, held, accessor->params.items[1]->type);
    Roster *constants = imp_roster(crowd, &crowd->constants, node->name);
    Cases cases = {0};
    imp_add_case(b, &cases, imp_test_listed(lowerer, b, object, object.types, constants),
                 imp_fail_for_constant(b, node->name));
    return imp_end_cases(b, &cases,
                         ir_call(b, accessor, IR_OPERANDS(ir_again(b, object.node), value)));
}
