// Recognises linked constructors, and the operands that they copy from another value.
#include "ir/links.h"

#include <assert.h>

bool ir_is_linked(const IrType *type, size_t case_index) {
    if (!ir_type_is_aggregate(type))
        return false;
    const IrType *fields = ir_fields_of(type, case_index);
    for (size_t i = 0; i < fields->part_count && fields->part_count <= IR_MAX_LINKED_FIELDS; i++) {
        const IrType *field = fields->parts[i];
        if ((field->kind == TYPE_OPTION ? field->parts[0] : field) == type)
            return true;
    }
    return false;
}

bool ir_is_tree(const IrType *type) {
    for (size_t i = 0; i < ir_case_count(type); i++)
        if (ir_is_linked(type, i))
            return true;
    return false;
}

static bool reads_fixed_field(const IrNode *node) {
    const IrNode *whole = ir_reads_field(node) ? ir_last(node) : NULL;
    return whole && whole->op == IR_GET && !whole->var->is_mutable && !whole->var->is_global;
}

void ir_note_field(Arena *arena, Map *fields, const IrNode *let) {
    assert(let->op == IR_LET);
    if (!let->var->is_mutable && !let->var->is_global && reads_fixed_field(ir_last(let)))
        map_put(arena, fields, let->var, ir_last(let));
}

IrVar *ir_field_source(const Map *fields, const IrNode *constructor, size_t index) {
    assert(ir_is_constructor(constructor));
    const IrNode *read = constructor->operands[index];
    if (read->op == IR_GET)
        read = map_get(fields, read->var);
    bool is_same = read && reads_fixed_field(read) && ir_last(read)->type == constructor->type &&
                   ir_case_index(read) == ir_case_index(constructor) && read->index == index;
    return is_same ? ir_last(read)->var : NULL;
}
