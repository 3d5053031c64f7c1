// The builtins that make an array or change its length. In the IR an array is a vector.
#include "frontend/ipl/builtins/builtins.h"
#include "ir/pipeline.h"

static IrNode *lower_array(BuiltinCall call) {
    return builtin_call_runtime(call, &rt_vector_filled, call.result->parts[0]);
}

static IrNode *lower_push(BuiltinCall call) {
    return ir_push(call.b, builtin_argument(call, 0), builtin_argument(call, 1));
}

static IrNode *lower_pop(BuiltinCall call) {
    return ir_node(call.b, IR_POP, call.result, call.arguments);
}

// This is a pipeline, so that it can fuse with whatever makes the list.
static IrNode *lower_to_array(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes out = {0};
    IrVar *array = ir_bind(b, &out, "array", ir_vector_of(b, call.result, IR_NO_OPERANDS));
    IrVar *item = ir_var_new(b.module, "item", call.result->parts[0]);
    IrNode *sink = ir_node(b, IR_EACH, &ir_unit_type,
                           IR_OPERANDS(ir_push(b, ir_get(b, array), ir_get(b, item))));
    sink->params = IR_PARAMS(b, item);
    ir_append(b, &out,
              ir_pipeline(b, IR_OPERANDS(ir_from_list(b, builtin_argument(call, 0)), sink)));
    return ir_then(b, &out, ir_get(b, array));
}

const Builtin builtins_for_arrays[] = {
    {"array", "(int, T) -> T array", .lower = lower_array},
    {"push", "(T array, T) -> nothing", .lower = lower_push},
    {"pop", "T array -> T", .lower = lower_pop},
    {"toArray", "T list -> T array", .lower = lower_to_array},
    {"copy", "T array -> T array", builtin_lower_to_runtime, .function = &rt_vector_copy},
    {0},
};
