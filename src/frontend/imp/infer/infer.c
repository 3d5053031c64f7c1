// The rule for each kind of node. Where an operation would fail, it adds no type.
#include <assert.h>

#include "frontend/imp/infer/crowd.h"
#include "frontend/imp/program.h"

static Types infer(World *world, const Node *node);

static Instance *current(const World *world) {
    return world->running->instance;
}

static Types known(const World *world, const Node *node) {
    return current(world)->node_types[node->id];
}

static void infer_children(World *world, const Node *node) {
    for (size_t i = 0; i < node->children.count; i++)
        infer(world, imp_child(node, i));
}

static Types chain(const World *world, const Node *node) {
    Types types = known(world, imp_child(node, 0));
    for (size_t i = 1; i < node->children.count; i++)
        types = imp_basic_types(imp_operator_result(node->operators.items[i - 1]->kind, types,
                                                    known(world, imp_child(node, i))));
    return types;
}

static Cell *field_of_crowd(World *world, const Node *node, bool is_assigned) {
    Slot *own = imp_own_slot(world, current(world), node);
    return own ? &own->cell : &imp_field_proxy(world->crowd, node->name, is_assigned)->cell;
}

// The cell that a FIELD or an INDEX stands for in this referent, or NULL.
static Cell *part_of(World *world, const Node *node, Referent *referent, bool is_assigned) {
    if (node->kind == NODE_INDEX)
        return referent->layout ? NULL : &referent->items;
    if (referent->crowd)
        return field_of_crowd(world, node, is_assigned);
    Slot *slot = referent->layout ? imp_slot(world, referent->layout, node->name) : NULL;
    return slot && !(slot->constant && is_assigned) ? &slot->cell : NULL;
}

static Types read_part(World *world, const Node *node) {
    Types whole = known(world, imp_child(node, 0));
    Types types = {0};
    for (size_t i = 0; i < whole.count; i++) {
        Cell *cell = part_of(world, node, whole.referents[i], false);
        if (cell)
            types = imp_union(world, types, imp_read(world, cell));
    }
    return imp_as_read(types);
}

static Cell *cell_of(const World *world, const Variable *variable) {
    return &current(world)->variables[variable->index];
}

static Types assign(World *world, const Node *target, Types value) {
    if (target->kind == NODE_VARIABLE) {
        imp_widen(world, cell_of(world, target->variable), value);
        return value;
    }
    infer_children(world, target);
    Types whole = known(world, imp_child(target, 0));
    for (size_t i = 0; i < whole.count; i++) {
        Cell *cell = part_of(world, target, whole.referents[i], true);
        if (cell)
            imp_widen(world, cell, value);
    }
    return value;
}

// Returns the types of the arguments, or NULL if any of those sets is still empty.
static const Types *arguments_of(const World *world, const Node *node, size_t first) {
    Types *arguments = ARENA_ARRAY(world->arena, Types, node->children.count + 1);
    for (size_t i = first; i < node->children.count; i++) {
        arguments[i - first] = known(world, imp_child(node, i));
        if (imp_is_never(arguments[i - first]))
            return NULL;
    }
    return arguments;
}

static Types invoke(World *world, Instance *callee, Types receiver) {
    imp_widen(world, &callee->receiver, receiver);
    imp_widen(world, &current(world)->thrown, imp_read(world, &callee->thrown));
    return imp_read(world, &callee->result);
}

static Types call(World *world, const Node *node) {
    const Types *arguments = arguments_of(world, node, 1);
    if (!arguments)
        return (Types){0};
    Groups targets =
        imp_group(world->arena, known(world, imp_child(node, 0)), imp_target_of_call, node);
    Types types = {0};
    for (size_t i = 0; i < targets.count; i++) {
        Instance *callee = imp_instance(world, targets.items[i].key,
                                        imp_kind_of_call(current(world), node), arguments);
        types = imp_union(world, types, invoke(world, callee, targets.items[i].types));
    }
    return types;
}

static Types create(World *world, const Node *node) {
    const Types *arguments = arguments_of(world, node, 0);
    if (!arguments)
        return (Types){0};
    Types object = imp_referent_types(
        world->arena, imp_make_object(world, node->method->owner, node->method, node->is_bump));
    invoke(world, imp_instance(world, node->method, INSTANCE_CONSTRUCTING, arguments), object);
    return object;
}

static Types objects_of(World *world, Types types, const Class *class) {
    return imp_has_crowd(types) ? imp_read_heirs(world->crowd, class)
                                : imp_objects_of(world->arena, types, class);
}

// As in Java, null can be cast to any class.
static Types cast(World *world, const Node *node) {
    Types operand = known(world, imp_child(node, 0));
    Types types = objects_of(world, operand, node->class);
    types.basics = operand.basics & BASIC_NULL;
    return types;
}

// The children's types are known already.
static Types apply_rule(World *world, const Node *node) {
    switch (node->kind) {
    case NODE_LITERAL:
        return imp_basic_types(node->literal.kind);
    case NODE_VARIABLE:
        return imp_read(world, cell_of(world, node->variable));
    case NODE_THIS:
    case NODE_SUPER:
        return imp_read(world, &current(world)->receiver);
    case NODE_NEGATE:
        return imp_basic_types(known(world, imp_child(node, 0)).basics & BASIC_NUMBER);
    case NODE_CHAIN:
        return chain(world, node);
    case NODE_AS:
        return cast(world, node);
    case NODE_FIELD:
    case NODE_INDEX:
        return read_part(world, node);
    case NODE_CALL:
        return call(world, node);
    case NODE_BUILTIN:
        return imp_basic_types(node->builtin->result);
    case NODE_NEW:
        return create(world, node);
    case NODE_NEW_ARRAY:
        return imp_referent_types(world->arena, imp_make_array(world, node));
    default:
        return imp_basic_types(BASIC_BOOL);
    }
}

// A node's set only grows, even if a call now goes to another instance that has no result yet.
// Otherwise inference might not terminate.
static Types infer(World *world, const Node *node) {
    Types types = {0};
    if (node->kind == NODE_ASSIGN) {
        types = assign(world, imp_child(node, 0), infer(world, imp_child(node, 1)));
    } else {
        infer_children(world, node);
        types = node->failure ? types : apply_rule(world, node);
    }
    current(world)->node_types[node->id] = imp_union(world, known(world, node), types);
    return known(world, node);
}

// A catch clause is taken to see whatever is thrown anywhere in its method.
static void infer_catch(World *world, const Node *node) {
    Types thrown = imp_read(world, &current(world)->thrown);
    for (size_t i = 1; i < node->children.count; i++)
        if (!imp_child(node, i)->failure)
            imp_widen(world, cell_of(world, node->variable),
                      objects_of(world, thrown, imp_child(node, i)->class));
}

static void infer_root(World *world, const Node *node) {
    Instance *instance = current(world);
    if (imp_is_expression(node)) {
        infer(world, node);
    } else if (node->kind == NODE_CATCH) {
        infer_catch(world, node);
    } else if (node->children.count > 0) {
        Types value = infer(world, imp_child(node, 0));
        if (node->kind == NODE_DEF)
            imp_widen(world, cell_of(world, node->variable), value);
        else if (node->kind == NODE_RETURN)
            imp_widen(world, &instance->result, value);
        else if (node->kind == NODE_THROW && world->program->has_try)
            imp_widen(world, &instance->thrown, value);
    } else if (node->kind == NODE_RETURN) {
        imp_widen(world, &instance->result, imp_basic_types(imp_nothing_for(instance)));
    }
}

// The worklist is a queue, so a task that reads many cells runs once after several have grown.
void imp_infer(World *world) {
    assert(!world->running);
    for (size_t i = 0; i < world->waiting.count; i++) {
        world->running = world->waiting.items[i];
        world->running->is_waiting = false;
        if (world->running->proxy)
            imp_infer_for_proxy(world, world->running);
        else
            infer_root(world, world->running->root);
    }
    world->waiting.count = 0;
    world->running = NULL;
}
