// The builtins for numbers.
#include "frontend/ipl/builtins/builtins.h"
#include "ir/lists.h"
#include "ir/maths.h"
#include "runtime/values/floats.h"
#include "support/number.h"

// The product of two numbers of this many bits is sure to fit in an int.
enum {
    SMALL_FACTOR_BITS = 31
};

static bool is_double(const IrType *type) {
    return type == &ir_float64_type;
}

static IrNode *lower_maths(BuiltinCall call) {
    return ir_maths(call.b, (IrMathsId)call.builtin->detail, call.arguments);
}

static IrNode *lower_operation(BuiltinCall call) {
    return ir_node(call.b, (IrOp)call.builtin->detail, call.result, call.arguments);
}

// The only strings that it takes are durations.
static IrNode *lower_sum(BuiltinCall call) {
    IrBuilder b = call.b;
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "sum", call.result),
                                ir_var_new(b.module, "item", call.result));
    IrNode *body = NULL;
    IrNode *zero = NULL;
    if (call.result->kind == TYPE_STRING) {
        body = ir_call_runtime(b, &rt_time_add, call.result, ir_get_all(b, params));
        zero = ir_call_runtime(b, &rt_duration_new, call.result,
                               IR_OPERANDS(ir_int(b, 0), ir_int(b, 1)));
    } else {
        body = ir_node(b, is_double(call.result) ? IR_RAW_ADD : IR_ADD, call.result,
                       ir_get_all(b, params));
        zero = ir_scalar(b, call.result, 0);
    }
    return ir_fold(b, builtin_argument(call, 0), zero, ir_lambda(b, params, body));
}

// If either double is NaN, so is the result.
static IrNode *lower_min_or_max(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *left = ir_bind(b, &setup, "left", builtin_argument(call, 0));
    IrVar *right = ir_bind(b, &setup, "right", builtin_argument(call, 1));
    IrNode *keeps_left =
        ir_compare(b, (IrOp)call.builtin->detail, ir_get(b, left), ir_get(b, right));
    if (is_double(call.result))
        keeps_left = ir_binary(b, IR_OR, keeps_left,
                               ir_compare(b, IR_NOT_EQUAL, ir_get(b, left), ir_get(b, left)));
    return ir_then(b, &setup, ir_if(b, keeps_left, ir_get(b, left), ir_get(b, right)));
}

static IrNode *is_negative(IrBuilder b, IrVar *number) {
    return ir_compare(b, IR_LESS, ir_get(b, number), ir_scalar(b, number->type, 0));
}

static IrNode *lower_abs(BuiltinCall call) {
    if (is_double(call.result))
        return lower_maths(call);
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *number = ir_bind(b, &setup, "number", builtin_argument(call, 0));
    IrNode *negated = ir_negate(b, ir_get(b, number));
    return ir_then(b, &setup, ir_if(b, is_negative(b, number), negated, ir_get(b, number)));
}

static IrNode *scale_of(IrBuilder b, const IrType *decimal) {
    return ir_int(b, ipl_decimal_scale(decimal->places));
}

IrNode *builtin_lower_to_float(BuiltinCall call) {
    if (is_double(builtin_argument(call, 0)->type))
        return ir_call_runtime(
            call.b, &rt_decimal_of_real, call.result,
            IR_OPERANDS(builtin_argument(call, 0), scale_of(call.b, call.result)));
    IrNode *scaled =
        ir_binary(call.b, IR_MULTIPLY, builtin_argument(call, 0), scale_of(call.b, call.result));
    return ir_cast(call.b, call.result, scaled);
}

static IrNode *lower_to_double(BuiltinCall call) {
    IrNode *number = builtin_argument(call, 0);
    if (number->type->kind != TYPE_DECIMAL)
        return ir_convert(call.b, call.result, number);
    return ir_call_runtime(call.b, &rt_decimal_to_real, call.result,
                           IR_OPERANDS(number, scale_of(call.b, number->type)));
}

// The conversion truncates, and a step down follows if that went up. Unlike a floor, this needs no
// library on any processor.
static IrNode *double_to_int(IrBuilder b, IrNode *value) {
    IrNodes out = {0};
    IrVar *real = ir_bind(b, &out, "real", value);
    IrNode *fits =
        ir_binary(b, IR_AND,
                  ir_compare(b, IR_GREATER_EQUAL, ir_get(b, real), ir_real(b, -IPL_REAL_INT_LIMIT)),
                  ir_compare(b, IR_LESS, ir_get(b, real), ir_real(b, IPL_REAL_INT_LIMIT)));
    IrNode *fail =
        ir_call_runtime(b, &rt_fail_real_to_int, &ir_unit_type, IR_OPERANDS(ir_get(b, real)));
    ir_append(b, &out, ir_when(b, ir_not(b, fits), fail));
    IrVar *whole = ir_bind(b, &out, "whole", ir_convert(b, &ir_int_type, ir_get(b, real)));
    IrNode *went_up =
        ir_compare(b, IR_GREATER, ir_convert(b, real->type, ir_get(b, whole)), ir_get(b, real));
    return ir_then(
        b, &out,
        ir_binary(b, IR_RAW_SUB, ir_get(b, whole), ir_if(b, went_up, ir_int(b, 1), ir_int(b, 0))));
}

static IrNode *lower_to_int(BuiltinCall call) {
    if (is_double(builtin_argument(call, 0)->type))
        return double_to_int(call.b, builtin_argument(call, 0));
    IrNode *units = ir_cast(call.b, &ir_int_type, builtin_argument(call, 0));
    return ir_binary(call.b, IR_DIVIDE, units, scale_of(call.b, builtin_argument(call, 0)->type));
}

// Serves floor, ceil and truncate. The remainder is never negative, so taking it away rounds down.
// To round up, what it lacks of the next whole number is added.
static IrNode *lower_rounding(BuiltinCall call) {
    if (is_double(call.result))
        return lower_maths(call);
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *units = ir_bind(b, &setup, "units", ir_cast(b, &ir_int_type, builtin_argument(call, 0)));
    IrNode *goes_up = call.builtin->detail == IR_MATHS_TRUNCATE
                          ? is_negative(b, units)
                          : ir_bool(b, call.builtin->detail == IR_MATHS_CEIL);
    IrVar *fraction =
        ir_bind(b, &setup, "fraction",
                ir_binary(b, IR_REMAINDER, ir_get(b, units), scale_of(b, call.result)));
    IrNode *has_fraction = ir_compare(b, IR_NOT_EQUAL, ir_get(b, fraction), ir_int(b, 0));
    IrNode *step = ir_if(b, ir_binary(b, IR_AND, goes_up, has_fraction), scale_of(b, call.result),
                         ir_int(b, 0));
    IrNode *change = ir_binary(b, IR_RAW_SUB, step, ir_get(b, fraction));
    return ir_then(b, &setup,
                   ir_cast(b, call.result, ir_binary(b, IR_ADD, ir_get(b, units), change)));
}

// Whether an int is negative, or is more than `most`, which must be one less than a power of two.
static IrNode *is_beyond(IrBuilder b, IrNode *value, int64_t most) {
    return ir_compare(b, IR_NOT_EQUAL, ir_binary(b, IR_AND, value, ir_int(b, ~most)), ir_int(b, 0));
}

static IrNode *lower_shift(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes out = {0};
    IrVar *bits = ir_bind(b, &out, "bits", builtin_argument(call, 0));
    IrVar *distance = ir_bind(b, &out, "distance", builtin_argument(call, 1));
    IrNode *fail =
        ir_call_runtime(b, &rt_fail_shift, &ir_unit_type, IR_OPERANDS(ir_get(b, distance)));
    ir_append(b, &out, ir_when(b, is_beyond(b, ir_get(b, distance), IPL_WORD_BITS - 1), fail));
    return ir_then(b, &out,
                   ir_binary(b, (IrOp)call.builtin->detail, ir_get(b, bits), ir_get(b, distance)));
}

// Small factors are multiplied inline, where a constant modulus needs no division.
static IrNode *lower_multiply_modulo(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes out = {0};
    IrVar *left = ir_bind(b, &out, "left", builtin_argument(call, 0));
    IrVar *right = ir_bind(b, &out, "right", builtin_argument(call, 1));
    IrVar *modulus = ir_bind(b, &out, "modulus", builtin_argument(call, 2));
    IrNode *is_large = is_beyond(b, ir_binary(b, IR_OR, ir_get(b, left), ir_get(b, right)),
                                 (INT64_C(1) << SMALL_FACTOR_BITS) - 1);
    IrNode *wide = ir_call_runtime(b, &rt_multiply_modulo, &ir_int_type,
                                   ir_get_all(b, IR_PARAMS(b, left, right, modulus)));
    IrNode *product = ir_binary(b, IR_RAW_MUL, ir_get(b, left), ir_get(b, right));
    return ir_then(
        b, &out, ir_if(b, is_large, wide, ir_binary(b, IR_REMAINDER, product, ir_get(b, modulus))));
}

const Builtin builtins_for_numbers[] = {
    {"sum", "number list -> number", .lower = lower_sum},
    {"abs", "number -> number", lower_abs, .detail = IR_MATHS_ABS},
    {"min", "(comparable, comparable) -> comparable", lower_min_or_max, .detail = IR_LESS_EQUAL},
    {"max", "(comparable, comparable) -> comparable", lower_min_or_max, .detail = IR_GREATER_EQUAL},
    {"toFloat", "whole -> float", .lower = builtin_lower_to_float},
    {"toInt", "real -> int", .lower = lower_to_int},
    {"toDouble", "number -> double", .lower = lower_to_double},
    {"truncate", "real -> real", lower_rounding, .detail = IR_MATHS_TRUNCATE},
    {"floor", "real -> real", lower_rounding, .detail = IR_MATHS_FLOOR},
    {"ceil", "real -> real", lower_rounding, .detail = IR_MATHS_CEIL},
    {"sqrt", "double -> double", lower_maths, .detail = IR_MATHS_SQRT},
    {"pow", "(double, double) -> double", lower_maths, .detail = IR_MATHS_POW},
    {"exp", "double -> double", lower_maths, .detail = IR_MATHS_EXP},
    {"log", "double -> double", lower_maths, .detail = IR_MATHS_LOG},
    {"sin", "double -> double", lower_maths, .detail = IR_MATHS_SIN},
    {"cos", "double -> double", lower_maths, .detail = IR_MATHS_COS},
    {"tan", "double -> double", lower_maths, .detail = IR_MATHS_TAN},
    {"atan2", "(double, double) -> double", lower_maths, .detail = IR_MATHS_ATAN2},
    {"bitAnd", "(int, int) -> int", lower_operation, .detail = IR_AND},
    {"bitOr", "(int, int) -> int", lower_operation, .detail = IR_OR},
    {"bitXor", "(int, int) -> int", lower_operation, .detail = IR_XOR},
    {"shiftLeft", "(int, int) -> int", lower_shift, .detail = IR_SHIFT_LEFT},
    {"shiftRight", "(int, int) -> int", lower_shift, .detail = IR_SHIFT_SIGNED},
    {"wrappingAdd", "(int, int) -> int", lower_operation, .detail = IR_RAW_ADD},
    {"wrappingMul", "(int, int) -> int", lower_operation, .detail = IR_RAW_MUL},
    {"mulMod", "(int, int, int) -> int", .lower = lower_multiply_modulo},
    {0},
};
