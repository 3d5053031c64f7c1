#include "frontend/tsl/rewrite/conditions.h"

#include "frontend/tsl/rewrite/ends.h"

static Expr *both(Arena *arena, Expr *first, Expr *second) {
    return expr_binary(arena, EXPR_AND, first, second);
}

// Whether each root and logarithm is defined throughout the bounds. One end alone may not show it.
static Expr *is_in_domain(Arena *arena, Expr *expr) {
    Expr *test = expr_truth(arena, true);
    if (!expr_is_condition(expr) && end_of(arena, expr, IPL_MIN) == expr)
        return test;
    for (size_t i = 0; i < expr->count; i++)
        test = both(arena, test, is_in_domain(arena, expr->operands[i]));
    Expr *exponent = expr->op == EXPR_POWER ? expr->operands[1] : NULL;
    bool is_root =
        expr->op == EXPR_SQRT || (exponent && exponent->is_constant &&
                                  !is_even_constant(exponent) && !is_odd_constant(exponent));
    if (!is_root && expr->op != EXPR_LN)
        return test;
    return both(arena, test,
                test_of(arena, end_of(arena, expr->operands[0], IPL_MIN),
                        is_root ? EXPR_AT_LEAST : EXPR_GREATER, 0));
}

// Whether the inequality holds for all values within the bounds.
static Expr *always(Arena *arena, const Expr *comparison, ExprOp op) {
    IplSide side = expr_bounded_side(op);
    return expr_binary(arena, op, end_of(arena, comparison->operands[0], side),
                       end_of(arena, comparison->operands[1], ipl_opposite(side)));
}

static bool has_final_sides(Arena *arena, Expr *comparison) {
    return end_of(arena, comparison->operands[0], IPL_MIN) == comparison->operands[0] &&
           end_of(arena, comparison->operands[1], IPL_MIN) == comparison->operands[1];
}

static Expr *always_compares(Arena *arena, Expr *comparison, ExprOp op) {
    if (expr_is_inequality(op))
        return always(arena, comparison, op);
    if (op == EXPR_EQUAL && has_final_sides(arena, comparison))
        return expr_binary(arena, op, comparison->operands[0], comparison->operands[1]);
    if (op == EXPR_EQUAL)
        return both(arena, always(arena, comparison, EXPR_AT_MOST),
                    always(arena, comparison, EXPR_AT_LEAST));
    return expr_binary(arena, EXPR_OR, always(arena, comparison, EXPR_LESS),
                       always(arena, comparison, EXPR_GREATER));
}

// The number is compared with itself to find out whether it is defined.
static Expr *always_divides(Arena *arena, Expr *congruence, bool wanted) {
    Expr *modulus = end_of(arena, congruence->operands[0], IPL_MIN);
    Expr *number = end_of(arena, congruence->operands[1], IPL_MIN);
    Expr *divides = expr_binary(arena, EXPR_DIVIDES, modulus, number);
    Expr *is_pinned = both(
        arena, pinned(arena, congruence->operands[0]),
        expr_binary(arena, EXPR_EQUAL, number, end_of(arena, congruence->operands[1], IPL_MAX)));
    if (wanted && has_final_sides(arena, congruence))
        return divides;
    return both(arena, is_pinned, wanted ? divides : expr_unary(arena, EXPR_NOT, divides));
}

static Expr *is_always(Arena *arena, Expr *comparison, bool wanted) {
    Expr *test = comparison->op == EXPR_DIVIDES
                     ? always_divides(arena, comparison, wanted)
                     : always_compares(arena, comparison,
                                       wanted ? comparison->op : expr_contrary(comparison->op));
    return both(arena, is_in_domain(arena, comparison), test);
}

Expr *refutation_of(Arena *arena, Expr *comparison) {
    return is_always(arena, comparison, false);
}

static Expr *refuted(Arena *arena, Verdict verdict) {
    return verdict.refuted ? verdict.refuted : expr_unary(arena, EXPR_NOT, verdict.proved);
}

static Verdict verdict_of_pair(Arena *arena, const Expr *condition) {
    Verdict left = verdict_of(arena, condition->operands[0]);
    Verdict right = verdict_of(arena, condition->operands[1]);
    Verdict verdict = {expr_binary(arena, condition->op, left.proved, right.proved), NULL};
    if (condition->is_free)
        verdict.refuted = expr_binary(arena, condition->op == EXPR_AND ? EXPR_OR : EXPR_AND,
                                      refuted(arena, left), refuted(arena, right));
    return verdict;
}

Verdict verdict_of(Arena *arena, Expr *condition) {
    if (condition->op == EXPR_AND || condition->op == EXPR_OR)
        return verdict_of_pair(arena, condition);
    if (condition->op == EXPR_NOT) {
        Verdict inner = verdict_of(arena, condition->operands[0]);
        return (Verdict){refuted(arena, inner), condition->is_free ? inner.proved : NULL};
    }
    if (condition->op == EXPR_FLAG)
        return (Verdict){condition, expr_unary(arena, EXPR_NOT, condition)};
    if (condition->op == EXPR_UNDEFINED)
        return (Verdict){condition, expr_about(arena, EXPR_EXISTS, condition->invariant, IPL_MIN)};
    if (condition->count == 0)
        return (Verdict){condition, NULL};
    return (Verdict){is_always(arena, condition, true),
                     condition->is_free ? is_always(arena, condition, false) : NULL};
}
