// The builtins that end a program.
#include "frontend/ipl/builtins/builtins.h"

#define FAILED "assertion failed"

static IrNode *lower_assert(BuiltinCall call) {
    return ir_when(call.b, ir_not(call.b, builtin_argument(call, 0)),
                   ir_fail(call.b, &ir_unit_type, FAILED));
}

// The message is worked out only if it is needed.
static IrNode *lower_assert_with_message(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNode *start = ir_string(b, FAILED ": ", strlen(FAILED ": "));
    IrNode *message = ir_call_runtime(b, &rt_string_concat, &ir_string_type,
                                      IR_OPERANDS(start, builtin_argument(call, 1)));
    return ir_when(b, ir_not(b, builtin_argument(call, 0)),
                   ir_call_runtime(b, &rt_fail, &ir_unit_type, IR_OPERANDS(message)));
}

const Builtin builtins_for_errors[] = {
    {"assert", "bool -> nothing", .lower = lower_assert},
    {"assert", "(bool, string) -> nothing", .lower = lower_assert_with_message},
    {"error", "string -> T", builtin_lower_to_runtime, .function = &rt_fail},
    {"exit", "int -> T", builtin_lower_to_runtime, .function = &rt_exit},
    {0},
};
