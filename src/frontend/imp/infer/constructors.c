// A field that is assigned before anything can read it is never null for having been unset, so if
// it only ever holds ints, say, it needs no tag. This follows a constructor from its start, for as
// long as it keeps its object to itself.
#include "frontend/imp/infer/world.h"

typedef struct {
    Map fields; // From a name to the node that first uses it: an ASSIGN, or a FIELD that reads it.
    bool has_stopped; // From here on, anything may happen.
} FirstUses;

static const FirstUses *first_uses_of(World *world, const Method *constructor);

static void note_use(World *world, FirstUses *uses, Name field, Node *use) {
    if (!uses->has_stopped && !map_get(&uses->fields, field))
        map_put(world->arena, &uses->fields, field, use);
}

// An assignment in here may not be reached, so it counts as a read.
static void look_for_reads(World *world, FirstUses *uses, Node *node) {
    if (is_own_field(node)) {
        note_use(world, uses, node->name, node);
        return;
    }
    uses->has_stopped |= is_self(node) || node->kind == NODE_RETURN;
    for (size_t i = 0; i < node->children.count && !uses->has_stopped; i++)
        if (child(node, i))
            look_for_reads(world, uses, child(node, i));
}

static void follow_chaining(World *world, FirstUses *uses, const Node *call) {
    for (size_t i = 1; i < call->children.count; i++)
        look_for_reads(world, uses, child(call, i));
    const FirstUses *inherited = first_uses_of(world, call->method);
    for (size_t i = 0; i < inherited->fields.capacity; i++)
        if (inherited->fields.entries[i].key)
            note_use(world, uses, inherited->fields.entries[i].key,
                     inherited->fields.entries[i].value);
    uses->has_stopped |= inherited->has_stopped;
}

static void follow(World *world, FirstUses *uses, Node *node) {
    if (node->kind == NODE_ASSIGN && is_own_field(child(node, 0))) {
        look_for_reads(world, uses, child(node, 1));
        note_use(world, uses, child(node, 0)->name, node);
    } else if (node->kind == NODE_CALL && !node->failure && node->method &&
               is_constructor(node->method)) {
        follow_chaining(world, uses, node);
    } else {
        look_for_reads(world, uses, node);
    }
}

static const FirstUses *first_uses_of(World *world, const Method *constructor) {
    FirstUses *uses = map_get(&world->first_uses, constructor);
    if (uses)
        return uses;
    uses = ARENA_NEW(world->arena, FirstUses);
    for (size_t i = 0; i < constructor->body->children.count && !uses->has_stopped; i++)
        follow(world, uses, child(constructor->body, i));
    map_put(world->arena, &world->first_uses, constructor, uses);
    return uses;
}

bool imp_sets_first(World *world, const Method *constructor, Name field) {
    const Node *use = map_get(&first_uses_of(world, constructor)->fields, field);
    return use && use->kind == NODE_ASSIGN;
}
