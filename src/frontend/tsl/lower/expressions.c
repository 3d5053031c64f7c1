// Final expressions, as float64 arithmetic in which NaN stands for what is undefined or unset. An
// operation is left to the runtime if rounding could matter to it, and is otherwise done in place.
#include <math.h>

#include "frontend/tsl/lower/lowerer.h"
#include "frontend/tsl/range.h"
#include "hosts/bounds/schema.h"

IrNode *tsl_lower_real(IrBuilder b, double value) {
    return ir_scalar(b, &ir_float64_type, ipl_word_of_real(value));
}

void tsl_note_read(Lowerer *lowerer, const Invariant *invariant, IplSide side) {
    size_t slot = ipl_slot(invariant->index, side);
    if (lowerer->last_readers[slot] != lowerer->number)
        text_format(&lowerer->reads, "%zu ", slot);
    lowerer->last_readers[slot] = lowerer->number;
}

static IrNode *read_side(Lowerer *lowerer, const Invariant *invariant, IplSide side,
                         bool wants_finite) {
    IrBuilder b = lowerer->b;
    size_t first = wants_finite ? offsetof(IplBounds, finite_ends) : offsetof(IplBounds, sides);
    IrNode *field =
        ir_node(b, IR_GET_FIELD, &ir_float64_type, IR_OPERANDS(ir_get(b, lowerer->bounds)));
    field->index = (invariant->index * sizeof(IplBounds) + first) / sizeof(double) + side;
    tsl_note_read(lowerer, invariant, side);
    return field;
}

static IrNode *test_side(Lowerer *lowerer, const Invariant *invariant, IplSide side, IrOp op,
                         double value) {
    return ir_compare(lowerer->b, op, read_side(lowerer, invariant, side, false),
                      tsl_lower_real(lowerer->b, value));
}

IrVar *tsl_lower_local(Lowerer *lowerer, const Expr *local) {
    IrVar **var = &lowerer->locals[local->local->index][local->side];
    if (!*var)
        *var = ir_bind_mutable(lowerer->b, &lowerer->prologue,
                               local->local->name ? local->local->name : "held",
                               tsl_lower_real(lowerer->b, NAN));
    return *var;
}

// Infinity times zero is NaN.
static IrNode *read_local(Lowerer *lowerer, const Expr *local) {
    IrBuilder b = lowerer->b;
    IrVar *var = tsl_lower_local(lowerer, local);
    if (!lowerer->wants_finite)
        return ir_get(b, var);
    return ir_binary(b, IR_RAW_ADD, ir_get(b, var),
                     ir_binary(b, IR_RAW_MUL, ir_get(b, var), tsl_lower_real(b, 0)));
}

static IrNode *is_pinned(Lowerer *lowerer, const Invariant *invariant) {
    IrNode *low = read_side(lowerer, invariant, IPL_MIN, false);
    IrNode *high = read_side(lowerer, invariant, IPL_MAX, false);
    return invariant->sort == IPL_REAL
               ? ir_call_runtime(lowerer->b, &rt_real_equal, &ir_bool_type, IR_OPERANDS(low, high))
               : ir_compare(lowerer->b, IR_EQUAL, low, high);
}

// A parity that has been asserted is one of any finite value.
static IrNode *has_parity(Lowerer *lowerer, const Invariant *invariant, IplSide side) {
    IrBuilder b = lowerer->b;
    IrNode *is_asserted = test_side(lowerer, invariant, side, IR_GREATER, 0);
    if (invariant->infinity == IPL_MAYBE_INFINITE)
        is_asserted = ir_binary(b, IR_AND, is_asserted,
                                test_side(lowerer, invariant, IPL_MAX, IR_LESS, INFINITY));
    IrNode *shifted = ir_binary(b, IR_RAW_ADD, read_side(lowerer, invariant, IPL_MIN, false),
                                tsl_lower_real(b, side == IPL_ODD));
    IrNode *is_seen = ir_if(b, is_pinned(lowerer, invariant),
                            ir_call_runtime(b, &rt_real_divides, &ir_bool_type,
                                            IR_OPERANDS(tsl_lower_real(b, 2), shifted)),
                            ir_bool(b, false));
    return ir_binary(b, IR_OR, is_asserted, is_seen);
}

static IrNode *lower_leaf(Lowerer *lowerer, const Expr *expr) {
    switch (expr->op) {
    case EXPR_BOUND:
        return read_side(lowerer, expr->invariant, expr->side, lowerer->wants_finite);
    case EXPR_LOCAL:
    case EXPR_LOCAL_END:
        return read_local(lowerer, expr);
    case EXPR_TRUTH:
        return ir_bool(lowerer->b, expr->value > 0);
    case EXPR_FLAG:
        return expr->side > IPL_MAX ? has_parity(lowerer, expr->invariant, expr->side)
                                    : test_side(lowerer, expr->invariant, expr->side,
                                                expr->side == IPL_MIN ? IR_GREATER : IR_LESS, 0.5);
    case EXPR_UNDEFINED:
        return test_side(lowerer, expr->invariant, IPL_MIN, IR_GREATER_EQUAL, INFINITY);
    case EXPR_DEFINED:
    case EXPR_EXISTS:
        return test_side(lowerer, expr->invariant, expr->op == EXPR_EXISTS ? IPL_MAX : IPL_MIN,
                         IR_LESS, INFINITY);
    case EXPR_ISSET:
        return is_pinned(lowerer, expr->invariant);
    default:
        return tsl_lower_real(lowerer->b, expr->value);
    }
}

static bool may_cancel(const Expr *sum) {
    Range left = sum->operands[0]->range;
    Range right = sum->operands[1]->range;
    return !range_has_one_sign(left) || !range_has_one_sign(right) ||
           (range_is_never_negative(left) == range_is_never_negative(right)) !=
               (sum->op == EXPR_ADD);
}

// It needs no allowance, since a sum makes a zero of what is only rounding. It must have none,
// since it may choose an end that is infinite.
static bool is_test_of_sign(const Expr *comparison) {
    const Expr *right = comparison->operands[1];
    return !expr_is_strict(comparison->op) && right->is_constant && right->value == 0;
}

static bool needs_runtime(const Lowerer *lowerer, const Expr *expr) {
    if (expr->op == EXPR_ADD || expr->op == EXPR_SUBTRACT)
        return !expr->is_exact && (lowerer->is_strict || may_cancel(expr));
    if (expr->op == EXPR_DIVIDE)
        return !range_excludes_zero(expr->operands[1]->range);
    if (expr_compares(expr->op))
        return !is_test_of_sign(expr) &&
               (!expr->operands[0]->is_exact || !expr->operands[1]->is_exact);
    return expr_operations[expr->op].function != NULL;
}

static IrNode *lower_binary(Lowerer *lowerer, const Expr *expr) {
    static const IrOp in_place[EXPR_OP_COUNT] = {
        [EXPR_ADD] = IR_RAW_ADD,
        [EXPR_SUBTRACT] = IR_RAW_SUB,
        [EXPR_MULTIPLY] = IR_RAW_MUL,
        [EXPR_DIVIDE] = IR_RAW_DIV,
        [EXPR_LESS] = IR_LESS,
        [EXPR_AT_MOST] = IR_LESS_EQUAL,
        [EXPR_GREATER] = IR_GREATER,
        [EXPR_AT_LEAST] = IR_GREATER_EQUAL,
        [EXPR_EQUAL] = IR_EQUAL,
        [EXPR_AND] = IR_AND,
        [EXPR_OR] = IR_OR,
    };
    IrBuilder b = lowerer->b;
    IrNode *left = tsl_lower_expression(lowerer, expr->operands[0]);
    IrNode *right = tsl_lower_expression(lowerer, expr->operands[1]);
    if (!needs_runtime(lowerer, expr))
        return (expr_compares(expr->op) ? ir_compare : ir_binary)(b, in_place[expr->op], left,
                                                                  right);
    bool is_mirrored = expr->op == EXPR_GREATER || expr->op == EXPR_AT_LEAST;
    return ir_call_runtime(b, expr_operations[expr->op].function,
                           expr_is_condition(expr) ? &ir_bool_type : &ir_float64_type,
                           is_mirrored ? IR_OPERANDS(right, left) : IR_OPERANDS(left, right));
}

IrNode *tsl_lower_expression(Lowerer *lowerer, const Expr *expr) {
    IrBuilder b = lowerer->b;
    if (expr->count == 0 || expr->is_constant)
        return lower_leaf(lowerer, expr);
    if (expr->count == 2)
        return lower_binary(lowerer, expr);
    IrNode *operand = tsl_lower_expression(lowerer, expr->operands[0]);
    if (expr->op == EXPR_NOT)
        return ir_not(b, operand);
    if (expr->op == EXPR_NEGATE)
        return ir_binary(b, IR_RAW_SUB, tsl_lower_real(b, 0), operand);
    return ir_call_runtime(b, expr_operations[expr->op].function, &ir_float64_type,
                           IR_OPERANDS(operand));
}
