// The builtins, once their arguments have been checked, are the runtime's functions.
#include "frontend/imp/builtins.h"

#include "frontend/imp/lower/lowerer.h"

static IrNode *call_on_strings(Draft *draft, const Builtin *builtin, const Value *arguments) {
    IrBuilder b = draft->b;
    IrNodes operands = {0};
    for (size_t i = 0; i < builtin->parameter_count; i++) {
        bool is_position = builtin->function->parameters[i] == IPL_PASS_INT;
        Types wanted = basic_types(is_position ? BASIC_INT : BASIC_STRING);
        Value checked =
            imp_require(draft, arguments[i], wanted,
                        arena_format(b.module->arena, "`%s` needs %s, but got {}", builtin->name,
                                     is_position ? "an int as a position" : "a string"));
        IrNode *operand = imp_use(b, checked, imp_ir_type(wanted));
        ir_append(b, &operands, is_position ? ir_convert(b, &ir_int_type, operand) : operand);
    }
    const IrType *type = imp_ir_type(basic_types(builtin->result));
    return ir_convert(b, type,
                      ir_call_runtime(b, builtin->function,
                                      type == &ir_int32_type ? &ir_int_type : type,
                                      ir_operands_of(&operands)));
}

IrNode *imp_lower_builtin(Lowerer *lowerer, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    const Value *arguments = imp_hold_children(&draft, node);
    if (node->builtin->kind == BUILTIN_ON_STRINGS)
        return complete(&draft, call_on_strings(&draft, node->builtin, arguments));
    if (node->builtin->kind == BUILTIN_ARRAY_LENGTH)
        return complete(&draft, imp_array_length(&draft, arguments[0]));
    IrNode *printed = ir_again(b, arguments[0].node);
    emit(&draft, ir_call_runtime(b, &rt_print, &ir_unit_type,
                                 IR_OPERANDS(ir_type_info(b, printed->type), printed)));
    return complete(&draft, imp_blank(b, BASIC_NULL, &ir_dynamic_type));
}
