// An exported action becomes a nest of loops over its parameters. The conditions that it starts
// with are tested on the current state, each as soon as it has its variables, so that the state is
// copied only for a run that is likely to get through.
#include "frontend/ivy/lower/lowerer.h"

enum {
    MAX_LOOPED_LOCAL = 1 << 12 // In values. A local with more waits to be chosen.
};

typedef struct {
    const Action *action;
    Variables looped; // The parameters, and then the locals that guards need.
    Exprs guards;
    Compiled body;
    bool has_open_cells;
} Move;

// Counts from 1, and is 0 for a variable that has no loop.
static size_t loop_depth(const Move *move, const Variable *variable) {
    size_t depth = move->looped.count;
    while (depth > 0 && move->looped.items[depth - 1] != variable)
        depth--;
    return depth;
}

static size_t guard_depth(const Move *move, const Expr *guard) {
    size_t deepest = 0;
    for (size_t i = 0; i < guard->free.count; i++) {
        size_t depth = loop_depth(move, guard->free.items[i]);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

static bool can_guard(const Move *move, const Expr *condition) {
    for (size_t i = 0; i < condition->free.count; i++) {
        const Variable *variable = condition->free.items[i];
        if (loop_depth(move, variable) == 0 && ivy_size(variable->sort) > MAX_LOOPED_LOCAL)
            return false;
    }
    return !condition->may_overrun;
}

static void add_guard(Arena *arena, Move *move, Expr *condition) {
    if (condition->op == EXPR_AND) {
        for (size_t i = 0; i < condition->operands.count; i++)
            add_guard(arena, move, condition->operands.items[i]);
        return;
    }
    for (size_t i = 0; i < condition->free.count; i++)
        if (loop_depth(move, condition->free.items[i]) == 0)
            VEC_PUSH(arena, &move->looped, condition->free.items[i]);
    VEC_PUSH(arena, &move->guards, condition);
}

// Returns the steps that are left.
static Steps take_guards(Arena *arena, Move *move) {
    Steps steps = move->action->body;
    for (; steps.count > 0; steps.items++, steps.count--) {
        const Step *step = steps.items[0];
        Expr *condition = step->kind == STEP_REQUIRE ? step->claim->formula : step->value;
        if ((step->kind == STEP_REQUIRE || step->kind == STEP_ASSUME) && can_guard(move, condition))
            add_guard(arena, move, condition);
        else if (step->kind != STEP_DECLARE)
            break;
    }
    return steps;
}

static IrNode *lower_runs(Lowerer *l, const Move *move) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrNodes arguments = {0};
    for (size_t i = 0; i < move->looped.count; i++) {
        IrVar *var = l->vars[move->looped.items[i]->id];
        ir_append(b, &arguments, ir_get(b, var));
        if (i < move->action->parameters.count)
            ir_append(
                b, &statements,
                ivy_store(l, ivy_address(l, IPL_ARGUMENTS, ir_int(b, (int64_t)i)), ir_get(b, var)));
    }
    IrLabel *done = ir_label_new(b.module, "tried");
    IrNode *offer = ir_call_runtime(b, move->has_open_cells ? &rt_offer_all : &rt_offer,
                                    &ir_unit_type, IR_NO_OPERANDS);
    IrNode *goes_again =
        ir_if(b, ivy_register_is_set(l, IPL_HAS_CHOSEN),
              ir_call_runtime(b, &rt_retry, &ir_bool_type, IR_NO_OPERANDS), ir_bool(b, false));
    ir_append(b, &statements,
              ir_loop(b, IR_OPERANDS(ivy_copy_state(l, move->has_open_cells),
                                     ir_when(b, ivy_call(l, move->body, &arguments), offer),
                                     ir_when(b, ir_not(b, goes_again), ir_break(b, done)))));
    return ir_block(b, done, ir_operands_of(&statements));
}

static IrNode *lower_level(Lowerer *l, const Move *move, size_t depth) {
    Exprs guards = {0};
    for (size_t i = 0; i < move->guards.count; i++)
        if (guard_depth(move, move->guards.items[i]) == depth)
            VEC_PUSH(l->model->arena, &guards, move->guards.items[i]);
    IrNode *test = guards.count == 0 ? ir_bool(l->b, true)
                                     : ivy_lower_formula(l, ivy_and(l->model, l->b.span, guards));
    if (depth == move->looped.count)
        return ir_when(l->b, test, lower_runs(l, move));
    Loop loop = ivy_begin_loop(l, move->looped.items[depth]);
    return ir_when(l->b, test, ivy_end_loop(l, loop, lower_level(l, move, depth + 1)));
}

static bool has_open_symbol(const Model *model) {
    for (size_t i = 0; i < model->stored.count; i++)
        if (model->stored.items[i]->may_be_open)
            return true;
    return false;
}

// The start has no guards, since the cells that it reads may be open.
IrFunction *ivy_lower_move(Lowerer *l, const Action *action) {
    Arena *arena = l->model->arena;
    bool is_start = action == l->model->start;
    Move move = {action, .has_open_cells = is_start || has_open_symbol(l->model)};
    for (size_t i = 0; i < action->parameters.count; i++)
        VEC_PUSH(arena, &move.looped, action->parameters.items[i]);
    Steps steps = is_start ? action->body : take_guards(arena, &move);
    move.body = ivy_lower_action(l, action, is_start ? MODE_STARTING : MODE_ACTING, move.looped,
                                 steps, true);
    Frame outer = ivy_begin_function(l, arena_format(arena, "%s.all", action->name), action->span,
                                     MODE_CHECKING, (Variables){0}, &ir_unit_type);
    ir_count_step(l->b, &l->frame.statements);
    return ivy_end_function(l, outer, lower_level(l, &move, 0)).function;
}
