// Constructors and queries for formulas whose sorts are known. The constructors keep formulas in a
// normal form: no double negation, flat conjunctions, and quantifiers as far in as they can go.
#include "frontend/ivy/model.h"

#include <assert.h>
#include <stdlib.h>

static int compare_variables(const void *left, const void *right) {
    size_t first = (*(Variable *const *)left)->id;
    size_t second = (*(Variable *const *)right)->id;
    return (first > second) - (first < second);
}

static Variables free_variables(Arena *arena, const Expr *expr) {
    if (expr->operands.count == 1 && expr->op != EXPR_EXISTS)
        return expr->operands.items[0]->free;
    Variables all = {0};
    if (expr->op == EXPR_VARIABLE)
        VEC_PUSH(arena, &all, expr->variable);
    for (size_t i = 0; i < expr->operands.count; i++) {
        Variables own = expr->operands.items[i]->free;
        for (size_t j = 0; j < own.count; j++)
            if (expr->op != EXPR_EXISTS || own.items[j] != expr->variable)
                VEC_PUSH(arena, &all, own.items[j]);
    }
    if (all.count < 2)
        return all;
    qsort((void *)all.items, all.count, sizeof *all.items, compare_variables);
    size_t count = 1;
    for (size_t i = 1; i < all.count; i++)
        if (all.items[i] != all.items[count - 1])
            all.items[count++] = all.items[i];
    all.count = count;
    return all;
}

bool ivy_may_exceed(const Expr *term) {
    if (!ivy_is_unbounded(term->sort) || (term->op == EXPR_APPLY && !term->symbol->definition))
        return false;
    // A derived symbol's parameter is whatever it is given.
    return term->op != EXPR_VARIABLE ||
           !(term->variable->is_local || term->variable->is_ranged_over);
}

static bool overruns_itself(const Expr *expr) {
    if (expr->op == EXPR_EXISTS)
        return ivy_is_unbounded(expr->variable->sort);
    if (expr->op == EXPR_APPLY && expr->symbol->definition)
        return expr->symbol->definition->may_overrun;
    for (size_t i = 0; i < expr->operands.count; i++)
        if ((expr->op == EXPR_APPLY || expr->op == EXPR_WIDEN) &&
            ivy_may_exceed(expr->operands.items[i]))
            return true;
    return false;
}

Expr *ivy_summarise(const Model *model, Expr *expr) {
    expr->free = free_variables(model->arena, expr);
    expr->is_temporal = expr->op == EXPR_EVENTUALLY;
    expr->may_overrun = overruns_itself(expr);
    for (size_t i = 0; i < expr->operands.count; i++) {
        const Expr *operand = expr->operands.items[i];
        expr->is_temporal |= operand->is_temporal;
        expr->may_overrun |= operand->may_overrun;
    }
    return expr;
}

static Expr *new_formula(const Model *model, ExprOp op, Span span) {
    Expr *formula = ARENA_NEW(model->arena, Expr);
    *formula = (Expr){op, span, .sort = ivy_bool(model)};
    return formula;
}

Expr *ivy_not(const Model *model, Expr *formula) {
    assert(formula->sort->kind == SORT_BOOL);
    if (formula->op == EXPR_NOT)
        return formula->operands.items[0];
    Expr *negation = new_formula(model, EXPR_NOT, formula->span);
    VEC_PUSH(model->arena, &negation->operands, formula);
    return ivy_summarise(model, negation);
}

// A long conjunction is not flattened, since building it one link at a time would take quadratic
// time.
static bool is_worth_flattening(const Expr *part) {
    enum {
        MAX_COPIED = 64
    };
    return part->op == EXPR_AND && part->operands.count <= MAX_COPIED;
}

Expr *ivy_and(const Model *model, Span span, Exprs parts) {
    assert(parts.count > 0);
    if (parts.count == 1)
        return parts.items[0];
    Expr *all = new_formula(model, EXPR_AND, span);
    for (size_t i = 0; i < parts.count; i++) {
        Expr *part = parts.items[i];
        Exprs pieces = is_worth_flattening(part) ? part->operands : (Exprs){&part, 1, 1};
        for (size_t j = 0; j < pieces.count; j++)
            VEC_PUSH(model->arena, &all->operands, pieces.items[j]);
    }
    return ivy_summarise(model, all);
}

static bool has_free(const Expr *expr, const Variable *variable) {
    for (size_t i = expr->free.count; i > 0 && expr->free.items[i - 1]->id >= variable->id; i--)
        if (expr->free.items[i - 1] == variable)
            return true;
    return false;
}

static Expr *plain_exists(const Model *model, Variable *variable, Expr *body) {
    Expr *formula = new_formula(model, EXPR_EXISTS, body->span);
    formula->variable = variable;
    VEC_PUSH(model->arena, &formula->operands, body);
    return ivy_summarise(model, formula);
}

// Moves the conjuncts that do not use the variable out of the quantifier. One that may overrun
// stays inside, after the conjuncts that may be guarding it.
static Expr *exists_in_conjunction(const Model *model, Variable *variable, const Expr *body) {
    Exprs outside = {0};
    Exprs inside = {0};
    for (size_t i = 0; i < body->operands.count; i++) {
        Expr *part = body->operands.items[i];
        bool stays = has_free(part, variable) || (part->may_overrun && inside.count > 0);
        VEC_PUSH(model->arena, stays ? &inside : &outside, part);
    }
    VEC_PUSH(model->arena, &outside,
             inside.count == 1 ? ivy_exists(model, variable, inside.items[0])
                               : plain_exists(model, variable, ivy_and(model, body->span, inside)));
    return ivy_and(model, body->span, outside);
}

Expr *ivy_exists(const Model *model, Variable *variable, Expr *body) {
    assert(variable->sort && body->sort->kind == SORT_BOOL);
    if (!has_free(body, variable))
        return body;
    if (body->op == EXPR_AND)
        return exists_in_conjunction(model, variable, body);
    const Expr *denied = body->op == EXPR_NOT ? body->operands.items[0] : NULL;
    if (!denied || denied->op != EXPR_AND)
        return plain_exists(model, variable, body);
    Exprs parts = {0};
    for (size_t i = 0; i < denied->operands.count; i++)
        VEC_PUSH(
            model->arena, &parts,
            ivy_not(model, ivy_exists(model, variable, ivy_not(model, denied->operands.items[i]))));
    return ivy_not(model, ivy_and(model, body->span, parts));
}

static bool is_use_of(const Expr *term, const Variable *variable) {
    return term->op == EXPR_VARIABLE && term->variable == variable;
}

// Whether the term is sure to be from 0 to `most`, whatever the variable is.
static bool is_limit_for(const Expr *term, const Variable *variable, int64_t most) {
    if (term->op == EXPR_CONSTANT)
        return term->value <= most;
    return !has_free(term, variable) && !ivy_may_exceed(term) && !term->may_overrun;
}

typedef struct {
    bool has_floor;
    bool has_ceiling;
} Limits;

static void find_limits(const Expr *formula, const Variable *variable, Limits *limits) {
    for (size_t i = 0; formula->op == EXPR_AND && i < formula->operands.count; i++)
        find_limits(formula->operands.items[i], variable, limits);
    bool is_negated = formula->op == EXPR_NOT;
    const Expr *atom = is_negated ? formula->operands.items[0] : formula;
    if (atom->op != EXPR_LESS && (atom->op != EXPR_EQUAL || is_negated))
        return;
    for (size_t side = 0; side < 2; side++) {
        const Expr *other = atom->operands.items[1 - side];
        bool is_ceiling = atom->op == EXPR_EQUAL || (side == 0) != is_negated;
        bool is_strict = atom->op == EXPR_LESS && !is_negated;
        if (!is_use_of(atom->operands.items[side], variable))
            continue;
        limits->has_ceiling |=
            is_ceiling && is_limit_for(other, variable, variable->sort->last + is_strict);
        limits->has_floor |=
            (atom->op == EXPR_EQUAL || !is_ceiling) && is_limit_for(other, variable, INT64_MAX);
    }
}

bool ivy_is_unbounded_exists(const Expr *formula) {
    if (formula->op != EXPR_EXISTS || !ivy_is_unbounded(formula->variable->sort))
        return false;
    Limits limits = {.has_floor = formula->variable->sort->kind == SORT_NAT};
    find_limits(formula->operands.items[0], formula->variable, &limits);
    return !limits.has_floor || !limits.has_ceiling;
}

bool ivy_only_indexes(const Expr *expr, const Variable *variable) {
    const Symbol *symbol = expr->op == EXPR_APPLY ? expr->symbol : NULL;
    bool does = !is_use_of(expr, variable);
    for (size_t i = 0; i < expr->operands.count && does; i++) {
        const Expr *operand = expr->operands.items[i];
        if (symbol && is_use_of(operand, variable))
            does = !symbol->definition ||
                   ivy_only_indexes(symbol->definition, symbol->parameters.items[i]);
        else if (has_free(operand, variable))
            does = ivy_only_indexes(operand, variable);
    }
    return does;
}

IrOp ivy_operation(const Expr *term) {
    assert(term->operands.count == 2 && ivy_has_arithmetic(term->sort));
    static const IrOp operations[][2] = {[EXPR_ADD] = {IR_RAW_ADD, IR_ADD},
                                         [EXPR_SUBTRACT] = {IR_RAW_SUB, IR_SUBTRACT},
                                         [EXPR_MULTIPLY] = {IR_RAW_MUL, IR_MULTIPLY},
                                         [EXPR_DIVIDE] = {IR_DIVIDE, IR_DIVIDE}};
    return operations[term->op][ivy_is_unbounded(term->sort)];
}

bool ivy_reads(Arena *arena, const Expr *expr, const Symbol *symbol, Map *seen) {
    if (expr->op == EXPR_APPLY && expr->symbol == symbol)
        return true;
    if (expr->op == EXPR_APPLY && expr->symbol->definition && set_add(arena, seen, expr->symbol) &&
        ivy_reads(arena, expr->symbol->definition, symbol, seen))
        return true;
    for (size_t i = 0; i < expr->operands.count; i++)
        if (ivy_reads(arena, expr->operands.items[i], symbol, seen))
            return true;
    return false;
}
