// The builtins for input and output.
#include "frontend/ipl/builtins/builtins.h"

const Builtin builtins_for_streams[] = {
    {"print", "printable -> nothing", builtin_lower_to_runtime, .function = &rt_print},
    {"readLines", "() -> string list", builtin_lower_to_runtime, .function = &rt_input_lines},
    {0},
};
