// The constructors of expressions. Each folds constants, and computes the static range and the
// other attributes of the new node.
#include "frontend/tsl/expr.h"

#include <assert.h>
#include <math.h>

#include "base/map.h"
#include "hosts/bounds/schema.h"

static const Range ANYTHING = {-INFINITY, INFINITY};

bool tsl_range_excludes_zero(Range range) {
    return range.low > IPL_REAL_TOLERANCE || range.high < -IPL_REAL_TOLERANCE;
}

bool tsl_range_proves(ExprOp op, Range left, Range right) {
    double room = tsl_bounded_side(op) == IPL_MAX ? right.low - left.high : left.low - right.high;
    return tsl_is_strict(op) ? room > IPL_REAL_TOLERANCE : room >= 0;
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
    if (tsl_range_is_never_negative(range))
        return (Range){1 / fabs(range.high), 1 / fabs(range.low)};
    return tsl_range_is_never_positive(range) ? negated(reciprocal(negated(range))) : ANYTHING;
}

static Range power(Range base, Range exponent) {
    if (tsl_range_is_never_negative(base))
        return over_corners(pow, (Range){fabs(base.low), base.high}, exponent);
    bool is_odd = fabs(fmod(exponent.low, 2)) == 1;
    return exponent.low == exponent.high && !is_odd ? (Range){0, INFINITY} : ANYTHING;
}

static Range rising(double (*function)(double), Range range) {
    return (Range){function(range.low), function(range.high)};
}

// The ends of `floor` and `ceiling` are both rounded outward, since those operations snap a value
// that is nearly an integer.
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

// Encloses every defined value of the operation, given the ranges of its operands.
static Range range_of_operation(const Expr *expr) {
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

enum {
    // A constant such as `1/3` keeps its written form up to this size, so that it prints readably.
    MAX_UNFOLDED_SIZE = 16,
};

// Multiples of 1/16, scaled by factors up to 16, can be added in a double without rounding.
static const double EXACT_UNITS = 16;

const ExprOpInfo tsl_operations[EXPR_OP_COUNT] = {
    [EXPR_NEGATE] = {"-", .precedence = PRECEDENCE_NEGATION},
    [EXPR_ADD] = {" + ", PRECEDENCE_SUM, &rt_real_add},
    [EXPR_SUBTRACT] = {" - ", PRECEDENCE_SUM, &rt_real_subtract},
    [EXPR_MULTIPLY] = {"*", .precedence = PRECEDENCE_PRODUCT},
    [EXPR_DIVIDE] = {"/", PRECEDENCE_PRODUCT, &rt_real_divide},
    [EXPR_POWER] = {"**", PRECEDENCE_POWER, &rt_real_power},
    [EXPR_MINIMUM] = {"minimum", PRECEDENCE_CALL, &rt_real_minimum},
    [EXPR_MAXIMUM] = {"maximum", PRECEDENCE_CALL, &rt_real_maximum},
    [EXPR_FLOOR] = {"floor", PRECEDENCE_CALL, &rt_real_floor},
    [EXPR_CEILING] = {"ceiling", PRECEDENCE_CALL, &rt_real_ceiling},
    [EXPR_SQRT] = {"sqrt", PRECEDENCE_CALL, &rt_real_sqrt},
    [EXPR_LN] = {"ln", PRECEDENCE_CALL, &rt_real_ln},
    [EXPR_EXP] = {"exp", PRECEDENCE_CALL, &rt_real_exp},
    [EXPR_SIN] = {"sin", PRECEDENCE_CALL, &rt_real_sin},
    [EXPR_COS] = {"cos", PRECEDENCE_CALL, &rt_real_cos},
    [EXPR_TAN] = {"tan", PRECEDENCE_CALL, &rt_real_tan},
    [EXPR_UNDEFINED] = {"undefined ", .precedence = PRECEDENCE_CALL},
    [EXPR_DEFINED] = {"defined ", .precedence = PRECEDENCE_CALL},
    [EXPR_EXISTS] = {"exists ", .precedence = PRECEDENCE_CALL},
    [EXPR_ISSET] = {"isset ", .precedence = PRECEDENCE_CALL},
    [EXPR_LESS] = {" < ", PRECEDENCE_COMPARISON, &rt_real_less},
    [EXPR_AT_MOST] = {" <= ", PRECEDENCE_COMPARISON, &rt_real_at_most},
    [EXPR_GREATER] = {" > ", PRECEDENCE_COMPARISON, &rt_real_less},
    [EXPR_AT_LEAST] = {" >= ", PRECEDENCE_COMPARISON, &rt_real_at_most},
    [EXPR_EQUAL] = {" = ", PRECEDENCE_COMPARISON, &rt_real_equal},
    [EXPR_UNEQUAL] = {" != ", .precedence = PRECEDENCE_COMPARISON},
    [EXPR_DIVIDES] = {"congruent", PRECEDENCE_CALL, &rt_real_divides},
    [EXPR_AND] = {" and ", .precedence = PRECEDENCE_AND},
    [EXPR_OR] = {" or ", .precedence = PRECEDENCE_OR},
    [EXPR_NOT] = {"not ", .precedence = PRECEDENCE_NOT},
};

static Expr *leaf(Arena *arena, ExprOp op) {
    Expr *expr = ARENA_NEW(arena, Expr);
    expr->op = op;
    expr->range = (Range){-INFINITY, INFINITY};
    expr->size = 1;
    return expr;
}

Expr *tsl_error_expr(Arena *arena) {
    return leaf(arena, EXPR_ERROR);
}

static Expr *make_constant(Expr *expr, double value) {
    expr->value = value + 0.0; // The sum is never -0.
    expr->is_constant = true;
    expr->range = (Range){value, value};
    expr->is_exact = value * EXACT_UNITS == floor(value * EXACT_UNITS);
    return expr;
}

// NaN makes a number that is undefined.
Expr *tsl_number(Arena *arena, double value) {
    Expr *expr = leaf(arena, EXPR_NUMBER);
    expr->value = value;
    return isnan(value) ? expr : make_constant(expr, value);
}

Expr *tsl_truth(Arena *arena, bool value) {
    Expr *expr = leaf(arena, EXPR_TRUTH);
    expr->value = value;
    return expr;
}

Expr *tsl_about(Arena *arena, ExprOp op, Invariant *invariant, IplSide side) {
    assert(invariant);
    Expr *expr = leaf(arena, op);
    expr->invariant = invariant;
    expr->side = side;
    expr->range.low = invariant->least;
    expr->is_free = op == EXPR_INVARIANT || op == EXPR_FLAG || op == EXPR_UNDEFINED;
    expr->is_exact = invariant->type == IPL_INVARIANT_INT;
    return expr;
}

Expr *tsl_local(Arena *arena, ExprOp op, Local *local, IplSide side) {
    assert(op == EXPR_LOCAL || op == EXPR_LOCAL_END);
    Expr *expr = leaf(arena, op);
    expr->local = local;
    expr->side = side;
    expr->has_local = true;
    return expr;
}

static bool is_small_factor(const Expr *expr) {
    return expr->is_constant && fabs(expr->value) <= EXACT_UNITS;
}

static bool keeps_exact(ExprOp op, const Expr *first, const Expr *last) {
    if (op == EXPR_FLOOR || op == EXPR_CEILING)
        return true;
    if (!first->is_exact || !last->is_exact)
        return false;
    if (op == EXPR_MULTIPLY)
        return is_small_factor(first) || is_small_factor(last);
    if (op == EXPR_DIVIDE)
        return last->is_constant && fabs(frexp(last->value, &(int){0})) == 0.5;
    return op == EXPR_NEGATE || op == EXPR_ADD || op == EXPR_SUBTRACT || op == EXPR_MINIMUM ||
           op == EXPR_MAXIMUM;
}

// Folds an operation with the runtime's own function, so that the result is the same as at run
// time. A unary function ignores its second argument, which is passed in a register.
static double calculate(ExprOp op, double first, double last) {
    typedef int64_t Function(int64_t, int64_t);
    if (op == EXPR_NEGATE || op == EXPR_MULTIPLY)
        return op == EXPR_NEGATE ? -first : first * last;
    if (op == EXPR_ADD || op == EXPR_SUBTRACT)
        return op == EXPR_ADD ? first + last : first - last;
    Function *function = (Function *)tsl_operations[op].function->address;
    return ipl_real_of_word(function(ipl_word_of_real(first), ipl_word_of_real(last)));
}

static Expr *fold(Arena *arena, Expr *expr) {
    const Expr *first = expr->operands[0];
    const Expr *last = expr->operands[expr->count - 1];
    if (!tsl_is_arithmetic(expr))
        return expr;
    expr->is_exact = keeps_exact(expr->op, first, last);
    double value = first->is_constant && last->is_constant
                       ? calculate(expr->op, first->value, last->value)
                       : NAN;
    if (!isfinite(value))
        return expr;
    bool stays =
        value != floor(value) && expr->size <= MAX_UNFOLDED_SIZE && expr->op != EXPR_NEGATE;
    return stays || (expr->op == EXPR_NEGATE && first->count > 0) ? make_constant(expr, value)
                                                                  : tsl_number(arena, value);
}

static Expr *make(Arena *arena, ExprOp op, Expr *const *operands, size_t count) {
    Expr *expr = leaf(arena, op);
    assert(count > 0 && count <= COUNT_OF(expr->operands));
    expr->count = count;
    for (size_t i = 0; i < count; i++) {
        Expr *operand = expr->operands[i] = operands[i];
        if (operand->op == EXPR_ERROR)
            return operand;
        expr->size += op == EXPR_HOLD || op == EXPR_CHOOSE ? 0 : operand->size;
        expr->is_free |= operand->is_free;
        expr->has_local |= operand->has_local;
    }
    expr->size = expr->size < UINT32_MAX ? expr->size : UINT32_MAX;
    expr->range = range_of_operation(expr);
    return fold(arena, expr);
}

Expr *tsl_unary(Arena *arena, ExprOp op, Expr *operand) {
    if (op == EXPR_NEGATE && operand->op == EXPR_NEGATE)
        return operand->operands[0];
    if (op == EXPR_NOT && operand->op == EXPR_TRUTH)
        return tsl_truth(arena, operand->value == 0);
    if (op == EXPR_NOT && operand->op == EXPR_FLAG)
        return tsl_about(arena, EXPR_FLAG, operand->invariant, ipl_bounds_opposite(operand->side));
    return make(arena, op, &operand, 1);
}

static bool is_number(const Expr *expr, double value) {
    return expr->is_constant && expr->value == value;
}

// Returns `x` for `-x`, or NULL if the expression is not negated.
static Expr *without_sign(Arena *arena, Expr *expr) {
    bool is_negated = expr->op == EXPR_NEGATE || (expr->op == EXPR_NUMBER && expr->value < 0);
    return is_negated ? tsl_unary(arena, EXPR_NEGATE, expr) : NULL;
}

static Expr *make_sum(Arena *arena, ExprOp op, Expr *left, Expr *right) {
    if (is_number(right, 0))
        return left;
    if (is_number(left, 0))
        return op == EXPR_ADD ? right : tsl_unary(arena, EXPR_NEGATE, right);
    Expr *size = without_sign(arena, right);
    if (size)
        op = op == EXPR_ADD ? EXPR_SUBTRACT : EXPR_ADD;
    return make(arena, op, (Expr *[]){left, size ? size : right}, 2);
}

static bool has_right_identity_one(ExprOp op) {
    return op == EXPR_MULTIPLY || op == EXPR_DIVIDE || op == EXPR_POWER;
}

Expr *tsl_binary(Arena *arena, ExprOp op, Expr *left, Expr *right) {
    if (op == EXPR_ADD || op == EXPR_SUBTRACT)
        return make_sum(arena, op, left, right);
    if (has_right_identity_one(op) && is_number(right, 1))
        return left;
    if (op == EXPR_MULTIPLY && is_number(left, 1))
        return right;
    if ((op == EXPR_AND || op == EXPR_OR) && left->op == EXPR_TRUTH)
        return tsl_is_truth(left, op == EXPR_AND) ? right : left;
    if ((op == EXPR_AND || op == EXPR_OR) && right->op == EXPR_TRUTH)
        return tsl_is_truth(right, op == EXPR_AND) ? left : right;
    return make(arena, op, (Expr *[]){left, right}, 2);
}

Expr *tsl_choose(Arena *arena, Expr *test, Expr *then, Expr *otherwise) {
    assert(tsl_is_condition(test) && !test->is_free);
    if (test->op == EXPR_TRUTH || then == otherwise)
        return tsl_is_truth(test, true) ? then : otherwise;
    return make(arena, EXPR_CHOOSE, (Expr *[]){test, then, otherwise}, 3);
}

Expr *tsl_remake(Arena *arena, Expr *expr, Expr *const *operands) {
    if (memcmp((const void *)operands, (const void *)expr->operands,
               expr->count * sizeof(Expr *)) == 0)
        return expr;
    return expr->count == 1 ? tsl_unary(arena, expr->op, operands[0])
                            : tsl_binary(arena, expr->op, operands[0], operands[1]);
}

size_t tsl_occurrences(Expr *expr, const Invariant *invariant) {
    if (!expr->is_free || expr->counted == invariant)
        return expr->occurrences;
    expr->counted = invariant;
    expr->occurrences = expr->invariant == invariant;
    for (size_t i = 0; i < expr->count; i++)
        expr->occurrences += tsl_occurrences(expr->operands[i], invariant);
    return expr->occurrences;
}

static void find_invariants(Arena *arena, const Expr *expr, Invariants *found, Map *seen) {
    if (expr->op == EXPR_INVARIANT && !map_get(seen, expr->invariant)) {
        map_put(arena, seen, expr->invariant, expr->invariant);
        VEC_PUSH(arena, found, expr->invariant);
    }
    for (size_t i = 0; i < expr->count && expr->is_free; i++)
        find_invariants(arena, expr->operands[i], found, seen);
}

Invariants tsl_invariants(Arena *arena, const Expr *expr) {
    Invariants found = {0};
    find_invariants(arena, expr, &found, &(Map){0});
    return found;
}
