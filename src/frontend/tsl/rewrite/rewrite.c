// Rewrites each theorem into its final form. An assertion is solved for each of its invariants, or
// else searched numerically. An `if` becomes tests of whether the bounds prove or refute its
// condition.
#include <assert.h>
#include <math.h>

#include "frontend/tsl/rewrite/rewriter.h"
#include "frontend/tsl/theory.h"

Draft tsl_draft_inside(const Draft *outer) {
    return (Draft){outer->arena, outer->theorem, outer->origin, .outer = outer};
}

// It has no name until it is printed.
static Expr *draft_new_local(const Draft *draft) {
    return tsl_local(draft->arena, EXPR_LOCAL, tsl_add_local(draft->arena, draft->theorem, NULL),
                     IPL_MIN);
}

Statement *tsl_draft_add(Draft *draft, StatementKind kind, Expr *target, Expr *value) {
    value = value ? tsl_draft_settle(draft, value) : NULL;
    return tsl_add_statement(draft->arena, &draft->block,
                             (Statement){kind, draft->origin->span, target, value,
                                         .assertion = draft->origin->assertion});
}

void tsl_draft_add_all(Draft *draft, Block block) {
    for (size_t i = 0; i < block.count; i++)
        VEC_PUSH(draft->arena, &draft->block, block.items[i]);
}

void tsl_draft_add_if(Draft *draft, Expr *test, Block then, Block otherwise) {
    assert(tsl_is_condition(test));
    if (test->op == EXPR_TRUTH) {
        tsl_draft_add_all(draft, tsl_is_truth(test, true) ? then : otherwise);
        return;
    }
    if (then.count + otherwise.count == 0)
        return;
    Statement *choice = tsl_draft_add(draft, STATEMENT_IF, NULL, NULL);
    VEC_PUSH(draft->arena, &choice->arms, ((Arm){test, then}));
    for (size_t i = 0; otherwise.count == 1 && i < otherwise.items[0]->arms.count; i++)
        VEC_PUSH(draft->arena, &choice->arms, otherwise.items[0]->arms.items[i]);
    if (otherwise.count > 0 && choice->arms.count == 1)
        VEC_PUSH(draft->arena, &choice->arms, ((Arm){NULL, otherwise}));
}

// Assigns a value to a local, as an `if` when the value is a CHOOSE. A choice in the last arm of
// another extends the `else if` chain, and the temporaries of all the arms are computed before it.
static Block assignment(Draft *draft, Expr *local, Expr *value) {
    Draft inner = tsl_draft_inside(draft);
    if (value->op == EXPR_NUMBER && !value->is_constant && !draft->repeats)
        return inner.block; // It is undefined, as is a local that is left unset.
    if (value->op != EXPR_CHOOSE) {
        tsl_draft_add(&inner, STATEMENT_ASSIGN, local, tsl_draft_settle(draft, value));
        return inner.block;
    }
    Expr *test = tsl_draft_settle(draft, value->operands[0]);
    Block then = assignment(draft, local, tsl_draft_settle(draft, value->operands[1]));
    tsl_draft_add_if(&inner, test, then, assignment(draft, local, value->operands[2]));
    return inner.block;
}

static Expr *find_held(const Draft *draft, const Expr *expr) {
    Expr *local = map_get(&draft->held, expr);
    return local || !draft->outer ? local : find_held(draft->outer, expr);
}

static Expr *hold(Draft *draft, Expr *expr) {
    Expr *known = find_held(draft, expr);
    if (known)
        return known;
    Expr *local = draft_new_local(draft);
    tsl_draft_add_all(draft,
                      assignment(draft, local, expr->op == EXPR_HOLD ? expr->operands[0] : expr));
    map_put(draft->arena, &draft->held, expr, local);
    return local;
}

Expr *tsl_draft_settle(Draft *draft, Expr *expr) {
    if (expr->op == EXPR_CHOOSE || expr->op == EXPR_HOLD)
        return hold(draft, expr);
    Expr *operands[COUNT_OF(expr->operands)] = {0};
    for (size_t i = 0; i < expr->count; i++)
        operands[i] = tsl_draft_settle(draft, expr->operands[i]);
    return tsl_remake(draft->arena, expr, operands);
}

// When the bounds leave a condition undecided, no arm runs. For the actual graph one of them would,
// and might assign a local or end the theorem, so the statements that follow must not rely on
// either.

typedef struct {
    Expr **locals; // Locals that may already have a value, and so must be unset.
    size_t count;
    bool stops;
} Doubt;

// If more locals than this would have to be unset, the theorem stops instead.
enum {
    MAX_UNSET_LOCALS = 16
};

static void add_local(Doubt *doubt, Expr *target) {
    for (size_t i = 0; i < doubt->count; i++)
        if (doubt->locals[i]->local == target->local)
            return;
    if (doubt->count < MAX_UNSET_LOCALS)
        doubt->locals[doubt->count++] = target;
    else
        doubt->stops = true;
}

static void add_effects(Doubt *doubt, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        doubt->stops |= statement->kind == STATEMENT_STOP;
        if (statement->kind == STATEMENT_ASSIGN && statement->target->local->may_be_set)
            add_local(doubt, statement->target);
        for (size_t j = 0; j < statement->arms.count; j++)
            add_effects(doubt, statement->arms.items[j].body);
    }
}

// Returns, for each arm of a source `if`, what must be undone if its test is undecided. The earlier
// arms have been refuted by then, so only this arm and the later ones count.
static const Doubt *doubts_of(Arena *arena, const Statement *statement) {
    Doubt *doubts = ARENA_ARRAY(arena, Doubt, statement->arms.count);
    Doubt doubt = {.locals = ARENA_ARRAY(arena, Expr *, MAX_UNSET_LOCALS)};
    for (size_t i = statement->arms.count; i-- > 0;) {
        add_effects(&doubt, statement->arms.items[i].body);
        doubts[i] = doubt;
    }
    return doubts;
}

static void unset_end(Draft *draft, Expr *local, IplSide side) {
    tsl_draft_add(draft, STATEMENT_ASSIGN, tsl_end_of(draft->arena, local, side),
                  tsl_number(draft->arena, NAN));
}

static Block doubt_block(const Draft *draft, Doubt doubt) {
    Draft inner = tsl_draft_inside(draft);
    if (doubt.stops)
        tsl_draft_add(&inner, STATEMENT_STOP, NULL, NULL);
    for (size_t i = 0; i < doubt.count && !doubt.stops; i++) {
        unset_end(&inner, doubt.locals[i], IPL_MIN);
        if (doubt.locals[i]->local->is_wide)
            unset_end(&inner, doubt.locals[i], IPL_MAX);
    }
    return inner.block;
}

enum {
    // Each three-valued `else if` nests one level in the final form, so a longer chain is cut into
    // groups.
    MAX_NESTED_ARMS = 16,
    MAX_QUOTED_SIZE = 80, // The largest assertion or condition that a proof quotes in full.
};

static void rewrite_block(Draft *draft, Block block, Expr *conditions);

// Substitutes the bounds that `useMinFor` and `useMaxFor` name for their invariants, except
// `spared`.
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
    return tsl_remake(draft->arena, expr, operands);
}

// Adds a numerical search. It shares no locals with the statements around it, since the bounds
// change at each trial.
static void add_search(Draft *draft, Invariant *invariant, Expr *comparison) {
    Draft setup = {draft->arena, draft->theorem, draft->origin, .repeats = true};
    Expr *refuted = tsl_draft_settle(
        &setup, tsl_refutation_of(draft->arena, apply_hints(draft, comparison, NULL)));
    if (!tsl_is_truth(refuted, false))
        tsl_draft_add(draft, STATEMENT_SEARCH,
                      tsl_about(draft->arena, EXPR_INVARIANT, invariant, IPL_MIN), refuted)
            ->setup = setup.block;
}

static Solution solve_for(Draft *draft, const Invariant *invariant, Expr *comparison, ExprOp op) {
    if (!tsl_is_inequality(op) || tsl_occurrences(comparison, invariant) > 1)
        return NOT_SOLVED;
    comparison = apply_hints(draft, comparison, invariant);
    bool is_left = tsl_occurrences(comparison->operands[0], invariant) > 0;
    op = is_left ? op : tsl_mirror(op);
    return tsl_solve(draft, invariant, comparison->operands[!is_left], op,
                     tsl_end_of(draft->arena, comparison->operands[is_left], tsl_bounded_side(op)));
}

// Bounds the invariant on the left by the right side as it stands.
static void add_written(Draft *draft, Expr *comparison, ExprOp op) {
    Expr *left = comparison->operands[0];
    Expr *right = apply_hints(draft, comparison->operands[1], NULL);
    Expr *limit = tsl_end_of(draft->arena, right, tsl_bounded_side(op));
    if (limit == right)
        tsl_draft_add(draft, STATEMENT_ASSERT, NULL, tsl_binary(draft->arena, op, left, limit));
    else
        tsl_solve(draft, left->invariant, left, op, limit);
}

// Solves `left op right` for each invariant, and marks those that need a search. If no solution is
// sure to notice a point at which the comparison is false, a search must.
static void solve_for_each(Draft *draft, Invariants invariants, Expr *comparison, ExprOp op,
                           bool *needs_search) {
    bool is_written = comparison->operands[0]->op == EXPR_INVARIANT && tsl_is_inequality(op);
    if (is_written)
        add_written(draft, comparison, op);
    bool is_first_done = is_written && tsl_occurrences(comparison, invariants.items[0]) == 1;
    bool is_checked = is_written;
    for (size_t i = is_first_done; i < invariants.count && !draft->origin->is_unsolved; i++) {
        Solution solution = solve_for(draft, invariants.items[i], comparison, op);
        needs_search[i] |= solution == NOT_SOLVED;
        is_checked |= solution != SOLVED_IN_PART;
    }
    needs_search[0] |= !is_checked;
}

static void rewrite_comparison(Draft *draft, Expr *comparison) {
    assert(comparison->is_free && comparison->count == 2);
    Invariants invariants = tsl_invariants(draft->arena, comparison);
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

static const char *quote_assertion(Arena *arena, const Statement *statement,
                                   const Expr *conditions) {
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
    statement->assertion = draft->theorem->assertions.count;
    VEC_PUSH(draft->arena, &draft->theorem->assertions,
             quote_assertion(draft->arena, statement, conditions));
    if (statement->value->count == 0)
        tsl_draft_add(draft, STATEMENT_ASSERT, NULL, statement->value);
    else
        rewrite_comparison(draft, statement->value);
}

// The maximum is evaluated first if assigning the minimum could change it.
static void rewrite_assignment(Draft *draft, const Statement *statement) {
    Arena *arena = draft->arena;
    Expr *low = tsl_end_of(arena, statement->value, IPL_MIN);
    Expr *high = tsl_end_of(arena, statement->value, IPL_MAX);
    bool is_wide = statement->target->local->is_wide;
    statement->target->local->may_be_set = true;
    if (is_wide)
        high = tsl_draft_settle(draft, high->has_local ? tsl_unary(arena, EXPR_HOLD, high) : high);
    tsl_draft_add(draft, STATEMENT_ASSIGN, tsl_end_of(arena, statement->target, IPL_MIN), low);
    if (is_wide)
        tsl_draft_add(draft, STATEMENT_ASSIGN, tsl_end_of(arena, statement->target, IPL_MAX), high);
}

typedef struct {
    const Arm *arm;
    const Arm *end;
    const Doubt *doubt;
    Expr *conditions;
    Expr *reached; // A local that is set if the next group of arms is to be tried.
} Chain;

static Expr *denial_of(Arena *arena, Expr *test) {
    return tsl_compares(test->op)
               ? tsl_binary(arena, tsl_contrary(test->op), test->operands[0], test->operands[1])
               : tsl_unary(arena, EXPR_NOT, test);
}

static void rewrite_arms(Draft *draft, Chain *chain, size_t room) {
    Arena *arena = draft->arena;
    if (room == 0) {
        chain->reached = draft_new_local(draft);
        tsl_draft_add(draft, STATEMENT_ASSIGN, chain->reached, tsl_number(arena, 1));
        return;
    }
    const Arm *arm = chain->arm++;
    if (!arm->test) {
        rewrite_block(draft, arm->body, chain->conditions);
        return;
    }
    Verdict verdict = tsl_verdict_of(arena, arm->test);
    Block in_doubt = doubt_block(draft, *chain->doubt++);
    bool has_more = chain->arm < chain->end;
    Expr *proved = tsl_draft_settle(draft, verdict.proved);
    Expr *refuted = verdict.refuted && (has_more || in_doubt.count > 0)
                        ? tsl_draft_settle(draft, verdict.refuted)
                        : tsl_truth(arena, true);
    Draft then = tsl_draft_inside(draft);
    Draft otherwise = tsl_draft_inside(draft);
    rewrite_block(&then, arm->body, tsl_binary(arena, EXPR_AND, chain->conditions, arm->test));
    if (has_more) {
        chain->conditions =
            tsl_binary(arena, EXPR_AND, chain->conditions, denial_of(arena, arm->test));
        rewrite_arms(&otherwise, chain, room - 1);
    }
    Draft unproved = tsl_draft_inside(draft);
    tsl_draft_add_if(&unproved, refuted, otherwise.block, in_doubt);
    tsl_draft_add_if(draft, proved, then.block, unproved.block);
}

static void rewrite_if(Draft *draft, const Statement *statement, Expr *conditions) {
    Arena *arena = draft->arena;
    const Arm *arms = statement->arms.items;
    Chain chain = {arms, arms + statement->arms.count, doubts_of(arena, statement), conditions,
                   NULL};
    while (chain.arm < chain.end) {
        Expr *test = chain.reached
                         ? tsl_binary(arena, EXPR_EQUAL, chain.reached, tsl_number(arena, 1))
                         : tsl_truth(arena, true);
        Draft run = tsl_draft_inside(draft);
        rewrite_arms(&run, &chain, MAX_NESTED_ARMS);
        tsl_draft_add_if(draft, test, run.block, (Block){0});
    }
}

// Temporaries are not shared between statements, since a local may have changed in between.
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
            tsl_draft_add(&own, STATEMENT_STOP, NULL, NULL);
        draft->block = own.block;
        if (statement->kind == STATEMENT_STOP)
            return;
    }
}

void tsl_rewrite(Theory *theory) {
    for (size_t i = 0; i < theory->theorems.count; i++) {
        Theorem *theorem = theory->theorems.items[i];
        Draft draft = {.arena = theory->arena, .theorem = theorem};
        rewrite_block(&draft, theorem->body, tsl_truth(theory->arena, true));
        theorem->body = draft.block;
    }
}
