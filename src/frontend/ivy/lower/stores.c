// An assignment to a symbol, which changes all of its cells at once.
#include "frontend/ivy/lower/lowerer.h"

static bool is_variable(const Expr *expr, const Variable *variable) {
    if (expr->op == EXPR_WIDEN)
        expr = expr->operands.items[0];
    return expr->op == EXPR_VARIABLE && expr->variable == variable;
}

// Whether the arguments can reach only cells that go with the same values of the placeholders.
static bool keeps_to_own_cells(const Step *store, Exprs arguments) {
    for (size_t i = 0; i < store->variables.count; i++) {
        const Variable *placeholder = store->variables.items[i];
        size_t place = 0;
        while (!is_variable(store->arguments.items[place], placeholder))
            place++;
        if (!is_variable(arguments.items[place], placeholder))
            return false;
    }
    return true;
}

// Whether it could read what the store has written for other values of the placeholders.
static bool reads_elsewhere(Arena *arena, const Step *store, const Expr *expr, Map *seen) {
    if (expr->op == EXPR_APPLY && expr->symbol == store->symbol &&
        !keeps_to_own_cells(store, expr->operands))
        return true;
    if (expr->op == EXPR_APPLY && expr->symbol->definition &&
        ivy_reads(arena, expr->symbol->definition, store->symbol, seen))
        return true;
    for (size_t i = 0; i < expr->operands.count; i++)
        if (reads_elsewhere(arena, store, expr->operands.items[i], seen))
            return true;
    return false;
}

static bool can_be_done_in_place(Arena *arena, const Step *store) {
    Map seen = {0};
    if (store->variables.count == 0)
        return true;
    for (size_t i = 0; i < store->arguments.count; i++)
        if (reads_elsewhere(arena, store, store->arguments.items[i], &seen))
            return false;
    return !store->value || !reads_elsewhere(arena, store, store->value, &seen);
}

static IrNode *lower_target(Lowerer *l, const Step *store) {
    IrNode *cell = ivy_lower_cell(l, store->arguments);
    for (size_t i = 0; i < store->arguments.count; i++)
        if (store->arguments.items[i]->may_overrun || ivy_may_exceed(store->arguments.items[i]))
            return ivy_abandon_if_overrun(l, cell);
    return cell;
}

static int64_t count_changes(const Step *store) {
    int64_t count = 1;
    for (size_t i = 0; i < store->variables.count; i++)
        count *= ivy_size(store->variables.items[i]->sort);
    return count;
}

// A change that has to wait is a pair of words in the scratch area: the cell and its value.
static IrNode *pair_address(Lowerer *l, const Step *store, IrVar *pair, int64_t part) {
    IrNode *start = ir_binary(l->b, IR_RAW_MUL, ir_get(l->b, pair), ir_int(l->b, 2));
    return ivy_scratch(l, ivy_plus(l, start, part), 2 * count_changes(store));
}

// With a count of `pairs`, it only lists the change.
static IrNode *lower_change(Lowerer *l, const Step *store, IrVar *pairs) {
    IrBuilder b = l->b;
    IrNode *cell = lower_target(l, store);
    IrNode *value = store->value ? ivy_lower_to_keep(l, store->value) : NULL;
    if (!pairs)
        return ivy_write_cell(l, store->symbol, cell, value);
    return ir_block(
        b, NULL,
        IR_OPERANDS(ivy_store(l, pair_address(l, store, pairs, 0), cell),
                    value ? ivy_store(l, pair_address(l, store, pairs, 1), value) : ir_nothing(b),
                    ir_set(b, pairs, ivy_plus(l, ir_get(b, pairs), 1))));
}

static IrNode *lower_changes(Lowerer *l, const Step *store, size_t bound_count, IrVar *pairs) {
    if (bound_count == store->variables.count)
        return lower_change(l, store, pairs);
    Loop loop = ivy_begin_loop(l, store->variables.items[bound_count]);
    return ivy_end_loop(l, loop, lower_changes(l, store, bound_count + 1, pairs));
}

IrNode *ivy_lower_store(Lowerer *l, const Step *step) {
    if (can_be_done_in_place(l->model->arena, step))
        return lower_changes(l, step, 0, NULL);
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *pairs = ir_bind_mutable(b, &statements, "pairs", ir_int(b, 0));
    ir_append(b, &statements, lower_changes(l, step, 0, pairs));
    IrVar *pair = ivy_new_counter(l, "pair");
    IrNode *value = step->value ? ivy_load(l, pair_address(l, step, pair, 1)) : NULL;
    IrNode *write =
        ivy_write_cell(l, step->symbol, ivy_load(l, pair_address(l, step, pair, 0)), value);
    ir_append(b, &statements, ivy_count(l, pair, 0, ir_int(b, count_changes(step) - 1), write));
    return ir_block(b, NULL, ir_operands_of(&statements));
}
