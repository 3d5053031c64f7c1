// Gives the objects and arrays of a world their types in the IR, and their shapes.
#include <stdlib.h>

#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/dynamic.h"

static uint32_t first_write(const World *world, const Slot *slot) {
    const Node *write = map_get(&world->program->first_writes, slot->name);
    return write ? write->span.start : 0;
}

// Fields added from outside are put in the order of the source, so that objects print alike in
// every world.
static void order_added_fields(const Lowerer *lowerer, Layout *layout) {
    Slot **slots = layout->slots.items;
    for (size_t i = layout->shared_count; i < layout->slots.count; i++) {
        Slot *slot = slots[i];
        size_t place = i;
        for (; place > layout->shared_count &&
               first_write(lowerer->world, slots[place - 1]) > first_write(lowerer->world, slot);
             place--)
            slots[place] = slots[place - 1];
        slots[place] = slot;
    }
}

static void lay_out_class(const Lowerer *lowerer, Layout *layout) {
    order_added_fields(lowerer, layout);
    size_t count = 0;
    for (size_t i = 0; i < layout->slots.count; i++) {
        Slot *slot = layout->slots.items[i];
        slot->has_claim = slot->cell.types.basics & BASIC_STRING &&
                          map_get(&lowerer->world->program->appended_fields, slot->name);
        slot->index = count;
        count += 1U + slot->has_claim;
    }
    IrType *type = ir_named_type(lowerer->module->types, TYPE_OBJECT, layout->class->name, count);
    for (size_t i = 0; i < layout->slots.count; i++) {
        const Slot *slot = layout->slots.items[i];
        type->members[slot->index] = slot->name;
        type->parts[slot->index] = imp_ir_type(slot->cell.types);
        if (slot->has_claim) {
            type->members[slot->index + 1] = "";
            type->parts[slot->index + 1] = &ir_int_type;
        }
    }
    layout->type = type;
}

static int compare_ids(const void *left, const void *right) {
    size_t left_id = (*(Referent *const *)left)->id;
    size_t right_id = (*(Referent *const *)right)->id;
    return (left_id > right_id) - (left_id < right_id);
}

void imp_lay_out(Lowerer *lowerer) {
    World *world = lowerer->world;
    IrModule *module = lowerer->module;
    for (size_t i = 0; i < world->layouts.count; i++)
        lay_out_class(lowerer, world->layouts.items[i]);
    qsort((void *)world->referents.items, world->referents.count, sizeof(Referent *), compare_ids);
    for (size_t i = 0; i < world->referents.count; i++) {
        Referent *referent = world->referents.items[i];
        referent->shape =
            referent == world->read_arrays ? IPL_READ_ARRAY_SHAPE : module->shapes.count;
        if (referent != world->read_arrays)
            VEC_PUSH(module->arena, &module->shapes,
                     referent->layout ? referent->layout->type : imp_array_type(lowerer, referent));
    }
}
