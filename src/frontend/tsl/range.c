#include "frontend/tsl/range.h"

#include <math.h>

#include "hosts/bounds/schema.h"

static const Range ANYTHING = {-INFINITY, INFINITY};

bool range_excludes_zero(Range range) {
    return range.low > IPL_REAL_TOLERANCE || range.high < -IPL_REAL_TOLERANCE;
}

bool range_proves(ExprOp op, Range left, Range right) {
    double room = expr_bounded_side(op) == IPL_MAX ? right.low - left.high : left.low - right.high;
    return expr_is_strict(op) ? room > IPL_REAL_TOLERANCE : room >= 0;
}

static Range negated(Range range) {
    return (Range){-range.high, -range.low};
}

// Zero times an unbounded number is still zero.
static double times(double left, double right) {
    return left == 0 || right == 0 ? 0 : left * right;
}

// For a function that is monotonic in each argument while the other is held.
static Range over_corners(double (*function)(double, double), Range left, Range right) {
    double corners[] = {function(left.low, right.low), function(left.low, right.high),
                        function(left.high, right.low), function(left.high, right.high)};
    return (Range){fmin(fmin(corners[0], corners[1]), fmin(corners[2], corners[3])),
                   fmax(fmax(corners[0], corners[1]), fmax(corners[2], corners[3]))};
}

static Range reciprocal(Range range) {
    if (range_is_never_negative(range))
        return (Range){1 / fabs(range.high), 1 / fabs(range.low)};
    return range_is_never_positive(range) ? negated(reciprocal(negated(range))) : ANYTHING;
}

static Range power(Range base, Range exponent) {
    if (range_is_never_negative(base))
        return over_corners(pow, (Range){fabs(base.low), base.high}, exponent);
    bool is_odd = fabs(fmod(exponent.low, 2)) == 1;
    return exponent.low == exponent.high && !is_odd ? (Range){0, INFINITY} : ANYTHING;
}

static Range rising(double (*function)(double), Range range) {
    return (Range){function(range.low), function(range.high)};
}

// The ends of a rounded value are moved outward, since the operation forgives a near miss.
static Range estimate(ExprOp op, Range first, Range last) {
    Range positive = {fmax(first.low, 0), fmax(first.high, 0)};
    switch (op) {
    case EXPR_NEGATE:
        return negated(first);
    case EXPR_ADD:
        return (Range){first.low + last.low, first.high + last.high};
    case EXPR_SUBTRACT:
        return estimate(EXPR_ADD, first, negated(last));
    case EXPR_MULTIPLY:
        return over_corners(times, first, last);
    case EXPR_DIVIDE:
        return over_corners(times, first, reciprocal(last));
    case EXPR_POWER:
        return power(first, last);
    case EXPR_MINIMUM:
    case EXPR_MAXIMUM:
        return over_corners(op == EXPR_MINIMUM ? fmin : fmax, first, last);
    case EXPR_FLOOR:
    case EXPR_CEILING:
        return (Range){floor(first.low), ceil(first.high)};
    case EXPR_SQRT:
    case EXPR_LN:
        return rising(op == EXPR_SQRT ? sqrt : log, positive);
    case EXPR_EXP:
        return rising(exp, first);
    case EXPR_SIN:
    case EXPR_COS:
        return (Range){-1, 1};
    case EXPR_HOLD:
        return first;
    default:
        return ANYTHING;
    }
}

Range range_of_operation(const Expr *expr) {
    Range last = expr->operands[expr->count - 1]->range;
    if (expr->op == EXPR_CHOOSE) {
        Range then = expr->operands[1]->range;
        bool is_undefined = isnan(expr->operands[2]->value);
        return is_undefined ? then : (Range){fmin(then.low, last.low), fmax(then.high, last.high)};
    }
    Range range = estimate(expr->op, expr->operands[0]->range, last);
    return range.low <= range.high && range.low < INFINITY && range.high > -INFINITY ? range
                                                                                     : ANYTHING;
}
