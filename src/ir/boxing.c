// Takes a record, a variant or an option apart, and builds it again in the other form.
#include "ir/boxing.h"

#include <assert.h>

static IrNode *rebuild_record(IrBuilder b, IrVar *record, const IrType *type) {
    IrNodes fields = {0};
    for (size_t i = 0; i < type->part_count; i++)
        ir_append(b, &fields, ir_field(b, ir_get(b, record), i));
    return ir_node(b, IR_RECORD, type, ir_operands_of(&fields));
}

static IrNode *rebuild_variant(IrBuilder b, IrVar *variant, const IrType *type) {
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, type->part_count);
    IrNodes cases = {0};
    for (size_t i = 0; i < type->part_count; i++) {
        IrNodes data = {0};
        for (size_t j = 0; j < type->parts[i]->part_count; j++)
            ir_append(b, &data, ir_case_field(b, ir_get(b, variant), i, j));
        ir_append(b, &cases, ir_variant(b, type, i, ir_operands_of(&data)));
        keys[i] = (int64_t)i;
    }
    return ir_switch(b, ir_case_of(b, ir_get(b, variant)), keys, ir_operands_of(&cases));
}

static IrNode *rebuild_option(IrBuilder b, IrVar *option, const IrType *type) {
    IrNode *content = ir_node(b, IR_UNWRAP, option->type->parts[0], IR_OPERANDS(ir_get(b, option)));
    IrNode *some = ir_node(b, IR_SOME, type, IR_OPERANDS(ir_in_form(b, content, type->parts[0])));
    return ir_if(b, ir_is_empty(b, ir_get(b, option)), ir_empty(b, type), some);
}

IrNode *ir_in_form(IrBuilder b, IrNode *value, const IrType *type) {
    if (value->type == type)
        return value;
    IrNodes out = {0};
    assert(value->type->kind == type->kind);
    IrVar *whole = ir_bind(b, &out, type->boxed ? "boxed" : "unboxed", value);
    if (type->kind == TYPE_OPTION)
        return ir_then(b, &out, rebuild_option(b, whole, type));
    return ir_then(b, &out,
                   (type->kind == TYPE_RECORD ? rebuild_record : rebuild_variant)(b, whole, type));
}

IrNode *ir_boxed_tuple(IrBuilder b, IrOperands values) {
    IrNodes fields = {0};
    const IrType **types = ARENA_ARRAY(b.module->arena, const IrType *, values.count);
    for (size_t i = 0; i < values.count; i++) {
        ir_append(b, &fields, ir_boxed(b, values.items[i]));
        types[i] = fields.items[i]->type;
    }
    const IrType *type = ir_tuple_type(b.module->types, types, values.count);
    return ir_node(b, IR_RECORD, type, ir_operands_of(&fields));
}
