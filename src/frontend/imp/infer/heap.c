// The abstract heap of a world: its objects and arrays, and their fields and items.
#include <assert.h>

#include "frontend/imp/infer/crowd.h"
#include "frontend/imp/program.h"

// A field that is assigned before anything can read it is never null for being unset, so if it only
// ever holds ints, say, it needs no tag. This analysis follows a constructor from its start until
// `this` escapes.

typedef struct FirstUses {
    Map fields; // From a name to the node that first uses it: an ASSIGN, or a FIELD that reads it.
    // Those of a constructor that this one calls, which all its callers share. Its own `inherited`
    // is NULL.
    const struct FirstUses *inherited;
    // The object has escaped or the constructor may have returned, so later uses are unknown.
    bool has_stopped;
} FirstUses;

static FirstUses *first_uses_of(World *world, const Method *constructor);

static const Node *first_use(const FirstUses *uses, Name field) {
    const Node *use = map_get(&uses->fields, field);
    return use || !uses->inherited ? use : map_get(&uses->inherited->fields, field);
}

static void note_use(World *world, FirstUses *uses, Name field, Node *use) {
    if (!uses->has_stopped && !first_use(uses, field))
        map_put(world->arena, &uses->fields, field, use);
}

static void absorb_inherited(World *world, FirstUses *uses) {
    for (size_t i = 0; uses->inherited && i < uses->inherited->fields.capacity; i++) {
        MapEntry entry = uses->inherited->fields.entries[i];
        if (entry.key && !map_get(&uses->fields, entry.key))
            map_put(world->arena, &uses->fields, entry.key, entry.value);
    }
    uses->inherited = NULL;
}

// An assignment inside this node may not be reached, so it counts as a read.
static void look_for_reads(World *world, FirstUses *uses, Node *node) {
    if (imp_is_own_field(node)) {
        note_use(world, uses, node->name, node);
        return;
    }
    uses->has_stopped |= imp_is_self(node) || node->kind == NODE_RETURN;
    for (size_t i = 0; i < node->children.count && !uses->has_stopped; i++)
        if (imp_child(node, i))
            look_for_reads(world, uses, imp_child(node, i));
}

static void follow_chaining(World *world, FirstUses *uses, const Node *call) {
    for (size_t i = 1; i < call->children.count; i++)
        look_for_reads(world, uses, imp_child(call, i));
    if (uses->has_stopped)
        return;
    FirstUses *inherited = first_uses_of(world, call->method);
    absorb_inherited(world, inherited);
    absorb_inherited(world, uses);
    uses->inherited = inherited;
    uses->has_stopped |= inherited->has_stopped;
}

static void follow(World *world, FirstUses *uses, Node *node) {
    if (node->kind == NODE_ASSIGN && imp_is_own_field(imp_child(node, 0))) {
        look_for_reads(world, uses, imp_child(node, 1));
        note_use(world, uses, imp_child(node, 0)->name, node);
    } else if (node->kind == NODE_CALL && !node->failure && node->method &&
               imp_is_constructor(node->method)) {
        follow_chaining(world, uses, node);
    } else {
        look_for_reads(world, uses, node);
    }
}

static FirstUses *first_uses_of(World *world, const Method *constructor) {
    assert(constructor->body);
    FirstUses *uses = map_get(&world->first_uses, constructor);
    if (uses)
        return uses;
    uses = ARENA_NEW(world->arena, FirstUses);
    for (size_t i = 0; i < constructor->body->children.count && !uses->has_stopped; i++)
        follow(world, uses, imp_child(constructor->body, i));
    map_put(world->arena, &world->first_uses, constructor, uses);
    return uses;
}

// Whether the constructor assigns the field before anything can read it.
static bool sets_first(World *world, const Method *constructor, Name field) {
    const Node *use = first_use(first_uses_of(world, constructor), field);
    return use && use->kind == NODE_ASSIGN;
}

// Referents and their layouts.

// Past this many allocation sites, arrays with the same spelling share a referent, so that sets
// stay small.
enum {
    MAX_ARRAY_SITES = 200,
    MAX_LATE_SPELLINGS = 16, // Past this many of those, so do the arrays of all classes.
};

// Ids are ordered: the arguments' arrays first, then objects, then other arrays.
static Referent *add_referent(World *world, Referent referent) {
    Referent *added = ARENA_NEW(world->arena, Referent);
    *added = referent;
    VEC_PUSH(world->arena, &world->referents, added);
    return added;
}

static Slot *add_slot(World *world, Layout *layout, Slot contents) {
    Slot *slot = ARENA_NEW(world->arena, Slot);
    *slot = contents;
    VEC_PUSH(world->arena, &layout->slots, slot);
    map_put(world->arena, &layout->slots_by_name, slot->name, slot);
    return slot;
}

Slot *imp_shared_slot(const Layout *layout, Name name) {
    for (; layout; layout = layout->parent) {
        Slot *slot = map_get(&layout->slots_by_name, name);
        if (slot && slot->is_shared)
            return slot;
    }
    return NULL;
}

static void lay_out_member(World *world, Layout *layout, const Member *member) {
    Slot *inherited = imp_shared_slot(layout, member->name);
    if (inherited)
        inherited->is_redeclared = true;
    else if (!member->constant)
        add_slot(world, layout, (Slot){member->name, .first_value = BASIC_NULL, .is_shared = true});
}

static Layout *layout_of(World *world, const Class *class) {
    Layout *layout = map_get(&world->layouts_by_class, class);
    if (layout)
        return layout;
    layout = ARENA_NEW(world->arena, Layout);
    layout->class = class;
    layout->parent = class->superclass ? layout_of(world, class->superclass) : NULL;
    for (size_t i = 0; i < class->members.count; i++)
        lay_out_member(world, layout, class->members.items[i]);
    for (size_t i = 0; i < class->undeclared_fields.count; i++) {
        Name name = class->undeclared_fields.items[i];
        if (!imp_shared_slot(layout, name))
            add_slot(world, layout, (Slot){name, .first_value = BASIC_ABSENT, .is_shared = true});
    }
    layout->shared_count = layout->slots.count;
    map_put(world->arena, &world->layouts_by_class, class, layout);
    VEC_PUSH(world->arena, &world->layouts, layout);
    return layout;
}

Slot *imp_held_slot(World *world, const Class *class, Name name) {
    const Member *member =
        set_has(&world->program->constant_names, name) ? imp_find_member(class, name) : NULL;
    if (!member || !member->constant)
        return imp_shared_slot(layout_of(world, class), name);
    Slot *slot = map_get(&world->constants, member);
    if (!slot) {
        slot = ARENA_NEW(world->arena, Slot);
        *slot = (Slot){name, .cell.types.basics = member->constant->literal.kind,
                       .constant = member->constant};
        map_put(world->arena, &world->constants, member, slot);
    }
    return slot;
}

Slot *imp_added_slot(World *world, Layout *layout, Name name) {
    Slot *slot = map_get(&layout->slots_by_name, name);
    if (slot)
        return slot;
    slot = add_slot(world, layout,
                    (Slot){name, .cell.types.basics = BASIC_ABSENT, .first_value = BASIC_ABSENT});
    imp_note_added_slot(world->crowd, layout, slot);
    return slot;
}

Slot *imp_slot(World *world, Layout *layout, Name name) {
    Slot *slot = imp_held_slot(world, layout->class, name);
    return slot ? slot : imp_added_slot(world, layout, name);
}

// A subclass may hide a field with a constant.
Slot *imp_own_slot(World *world, const Instance *instance, const Node *field) {
    const Class *owner = instance->method->owner;
    if (!imp_is_own_field(field) || owner->is_interface ||
        set_has(&world->program->constant_names, field->name))
        return NULL;
    return imp_held_slot(world, owner, field->name);
}

Basics imp_first_value(World *world, const Class *class, const Method *constructor,
                       const Slot *slot) {
    if (constructor && sets_first(world, constructor, slot->name))
        return 0;
    if (!slot->is_redeclared)
        return slot->first_value;
    const Member *member = imp_find_member(class, slot->name);
    return member && !member->constant ? BASIC_NULL : BASIC_ABSENT;
}

static void note_first_values(World *world, const Layout *layout, const Method *constructor) {
    for (const Layout *owner = layout; owner; owner = owner->parent)
        for (size_t i = 0; i < owner->shared_count; i++) {
            Slot *slot = owner->slots.items[i];
            if (slot->is_redeclared || !(slot->cell.types.basics & slot->first_value))
                imp_widen(
                    world, &slot->cell,
                    imp_basic_types(imp_first_value(world, layout->class, constructor, slot)));
        }
}

Referent *imp_make_object(World *world, const Class *class, const Method *constructor,
                          bool is_bump) {
    Layout *layout = layout_of(world, class);
    if (set_add(world->arena, &world->creations, constructor ? (const void *)constructor : class))
        note_first_values(world, layout, constructor);
    if (!layout->referents[is_bump])
        layout->referents[is_bump] = add_referent(
            world, (Referent){imp_first_id(class->number) + is_bump, is_bump, .layout = layout});
    return layout->referents[is_bump];
}

static Referent *add_array(World *world, Name spelling, Types items) {
    size_t id = imp_first_id(world->program->classes.count) + world->referents.count;
    return add_referent(world, (Referent){id, .spelling = spelling, .items.types = items});
}

static Name spell_array(const World *world, const Node *creation, size_t dimensions) {
    return names_format(world->program->names, "%s[%zu]", creation->name, dimensions);
}

static Referent *new_arrays(World *world, const Node *creation) {
    Referent *array = add_array(world, spell_array(world, creation, 1),
                                imp_basic_types(imp_default_item(creation->name)));
    for (size_t dimensions = 2; dimensions <= creation->children.count; dimensions++) {
        Referent *inner = array;
        array = add_array(world, spell_array(world, creation, dimensions),
                          imp_referent_types(world->arena, inner));
        array->inner = inner;
    }
    array->is_bump = creation->is_bump;
    return array;
}

Referent *imp_make_array(World *world, const Node *creation) {
    assert(creation->kind == NODE_NEW_ARRAY && creation->children.count > 0);
    Referent *array = map_get(&world->arrays, creation);
    if (array)
        return array;
    Map *alike = &world->late_arrays[creation->is_bump];
    Name spelling = spell_array(world, creation, creation->children.count);
    if (alike->count >= MAX_LATE_SPELLINGS && creation->class && !map_get(alike, spelling))
        spelling = names_format(world->program->names, "[%zu]", creation->children.count);
    array = map_get(alike, spelling);
    array = array ? array : new_arrays(world, creation);
    if (world->arrays.count >= MAX_ARRAY_SITES)
        map_put(world->arena, alike, spelling, array);
    map_put(world->arena, &world->arrays, creation, array);
    return array;
}

Types imp_any_argument(World *world) {
    if (!world->read_arrays) {
        world->read_arrays = add_referent(world, (Referent){.spelling = "argument"});
        world->read_arrays->items.types = imp_referent_types(world->arena, world->read_arrays);
        world->read_arrays->items.types.basics =
            BASIC_NULL | BASIC_BOOL | BASIC_NUMBER | BASIC_STRING;
    }
    return world->read_arrays->items.types;
}
