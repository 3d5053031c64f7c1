#include "frontend/tsl/expr.h"

#include <math.h>

#include "base/map.h"
#include "frontend/tsl/range.h"
#include "hosts/bounds/schema.h"

enum {
    // A constant that is no integer stays as it was written, for people to read, up to this size.
    MAX_UNFOLDED_SIZE = 16,
};

// Sixteenths, and factors up to this, keep sums of bounds within a double's digits.
static const double EXACT_UNITS = 16;

const ExprOpInfo expr_operations[EXPR_OP_COUNT] = {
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

Expr *expr_error(Arena *arena) {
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
Expr *expr_number(Arena *arena, double value) {
    Expr *expr = leaf(arena, EXPR_NUMBER);
    expr->value = value;
    return isnan(value) ? expr : make_constant(expr, value);
}

Expr *expr_truth(Arena *arena, bool value) {
    Expr *expr = leaf(arena, EXPR_TRUTH);
    expr->value = value;
    return expr;
}

Expr *expr_about(Arena *arena, ExprOp op, Invariant *invariant, IplSide side) {
    Expr *expr = leaf(arena, op);
    expr->invariant = invariant;
    expr->side = side;
    expr->range.low = invariant->least;
    expr->is_free = op == EXPR_INVARIANT || op == EXPR_FLAG || op == EXPR_UNDEFINED;
    expr->is_exact = invariant->sort == IPL_WHOLE;
    return expr;
}

Expr *expr_local(Arena *arena, ExprOp op, Local *local, IplSide side) {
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
    return op <= EXPR_SUBTRACT || op == EXPR_MINIMUM || op == EXPR_MAXIMUM;
}

// Every function of the runtime takes its arguments in registers, and ignores any that it lacks.
static double calculate(ExprOp op, double first, double last) {
    typedef int64_t Function(int64_t, int64_t);
    if (op == EXPR_NEGATE || op == EXPR_MULTIPLY)
        return op == EXPR_NEGATE ? -first : first * last;
    if (op == EXPR_ADD || op == EXPR_SUBTRACT)
        return op == EXPR_ADD ? first + last : first - last;
    Function *function = (Function *)expr_operations[op].function->address;
    return ipl_real_of_word(function(ipl_word_of_real(first), ipl_word_of_real(last)));
}

static Expr *fold(Arena *arena, Expr *expr) {
    const Expr *first = expr->operands[0];
    const Expr *last = expr->operands[expr->count - 1];
    if (expr->op >= EXPR_CHOOSE)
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
                                                                  : expr_number(arena, value);
}

static Expr *make(Arena *arena, ExprOp op, Expr *const *operands, size_t count) {
    Expr *expr = leaf(arena, op);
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

Expr *expr_unary(Arena *arena, ExprOp op, Expr *operand) {
    if (op == EXPR_NEGATE && operand->op == EXPR_NEGATE)
        return operand->operands[0];
    if (op == EXPR_NOT && operand->op == EXPR_TRUTH)
        return expr_truth(arena, operand->value == 0);
    if (op == EXPR_NOT && operand->op == EXPR_FLAG)
        return expr_about(arena, EXPR_FLAG, operand->invariant, ipl_opposite(operand->side));
    return make(arena, op, &operand, 1);
}

static bool is_number(const Expr *expr, double value) {
    return expr->is_constant && expr->value == value;
}

// Returns NULL if the expression is not negated.
static Expr *without_sign(Arena *arena, Expr *expr) {
    bool is_negated = expr->op == EXPR_NEGATE || (expr->op == EXPR_NUMBER && expr->value < 0);
    return is_negated ? expr_unary(arena, EXPR_NEGATE, expr) : NULL;
}

static Expr *make_sum(Arena *arena, ExprOp op, Expr *left, Expr *right) {
    if (is_number(right, 0))
        return left;
    if (is_number(left, 0))
        return op == EXPR_ADD ? right : expr_unary(arena, EXPR_NEGATE, right);
    Expr *size = without_sign(arena, right);
    if (size)
        op = op == EXPR_ADD ? EXPR_SUBTRACT : EXPR_ADD;
    return make(arena, op, (Expr *[]){left, size ? size : right}, 2);
}

Expr *expr_binary(Arena *arena, ExprOp op, Expr *left, Expr *right) {
    if (op == EXPR_ADD || op == EXPR_SUBTRACT)
        return make_sum(arena, op, left, right);
    if (op >= EXPR_MULTIPLY && op <= EXPR_POWER && is_number(right, 1))
        return left;
    if (op == EXPR_MULTIPLY && is_number(left, 1))
        return right;
    if ((op == EXPR_AND || op == EXPR_OR) && left->op == EXPR_TRUTH)
        return expr_is_truth(left, op == EXPR_AND) ? right : left;
    if ((op == EXPR_AND || op == EXPR_OR) && right->op == EXPR_TRUTH)
        return expr_is_truth(right, op == EXPR_AND) ? left : right;
    return make(arena, op, (Expr *[]){left, right}, 2);
}

Expr *expr_choose(Arena *arena, Expr *test, Expr *then, Expr *otherwise) {
    if (test->op == EXPR_TRUTH || then == otherwise)
        return expr_is_truth(test, true) ? then : otherwise;
    return make(arena, EXPR_CHOOSE, (Expr *[]){test, then, otherwise}, 3);
}

Expr *expr_remake(Arena *arena, Expr *expr, Expr *const *operands) {
    if (memcmp((const void *)operands, (const void *)expr->operands,
               expr->count * sizeof(Expr *)) == 0)
        return expr;
    return expr->count == 1 ? expr_unary(arena, expr->op, operands[0])
                            : expr_binary(arena, expr->op, operands[0], operands[1]);
}

size_t expr_occurrences(Expr *expr, const Invariant *invariant) {
    if (!expr->is_free || expr->counted == invariant)
        return expr->occurrences;
    expr->counted = invariant;
    expr->occurrences = expr->invariant == invariant;
    for (size_t i = 0; i < expr->count; i++)
        expr->occurrences += expr_occurrences(expr->operands[i], invariant);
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

Invariants expr_invariants(Arena *arena, const Expr *expr) {
    Invariants found = {0};
    find_invariants(arena, expr, &found, &(Map){0});
    return found;
}
