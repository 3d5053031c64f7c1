// The less common operations of calculate.h: raw arithmetic, conversions and comparisons of floats.
#include "ir/calculate.h"

#include "ir/maths.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/values/floats.h"

static double float_of(const IrType *type, int64_t word) {
    return type == &ir_float32_type ? ipl_float_of_word(word) : ipl_real_of_word(word);
}

// A float32 is computed as a double and then rounded, which for these four operations gives the
// same result as computing in single precision.
static double calculate_floats(IrOp op, double left, double right) {
    if (op == IR_RAW_ADD || op == IR_RAW_SUB)
        return op == IR_RAW_ADD ? left + right : left - right;
    return op == IR_RAW_MUL ? left * right : left / right;
}

// Unsigned arithmetic wraps. The processor traps on the least int divided by -1.
static uint64_t calculate_ints(IrOp op, int64_t left, int64_t right) {
    switch (op) {
    case IR_RAW_ADD:
        return (uint64_t)left + (uint64_t)right;
    case IR_RAW_SUB:
        return (uint64_t)left - (uint64_t)right;
    case IR_RAW_MUL:
        return (uint64_t)left * (uint64_t)right;
    case IR_RAW_DIV:
        return right == -1 ? 0 - (uint64_t)left : (uint64_t)(left / right);
    default:
        return right == -1 ? 0 : (uint64_t)(left % right);
    }
}

bool ir_calculate_raw(const IrNode *node, int64_t left, int64_t right, int64_t *result) {
    if (node->type == &ir_float32_type && node->op == IR_RAW_REM) {
        *result = ipl_float_remainder(left, right);
        return true;
    }
    if (ir_type_is_float(node->type)) {
        double value =
            calculate_floats(node->op, float_of(node->type, left), float_of(node->type, right));
        *result = node->type == &ir_float32_type ? ipl_word_of_float((float)value)
                                                 : ipl_word_of_real(value);
        return true;
    }
    if (ir_is_raw_division(node->op) && right == 0)
        return false;
    uint64_t bits = calculate_ints(node->op, left, right);
    *result = node->type == &ir_int32_type ? (int32_t)bits : (int64_t)bits;
    return true;
}

int64_t ir_calculate_maths(const IrNode *node, int64_t left, int64_t right) {
    const IrMathsFunction *function = &ir_maths_functions[node->index];
    double first = ipl_real_of_word(left);
    return ipl_word_of_real(function->of_one ? function->of_one(first)
                                             : function->of_two(first, ipl_real_of_word(right)));
}

bool ir_calculate_conversion(const IrNode *node, int64_t value, int64_t *result) {
    const IrType *from = ir_last(node)->type;
    if (node->op == IR_TAG)
        *result = ipl_tag_of((IplValue){value});
    else if (from == &ir_dynamic_type)
        *result = ipl_payload_of((IplValue){value});
    else if (node->type == &ir_dynamic_type)
        *result = ipl_tagged(ipl_tag_for(from->kind), value).integer;
    else if (from == &ir_float64_type)
        *result = ipl_real_fits_int(ipl_real_of_word(value)) ? (int64_t)ipl_real_of_word(value) : 0;
    else if (node->type == &ir_float64_type)
        *result = ipl_word_of_real((double)value);
    else
        *result = node->type == &ir_float32_type ? ipl_word_of_float((float)value) : value;
    return !ir_narrows(node) || value == (int32_t)value;
}

bool ir_calculate_float_comparison(const IrNode *node, int64_t left, int64_t right) {
    double first = float_of(ir_last(node)->type, left);
    double second = float_of(ir_last(node)->type, right);
    if (__builtin_isunordered(first, second))
        return node->op == IR_NOT_EQUAL;
    return ir_calculate_comparison(node->op, first > second, first < second);
}
