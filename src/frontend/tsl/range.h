// Interval arithmetic over all the values that invariants can ever have. It proves the signs that
// spare a statement its guards.
#ifndef IPL_FRONTEND_TSL_RANGE_H
#define IPL_FRONTEND_TSL_RANGE_H

#include "frontend/tsl/expr.h"

// Holds every value of the operation that is defined, given the ranges of its operands.
Range range_of_operation(const Expr *expr);

static inline bool range_is_never_negative(Range range) {
    return range.low >= 0;
}

static inline bool range_is_never_positive(Range range) {
    return range.high <= 0;
}

static inline bool range_has_one_sign(Range range) {
    return range_is_never_negative(range) || range_is_never_positive(range);
}

bool range_excludes_zero(Range range);

// Whether an inequality holds between all values of the two.
bool range_proves(ExprOp op, Range left, Range right);

#endif
