#include "frontend/tsl/rewrite/ends.h"

#include <math.h>

#include "frontend/tsl/range.h"

enum {
    MAX_COPIED_SIZE = 100
};

static const double MAX_TAME_EXPONENT = 8;
static const double HUGE_POWER = 1e100;

Expr *compact(Arena *arena, Expr *expr) {
    return expr->size > MAX_COPIED_SIZE ? expr_unary(arena, EXPR_HOLD, expr) : expr;
}

Expr *test_of(Arena *arena, Expr *value, ExprOp op, double number) {
    Range other = {number, number};
    if (range_proves(op, value->range, other) ||
        range_proves(expr_contrary(op), value->range, other))
        return expr_truth(arena, range_proves(op, value->range, other));
    return expr_binary(arena, op, value, expr_number(arena, number));
}

bool is_even_constant(const Expr *expr) {
    return expr->is_constant && fmod(expr->value, 2) == 0;
}

bool is_odd_constant(const Expr *expr) {
    return expr->is_constant && fabs(fmod(expr->value, 2)) == 1;
}

static bool is_point(Arena *arena, Expr *expr) {
    return end_of(arena, expr, IPL_MIN) == end_of(arena, expr, IPL_MAX);
}

static Expr *undefined(Arena *arena) {
    return expr_number(arena, NAN);
}

// The end to read for `side` of something that rises with `expr` if the test is true, and otherwise
// falls.
static Expr *end_if_rising(Arena *arena, Expr *test, Expr *expr, IplSide side) {
    return expr_choose(arena, test, end_of(arena, expr, side),
                       end_of(arena, expr, ipl_opposite(side)));
}

// A value that is never above the pivot counts as below it, since at the pivot either will do.
static Expr *reaches(Arena *arena, Expr *value, double pivot) {
    return value->range.high <= pivot ? expr_truth(arena, false)
                                      : test_of(arena, value, EXPR_AT_LEAST, pivot);
}

// A product or a power rises with each operand while the other is above its pivot, which is 1 for
// the base of a power, and otherwise 0.
static double pivot_of(const Expr *expr, size_t index) {
    return expr->op == EXPR_POWER && index == 0 ? 1 : 0;
}

// With one operand held at this final value.
static Expr *end_with(Arena *arena, const Expr *expr, size_t held, Expr *value, IplSide side) {
    Expr *other = end_if_rising(arena, reaches(arena, value, pivot_of(expr, held)),
                                expr->operands[!held], side);
    return expr_binary(arena, expr->op, held == 0 ? value : other, held == 0 ? other : value);
}

static Expr *end_of_corners(Arena *arena, const Expr *expr, IplSide side) {
    for (size_t held = 0; held < 2; held++) {
        Expr *operand = expr->operands[held];
        Range other = expr->operands[!held]->range;
        double pivot = pivot_of(expr, !held);
        if (other.low >= pivot || other.high <= pivot || is_point(arena, operand))
            return end_with(arena, expr, held,
                            end_of(arena, operand, other.low >= pivot ? side : ipl_opposite(side)),
                            side);
    }
    Expr *first = expr->operands[0];
    return expr_unary(arena, EXPR_HOLD,
                      expr_binary(arena, side == IPL_MAX ? EXPR_MAXIMUM : EXPR_MINIMUM,
                                  end_with(arena, expr, 0, end_of(arena, first, IPL_MIN), side),
                                  end_with(arena, expr, 0, end_of(arena, first, IPL_MAX), side)));
}

// A divisor that may be zero gives no bound.
static Expr *end_of_quotient(Arena *arena, Expr *dividend, Expr *divisor, IplSide side) {
    Expr *is_positive = test_of(arena, end_of(arena, divisor, IPL_MIN), EXPR_GREATER, 0);
    Expr *is_negative = test_of(arena, end_of(arena, divisor, IPL_MAX), EXPR_LESS, 0);
    Expr *top = NULL;
    if (is_point(arena, divisor))
        top = end_if_rising(arena, reaches(arena, end_of(arena, divisor, side), 0), dividend, side);
    else
        top =
            expr_choose(arena, is_positive, end_of(arena, dividend, side),
                        expr_choose(arena, is_negative, end_of(arena, dividend, ipl_opposite(side)),
                                    undefined(arena)));
    Expr *signed_part = range_has_one_sign(dividend->range) ? dividend : top;
    return expr_binary(
        arena, EXPR_DIVIDE, top,
        end_if_rising(arena, reaches(arena, signed_part, 0), divisor, ipl_opposite(side)));
}

// The value in the range that is nearest to zero, or furthest from it.
static Expr *end_of_size(Arena *arena, Expr *expr, IplSide side) {
    Expr *low = end_of(arena, expr, IPL_MIN);
    Expr *high = end_of(arena, expr, IPL_MAX);
    if (range_has_one_sign(expr->range))
        return end_of(arena, expr,
                      range_is_never_negative(expr->range) ? side : ipl_opposite(side));
    if (side == IPL_MAX)
        return expr_binary(arena, EXPR_MAXIMUM, expr_unary(arena, EXPR_NEGATE, low), high);
    Expr *zero = expr_number(arena, 0);
    return expr_choose(arena, test_of(arena, low, EXPR_AT_LEAST, 0), low,
                       expr_choose(arena, test_of(arena, high, EXPR_AT_MOST, 0), high, zero));
}

// A power that overflows would pass for infinite. So the end that must not be too far from zero is
// cut off, at a size that leaves room to compute with.
static Expr *tamed(Arena *arena, const Expr *power, Expr *end, IplSide side) {
    const Expr *exponent = power->operands[power->count - 1];
    if (exponent->is_constant && exponent->value <= MAX_TAME_EXPONENT)
        return end;
    if (side == IPL_MIN && end->range.high > HUGE_POWER)
        return expr_binary(arena, EXPR_MINIMUM, end, expr_number(arena, HUGE_POWER));
    if (side == IPL_MAX && power->range.low < -HUGE_POWER)
        return expr_binary(arena, EXPR_MAXIMUM, end, expr_number(arena, -HUGE_POWER));
    return end;
}

// A negative base has a power only for a whole exponent, and then no trend.
static Expr *end_of_power(Arena *arena, const Expr *expr, IplSide side) {
    Expr *base = expr->operands[0];
    Expr *exponent = expr->operands[1];
    if (exponent->is_constant && exponent->value < 0)
        return end_of_quotient(
            arena, expr_number(arena, 1),
            expr_binary(arena, EXPR_POWER, base, expr_unary(arena, EXPR_NEGATE, exponent)), side);
    if (exponent->is_constant)
        return expr_binary(arena, EXPR_POWER,
                           (is_even_constant(exponent) ? end_of_size : end_of)(arena, base, side),
                           exponent);
    Expr *low = end_of(arena, base, IPL_MIN);
    Expr *is_pinned = expr_binary(arena, EXPR_AND, pinned(arena, base), pinned(arena, exponent));
    Expr *is_in_domain = expr_binary(
        arena, EXPR_AND, test_of(arena, low, EXPR_AT_LEAST, 0),
        expr_binary(arena, EXPR_OR, test_of(arena, low, EXPR_GREATER, 0),
                    test_of(arena, end_of(arena, exponent, IPL_MIN), EXPR_AT_LEAST, 0)));
    return expr_choose(arena, expr_binary(arena, EXPR_OR, is_in_domain, is_pinned),
                       end_of_corners(arena, expr, side), undefined(arena));
}

// Whether no `angle` plus a whole number of periods lies within the range.
static Expr *misses(Arena *arena, Expr *range, double angle, double period) {
    Expr *turns = expr_binary(arena, EXPR_DIVIDE,
                              expr_binary(arena, EXPR_SUBTRACT, range, expr_number(arena, angle)),
                              expr_number(arena, period));
    return expr_binary(arena, EXPR_LESS,
                       expr_unary(arena, EXPR_FLOOR, end_of(arena, turns, IPL_MAX)),
                       end_of(arena, turns, IPL_MIN));
}

static Expr *end_of_wave(Arena *arena, ExprOp op, Expr *angle, IplSide side) {
    if (op == EXPR_TAN)
        return expr_choose(arena, misses(arena, angle, M_PI / 2, M_PI),
                           expr_unary(arena, op, end_of(arena, angle, side)), undefined(arena));
    double crest = (op == EXPR_SIN ? M_PI / 2 : 0) + (side == IPL_MAX ? 0 : M_PI);
    Expr *at_ends = expr_binary(arena, side == IPL_MAX ? EXPR_MAXIMUM : EXPR_MINIMUM,
                                expr_unary(arena, op, end_of(arena, angle, IPL_MIN)),
                                expr_unary(arena, op, end_of(arena, angle, IPL_MAX)));
    return expr_choose(arena, misses(arena, angle, crest, 2 * M_PI), at_ends,
                       expr_number(arena, side == IPL_MAX ? 1 : -1));
}

static Expr *analyse(Arena *arena, Expr *expr, IplSide side) {
    Expr *first = expr->operands[0];
    Expr *second = expr->operands[1];
    switch (expr->op) {
    case EXPR_INVARIANT:
        return expr_about(arena, EXPR_BOUND, expr->invariant, side);
    case EXPR_LOCAL:
        return expr_local(arena, EXPR_LOCAL_END, expr->local, side);
    case EXPR_NEGATE:
        return expr_unary(arena, expr->op, end_of(arena, first, ipl_opposite(side)));
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_MINIMUM:
    case EXPR_MAXIMUM:
        return expr_binary(
            arena, expr->op, end_of(arena, first, side),
            end_of(arena, second, expr->op == EXPR_SUBTRACT ? ipl_opposite(side) : side));
    case EXPR_MULTIPLY:
        return end_of_corners(arena, expr, side);
    case EXPR_DIVIDE:
        return end_of_quotient(arena, first, second, side);
    case EXPR_POWER:
        return tamed(arena, expr, end_of_power(arena, expr, side), side);
    case EXPR_EXP:
        return tamed(arena, expr, expr_unary(arena, expr->op, end_of(arena, first, side)), side);
    case EXPR_SIN:
    case EXPR_COS:
    case EXPR_TAN:
        return end_of_wave(arena, expr->op, first, side);
    default:
        return expr_unary(arena, expr->op, end_of(arena, first, side));
    }
}

static bool is_final(Arena *arena, const Expr *expr) {
    if (expr->is_free || expr->op == EXPR_LOCAL)
        return !expr->is_free && !expr->local->is_wide;
    for (size_t i = 0; i < expr->count && expr->has_local && expr->op < EXPR_CHOOSE; i++)
        if (!is_point(arena, expr->operands[i]))
            return false;
    return true;
}

Expr *end_of(Arena *arena, Expr *expr, IplSide side) {
    if (!expr->ends[side])
        expr->ends[side] =
            is_final(arena, expr) ? expr : compact(arena, analyse(arena, expr, side));
    return expr->ends[side];
}

Expr *pinned(Arena *arena, Expr *expr) {
    return is_point(arena, expr) ? expr_truth(arena, true)
                                 : expr_binary(arena, EXPR_EQUAL, end_of(arena, expr, IPL_MIN),
                                               end_of(arena, expr, IPL_MAX));
}
