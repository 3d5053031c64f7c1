// A home's code takes and gives boxed values, as every closure's does.
#include "ir/homes.h"

#include <assert.h>

#include "ir/boxing.h"

const IrType *ir_closure_type_of(IrModule *module, const IrFunction *function) {
    if (function->closure_type)
        return function->closure_type;
    size_t count = function->params.count;
    const IrType **parts = ARENA_ARRAY(module->arena, const IrType *, count + 1);
    for (size_t i = 0; i < count; i++)
        parts[i] = ir_boxed_type(function->params.items[i]->type);
    parts[count] = ir_boxed_type(function->result);
    return ir_compound_type(module->types, TYPE_FUNCTION, parts, count + 1);
}

IrNode *ir_call_through_home(IrModule *module, const IrNode *call, IrFunction *handle) {
    assert(call->op == IR_CALL && handle->home == call->function->home);
    IrBuilder b = {module, call->span};
    bool has_closure = call->function->closure_type != NULL;
    IrNode *closure = has_closure ? call->operands[0] : NULL;
    if (!has_closure) {
        closure = ir_node(b, IR_CLOSURE, ir_closure_type_of(module, handle), IR_NO_OPERANDS);
        closure->function = handle;
    }
    IrNodes arguments = {0};
    for (size_t i = has_closure; i < call->count; i++)
        ir_append(b, &arguments, ir_boxed(b, call->operands[i]));
    IrNode *indirect = ir_call_closure(b, closure, ir_operands_of(&arguments));
    indirect->call_kind = call->call_kind;
    return ir_in_form(b, indirect, call->type);
}
