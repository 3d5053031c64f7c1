// The builtins for input and output.
#include "frontend/ipl/builtins/builtins.h"
#include "ir/pipeline.h"

static IrNode *lower_lines(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNode *handle = ir_call_runtime(b, call.builtin->function, &ir_dynamic_type, call.arguments);
    return ir_list_from(b, IR_OPERANDS(ir_from_lines(b, handle)));
}

const Builtin builtins_for_streams[] = {
    {"print", "printable -> nothing", builtin_lower_to_runtime, .function = &rt_print},
    {"write", "printable -> nothing", builtin_lower_to_runtime, .function = &rt_print_part},
    {"printError", "printable -> nothing", builtin_lower_to_runtime, .function = &rt_print_error},
    {"readLine", "() -> string option", builtin_lower_to_runtime, .function = &rt_input_next},
    {"readLines", "() -> string list", lower_lines, .function = &rt_input_lines},
    {"fileLines", "string -> string list", lower_lines, .function = &rt_file_lines},
    {"readFile", "string -> string", builtin_lower_to_runtime, .function = &rt_file_read},
    {"writeFile", "(string, string) -> nothing", builtin_lower_to_runtime,
     .function = &rt_file_write},
    {"fileExists", "string -> bool", builtin_lower_to_runtime, .function = &rt_file_exists},
    {"getEnv", "string -> string option", builtin_lower_to_runtime,
     .function = &rt_environment_get},
    {0},
};
