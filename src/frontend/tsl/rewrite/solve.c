// Solves an inequality for an invariant that occurs in it once. Each rule peels one operation off
// the part that holds the invariant, and applies its inverse to the limit. The other operand is
// read at whichever end gives the weaker, and so sound, bound.
#include <assert.h>

#include "frontend/tsl/expr.h"
#include "frontend/tsl/rewrite/rewriter.h"

// Each unknown sign doubles the number of statements, so past this many guards a search is better.
enum {
    MAX_GUARDS = 32
};

typedef struct {
    const Invariant *invariant;
    Solution solution;
    int guard_count;
} Progress;

// The inequality `part op limit`, which is still to be solved.
typedef struct {
    Progress *progress;
    Draft *draft;
    Expr *part;
    ExprOp op;
    Expr *limit;
} Goal;

static void isolate(Goal goal);

static Expr *unary(Goal goal, ExprOp op, Expr *operand) {
    return tsl_unary(goal.draft->arena, op, operand);
}

static Expr *binary(Goal goal, ExprOp op, Expr *left, Expr *right) {
    return tsl_binary(goal.draft->arena, op, left, right);
}

static Expr *number(Goal goal, double value) {
    return tsl_number(goal.draft->arena, value);
}

static Expr *sign_test(Goal goal, Expr *value, ExprOp op) {
    return tsl_test_of(goal.draft->arena,
                       tsl_end_of(goal.draft->arena, value, tsl_bounded_side(op)), op, 0);
}

static bool is_upper(Goal goal) {
    return tsl_bounded_side(goal.op) == IPL_MAX;
}

// The limit may hold other invariants, and is read at its weaker end.
static Goal next(Goal goal, Expr *part, ExprOp op, Expr *limit) {
    Arena *arena = goal.draft->arena;
    return (Goal){goal.progress, goal.draft, part, op,
                  tsl_compact(arena, tsl_end_of(arena, limit, tsl_bounded_side(op)))};
}

// Records a shortcoming of the solution. NOT_SOLVED is final.
static void note(Goal goal, Solution solution) {
    assert(solution != SOLVED);
    if (goal.progress->solution != NOT_SOLVED)
        goal.progress->solution = solution;
}

static void isolate_when(Expr *test, Goal goal) {
    if (tsl_is_truth(test, false) || tsl_range_proves(goal.op, goal.part->range, goal.limit->range))
        return;
    if (tsl_is_truth(test, true)) {
        isolate(goal);
        return;
    }
    note(goal, ++goal.progress->guard_count > MAX_GUARDS ? NOT_SOLVED : SOLVED_IN_PART);
    Draft *outer = goal.draft;
    test = tsl_draft_settle(outer, test);
    Draft inner = tsl_draft_inside(outer);
    goal.draft = &inner;
    isolate(goal);
    tsl_draft_add_if(outer, test, inner.block, (Block){0});
}

// For `part * factor op limit`, with a final factor.
static void divide_through(Expr *test, Goal goal, Expr *factor) {
    Expr *quotient = binary(goal, EXPR_DIVIDE, goal.limit, factor);
    if (!tsl_range_excludes_zero(factor->range))
        note(goal, SOLVED_IN_PART);
    isolate_when(binary(goal, EXPR_AND, test, sign_test(goal, factor, EXPR_GREATER)),
                 next(goal, goal.part, goal.op, quotient));
    isolate_when(binary(goal, EXPR_AND, test, sign_test(goal, factor, EXPR_LESS)),
                 next(goal, goal.part, tsl_mirror(goal.op), quotient));
}

// Divides by a factor that is not negative. If the limit excludes zero, the weakest bound on the
// part comes from the largest factor, and otherwise from the smallest.
static void divide_by_size(Goal goal, Expr *factor) {
    Arena *arena = goal.draft->arena;
    Expr *is_beyond = sign_test(goal, goal.limit, is_upper(goal) ? EXPR_LESS : EXPR_GREATER);
    Expr *size = tsl_choose(arena, is_beyond, tsl_end_of(arena, factor, IPL_MAX),
                            tsl_end_of(arena, factor, IPL_MIN));
    isolate_when(binary(goal, EXPR_AND, sign_test(goal, factor, EXPR_AT_LEAST),
                        sign_test(goal, size, EXPR_GREATER)),
                 next(goal, goal.part, goal.op, binary(goal, EXPR_DIVIDE, goal.limit, size)));
}

static void undo_product(Goal goal, Expr *factor) {
    Arena *arena = goal.draft->arena;
    Range range = goal.part->range;
    if (tsl_range_has_one_sign(range) || tsl_end_of(arena, factor, IPL_MIN) == factor) {
        IplSide side = is_upper(goal) == tsl_range_is_never_negative(range) ? IPL_MIN : IPL_MAX;
        divide_through(tsl_truth(arena, true), goal, tsl_end_of(arena, factor, side));
    } else if (tsl_range_excludes_zero(factor->range)) {
        isolate(next(goal, goal.part, factor->range.low > 0 ? goal.op : tsl_mirror(goal.op),
                     binary(goal, EXPR_DIVIDE, goal.limit, factor)));
    } else {
        note(goal, SOLVED_IN_PART);
        if (!tsl_range_is_never_positive(factor->range))
            divide_by_size(goal, factor);
        if (!tsl_range_is_never_negative(factor->range))
            divide_by_size(
                next(goal, goal.part, tsl_mirror(goal.op), unary(goal, EXPR_NEGATE, goal.limit)),
                unary(goal, EXPR_NEGATE, factor));
    }
}

static void undo_dividend(Goal goal, Expr *divisor) {
    Expr *product = binary(goal, EXPR_MULTIPLY, goal.limit, divisor);
    isolate_when(sign_test(goal, divisor, EXPR_GREATER), next(goal, goal.part, goal.op, product));
    isolate_when(sign_test(goal, divisor, EXPR_LESS),
                 next(goal, goal.part, tsl_mirror(goal.op), product));
}

// Once the sign of the part is known, both sides are multiplied by it.
static void undo_divisor(Goal goal, Expr *dividend) {
    divide_through(sign_test(goal, goal.part, EXPR_GREATER),
                   next(goal, goal.part, tsl_mirror(goal.op), dividend), goal.limit);
    divide_through(sign_test(goal, goal.part, EXPR_LESS), next(goal, goal.part, goal.op, dividend),
                   goal.limit);
}

static Expr *root(Goal goal, Expr *value, Expr *degree) {
    return degree->value == 2 ? unary(goal, EXPR_SQRT, value)
                              : binary(goal, EXPR_POWER, value,
                                       binary(goal, EXPR_DIVIDE, number(goal, 1), degree));
}

// Whether a lower limit rules out zero. If it does not, it says nothing of a root or an even power.
static Expr *excludes_zero(Goal goal) {
    return sign_test(goal, goal.limit, tsl_is_strict(goal.op) ? EXPR_AT_LEAST : EXPR_GREATER);
}

static void undo_even_power(Goal goal, Expr *size) {
    Expr *opposite = unary(goal, EXPR_NEGATE, size);
    Goal above = next(goal, goal.part, goal.op, size);
    Goal below = next(goal, goal.part, tsl_mirror(goal.op), opposite);
    if (is_upper(goal)) {
        isolate(above);
        isolate(below);
        return;
    }
    Arena *arena = goal.draft->arena;
    Expr *misses_below =
        binary(goal, EXPR_GREATER, tsl_end_of(arena, goal.part, IPL_MIN), opposite);
    Expr *misses_above = binary(goal, EXPR_LESS, tsl_end_of(arena, goal.part, IPL_MAX), size);
    isolate_when(binary(goal, EXPR_AND, excludes_zero(goal), misses_below), above);
    isolate_when(binary(goal, EXPR_AND, excludes_zero(goal), misses_above), below);
}

// For a constant exponent above zero.
static void undo_power(Goal goal, Expr *exponent) {
    assert(exponent->is_constant && exponent->value > 0);
    Arena *arena = goal.draft->arena;
    Expr *size = root(goal, goal.limit, exponent);
    bool has_sign = !tsl_range_is_never_negative(goal.part->range);
    if (!tsl_range_is_never_negative(goal.limit->range))
        note(goal, SOLVED_IN_PART);
    if (has_sign && tsl_is_even_constant(exponent)) {
        undo_even_power(goal, size);
    } else if (has_sign && tsl_is_odd_constant(exponent)) {
        Expr *mirrored = root(goal, unary(goal, EXPR_NEGATE, goal.limit), exponent);
        isolate(next(goal, goal.part, goal.op,
                     tsl_choose(arena, sign_test(goal, goal.limit, EXPR_AT_LEAST), size,
                                unary(goal, EXPR_NEGATE, mirrored))));
    } else {
        isolate_when(is_upper(goal) ? tsl_truth(arena, true) : excludes_zero(goal),
                     next(goal, goal.part, goal.op, size));
    }
}

static void undo_exponential(Goal goal, Expr *logarithm) {
    if (!tsl_range_excludes_zero(goal.limit->range) || goal.limit->range.low < 0)
        note(goal, SOLVED_IN_PART);
    isolate(next(goal, logarithm, goal.op, unary(goal, EXPR_LN, goal.limit)));
}

// The new limit may well overflow.
static void undo_logarithm(Goal goal) {
    note(goal, SOLVED_IN_PART);
    isolate(next(goal, goal.part, goal.op, unary(goal, EXPR_EXP, goal.limit)));
}

static void undo_any_power(Goal goal, Expr *base, Expr *exponent) {
    if (exponent->is_constant && exponent->value > 0) {
        undo_power(goal, exponent);
    } else if (exponent->is_constant && exponent->value < 0) {
        goal.part = binary(goal, EXPR_POWER, base, unary(goal, EXPR_NEGATE, exponent));
        undo_divisor(goal, number(goal, 1));
    } else if (tsl_range_excludes_zero(base->range) && base->range.low > 0) {
        undo_exponential(goal, binary(goal, EXPR_MULTIPLY, exponent, unary(goal, EXPR_LN, base)));
    } else {
        note(goal, NOT_SOLVED);
    }
}

// Undoes `minimum` or `maximum`. Where the other operand alone could satisfy the inequality, this
// one gets no bound.
static void undo_extreme(Goal goal, ExprOp op, Expr *other) {
    Arena *arena = goal.draft->arena;
    ExprOp contrary = tsl_contrary(goal.op);
    note(goal, SOLVED_IN_PART);
    if (is_upper(goal) == (op == EXPR_MAXIMUM))
        isolate(goal);
    else
        isolate_when(binary(goal, contrary, tsl_end_of(arena, other, tsl_bounded_side(contrary)),
                            goal.limit),
                     goal);
}

// Undoes `floor` or `ceiling`. The limit is first rounded to an integer, and then widened by 1 in
// the direction in which the operation rounds.
static void undo_rounding(Goal goal, ExprOp op) {
    ExprOp inward = is_upper(goal) ? EXPR_FLOOR : EXPR_CEILING;
    ExprOp outward = is_upper(goal) ? EXPR_CEILING : EXPR_FLOOR;
    bool is_strict = tsl_is_strict(goal.op);
    bool gains = op == inward;
    Expr *limit = unary(goal, is_strict ? outward : inward, goal.limit);
    limit = binary(goal, is_upper(goal) ? EXPR_ADD : EXPR_SUBTRACT, limit,
                   number(goal, gains - is_strict));
    ExprOp strict = is_upper(goal) ? EXPR_LESS : EXPR_GREATER;
    ExprOp weak = is_upper(goal) ? EXPR_AT_MOST : EXPR_AT_LEAST;
    isolate(next(goal, goal.part, gains ? strict : weak, limit));
}

// Emits the bound. `x <= minimum(a, b)` becomes two bounds, since one operand may be undefined
// while the other is useful.
static void conclude(Goal goal) {
    assert(goal.part->op == EXPR_INVARIANT);
    Expr *limit = goal.limit;
    if (limit->op != (is_upper(goal) ? EXPR_MINIMUM : EXPR_MAXIMUM)) {
        tsl_draft_add(goal.draft, STATEMENT_ASSERT, NULL, binary(goal, goal.op, goal.part, limit));
        return;
    }
    for (size_t i = 0; i < limit->count; i++)
        conclude(next(goal, goal.part, goal.op, limit->operands[i]));
}

static void undo_binary(Goal goal, const Expr *whole, bool is_first) {
    Expr *other = whole->operands[is_first];
    switch (whole->op) {
    case EXPR_ADD:
        isolate(next(goal, goal.part, goal.op, binary(goal, EXPR_SUBTRACT, goal.limit, other)));
        break;
    case EXPR_SUBTRACT:
        isolate(is_first ? next(goal, goal.part, goal.op, binary(goal, EXPR_ADD, goal.limit, other))
                         : next(goal, goal.part, tsl_mirror(goal.op),
                                binary(goal, EXPR_SUBTRACT, other, goal.limit)));
        break;
    case EXPR_MULTIPLY:
        undo_product(goal, other);
        break;
    case EXPR_DIVIDE:
        (is_first ? undo_dividend : undo_divisor)(goal, other);
        break;
    case EXPR_POWER:
        undo_any_power(goal, whole->operands[0], whole->operands[1]);
        break;
    default:
        undo_extreme(goal, whole->op, other);
    }
}

static void undo_unary(Goal goal, ExprOp op) {
    if (op == EXPR_NEGATE)
        isolate(next(goal, goal.part, tsl_mirror(goal.op), unary(goal, op, goal.limit)));
    else if (op == EXPR_FLOOR || op == EXPR_CEILING)
        undo_rounding(goal, op);
    else if (op == EXPR_SQRT)
        undo_power(goal, number(goal, 0.5));
    else if (op == EXPR_LN)
        undo_logarithm(goal);
    else if (op == EXPR_EXP)
        undo_exponential(goal, goal.part);
    else
        note(goal, NOT_SOLVED);
}

static void isolate(Goal goal) {
    const Expr *whole = goal.part;
    if (goal.progress->solution == NOT_SOLVED)
        return;
    if (whole->op == EXPR_INVARIANT) {
        conclude(goal);
        return;
    }
    bool is_first = tsl_occurrences(whole->operands[0], goal.progress->invariant) > 0;
    goal.part = whole->operands[!is_first];
    if (whole->count == 1)
        undo_unary(goal, whole->op);
    else
        undo_binary(goal, whole, is_first);
}

Solution tsl_solve(Draft *draft, const Invariant *invariant, Expr *part, ExprOp op, Expr *limit) {
    assert(tsl_is_inequality(op) && !limit->is_free);
    Progress progress = {invariant, SOLVED, 0};
    Draft attempt = tsl_draft_inside(draft);
    isolate((Goal){&progress, &attempt, part, op, limit});
    if (progress.solution != NOT_SOLVED)
        tsl_draft_add_all(draft, attempt.block);
    return progress.solution;
}
