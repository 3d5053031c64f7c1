// The builtins for numbers.
#include "frontend/ipl/builtins/builtins.h"
#include "ir/lists.h"
#include "support/number.h"

static IrNode *lower_sum(BuiltinCall call) {
    IrBuilder b = call.b;
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "sum", call.result),
                                ir_var_new(b.module, "item", call.result));
    IrNode *body = ir_node(b, IR_ADD, call.result, ir_get_all(b, params));
    return ir_fold(b, builtin_argument(call, 0), ir_scalar(b, call.result, 0),
                   ir_lambda(b, params, body));
}

static IrNode *lower_min_or_max(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *left = ir_bind(b, &setup, "left", builtin_argument(call, 0));
    IrVar *right = ir_bind(b, &setup, "right", builtin_argument(call, 1));
    IrNode *keeps_left =
        ir_compare(b, (IrOp)call.builtin->detail, ir_get(b, left), ir_get(b, right));
    return ir_then(b, &setup, ir_if(b, keeps_left, ir_get(b, left), ir_get(b, right)));
}

static IrNode *is_negative(IrBuilder b, IrVar *number) {
    return ir_compare(b, IR_LESS, ir_get(b, number), ir_scalar(b, number->type, 0));
}

static IrNode *lower_abs(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *number = ir_bind(b, &setup, "number", builtin_argument(call, 0));
    IrNode *negated = ir_binary(b, IR_SUBTRACT, ir_scalar(b, call.result, 0), ir_get(b, number));
    return ir_then(b, &setup, ir_if(b, is_negative(b, number), negated, ir_get(b, number)));
}

static IrNode *scale_of(IrBuilder b, const IrType *decimal) {
    return ir_int(b, ipl_decimal_scale(decimal->places));
}

IrNode *builtin_lower_to_float(BuiltinCall call) {
    IrNode *scaled =
        ir_binary(call.b, IR_MULTIPLY, builtin_argument(call, 0), scale_of(call.b, call.result));
    return ir_cast(call.b, call.result, scaled);
}

static IrNode *lower_to_int(BuiltinCall call) {
    IrNode *units = ir_cast(call.b, &ir_int_type, builtin_argument(call, 0));
    return ir_binary(call.b, IR_DIVIDE, units, scale_of(call.b, builtin_argument(call, 0)->type));
}

// The remainder is never negative, so a negative number is first moved up by just under one.
static IrNode *lower_truncate(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *units = ir_bind(b, &setup, "units", ir_cast(b, &ir_int_type, builtin_argument(call, 0)));
    IrNode *almost_one = ir_binary(b, IR_SUBTRACT, scale_of(b, call.result), ir_int(b, 1));
    IrNode *lift = ir_if(b, is_negative(b, units), almost_one, ir_int(b, 0));
    IrVar *lifted = ir_bind(b, &setup, "lifted", ir_binary(b, IR_ADD, ir_get(b, units), lift));
    IrNode *fraction = ir_binary(b, IR_REMAINDER, ir_get(b, lifted), scale_of(b, call.result));
    return ir_then(b, &setup,
                   ir_cast(b, call.result, ir_binary(b, IR_SUBTRACT, ir_get(b, lifted), fraction)));
}

const Builtin builtins_for_numbers[] = {
    {"sum", "number list -> number", .lower = lower_sum},
    {"abs", "number -> number", .lower = lower_abs},
    {"min", "(comparable, comparable) -> comparable", lower_min_or_max, .detail = IR_LESS_EQUAL},
    {"max", "(comparable, comparable) -> comparable", lower_min_or_max, .detail = IR_GREATER_EQUAL},
    {"toFloat", "int -> float", .lower = builtin_lower_to_float},
    {"toInt", "float -> int", .lower = lower_to_int},
    {"truncate", "float -> float", .lower = lower_truncate},
    {0},
};
