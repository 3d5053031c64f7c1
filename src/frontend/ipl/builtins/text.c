// The builtins for strings.
#include "frontend/ipl/builtins/builtins.h"

const Builtin builtins_for_text[] = {
    {"strLen", "string -> int", builtin_lower_to_runtime, .function = &rt_string_length},
    {"stringOfInt", "int -> string", builtin_lower_to_runtime, .function = &rt_string_of_int},
    {"intOfString", "string -> int", builtin_lower_to_runtime, .function = &rt_string_to_int},
    {"toString", "printable -> string", builtin_lower_to_runtime, .function = &rt_to_string},
    {"toJson", "printable -> string", builtin_lower_to_runtime, .function = &rt_to_json},
    {"split", "(string, string) -> string list", builtin_lower_to_runtime,
     .function = &rt_string_split},
    {"join", "(string list, string) -> string", builtin_lower_to_runtime,
     .function = &rt_string_join},
    {"chars", "string -> string list", builtin_lower_to_runtime, .function = &rt_string_chars},
    {"substring", "(string, int, int) -> string", builtin_lower_to_runtime,
     .function = &rt_string_slice},
    {0},
};
