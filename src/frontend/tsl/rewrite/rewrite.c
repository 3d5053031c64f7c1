#include "frontend/tsl/rewrite/rewrite.h"

#include "frontend/tsl/print.h"
#include "frontend/tsl/rewrite/conditions.h"
#include "frontend/tsl/rewrite/doubt.h"
#include "frontend/tsl/rewrite/ends.h"
#include "frontend/tsl/rewrite/solve.h"

enum {
    // An `else if` with three values nests in the final form. A longer chain is cut into runs.
    MAX_NESTED_ARMS = 16,
    MAX_QUOTED_SIZE = 80, // Of a statement or its conditions, in a proof.
};

static void rewrite_block(Draft *draft, Block block, Expr *conditions);

// Puts the bounds that were chosen by hand in place of their invariants, apart from `spared`.
static Expr *apply_hints(Draft *draft, Expr *expr, const Invariant *spared) {
    const Statement *origin = draft->origin;
    if (!expr->is_free || origin->hints.count == 0 || (spared && expr->invariant == spared))
        return expr;
    for (size_t i = 0; i < origin->hints.count; i++)
        if (origin->hints.items[i]->invariant == expr->invariant)
            return origin->hints.items[i];
    Expr *operands[COUNT_OF(expr->operands)] = {0};
    for (size_t i = 0; i < expr->count; i++)
        operands[i] = apply_hints(draft, expr->operands[i], spared);
    return expr_remake(draft->arena, expr, operands);
}

// It shares no locals with the statements around it, since its bounds change at each trial.
static void add_search(Draft *draft, Invariant *invariant, Expr *comparison) {
    Draft setup = {draft->arena, draft->theorem, draft->origin, .repeats = true};
    Expr *refuted =
        draft_settle(&setup, refutation_of(draft->arena, apply_hints(draft, comparison, NULL)));
    if (!expr_is_truth(refuted, false))
        draft_add(draft, STATEMENT_SEARCH,
                  expr_about(draft->arena, EXPR_INVARIANT, invariant, IPL_MIN), refuted)
            ->setup = setup.block;
}

static Solution solve_for(Draft *draft, const Invariant *invariant, Expr *comparison, ExprOp op) {
    if (!expr_is_inequality(op) || expr_occurrences(comparison, invariant) > 1)
        return NOT_SOLVED;
    comparison = apply_hints(draft, comparison, invariant);
    bool is_left = expr_occurrences(comparison->operands[0], invariant) > 0;
    op = is_left ? op : expr_mirror(op);
    return solve(draft, invariant, comparison->operands[!is_left], op,
                 end_of(draft->arena, comparison->operands[is_left], expr_bounded_side(op)));
}

// Bounds the invariant on the left by the right side as it stands.
static void add_written(Draft *draft, Expr *comparison, ExprOp op) {
    Expr *left = comparison->operands[0];
    Expr *right = apply_hints(draft, comparison->operands[1], NULL);
    Expr *limit = end_of(draft->arena, right, expr_bounded_side(op));
    if (limit == right)
        draft_add(draft, STATEMENT_ASSERT, NULL, expr_binary(draft->arena, op, left, limit));
    else
        solve(draft, left->invariant, left, op, limit);
}

// Solves `left op right` for each invariant, and marks those that need a search. If no solution is
// sure to notice a point at which the comparison is false, a search must.
static void solve_for_each(Draft *draft, Invariants invariants, Expr *comparison, ExprOp op,
                           bool *needs_search) {
    bool is_written = comparison->operands[0]->op == EXPR_INVARIANT && expr_is_inequality(op);
    if (is_written)
        add_written(draft, comparison, op);
    bool is_first_done = is_written && expr_occurrences(comparison, invariants.items[0]) == 1;
    bool is_checked = is_written;
    for (size_t i = is_first_done; i < invariants.count && !draft->origin->is_unsolved; i++) {
        Solution solution = solve_for(draft, invariants.items[i], comparison, op);
        needs_search[i] |= solution == NOT_SOLVED;
        is_checked |= solution != SOLVED_IN_PART;
    }
    needs_search[0] |= !is_checked;
}

static void rewrite_comparison(Draft *draft, Expr *comparison) {
    Invariants invariants = expr_invariants(draft->arena, comparison);
    bool *needs_search = ARENA_ARRAY(draft->arena, bool, invariants.count);
    if (comparison->op == EXPR_EQUAL) {
        solve_for_each(draft, invariants, comparison, EXPR_AT_LEAST, needs_search);
        solve_for_each(draft, invariants, comparison, EXPR_AT_MOST, needs_search);
    } else {
        solve_for_each(draft, invariants, comparison, comparison->op, needs_search);
    }
    for (size_t i = 0; i < invariants.count; i++)
        if (needs_search[i])
            add_search(draft, invariants.items[i], comparison);
}

static const char *claim_of(Arena *arena, const Statement *statement, const Expr *conditions) {
    const char *text = statement->value->size > MAX_QUOTED_SIZE
                           ? span_excerpt(arena, statement->span)
                           : tsl_print_expression(arena, statement->value);
    for (size_t i = 0; i < statement->hints.count && statement->value->size <= MAX_QUOTED_SIZE;
         i++) {
        const Expr *hint = statement->hints.items[i];
        text = arena_format(arena, "%s : use%sFor(%s)", text, hint->side == IPL_MAX ? "Max" : "Min",
                            hint->invariant->name);
    }
    if (conditions->op == EXPR_TRUTH)
        return text;
    return arena_format(
        arena, "if %s then %s",
        conditions->size > MAX_QUOTED_SIZE ? "..." : tsl_print_expression(arena, conditions), text);
}

static void rewrite_assertion(Draft *draft, Statement *statement, const Expr *conditions) {
    statement->claim = draft->theorem->claims.count;
    VEC_PUSH(draft->arena, &draft->theorem->claims, claim_of(draft->arena, statement, conditions));
    if (statement->value->count == 0)
        draft_add(draft, STATEMENT_ASSERT, NULL, statement->value);
    else
        rewrite_comparison(draft, statement->value);
}

// The second end is worked out first if assigning the first could change it.
static void rewrite_assignment(Draft *draft, const Statement *statement) {
    Arena *arena = draft->arena;
    Expr *low = end_of(arena, statement->value, IPL_MIN);
    Expr *high = end_of(arena, statement->value, IPL_MAX);
    bool is_wide = statement->target->local->is_wide;
    statement->target->local->may_be_set = true;
    if (is_wide)
        high = draft_settle(draft, high->has_local ? expr_unary(arena, EXPR_HOLD, high) : high);
    draft_add(draft, STATEMENT_ASSIGN, end_of(arena, statement->target, IPL_MIN), low);
    if (is_wide)
        draft_add(draft, STATEMENT_ASSIGN, end_of(arena, statement->target, IPL_MAX), high);
}

typedef struct {
    const Arm *arm;
    const Arm *end;
    const Doubt *doubt;
    Expr *conditions;
    Expr *reached; // A local that is set if the next run of arms is to be tried.
} Chain;

static Expr *denial_of(Arena *arena, Expr *test) {
    return expr_compares(test->op)
               ? expr_binary(arena, expr_contrary(test->op), test->operands[0], test->operands[1])
               : expr_unary(arena, EXPR_NOT, test);
}

static void rewrite_arms(Draft *draft, Chain *chain, size_t room) {
    Arena *arena = draft->arena;
    if (room == 0) {
        chain->reached = draft_new_local(draft);
        draft_add(draft, STATEMENT_ASSIGN, chain->reached, expr_number(arena, 1));
        return;
    }
    const Arm *arm = chain->arm++;
    if (!arm->test) {
        rewrite_block(draft, arm->body, chain->conditions);
        return;
    }
    Verdict verdict = verdict_of(arena, arm->test);
    Block in_doubt = doubt_block(draft, *chain->doubt++);
    bool has_more = chain->arm < chain->end;
    Expr *proved = draft_settle(draft, verdict.proved);
    Expr *refuted = verdict.refuted && (has_more || in_doubt.count > 0)
                        ? draft_settle(draft, verdict.refuted)
                        : expr_truth(arena, true);
    Draft then = draft_inside(draft);
    Draft otherwise = draft_inside(draft);
    rewrite_block(&then, arm->body, expr_binary(arena, EXPR_AND, chain->conditions, arm->test));
    if (has_more) {
        chain->conditions =
            expr_binary(arena, EXPR_AND, chain->conditions, denial_of(arena, arm->test));
        rewrite_arms(&otherwise, chain, room - 1);
    }
    Draft unproved = draft_inside(draft);
    draft_add_if(&unproved, refuted, otherwise.block, in_doubt);
    draft_add_if(draft, proved, then.block, unproved.block);
}

static void rewrite_if(Draft *draft, const Statement *statement, Expr *conditions) {
    Arena *arena = draft->arena;
    const Arm *arms = statement->arms.items;
    Chain chain = {arms, arms + statement->arms.count, doubts_of(arena, statement), conditions,
                   NULL};
    while (chain.arm < chain.end) {
        Expr *test = chain.reached
                         ? expr_binary(arena, EXPR_EQUAL, chain.reached, expr_number(arena, 1))
                         : expr_truth(arena, true);
        Draft run = draft_inside(draft);
        rewrite_arms(&run, &chain, MAX_NESTED_ARMS);
        draft_add_if(draft, test, run.block, (Block){0});
    }
}

// No statement uses what another has held, since a local may have changed in between.
static void rewrite_block(Draft *draft, Block block, Expr *conditions) {
    for (size_t i = 0; i < block.count; i++) {
        Statement *statement = block.items[i];
        Draft own = {draft->arena, draft->theorem, statement, .block = draft->block};
        if (statement->kind == STATEMENT_ASSERT)
            rewrite_assertion(&own, statement, conditions);
        else if (statement->kind == STATEMENT_ASSIGN)
            rewrite_assignment(&own, statement);
        else if (statement->kind == STATEMENT_IF)
            rewrite_if(&own, statement, conditions);
        else
            draft_add(&own, STATEMENT_STOP, NULL, NULL);
        draft->block = own.block;
        if (statement->kind == STATEMENT_STOP)
            return;
    }
}

void tsl_rewrite(Theory *theory) {
    for (size_t i = 0; i < theory->theorems.count; i++) {
        Theorem *theorem = theory->theorems.items[i];
        Draft draft = {.arena = theory->arena, .theorem = theorem};
        rewrite_block(&draft, theorem->body, expr_truth(theory->arena, true));
        theorem->body = draft.block;
    }
}
