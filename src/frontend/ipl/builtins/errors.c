// The builtins that end a program.
#include "frontend/ipl/builtins/builtins.h"

static IrNode *lower_assert(BuiltinCall call) {
    return ir_when(call.b, ir_not(call.b, builtin_argument(call, 0)),
                   ir_fail(call.b, &ir_unit_type, "assertion failed"));
}

const Builtin builtins_for_errors[] = {
    {"assert", "bool -> nothing", .lower = lower_assert},
    {"error", "string -> T", builtin_lower_to_runtime, .function = &rt_fail},
    {0},
};
