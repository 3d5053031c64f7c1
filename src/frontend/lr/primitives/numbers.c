// Ints and bools.
#include "frontend/lr/primitives/lowering.h"

IrNode *lr_nan(Call call) {
    return ir_scalar(call.b, call.numbers.type, IPL_NAN);
}

IrNode *number_to_int(Call call, IrNode *number) {
    return numbers_have_nan(call.numbers) ? ir_cast(call.b, &ir_int_type, number) : number;
}

IrNode *number_is_nan(Call call, IrNode *number) {
    return numbers_have_nan(call.numbers) ? ir_compare(call.b, IR_EQUAL, number, lr_nan(call))
                                          : ir_bool(call.b, false);
}

static IrNode *bounded(Call call, IrOp op, IrNode *left, IrNode *right) {
    IrNode *node = ir_binary(call.b, op, left, right);
    node->bound = call.numbers.bound;
    return node;
}

IrNode *number_of_count(Call call, IrNode *count) {
    IrBuilder b = call.b;
    IrNode *number = numbers_have_nan(call.numbers) ? ir_cast(b, call.numbers.type, count) : count;
    return call.numbers.is_bounded
               ? bounded(call, IR_BOUNDED_ADD, number, ir_scalar(b, number->type, 0))
               : number;
}

// The IR's remainder is never negative. For a negative divisor, that is one step from rounding
// down.
static IrNode *divide_rounding_down(Call call, IrOp op, IrNode *left, IrNode *right) {
    IrBuilder b = call.b;
    if (right->op == IR_SCALAR && right->scalar > 0)
        return ir_binary(b, op, left, right);
    left = ir_hold(b, call.out, left);
    right = ir_hold(b, call.out, right);
    IrNode *result = ir_hold(b, call.out, ir_binary(b, op, left, right));
    IrNode *remainder = ir_binary(b, IR_REMAINDER, ir_again(b, left), ir_again(b, right));
    IrNode *is_off = ir_if(b, ir_compare(b, IR_LESS, ir_again(b, right), ir_int(b, 0)),
                           ir_compare(b, IR_NOT_EQUAL, remainder, ir_int(b, 0)), ir_bool(b, false));
    IrNode *change = op == IR_DIVIDE ? ir_int(b, -1) : ir_again(b, right);
    return ir_if(b, is_off, ir_binary(b, IR_ADD_IN_RANGE, ir_again(b, result), change), result);
}

static IrNode *on_ints(Call call, IrOp op, IrNode *left, IrNode *right) {
    return op == IR_DIVIDE || op == IR_REMAINDER ? divide_rounding_down(call, op, left, right)
                                                 : ir_binary(call.b, op, left, right);
}

// The operands are leaves, and not nan. The least int is nan's word, so reaching it is an overflow.
static IrNode *beside_nan(Call call, IrOp op, const IrNode *left, const IrNode *right) {
    IrBuilder b = call.b;
    call.out = &(IrNodes){0};
    IrNode *result = ir_hold(b, call.out,
                             on_ints(call, op, number_to_int(call, ir_again(b, left)),
                                     number_to_int(call, ir_again(b, right))));
    IrNode *overflow = ir_call_runtime(b, &rt_fail_overflow, &ir_unit_type, IR_NO_OPERANDS);
    ir_append(b, call.out,
              ir_when(b, ir_compare(b, IR_EQUAL, result, ir_int(b, IPL_NAN)), overflow));
    return ir_then(b, call.out, number_of_count(call, ir_again(b, result)));
}

IrNode *number_arithmetic(Call call, IrOp op, IrNode *left, IrNode *right) {
    static const IrOp bounded_ops[] = {
        [IR_ADD] = IR_BOUNDED_ADD, [IR_SUBTRACT] = IR_BOUNDED_SUB, [IR_MULTIPLY] = IR_BOUNDED_MUL};
    IrBuilder b = call.b;
    if (!numbers_have_nan(call.numbers))
        return on_ints(call, op, left, right);
    if (call.numbers.is_bounded && op < COUNT_OF(bounded_ops))
        return bounded(call, bounded_ops[op], left, right);
    left = ir_hold(b, call.out, left);
    right = ir_hold(b, call.out, right);
    IrNode *has_nan =
        ir_if(b, number_is_nan(call, left), ir_bool(b, true), number_is_nan(call, right));
    return ir_if(b, has_nan, lr_nan(call), beside_nan(call, op, left, right));
}

// As a word nan is the least of all, so it can give a wrong answer only from the right.
IrNode *number_is_greater(Call call, IrNode *left, IrNode *right) {
    IrBuilder b = call.b;
    if (!numbers_have_nan(call.numbers) || (right->op == IR_SCALAR && right->scalar != IPL_NAN))
        return ir_compare(b, IR_GREATER, left, right);
    left = ir_hold(b, call.out, left);
    right = ir_hold(b, call.out, right);
    return ir_if(b, number_is_nan(call, ir_again(b, right)), ir_bool(b, false),
                 ir_compare(b, IR_GREATER, left, right));
}

IrNode *lr_arithmetic(Call call) {
    return number_arithmetic(call, (IrOp)call.primitive->detail, call_take(call, 0),
                             call_take(call, 1));
}

// The first argument is a leaf, so the two may change places.
IrNode *lr_order(Call call) {
    bool is_less = call.primitive->detail == IR_LESS;
    return number_is_greater(call, call_take(call, is_less), call_take(call, !is_less));
}

// Either way it is a product, so that the result is bounded and checked like any other.
IrNode *lr_abs(Call call) {
    IrBuilder b = call.b;
    const IrType *type = call.numbers.type;
    IrNode *is_negative = ir_compare(b, IR_LESS, call_read(call, 0), ir_scalar(b, type, 0));
    IrNode *sign = ir_if(b, is_negative, ir_scalar(b, type, -1), ir_scalar(b, type, 1));
    return number_arithmetic(call, IR_MULTIPLY, call_read(call, 0), sign);
}

IrNode *lr_parity(Call call) {
    IrBuilder b = call.b;
    IrNode *remainder =
        ir_binary(b, IR_REMAINDER, number_to_int(call, call_read(call, 0)), ir_int(b, 2));
    return ir_if(b, number_is_nan(call, call_read(call, 0)), ir_bool(b, false),
                 ir_compare(b, IR_EQUAL, remainder, ir_int(b, call.primitive->detail)));
}

IrNode *lr_bool(Call call) {
    return ir_bool(call.b, call.primitive->detail);
}

// `detail` is the value that settles the answer. The second argument is the test, so it always
// runs.
IrNode *lr_logic(Call call) {
    IrNode *second = call_take(call, 1);
    return ir_if(call.b, call.primitive->detail ? second : ir_not(call.b, second), lr_bool(call),
                 call_take(call, 0));
}

IrNode *lr_not(Call call) {
    return ir_not(call.b, call_take(call, 0));
}

IrNode *lr_equal(Call call) {
    return ir_compare(call.b, IR_EQUAL, call_take(call, 0), call_take(call, 1));
}

// This is `if` as a value, which has had both its branches worked out.
IrNode *lr_if(Call call) {
    return ir_if(call.b, call_take(call, 0), call_take(call, 1), call_read(call, 2));
}
