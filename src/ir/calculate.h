// The semantics of the scalar operations, shared by constant folding and the evaluator.
#ifndef IPL_IR_CALCULATE_H
#define IPL_IR_CALCULATE_H

#include "ir/ir.h"

// calculate.c, for the operations that are raw, change a type, or have floats.
bool ir_calculate_raw(const IrNode *node, int64_t left, int64_t right, int64_t *result);
bool ir_calculate_conversion(const IrNode *node, int64_t value, int64_t *result);
int64_t ir_calculate_maths(const IrNode *node, int64_t left, int64_t right);
bool ir_calculate_float_comparison(const IrNode *node, int64_t left, int64_t right);

static inline bool ir_calculate_division(IrOp op, int64_t left, int64_t right, int64_t *result) {
    *result = 0;
    if (right == 0)
        return false;
    if (right == -1) // The processor traps on the least int divided by this.
        return op == IR_REMAINDER || !__builtin_sub_overflow(0, left, result);
    int64_t quotient = left / right;
    int64_t remainder = left % right;
    if (remainder < 0) {
        quotient += right > 0 ? -1 : 1;
        remainder = right > 0 ? remainder + right : remainder - right;
    }
    *result = op == IR_DIVIDE ? quotient : remainder;
    return true;
}

static inline int64_t ir_calculate_bounded(const IrNode *node, int64_t left, int64_t right) {
    int64_t result = 0;
    bool is_nan = left == IPL_NAN || right == IPL_NAN;
    if (node->op == IR_BOUNDED_ADD)
        is_nan |= __builtin_add_overflow(left, right, &result);
    else if (node->op == IR_BOUNDED_SUB)
        is_nan |= __builtin_sub_overflow(left, right, &result);
    else
        is_nan |= __builtin_mul_overflow(left, right, &result);
    return is_nan || result < 0 || result > node->bound ? IPL_NAN : result;
}

static inline uint64_t ir_calculate_bits(IrOp op, uint64_t left, uint64_t right) {
    if (op == IR_SHIFT_LEFT || op == IR_SHIFT_RIGHT)
        return op == IR_SHIFT_LEFT ? left << right % 64 : left >> right % 64;
    if (op == IR_XOR)
        return left ^ right;
    return op == IR_AND ? left & right : left | right;
}

static inline bool ir_calculate_comparison(IrOp op, int64_t left, int64_t right) {
    if (left == right)
        return op == IR_EQUAL || op == IR_LESS_EQUAL || op == IR_GREATER_EQUAL;
    if (left < right)
        return op == IR_NOT_EQUAL || op == IR_LESS || op == IR_LESS_EQUAL;
    return op == IR_NOT_EQUAL || op == IR_GREATER || op == IR_GREATER_EQUAL;
}

// `left` and `right` are the node's first and last operands. Returns false if the operation fails,
// and for a SELECT, which has three.
static inline bool ir_calculate(const IrNode *node, int64_t left, int64_t right, int64_t *result) {
    switch (node->op) {
    case IR_ADD:
    case IR_ADD_IN_RANGE:
        return !__builtin_add_overflow(left, right, result);
    case IR_SUBTRACT:
        return !__builtin_sub_overflow(left, right, result);
    case IR_MULTIPLY:
        return !__builtin_mul_overflow(left, right, result);
    case IR_DIVIDE:
    case IR_REMAINDER:
        return ir_calculate_division(node->op, left, right, result);
    case IR_ADD_SATURATING:
        if (__builtin_add_overflow(left, right, result))
            *result = right > 0 ? INT64_MAX : INT64_MIN;
        return true;
    case IR_BOUNDED_ADD:
    case IR_BOUNDED_SUB:
    case IR_BOUNDED_MUL:
        *result = ir_calculate_bounded(node, left, right);
        return true;
    case IR_NOT:
    case IR_CAST:
        *result = node->op == IR_NOT ? !left : left;
        return true;
    case IR_AND:
    case IR_OR:
    case IR_XOR:
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        *result = (int64_t)ir_calculate_bits(node->op, (uint64_t)left, (uint64_t)right);
        return true;
    case IR_SHIFT_SIGNED:
        *result = left >> (uint64_t)right % 64;
        return true;
    case IR_MATHS:
        *result = ir_calculate_maths(node, left, right);
        return true;
    case IR_CONVERT:
    case IR_TAG:
        return ir_calculate_conversion(node, left, result);
    default:
        if (ir_is_raw(node->op))
            return ir_calculate_raw(node, left, right, result);
        *result = ir_type_is_float(ir_last(node)->type)
                      ? ir_calculate_float_comparison(node, left, right)
                      : ir_calculate_comparison(node->op, left, right);
        return ir_is_comparison(node->op);
    }
}

#endif
