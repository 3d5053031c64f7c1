// The builtins for strings, and for the formats in which text holds other values.
#include "frontend/ipl/builtins/builtins.h"

static IrNode *lower_index_of(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *index = ir_bind(b, &setup, "index",
                           ir_call_runtime(b, &rt_string_index, &ir_int_type, call.arguments));
    IrNode *is_absent = ir_compare(b, IR_LESS, ir_get(b, index), ir_int(b, 0));
    IrNode *found = ir_node(b, IR_SOME, call.result, IR_OPERANDS(ir_get(b, index)));
    return ir_then(b, &setup, ir_if(b, is_absent, ir_empty(b, call.result), found));
}

static IrNode *lower_parse(BuiltinCall call) {
    return builtin_call_runtime(call, &rt_string_to_number, call.result->parts[0]);
}

static IrNode *lower_from_json(BuiltinCall call) {
    return builtin_call_runtime(call, &rt_from_json, call.result);
}

const Builtin builtins_for_text[] = {
    {"strLen", "string -> int", builtin_lower_to_runtime, .function = &rt_string_length},
    {"stringOfInt", "int -> string", builtin_lower_to_runtime, .function = &rt_string_of_int},
    {"intOfString", "string -> int", builtin_lower_to_runtime, .function = &rt_string_to_int},
    {"toString", "printable -> string", builtin_lower_to_runtime, .function = &rt_to_string},
    {"split", "(string, string) -> string list", builtin_lower_to_runtime,
     .function = &rt_string_split},
    {"join", "(string list, string) -> string", builtin_lower_to_runtime,
     .function = &rt_string_join},
    {"substring", "(string, int, int) -> string", builtin_lower_to_runtime,
     .function = &rt_string_slice},
    {"trim", "string -> string", builtin_lower_to_runtime, .function = &rt_string_trim},
    {"words", "string -> string list", builtin_lower_to_runtime, .function = &rt_string_words},
    {"startsWith", "(string, string) -> bool", builtin_lower_to_runtime,
     .function = &rt_string_starts},
    {"endsWith", "(string, string) -> bool", builtin_lower_to_runtime, .function = &rt_string_ends},
    {"contains", "(string, string) -> bool", builtin_lower_to_runtime,
     .function = &rt_string_contains},
    {"indexOf", "(string, string) -> int option", .lower = lower_index_of},
    {"replace", "(string, string, string) -> string", builtin_lower_to_runtime,
     .function = &rt_string_replace},
    {"toUpper", "string -> string", builtin_lower_to_runtime, .function = &rt_string_upper},
    {"toLower", "string -> string", builtin_lower_to_runtime, .function = &rt_string_lower},
    {"repeat", "(string, int) -> string", builtin_lower_to_runtime, .function = &rt_string_repeat},
    {"ord", "string -> int", builtin_lower_to_runtime, .function = &rt_string_to_code},
    {"chr", "int -> string", builtin_lower_to_runtime, .function = &rt_string_of_code},
    {"parseInt", "string -> int option", .lower = lower_parse},
    {"parseFloat", "string -> float option", .lower = lower_parse},
    {"parseDouble", "string -> double option", .lower = lower_parse},
    {"format", "(real, int) -> string", builtin_lower_to_runtime, .function = &rt_string_of_number},
    {"toJson", "printable -> string", builtin_lower_to_runtime, .function = &rt_to_json},
    {"fromJson", "string -> readable", .lower = lower_from_json},
    {"parseCsv", "(string, string) -> (string list) list", builtin_lower_to_runtime,
     .function = &rt_parse_csv},
    {0},
};
