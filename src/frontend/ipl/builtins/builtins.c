// The list of the builtins' tables, and what their lowerings share.
#include "frontend/ipl/builtins/builtins.h"

#include <string.h>

#include "frontend/ipl/check/typed.h"

const Builtin *const builtin_tables[] = {
    builtins_for_lists,     builtins_for_collections,
    builtins_for_numbers,   builtins_for_text,
    builtins_for_streams,   builtins_for_errors,
    builtins_for_protocols, builtins_for_arrays,
    builtins_in_library,    NULL,
};

bool builtin_is_called_by(const Typed *node, const char *name) {
    const Typed *callee = node->kind == TYPED_CALL ? node->call.callee : NULL;
    return callee && callee->kind == TYPED_NAME && callee->symbol->builtin &&
           strcmp(callee->symbol->name, name) == 0;
}

IrNode *builtin_call_runtime(BuiltinCall call, const IplFunction *function, const IrType *type) {
    IrNodes operands = {0};
    if (type)
        ir_append(call.b, &operands, ir_type_info(call.b, type));
    for (size_t i = 0; i < call.arguments.count; i++)
        ir_append(call.b, &operands, builtin_argument(call, i));
    return ir_call_runtime(call.b, function, call.result, ir_operands_of(&operands));
}

IrNode *builtin_lower_to_runtime(BuiltinCall call) {
    const IplFunction *function = call.builtin->function;
    bool needs_type = function->parameters[0] == IPL_PASS_TYPE;
    return builtin_call_runtime(call, function,
                                needs_type ? builtin_argument(call, 0)->type : NULL);
}
