// Interval analysis: the least and greatest values of an expression, in terms of the known bounds.
//
// Each occurrence of an invariant is given the end that monotonicity calls for. Where that depends
// on a sign that the static ranges do not prove, the result chooses between ends at run time.
#include <assert.h>
#include <math.h>

#include "frontend/tsl/expr.h"
#include "frontend/tsl/rewrite/rewriter.h"

enum {
    MAX_COPIED_SIZE = 100
};

static const double MAX_UNCAPPED_EXPONENT = 8;
static const double HUGE_POWER = 1e100;

static Expr *pinned(Arena *arena, Expr *expr);

Expr *tsl_compact(Arena *arena, Expr *expr) {
    return expr->size > MAX_COPIED_SIZE ? tsl_unary(arena, EXPR_HOLD, expr) : expr;
}

Expr *tsl_test_of(Arena *arena, Expr *value, ExprOp op, double number) {

    Range other = {number, number};
    if (tsl_range_proves(op, value->range, other) ||
        tsl_range_proves(tsl_contrary(op), value->range, other))
        return tsl_truth(arena, tsl_range_proves(op, value->range, other));
    assert(!value->is_free);
    return tsl_binary(arena, op, value, tsl_number(arena, number));
}

bool tsl_is_even_constant(const Expr *expr) {
    return expr->is_constant && fmod(expr->value, 2) == 0;
}

bool tsl_is_odd_constant(const Expr *expr) {
    return expr->is_constant && fabs(fmod(expr->value, 2)) == 1;
}

static bool is_point(Arena *arena, Expr *expr) {
    return tsl_end_of(arena, expr, IPL_MIN) == tsl_end_of(arena, expr, IPL_MAX);
}

static Expr *undefined(Arena *arena) {
    return tsl_number(arena, NAN);
}

// Returns the end of `expr` that gives the `side` end of a function that increases with `expr` if
// the test is true, and otherwise decreases.
static Expr *end_if_rising(Arena *arena, Expr *test, Expr *expr, IplSide side) {
    return tsl_choose(arena, test, tsl_end_of(arena, expr, side),
                      tsl_end_of(arena, expr, ipl_bounds_opposite(side)));
}

// A value that is never above the pivot counts as below it, since at the pivot either will do.
static Expr *reaches(Arena *arena, Expr *value, double pivot) {
    return value->range.high <= pivot ? tsl_truth(arena, false)
                                      : tsl_test_of(arena, value, EXPR_AT_LEAST, pivot);
}

// A product or a power rises with each operand while the other is above its pivot, which is 1 for
// the base of a power, and otherwise 0.
static double pivot_of(const Expr *expr, size_t index) {
    return expr->op == EXPR_POWER && index == 0 ? 1 : 0;
}

// Returns the end of a product or a power when one operand is fixed at this final value.
static Expr *end_with(Arena *arena, const Expr *expr, size_t held, Expr *value, IplSide side) {
    Expr *other = end_if_rising(arena, reaches(arena, value, pivot_of(expr, held)),
                                expr->operands[!held], side);
    return tsl_binary(arena, expr->op, held == 0 ? value : other, held == 0 ? other : value);
}

static Expr *end_of_corners(Arena *arena, const Expr *expr, IplSide side) {
    for (size_t held = 0; held < 2; held++) {
        Expr *operand = expr->operands[held];
        Range other = expr->operands[!held]->range;
        double pivot = pivot_of(expr, !held);
        if (other.low >= pivot || other.high <= pivot || is_point(arena, operand))
            return end_with(
                arena, expr, held,
                tsl_end_of(arena, operand, other.low >= pivot ? side : ipl_bounds_opposite(side)),
                side);
    }
    Expr *first = expr->operands[0];
    return tsl_unary(arena, EXPR_HOLD,
                     tsl_binary(arena, side == IPL_MAX ? EXPR_MAXIMUM : EXPR_MINIMUM,
                                end_with(arena, expr, 0, tsl_end_of(arena, first, IPL_MIN), side),
                                end_with(arena, expr, 0, tsl_end_of(arena, first, IPL_MAX), side)));
}

// A divisor that may be zero gives no bound.
static Expr *end_of_quotient(Arena *arena, Expr *dividend, Expr *divisor, IplSide side) {
    Expr *is_positive = tsl_test_of(arena, tsl_end_of(arena, divisor, IPL_MIN), EXPR_GREATER, 0);
    Expr *is_negative = tsl_test_of(arena, tsl_end_of(arena, divisor, IPL_MAX), EXPR_LESS, 0);
    Expr *top = NULL;
    if (is_point(arena, divisor))
        top = end_if_rising(arena, reaches(arena, tsl_end_of(arena, divisor, side), 0), dividend,
                            side);
    else
        top = tsl_choose(arena, is_positive, tsl_end_of(arena, dividend, side),
                         tsl_choose(arena, is_negative,
                                    tsl_end_of(arena, dividend, ipl_bounds_opposite(side)),
                                    undefined(arena)));
    Expr *signed_part = tsl_range_has_one_sign(dividend->range) ? dividend : top;
    return tsl_binary(
        arena, EXPR_DIVIDE, top,
        end_if_rising(arena, reaches(arena, signed_part, 0), divisor, ipl_bounds_opposite(side)));
}

// Returns the value in the interval that is nearest to zero, or furthest from it.
static Expr *end_of_magnitude(Arena *arena, Expr *expr, IplSide side) {
    Expr *low = tsl_end_of(arena, expr, IPL_MIN);
    Expr *high = tsl_end_of(arena, expr, IPL_MAX);
    if (tsl_range_has_one_sign(expr->range))
        return tsl_end_of(arena, expr,
                          tsl_range_is_never_negative(expr->range) ? side
                                                                   : ipl_bounds_opposite(side));
    if (side == IPL_MAX)
        return tsl_binary(arena, EXPR_MAXIMUM, tsl_unary(arena, EXPR_NEGATE, low), high);
    Expr *zero = tsl_number(arena, 0);
    return tsl_choose(arena, tsl_test_of(arena, low, EXPR_AT_LEAST, 0), low,
                      tsl_choose(arena, tsl_test_of(arena, high, EXPR_AT_MOST, 0), high, zero));
}

// A power that overflows to infinity would be an unsound inner bound. So the end that must not be
// too far from zero is capped, at a size that leaves room for further arithmetic.
static Expr *capped(Arena *arena, const Expr *power, Expr *end, IplSide side) {
    const Expr *exponent = power->operands[power->count - 1];
    if (exponent->is_constant && exponent->value <= MAX_UNCAPPED_EXPONENT)
        return end;
    if (side == IPL_MIN && end->range.high > HUGE_POWER)
        return tsl_binary(arena, EXPR_MINIMUM, end, tsl_number(arena, HUGE_POWER));
    if (side == IPL_MAX && power->range.low < -HUGE_POWER)
        return tsl_binary(arena, EXPR_MAXIMUM, end, tsl_number(arena, -HUGE_POWER));
    return end;
}

// A negative base has a power only for a whole exponent, and is not monotonic in it.
static Expr *end_of_power(Arena *arena, const Expr *expr, IplSide side) {
    Expr *base = expr->operands[0];
    Expr *exponent = expr->operands[1];
    if (exponent->is_constant && exponent->value < 0)
        return end_of_quotient(
            arena, tsl_number(arena, 1),
            tsl_binary(arena, EXPR_POWER, base, tsl_unary(arena, EXPR_NEGATE, exponent)), side);
    if (exponent->is_constant)
        return tsl_binary(
            arena, EXPR_POWER,
            (tsl_is_even_constant(exponent) ? end_of_magnitude : tsl_end_of)(arena, base, side),
            exponent);
    Expr *low = tsl_end_of(arena, base, IPL_MIN);
    Expr *is_pinned = tsl_binary(arena, EXPR_AND, pinned(arena, base), pinned(arena, exponent));
    Expr *is_in_domain = tsl_binary(
        arena, EXPR_AND, tsl_test_of(arena, low, EXPR_AT_LEAST, 0),
        tsl_binary(arena, EXPR_OR, tsl_test_of(arena, low, EXPR_GREATER, 0),
                   tsl_test_of(arena, tsl_end_of(arena, exponent, IPL_MIN), EXPR_AT_LEAST, 0)));
    return tsl_choose(arena, tsl_binary(arena, EXPR_OR, is_in_domain, is_pinned),
                      end_of_corners(arena, expr, side), undefined(arena));
}

// Builds a test that no `angle` plus a whole number of periods lies within the interval.
static Expr *misses(Arena *arena, Expr *range, double angle, double period) {
    Expr *turns = tsl_binary(arena, EXPR_DIVIDE,
                             tsl_binary(arena, EXPR_SUBTRACT, range, tsl_number(arena, angle)),
                             tsl_number(arena, period));
    return tsl_binary(arena, EXPR_LESS,
                      tsl_unary(arena, EXPR_FLOOR, tsl_end_of(arena, turns, IPL_MAX)),
                      tsl_end_of(arena, turns, IPL_MIN));
}

static Expr *end_of_trigonometric(Arena *arena, ExprOp op, Expr *angle, IplSide side) {
    if (op == EXPR_TAN)
        return tsl_choose(arena, misses(arena, angle, M_PI / 2, M_PI),
                          tsl_unary(arena, op, tsl_end_of(arena, angle, side)), undefined(arena));
    double crest = (op == EXPR_SIN ? M_PI / 2 : 0) + (side == IPL_MAX ? 0 : M_PI);
    Expr *at_ends = tsl_binary(arena, side == IPL_MAX ? EXPR_MAXIMUM : EXPR_MINIMUM,
                               tsl_unary(arena, op, tsl_end_of(arena, angle, IPL_MIN)),
                               tsl_unary(arena, op, tsl_end_of(arena, angle, IPL_MAX)));
    return tsl_choose(arena, misses(arena, angle, crest, 2 * M_PI), at_ends,
                      tsl_number(arena, side == IPL_MAX ? 1 : -1));
}

static Expr *analyse(Arena *arena, Expr *expr, IplSide side) {
    Expr *first = expr->operands[0];
    Expr *second = expr->operands[1];
    switch (expr->op) {
    case EXPR_INVARIANT:
        return tsl_about(arena, EXPR_BOUND, expr->invariant, side);
    case EXPR_LOCAL:
        return tsl_local(arena, EXPR_LOCAL_END, expr->local, side);
    case EXPR_NEGATE:
        return tsl_unary(arena, expr->op, tsl_end_of(arena, first, ipl_bounds_opposite(side)));
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_MINIMUM:
    case EXPR_MAXIMUM:
        return tsl_binary(arena, expr->op, tsl_end_of(arena, first, side),
                          tsl_end_of(arena, second,
                                     expr->op == EXPR_SUBTRACT ? ipl_bounds_opposite(side) : side));
    case EXPR_MULTIPLY:
        return end_of_corners(arena, expr, side);
    case EXPR_DIVIDE:
        return end_of_quotient(arena, first, second, side);
    case EXPR_POWER:
        return capped(arena, expr, end_of_power(arena, expr, side), side);
    case EXPR_EXP:
        return capped(arena, expr, tsl_unary(arena, expr->op, tsl_end_of(arena, first, side)),
                      side);
    case EXPR_SIN:
    case EXPR_COS:
    case EXPR_TAN:
        return end_of_trigonometric(arena, expr->op, first, side);
    default:
        return tsl_unary(arena, expr->op, tsl_end_of(arena, first, side));
    }
}

static bool is_final(Arena *arena, const Expr *expr) {
    if (expr->is_free || expr->op == EXPR_LOCAL)
        return !expr->is_free && !expr->local->is_wide;
    for (size_t i = 0; i < expr->count && expr->has_local && tsl_is_arithmetic(expr); i++)
        if (!is_point(arena, expr->operands[i]))
            return false;
    return true;
}

Expr *tsl_end_of(Arena *arena, Expr *expr, IplSide side) {
    assert(ipl_bounds_is_end(side));
    if (!expr->ends[side])
        expr->ends[side] =
            is_final(arena, expr) ? expr : tsl_compact(arena, analyse(arena, expr, side));
    return expr->ends[side];
}

// Builds a final test that the expression's two ends are equal.
static Expr *pinned(Arena *arena, Expr *expr) {
    return is_point(arena, expr) ? tsl_truth(arena, true)
                                 : tsl_binary(arena, EXPR_EQUAL, tsl_end_of(arena, expr, IPL_MIN),
                                              tsl_end_of(arena, expr, IPL_MAX));
}

// Conditions become final tests of whether the bounds prove them, and whether they refute them.

static Expr *both(Arena *arena, Expr *first, Expr *second) {
    return tsl_binary(arena, EXPR_AND, first, second);
}

// Builds a test that each root and logarithm is defined throughout the bounds. Evaluating one end
// may not show that.
static Expr *is_in_domain(Arena *arena, Expr *expr) {
    Expr *test = tsl_truth(arena, true);
    if (!tsl_is_condition(expr) && tsl_end_of(arena, expr, IPL_MIN) == expr)
        return test;
    for (size_t i = 0; i < expr->count; i++)
        test = both(arena, test, is_in_domain(arena, expr->operands[i]));
    Expr *exponent = expr->op == EXPR_POWER ? expr->operands[1] : NULL;
    bool is_root = expr->op == EXPR_SQRT ||
                   (exponent && exponent->is_constant && !tsl_is_even_constant(exponent) &&
                    !tsl_is_odd_constant(exponent));
    if (!is_root && expr->op != EXPR_LN)
        return test;
    return both(arena, test,
                tsl_test_of(arena, tsl_end_of(arena, expr->operands[0], IPL_MIN),
                            is_root ? EXPR_AT_LEAST : EXPR_GREATER, 0));
}

// Builds a test that the inequality holds for all values within the bounds.
static Expr *always(Arena *arena, const Expr *comparison, ExprOp op) {
    IplSide side = tsl_bounded_side(op);
    return tsl_binary(arena, op, tsl_end_of(arena, comparison->operands[0], side),
                      tsl_end_of(arena, comparison->operands[1], ipl_bounds_opposite(side)));
}

static bool has_final_sides(Arena *arena, Expr *comparison) {
    return tsl_end_of(arena, comparison->operands[0], IPL_MIN) == comparison->operands[0] &&
           tsl_end_of(arena, comparison->operands[1], IPL_MIN) == comparison->operands[1];
}

static Expr *always_compares(Arena *arena, Expr *comparison, ExprOp op) {
    if (tsl_is_inequality(op))
        return always(arena, comparison, op);
    if (op == EXPR_EQUAL && has_final_sides(arena, comparison))
        return tsl_binary(arena, op, comparison->operands[0], comparison->operands[1]);
    if (op == EXPR_EQUAL)
        return both(arena, always(arena, comparison, EXPR_AT_MOST),
                    always(arena, comparison, EXPR_AT_LEAST));
    return tsl_binary(arena, EXPR_OR, always(arena, comparison, EXPR_LESS),
                      always(arena, comparison, EXPR_GREATER));
}

// The number is compared with itself to find out whether it is defined.
static Expr *always_divides(Arena *arena, Expr *congruence, bool wanted) {
    Expr *modulus = tsl_end_of(arena, congruence->operands[0], IPL_MIN);
    Expr *number = tsl_end_of(arena, congruence->operands[1], IPL_MIN);
    Expr *divides = tsl_binary(arena, EXPR_DIVIDES, modulus, number);
    Expr *is_pinned = both(
        arena, pinned(arena, congruence->operands[0]),
        tsl_binary(arena, EXPR_EQUAL, number, tsl_end_of(arena, congruence->operands[1], IPL_MAX)));
    if (wanted && has_final_sides(arena, congruence))
        return divides;
    return both(arena, is_pinned, wanted ? divides : tsl_unary(arena, EXPR_NOT, divides));
}

static Expr *is_always(Arena *arena, Expr *comparison, bool wanted) {
    Expr *test = comparison->op == EXPR_DIVIDES
                     ? always_divides(arena, comparison, wanted)
                     : always_compares(arena, comparison,
                                       wanted ? comparison->op : tsl_contrary(comparison->op));
    return both(arena, is_in_domain(arena, comparison), test);
}

Expr *tsl_refutation_of(Arena *arena, Expr *comparison) {
    return is_always(arena, comparison, false);
}

static Expr *refuted(Arena *arena, Verdict verdict) {
    return verdict.refuted ? verdict.refuted : tsl_unary(arena, EXPR_NOT, verdict.proved);
}

static Verdict verdict_of_pair(Arena *arena, const Expr *condition) {
    Verdict left = tsl_verdict_of(arena, condition->operands[0]);
    Verdict right = tsl_verdict_of(arena, condition->operands[1]);
    Verdict verdict = {tsl_binary(arena, condition->op, left.proved, right.proved), NULL};
    if (condition->is_free)
        verdict.refuted = tsl_binary(arena, condition->op == EXPR_AND ? EXPR_OR : EXPR_AND,
                                     refuted(arena, left), refuted(arena, right));
    return verdict;
}

Verdict tsl_verdict_of(Arena *arena, Expr *condition) {
    assert(tsl_is_condition(condition));
    if (condition->op == EXPR_AND || condition->op == EXPR_OR)
        return verdict_of_pair(arena, condition);
    if (condition->op == EXPR_NOT) {
        Verdict inner = tsl_verdict_of(arena, condition->operands[0]);
        return (Verdict){refuted(arena, inner), condition->is_free ? inner.proved : NULL};
    }
    if (condition->op == EXPR_FLAG)
        return (Verdict){condition, tsl_unary(arena, EXPR_NOT, condition)};
    if (condition->op == EXPR_UNDEFINED)
        return (Verdict){condition, tsl_about(arena, EXPR_EXISTS, condition->invariant, IPL_MIN)};
    if (condition->count == 0)
        return (Verdict){condition, NULL};
    return (Verdict){is_always(arena, condition, true),
                     condition->is_free ? is_always(arena, condition, false) : NULL};
}
