// How values are represented.

#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/dynamic.h"

const IrType *imp_ir_type(Types types) {
    switch (types.count > 0 ? 0 : types.basics) {
    case BASIC_INT:
        return &ir_int32_type;
    case BASIC_FLOAT:
        return &ir_float32_type;
    case BASIC_BOOL:
        return &ir_bool_type;
    case BASIC_STRING:
        return &ir_string_type;
    default:
        return &ir_dynamic_type;
    }
}

IrNode *imp_unreachable(IrBuilder b, const IrType *type) {
    return type == &ir_unit_type ? ir_nothing(b) : ir_node(b, IR_UNREACHABLE, type, IR_NO_OPERANDS);
}

IrNode *imp_as(IrBuilder b, Value value, const IrType *type) {
    if (is_never(value.types) && value.node->type != type)
        return ir_node(b, IR_BLOCK, type, IR_OPERANDS(value.node, imp_unreachable(b, type)));
    return ir_convert(b, type, value.node);
}

IrNode *imp_literal(IrBuilder b, Literal literal) {
    if (literal.kind == BASIC_STRING)
        return ir_string(b, literal.bytes, literal.size);
    return ir_scalar(b, imp_ir_type(basic_types(literal.kind)), literal.word);
}

IrNode *imp_blank(IrBuilder b, Basics basic, const IrType *type) {
    if (basic == 0)
        return type == &ir_string_type ? ir_text(b, "") : ir_scalar(b, type, 0);
    Literal blank = {basic, basic == BASIC_ABSENT ? IPL_TAG_ABSENT : 0, "", 0};
    return ir_convert(b, type, imp_literal(b, blank));
}

IrNode *imp_is_same(IrBuilder b, IrNode *left, IrNode *right) {
    return ir_node(b, IR_EQUAL, &ir_bool_type, IR_OPERANDS(left, right));
}

// In most methods no variable can change in the middle of a statement, so none needs a copy.
Value imp_hold(Draft *draft, Value value) {
    const Instance *instance = draft->lowerer->instance;
    bool is_steady =
        value.node->op == IR_GET && !(instance && instance->method->assigns_in_passing);
    if (!is_steady && value.node->op != IR_STRING)
        value.node = ir_hold(draft->b, &draft->statements, value.node);
    return value;
}

IrNode *imp_use(IrBuilder b, Value held, const IrType *type) {
    return imp_as(b, (Value){ir_again(b, held.node), held.types}, type);
}
