// The conversions that the checker allows: see check/convert.c.
#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"
#include "support/number.h"

static IrNode *convert_decimal(IrBuilder b, IrNode *value, const IrType *type) {
    int gained = type->places - value->type->places;
    IrNode *scale = ir_int(b, ipl_decimal_scale(gained > 0 ? gained : -gained));
    IrNode *units = ir_cast(b, &ir_int_type, value);
    return ir_cast(b, type, ir_binary(b, gained > 0 ? IR_MULTIPLY : IR_DIVIDE, units, scale));
}

static IrNode *convert_list(IrBuilder b, IrNode *list, const IrType *item) {
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "item", list->type->parts[0]));
    IrNode *lambda = ir_lambda(b, params, lower_conversion(b, ir_get(b, params.items[0]), item));
    return ir_apply_over(b, ir_from_list(b, list), IR_MAP, ir_list_type(b.module->types, item),
                         lambda);
}

// A field that the source lacks is an option.
static IrNode *convert_record(IrBuilder b, IrNode *value, const IrType *type) {
    IrNodes setup = {0};
    IrNodes fields = {0};
    IrVar *source = ir_bind(b, &setup, "source", value);
    for (size_t i = 0; i < type->member_count; i++) {
        size_t index = 0;
        while (index < value->type->member_count && value->type->members[index] != type->members[i])
            index++;
        ir_append(b, &fields,
                  index == value->type->member_count
                      ? ir_empty(b, type->parts[i])
                      : lower_conversion(b, ir_field(b, ir_get(b, source), index), type->parts[i]));
    }
    return ir_then(b, &setup, ir_node(b, IR_RECORD, type, ir_operands_of(&fields)));
}

IrNode *lower_content(IrBuilder b, IrVar *option) {
    return ir_node(b, IR_UNWRAP, option->type->parts[0], IR_OPERANDS(ir_get(b, option)));
}

IrNode *lower_or_else(IrBuilder b, IrNode *value, IrNode *fallback) {
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, "option", value);
    IrNode *content = lower_conversion(b, lower_content(b, option), fallback->type);
    return ir_then(b, &setup, ir_if(b, ir_is_empty(b, ir_get(b, option)), fallback, content));
}

static size_t option_depth(const IrType *type) {
    return type->kind == TYPE_OPTION ? 1 + option_depth(type->parts[0]) : 0;
}

IrNode *lower_conversion(IrBuilder b, IrNode *value, const IrType *type) {
    if (value->type == type)
        return value;
    switch (type->kind) {
    case TYPE_DECIMAL:
        return convert_decimal(b, value, type);
    case TYPE_RECORD:
        return convert_record(b, value, type);
    case TYPE_LIST:
        return convert_list(b, value, type->parts[0]);
    case TYPE_SET:
        return ir_call_runtime(
            b, &rt_set_of_list, type,
            IR_OPERANDS(ir_type_info(b, type),
                        convert_list(b, builtin_items(b, value), type->parts[0])));
    default:
        break;
    }
    if (option_depth(value->type) < option_depth(type))
        return ir_node(b, IR_SOME, type, IR_OPERANDS(lower_conversion(b, value, type->parts[0])));
    return lower_or_else(b, value, ir_empty(b, type));
}
