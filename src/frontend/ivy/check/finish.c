// Ends inference for a formula or an action. Only now can an operator or a numeral be told apart as
// arithmetic or as an ordinary symbol.
#include <assert.h>
#include <inttypes.h>

#include "frontend/ivy/check/checker.h"
#include "frontend/ivy/model.h"

// The operations that a sort may overload. The others have NULL.
static const char *const operator_names[EXPR_OP_COUNT] = {
    [EXPR_LESS] = "<",     [EXPR_AT_MOST] = "<=", [EXPR_ADD] = "+",
    [EXPR_SUBTRACT] = "-", [EXPR_MULTIPLY] = "*", [EXPR_DIVIDE] = "/"};

Unit *ivy_begin_unit(Checker *checker, Unit *unit, const Scope *scope) {
    Unit *outer = checker->unit;
    *unit = (Unit){.scope = scope, .error_count = checker->error_count};
    checker->unit = unit;
    return outer;
}

void ivy_add_root(Checker *checker, Expr **root) {
    assert(checker->unit && *root);
    VEC_PUSH(checker->arena, &checker->unit->roots, root);
}

// `m *> p` shows the sort of `m` if that of `p` is known, and the other way if there is no choice.
static void infer_carriers(Checker *checker, const Expr *expr) {
    for (size_t i = 0; i < expr->operands.count; i++)
        infer_carriers(checker, expr->operands.items[i]);
    if (expr->op != EXPR_CARRIES)
        return;
    Term *carrier = expr->operands.items[0]->term;
    Term *carried = expr->operands.items[1]->term;
    const Sort *whole = ivy_sort_of(checker, carrier);
    const Sort *part = ivy_sort_of(checker, carried);
    if (!whole && part && part->parent)
        ivy_unify(checker, expr->span, carrier, ivy_term_of(checker, part->parent));
    else if (!part && whole && whole->variants.count == 1)
        ivy_unify(checker, expr->span, carried, ivy_term_of(checker, whole->variants.items[0]));
    else if (whole && part && !ivy_is_variant_of(part, whole))
        ivy_error(checker, expr->operands.items[1]->span, "`%s` is not a variant of `%s`",
                  part->name, whole->name);
}

// Returns the inferred sort. If there is none, it reports that, unless an earlier error may be the
// cause.
static const Sort *settle(Checker *checker, Term *term, Span span) {
    const Sort *sort = ivy_sort_of(checker, term);
    if (!sort && term_resolve(term)->state == TERM_UNKNOWN && !checker->unit->follows_error) {
        const char *text = span_excerpt(checker->arena, span);
        ivy_error(checker, span, "cannot infer the sort of `%s`", text)->help =
            arena_format(checker->arena, "add an annotation, as in `%s:SORT`", text);
    }
    if (!sort) {
        term_poison(&checker->unifier, term);
        checker->error_count++;
    }
    return sort;
}

static void settle_all(Checker *checker, Expr *expr) {
    for (size_t i = 0; i < expr->operands.count; i++)
        settle_all(checker, expr->operands.items[i]);
    expr->sort = settle(checker, expr->term, expr->span);
}

static Expr *become_symbol(Checker *checker, Expr *expr, const char *name, const Sort *sort) {
    bool compares = *name == '<';
    if (sort->kind == SORT_BOOL || (sort->kind == SORT_ENUMERATED && !compares)) {
        ivy_error(checker, expr->span, "the sort %s has no `%s`", sort->name, name);
        return expr;
    }
    expr->op = EXPR_APPLY;
    expr->symbol = ivy_overload(checker, name, sort, expr->span);
    return expr;
}

static Expr *finish_numeral(Checker *checker, Expr *expr) {
    assert(expr->op == EXPR_NUMERAL);
    const Sort *sort = expr->sort;
    if (!ivy_has_arithmetic(sort))
        return become_symbol(checker, expr, arena_format(checker->arena, "%" PRId64, expr->value),
                             sort);
    expr->op = EXPR_CONSTANT;
    int64_t written = expr->value;
    if (sort->kind == SORT_BITS)
        expr->value &= sort->last;
    else if (sort->kind == SORT_RANGE && expr->value > sort->last)
        expr->value = sort->last;
    else if (expr->value < sort->first)
        expr->value = sort->first;
    if (expr->value != written)
        ivy_warning(checker, expr->span, "%" PRId64 " is outside `%s`, so it %s %" PRId64, written,
                    sort->name, sort->kind == SORT_BITS ? "wraps to" : "is clamped to", expr->value)
            ->help = arena_format(checker->arena, "`%s` goes from %" PRId64 " to %" PRId64,
                                  sort->name, sort->first, sort->last);
    return expr;
}

static Expr *finish_operator(Checker *checker, Expr *expr) {
    Expr **sides = expr->operands.items;
    if (!ivy_has_arithmetic(sides[0]->sort))
        return become_symbol(checker, expr, operator_names[expr->op], sides[0]->sort);
    if (expr->op != EXPR_AT_MOST)
        return expr;
    Expr *left = sides[0];
    sides[0] = sides[1];
    sides[1] = left;
    expr->op = EXPR_LESS;
    return ivy_not(checker->model, ivy_summarise(checker->model, expr));
}

static Expr *finish_carries(Checker *checker, Expr *expr) {
    Expr **sides = expr->operands.items;
    if (!ivy_is_variant_of(sides[1]->sort, sides[0]->sort))
        ivy_error(checker, sides[1]->span, "`%s` is not a variant of `%s`", sides[1]->sort->name,
                  sides[0]->sort->name);
    Expr *widened = ivy_formula_of(checker, EXPR_WIDEN, sides[1], NULL);
    widened->sort = sides[0]->sort;
    sides[1] = ivy_summarise(checker->model, widened);
    expr->op = EXPR_EQUAL;
    return expr;
}

static void reject_temporal_operands(Checker *checker, const Expr *expr) {
    bool joins_formulas = expr->op == EXPR_NOT || expr->op == EXPR_AND || expr->op == EXPR_EXISTS ||
                          expr->op == EXPR_EVENTUALLY || ivy_chooses_truth(expr);
    for (size_t i = 0; i < expr->operands.count && !joins_formulas; i++)
        if (expr->operands.items[i]->is_temporal &&
            expr->operands.items[i]->sort->kind == SORT_BOOL)
            ivy_error(checker, expr->operands.items[i]->span,
                      "a temporal formula inside a term is not supported");
}

static Expr *finish(Checker *checker, Expr *expr) {
    assert(expr->sort);
    const Model *model = checker->model;
    for (size_t i = 0; i < expr->operands.count; i++)
        expr->operands.items[i] = finish(checker, expr->operands.items[i]);
    reject_temporal_operands(checker, expr);
    switch (expr->op) {
    case EXPR_NOT:
        return ivy_not(model, expr->operands.items[0]);
    case EXPR_AND:
        return ivy_and(model, expr->span, expr->operands);
    case EXPR_EXISTS:
        return ivy_exists(model, expr->variable, expr->operands.items[0]);
    case EXPR_NUMERAL:
        return ivy_summarise(model, finish_numeral(checker, expr));
    case EXPR_CARRIES:
        return ivy_summarise(model, finish_carries(checker, expr));
    default:
        if (operator_names[expr->op])
            expr = finish_operator(checker, expr);
        return ivy_summarise(model, expr);
    }
}

void ivy_finish_unit(Checker *checker, Unit *outer) {
    assert(checker->unit && checker->unit != outer);
    Unit *unit = checker->unit;
    for (size_t i = 0; i < unit->roots.count; i++)
        infer_carriers(checker, *unit->roots.items[i]);
    unit->follows_error =
        checker->error_count > unit->error_count || (unit->action && checker->lacks_statements);
    for (size_t i = 0; i < unit->declared.count; i++) {
        Variable *variable = unit->declared.items[i];
        variable->sort = settle(checker, variable->term, variable->span);
    }
    for (size_t i = 0; i < unit->roots.count; i++)
        settle_all(checker, *unit->roots.items[i]);
    bool is_sound = checker->error_count == unit->error_count;
    for (size_t i = 0; i < unit->roots.count && is_sound; i++)
        *unit->roots.items[i] = finish(checker, *unit->roots.items[i]);
    checker->unit = outer;
}
