#include "frontend/tsl/rewrite/draft.h"

Draft draft_inside(const Draft *outer) {
    return (Draft){outer->arena, outer->theorem, outer->origin, .outer = outer};
}

// It has no name until it is printed.
Expr *draft_new_local(const Draft *draft) {
    return expr_local(draft->arena, EXPR_LOCAL,
                      theorem_add_local(draft->arena, draft->theorem, NULL), IPL_MIN);
}

Statement *draft_add(Draft *draft, StatementKind kind, Expr *target, Expr *value) {
    value = value ? draft_settle(draft, value) : NULL;
    return block_add(
        draft->arena, &draft->block,
        (Statement){kind, draft->origin->span, target, value, .claim = draft->origin->claim});
}

void draft_add_all(Draft *draft, Block block) {
    for (size_t i = 0; i < block.count; i++)
        VEC_PUSH(draft->arena, &draft->block, block.items[i]);
}

void draft_add_if(Draft *draft, Expr *test, Block then, Block otherwise) {
    if (test->op == EXPR_TRUTH) {
        draft_add_all(draft, expr_is_truth(test, true) ? then : otherwise);
        return;
    }
    if (then.count + otherwise.count == 0)
        return;
    Statement *choice = draft_add(draft, STATEMENT_IF, NULL, NULL);
    VEC_PUSH(draft->arena, &choice->arms, ((Arm){test, then}));
    for (size_t i = 0; otherwise.count == 1 && i < otherwise.items[0]->arms.count; i++)
        VEC_PUSH(draft->arena, &choice->arms, otherwise.items[0]->arms.items[i]);
    if (otherwise.count > 0 && choice->arms.count == 1)
        VEC_PUSH(draft->arena, &choice->arms, ((Arm){NULL, otherwise}));
}

// A choice that is all of another's last arm becomes more arms. What they need comes before them
// all.
static Block assignment(Draft *draft, Expr *local, Expr *value) {
    Draft inner = draft_inside(draft);
    if (value->op == EXPR_NUMBER && !value->is_constant && !draft->repeats)
        return inner.block; // It is undefined, as is a local that is left unset.
    if (value->op != EXPR_CHOOSE) {
        draft_add(&inner, STATEMENT_ASSIGN, local, draft_settle(draft, value));
        return inner.block;
    }
    Expr *test = draft_settle(draft, value->operands[0]);
    Block then = assignment(draft, local, draft_settle(draft, value->operands[1]));
    draft_add_if(&inner, test, then, assignment(draft, local, value->operands[2]));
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
    draft_add_all(draft,
                  assignment(draft, local, expr->op == EXPR_HOLD ? expr->operands[0] : expr));
    map_put(draft->arena, &draft->held, expr, local);
    return local;
}

Expr *draft_settle(Draft *draft, Expr *expr) {
    if (expr->op == EXPR_CHOOSE || expr->op == EXPR_HOLD)
        return hold(draft, expr);
    Expr *operands[COUNT_OF(expr->operands)] = {0};
    for (size_t i = 0; i < expr->count; i++)
        operands[i] = draft_settle(draft, expr->operands[i]);
    return expr_remake(draft->arena, expr, operands);
}
