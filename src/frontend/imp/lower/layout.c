// Gives each class its types in the IR and each referent its shape, and makes new objects.
//
// A class's type extends its superclass's, so a field is at the same place in every class that
// inherits it, and is described only once.
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/dynamic.h"

// The runtime makes an object with more fields than this, so that each `new` stays short.
enum {
    MAX_SPELT_FIELDS = 32
};

static int compare_added_fields(const void *left, const void *right) {
    const Slot *first = *(Slot *const *)left;
    const Slot *second = *(Slot *const *)right;
    int order = imp_compare(first->rank, second->rank);
    return order != 0 ? order : strcmp(first->name, second->name);
}

// Fields that are added from outside the class are put in source order, so that objects print alike
// in every world.
static void order_added_fields(const World *world, Layout *layout) {
    size_t count = layout->slots.count - layout->shared_count;
    if (count < 2)
        return;
    Slot **added = layout->slots.items + layout->shared_count;
    for (size_t i = 0; i < count; i++) {
        const Node *write = map_get(&world->program->first_writes, added[i]->name);
        added[i]->rank = write ? write->span.start : 0;
    }
    qsort((void *)added, count, sizeof(Slot *), compare_added_fields);
}

static size_t field_count(const IrType *type) {
    return type ? type->inherited_count + type->part_count : 0;
}

// Makes a type with the fields of `base`, which may be NULL, and then the layout's slots from
// `start` up to `end`. A string field that a method appends to has an IplOwnership beside it.
static const IrType *extend(const Lowerer *lowerer, const IrType *base, const Layout *layout,
                            size_t start, size_t end) {
    size_t count = 0;
    for (size_t i = start; i < end; i++) {
        Slot *slot = layout->slots.items[i];
        slot->has_ownership = layout->class && slot->cell.types.basics & BASIC_STRING &&
                              map_get(&lowerer->world->program->appended_fields, slot->name);
        slot->index = count;
        count += 1U + slot->has_ownership;
    }
    IrType *type = ir_named_type(lowerer->module->types, TYPE_OBJECT,
                                 layout->class ? layout->class->name : "annex", count);
    type->base = base && base->part_count == 0 ? base->base : base;
    type->inherited_count = field_count(base);
    for (size_t i = start; i < end; i++) {
        Slot *slot = layout->slots.items[i];
        slot->owner = type;
        type->members[slot->index] = slot->name;
        type->parts[slot->index] = imp_ir_type(slot->cell.types);
        if (slot->has_ownership) {
            type->members[slot->index + 1] = "";
            type->parts[slot->index + 1] = &ir_int_type;
        }
    }
    return type;
}

// Its parent must have been laid out.
static void lay_out_class(const Lowerer *lowerer, Layout *layout) {
    order_added_fields(lowerer->world, layout);
    const IrType *link = layout->has_annex ? lowerer->world->crowd->link.owner : NULL;
    layout->type = layout->shared_type =
        extend(lowerer, layout->parent ? layout->parent->shared_type : link, layout, 0,
               layout->shared_count);
    if (layout->has_annex || layout->slots.count > layout->shared_count)
        layout->type =
            extend(lowerer, layout->shared_type, layout, layout->shared_count, layout->slots.count);
}

static size_t add_shape(IrModule *module, const IrType *type) {
    VEC_PUSH(module->arena, &module->shapes, type);
    return module->shapes.count - 1;
}

// The annex also names the members' own added fields, so that the runtime can show all in order.
static void lay_out_annex(const Lowerer *lowerer, Crowd *crowd) {
    for (size_t i = 0; i < crowd->members.count; i++) {
        Layout *layout = crowd->members.items[i]->layout;
        for (size_t j = layout->shared_count; j < layout->slots.count; j++)
            imp_added_slot(lowerer->world, &crowd->annex, layout->slots.items[j]->name);
        for (; layout && !layout->has_annex; layout = layout->parent)
            layout->has_annex = true;
    }
    order_added_fields(lowerer->world, &crowd->annex);
    crowd->annex_shape = add_shape(
        lowerer->module, extend(lowerer, NULL, &crowd->annex, 0, crowd->annex.slots.count));
    IrType *link = ir_named_type(lowerer->module->types, TYPE_OBJECT, "member", 1);
    link->members[0] = "";
    link->parts[0] = &ir_dynamic_type;
    crowd->link = (Slot){"", .owner = link};
}

static int compare_ids(const void *left, const void *right) {
    return imp_compare((*(Referent *const *)left)->id, (*(Referent *const *)right)->id);
}

// Only a test among the objects of a set could tell the range from the members, and a set that has
// the crowd has no other object.
static void span_shapes(Crowd *crowd) {
    if (crowd->members.count == 0)
        return;
    qsort((void *)crowd->members.items, crowd->members.count, sizeof(Referent *), compare_ids);
    crowd->referent.shape = crowd->members.items[0]->shape;
    crowd->referent.last_shape = VEC_LAST(&crowd->members)->shape;
}

void imp_lay_out(Lowerer *lowerer) {
    World *world = lowerer->world;
    if (world->crowd->annex.slots.count > 0)
        lay_out_annex(lowerer, world->crowd);
    for (size_t i = 0; i < world->layouts.count; i++)
        lay_out_class(lowerer, world->layouts.items[i]);
    qsort((void *)world->referents.items, world->referents.count, sizeof(Referent *), compare_ids);
    for (size_t i = 0; i < world->referents.count; i++) {
        Referent *referent = world->referents.items[i];
        referent->shape = referent->last_shape =
            referent == world->read_arrays
                ? IPL_READ_ARRAY_SHAPE
                : add_shape(lowerer->module, referent->layout ? referent->layout->type
                                                              : imp_array_type(lowerer, referent));
    }
    span_shapes(world->crowd);
}

// New objects.

static IrNode *spell_object(Draft *draft, const Referent *referent, const Method *constructor) {
    IrBuilder b = draft->b;
    const Layout *layout = referent->layout;
    IrNode *fields[MAX_SPELT_FIELDS];
    fields[0] = imp_default_value(b, BASIC_NULL, &ir_dynamic_type); // It may be the annex's link.
    for (const Layout *owner = layout; owner; owner = owner->parent)
        for (size_t i = 0; i < (owner == layout ? owner->slots.count : owner->shared_count); i++) {
            const Slot *slot = owner->slots.items[i];
            Basics first = imp_first_value(draft->lowerer->world, layout->class, constructor, slot);
            fields[imp_place_of(slot)] =
                imp_default_value(b, first, slot->owner->parts[slot->index]);
            if (slot->has_ownership)
                fields[imp_place_of(slot) + 1] = ir_int(b, 0);
        }
    IrNode *object =
        ir_node(b, IR_NEW, layout->type, (IrOperands){fields, field_count(layout->type)});
    object->index = referent->shape;
    return ir_convert(b, &ir_dynamic_type, object);
}

// A field that is never absent can keep the zero that the runtime gave it.
static void unset(Draft *draft, const Layout *layout, const Slot *slot, IrVar *object) {
    if (!slot || !(slot->cell.types.basics & BASIC_ABSENT))
        return;
    Basics first = imp_first_value(draft->lowerer->world, layout->class, NULL, slot);
    Value value = {imp_default_value(draft->b, first, &ir_dynamic_type), imp_basic_types(first)};
    imp_emit(draft, imp_write_slot(draft->b, slot, imp_object_in(draft->b, object), value, true));
}

// Returns the function that gives the shared fields of a zeroed object their first values, or NULL
// if none is needed.
static IrFunction *unsetter_of(Lowerer *lowerer, Layout *layout) {
    if (!layout || layout->knows_unsetter)
        return layout ? layout->unsetter : NULL;
    layout->knows_unsetter = true;
    layout->unsetter = unsetter_of(lowerer, layout->parent);
    Draft draft = imp_draft_at(lowerer, layout->class->span);
    IrBuilder b = draft.b;
    IrVar *object = ir_var_new(b.module, "object", &ir_dynamic_type);
    for (size_t i = 0; i < layout->shared_count; i++)
        unset(&draft, layout, layout->slots.items[i], object);
    for (size_t i = 0; i < layout->class->members.count; i++)
        unset(&draft, layout,
              imp_shared_slot(layout->parent, layout->class->members.items[i]->name), object);
    if (draft.statements.count == 0)
        return layout->unsetter;
    IrNode *inherited = layout->unsetter
                            ? ir_call(b, layout->unsetter, IR_OPERANDS(ir_get(b, object)))
                            : ir_nothing(b);
    layout->unsetter =
        ir_function_new(b.module, arena_format(b.module->arena, "unset.%s", layout->class->name),
                        b.span, IR_PARAMS(b, object), &ir_unit_type);
    layout->unsetter->body = ir_block(b, NULL, IR_OPERANDS(inherited, imp_as_block(&draft, NULL)));
    return layout->unsetter;
}

IrNode *imp_filled_object(IrBuilder b, size_t shape, Basics fill) {
    return ir_call_runtime(
        b, &rt_object_new, &ir_dynamic_type,
        IR_OPERANDS(ir_int(b, (int64_t)shape), imp_default_value(b, fill, &ir_dynamic_type)));
}

IrNode *imp_new_object(Draft *draft, const Referent *referent, const Method *constructor) {
    Layout *layout = referent->layout;
    assert(layout && layout->type);
    if (field_count(layout->type) <= MAX_SPELT_FIELDS)
        return spell_object(draft, referent, constructor);
    IrBuilder b = draft->b;
    IrVar *object =
        ir_bind(b, &draft->statements, "object", imp_filled_object(b, referent->shape, BASIC_NULL));
    IrFunction *unsetter = unsetter_of(draft->lowerer, layout);
    if (unsetter)
        imp_emit(draft, ir_call(b, unsetter, IR_OPERANDS(ir_get(b, object))));
    for (size_t i = layout->shared_count; i < layout->slots.count; i++)
        unset(draft, layout, layout->slots.items[i], object);
    return ir_get(b, object);
}
