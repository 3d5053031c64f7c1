// Lowers actions. An action is deterministic code that works on the next state. At a
// nondeterministic choice it asks the host, which runs it again for each answer, and so explores
// every *path*. A failed assumption abandons the path.
#include <assert.h>

#include "frontend/ivy/lower/lowerer.h"

// An assignment to a symbol changes all of its cells simultaneously.

static IrNode *lower_stored_value(Lowerer *l, const Expr *term);
static IrNode *lower_commands(Lowerer *l, Commands commands);

static bool is_variable(const Expr *expr, const Variable *variable) {
    if (expr->op == EXPR_WIDEN)
        expr = expr->operands.items[0];
    return expr->op == EXPR_VARIABLE && expr->variable == variable;
}

// Whether the arguments can reach only cells that go with the same values of the placeholders.
static bool keeps_to_own_cells(const Command *store, Exprs arguments) {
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

// Whether the expression could read a cell that the store has written for other values of the
// placeholders.
static bool reads_elsewhere(Arena *arena, const Command *store, const Expr *expr, Map *seen) {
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

static bool can_be_done_in_place(Arena *arena, const Command *store) {
    Map seen = {0};
    if (store->variables.count == 0)
        return true;
    for (size_t i = 0; i < store->arguments.count; i++)
        if (reads_elsewhere(arena, store, store->arguments.items[i], &seen))
            return false;
    return !store->value || !reads_elsewhere(arena, store, store->value, &seen);
}

static IrNode *lower_target(Lowerer *l, const Command *store) {
    IrNode *cell = ivy_lower_cell(l, store->arguments);
    for (size_t i = 0; i < store->arguments.count; i++)
        if (store->arguments.items[i]->may_overrun || ivy_may_exceed(store->arguments.items[i]))
            return ivy_abandon_if_overrun(l, cell);
    return cell;
}

static int64_t count_changes(const Command *store) {
    int64_t count = 1;
    for (size_t i = 0; i < store->variables.count; i++)
        count *= ivy_size(store->variables.items[i]->sort);
    return count;
}

// A deferred write is a pair of words in the scratch area: the cell and its value.
static IrNode *pair_address(Lowerer *l, const Command *store, IrVar *pair, int64_t part) {
    IrNode *start = ir_binary(l->b, IR_RAW_MUL, ir_get(l->b, pair), ir_int(l->b, 2));
    return ivy_scratch(l, ivy_plus(l, start, part), 2 * count_changes(store));
}

// Writes one cell or, if there is a counter `pairs`, defers the write.
static IrNode *lower_change(Lowerer *l, const Command *store, IrVar *pairs) {
    IrBuilder b = l->b;
    IrNode *cell = lower_target(l, store);
    IrNode *value = store->value ? lower_stored_value(l, store->value) : NULL;
    if (!pairs)
        return ivy_write_cell(l, store->symbol, cell, value);
    return ir_block(
        b, NULL,
        IR_OPERANDS(ivy_store(l, pair_address(l, store, pairs, 0), cell),
                    value ? ivy_store(l, pair_address(l, store, pairs, 1), value) : ir_nothing(b),
                    ir_set(b, pairs, ivy_plus(l, ir_get(b, pairs), 1))));
}

static IrNode *lower_changes(Lowerer *l, const Command *store, size_t bound_count, IrVar *pairs) {
    if (bound_count == store->variables.count)
        return lower_change(l, store, pairs);
    Loop loop = ivy_begin_loop(l, store->variables.items[bound_count]);
    return ivy_end_loop(l, loop, lower_changes(l, store, bound_count + 1, pairs));
}

static IrNode *lower_store(Lowerer *l, const Command *command) {
    assert(command->arguments.count == command->symbol->parameters.count);
    if (can_be_done_in_place(l->model->arena, command))
        return lower_changes(l, command, 0, NULL);
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *pairs = ir_bind_mutable(b, &statements, "pairs", ir_int(b, 0));
    ir_append(b, &statements, lower_changes(l, command, 0, pairs));
    IrVar *pair = ivy_new_counter(l, "pair");
    IrNode *value = command->value ? ivy_load(l, pair_address(l, command, pair, 1)) : NULL;
    IrNode *write =
        ivy_write_cell(l, command->symbol, ivy_load(l, pair_address(l, command, pair, 0)), value);
    ir_append(b, &statements,
              ivy_counted_loop(l, pair, 0, ir_int(b, count_changes(command) - 1), write));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

IrNode *ivy_abandon_path(const Lowerer *l) {
    assert(l->frame.mode != MODE_CHECKING);
    return ir_return(l->b, ir_bool(l->b, false));
}

static IrNode *abandon_unless(const Lowerer *l, IrNode *test) {
    return ir_when(l->b, ir_not(l->b, test), ivy_abandon_path(l));
}

// Lowers a value that is to be stored, and abandons the path if it overruns.
static IrNode *lower_stored_value(Lowerer *l, const Expr *term) {
    IrNode *value = ivy_lower_within_sort(l, term);
    return term->may_overrun || ivy_may_exceed(term) ? ivy_abandon_if_overrun(l, value) : value;
}

static IrNode *lower_test(Lowerer *l, const Expr *formula) {
    IrNode *test = ivy_lower_formula(l, formula);
    return formula->may_overrun ? ivy_abandon_if_overrun(l, test) : test;
}

// Whether the next state, as it is so far, is one that the axioms allow.
static IrNode *lower_standing_axioms(Lowerer *l) {
    Exprs axioms = l->model->standing_axioms;
    return axioms.count > 0 ? lower_test(l, ivy_and(l->model, l->b.span, axioms))
                            : ir_bool(l->b, true);
}

static IrNode *lower_if(Lowerer *l, const Command *command) {
    IrBuilder b = l->b;
    IrNodes parts = {0};
    for (;; command = command->otherwise.items[0]) {
        ir_append(b, &parts, lower_test(l, command->value));
        ir_append(b, &parts, lower_commands(l, command->body));
        if (command->otherwise.count != 1 || command->otherwise.items[0]->kind != COMMAND_IF)
            break;
    }
    ir_append(b, &parts, lower_commands(l, command->otherwise));
    return ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&parts));
}

static IrNode *scratch_word(Lowerer *l, size_t place) {
    return ivy_scratch(l, ir_int(l->b, (int64_t)place), (int64_t)place + 1);
}

// The locals are passed to the host, so that it can tell when an iteration repeats an earlier one.
static void begin_round(Lowerer *l, IrNodes *round, IrVar *entry, Variables locals) {
    IrBuilder b = l->b;
    int64_t count = (int64_t)locals.count;
    l->local_count = count > l->local_count ? count : l->local_count;
    for (size_t i = 0; i < locals.count; i++)
        ir_append(b, round,
                  ivy_store(l, scratch_word(l, i), ir_get(b, l->vars[locals.items[i]->id])));
    IrNode *is_new = ir_call_runtime(b, &rt_states_loop_round, &ir_bool_type,
                                     IR_OPERANDS(ir_get(b, entry), ir_int(b, count)));
    ir_append(b, round, abandon_unless(l, is_new));
}

static IrNode *lower_while(Lowerer *l, const Command *command) {
    IrBuilder b = l->b;
    IrLabel *done = ir_label_new(b.module, "done");
    IrNodes statements = {0};
    IrNodes round = {0};
    IrVar *entry = ir_bind(b, &statements, "entry",
                           ir_call_runtime(b, &rt_states_loop_enter, &ir_int_type, IR_NO_OPERANDS));
    begin_round(l, &round, entry, command->in_scope);
    ir_append(b, &round, lower_commands(l, command->before));
    ir_append(b, &round, ir_when(b, ir_not(b, lower_test(l, command->value)), ir_break(b, done)));
    ir_count_step(b, &round);
    ir_append(b, &round, lower_commands(l, command->body));
    ir_append(b, &statements, ir_loop(b, ir_operands_of(&round)));
    return ir_block(b, done, ir_operands_of(&statements));
}

static Compiled lower_action(Lowerer *l, const Action *action, Mode mode, Variables parameters,
                             Commands commands, bool is_outermost);

// The results come back in the scratch area.
static IrNode *lower_call(Lowerer *l, const Command *command) {
    IrBuilder b = l->b;
    const Action *callee = command->callee;
    Compiled *compiled = &l->actions[l->frame.mode][callee->id];
    if (!compiled->function)
        *compiled = lower_action(l, callee, l->frame.mode, callee->parameters, callee->body, false);
    IrNodes arguments = {0};
    for (size_t i = 0; i < command->arguments.count; i++)
        ir_append(b, &arguments, lower_stored_value(l, command->arguments.items[i]));
    IrNodes statements = {0};
    ir_append(b, &statements, abandon_unless(l, ivy_call(l, *compiled, &arguments)));
    for (size_t i = 0; i < command->variables.count; i++)
        ir_append(
            b, &statements,
            ir_set(b, l->vars[command->variables.items[i]->id], ivy_load(l, scratch_word(l, i))));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static IrNode *lower_command(Lowerer *l, const Command *command) {
    l->b.span = command->span;
    switch (command->kind) {
    case COMMAND_DECLARE:
    case COMMAND_SET:
        return ir_set(l->b, l->vars[command->variables.items[0]->id],
                      command->value ? lower_stored_value(l, command->value)
                                     : ir_int(l->b, OPEN_LOCAL));
    case COMMAND_STORE:
        return lower_store(l, command);
    case COMMAND_ASSUME:
        return abandon_unless(l, lower_test(l, command->value));
    case COMMAND_IF:
        return lower_if(l, command);
    case COMMAND_WHILE:
        return lower_while(l, command);
    case COMMAND_CALL:
        return lower_call(l, command);
    default:
        if (command->kind == COMMAND_REQUIRE && l->frame.assumes_requirements)
            return abandon_unless(l, lower_test(l, command->property->formula));
        IrNode *is_a_state = lower_standing_axioms(l);
        return ir_when(l->b, is_a_state, ivy_lower_property(l, command->property));
    }
}

static IrNode *lower_commands(Lowerer *l, Commands commands) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    for (size_t i = 0; i < commands.count; i++)
        ir_append(b, &statements, lower_command(l, commands.items[i]));
    l->b = b;
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static void bind_locals(Lowerer *l, const Action *action, Variables parameters) {
    IrBuilder b = l->b;
    for (size_t i = 0; i < action->locals.count; i++) {
        const Variable *local = action->locals.items[i];
        IrNode *value = ir_int(b, OPEN_LOCAL);
        for (size_t j = 0; j < parameters.count; j++)
            if (parameters.items[j] == local)
                value = ir_get(b, l->frame.function->params.items[j]);
        l->vars[local->id] = ir_bind_mutable(b, &l->frame.statements, local->name, value);
    }
}

// The compiled function returns false if its path is abandoned. An outermost action is one that the
// host calls. Its caller may have taken over some of its commands and locals.
static Compiled lower_action(Lowerer *l, const Action *action, Mode mode, Variables parameters,
                             Commands commands, bool is_outermost) {
    Frame outer =
        ivy_begin_function(l, action->name, action->span, mode, parameters, &ir_bool_type);
    l->frame.action = action;
    l->frame.assumes_requirements = is_outermost;
    bind_locals(l, action, parameters);
    ir_append(l->b, &l->frame.statements, lower_commands(l, commands));
    for (size_t i = 0; i < action->results.count && !is_outermost; i++)
        ir_append(
            l->b, &l->frame.statements,
            ivy_store(l, scratch_word(l, i), ivy_lower_variable(l, action->results.items[i])));
    return ivy_end_function(l, outer,
                            is_outermost ? lower_standing_axioms(l) : ir_bool(l->b, true));
}

// An exported action becomes a nest of loops over its parameters. Its leading assumptions are
// *guards*: each is tested on the current state as soon as its variables are bound, so that the
// state is copied only for a path that is likely to succeed.

enum {
    // A local with more values than this gets no loop, and is chosen when it is read.
    MAX_LOOPED_LOCAL = 1 << 12
};

typedef struct {
    const Action *action;
    Variables looped; // The parameters, and then the locals that guards need.
    Exprs guards;
    Compiled body;
    bool has_open_cells;
} Export;

// Returns the depth of the variable's loop, from 1, or 0 if it has none.
static size_t loop_depth(const Export *exported, const Variable *variable) {
    size_t depth = exported->looped.count;
    while (depth > 0 && exported->looped.items[depth - 1] != variable)
        depth--;
    return depth;
}

static size_t guard_depth(const Export *exported, const Expr *guard) {
    size_t deepest = 0;
    for (size_t i = 0; i < guard->free.count; i++) {
        size_t depth = loop_depth(exported, guard->free.items[i]);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

static bool can_guard(const Export *exported, const Expr *condition) {
    for (size_t i = 0; i < condition->free.count; i++) {
        const Variable *variable = condition->free.items[i];
        if (loop_depth(exported, variable) == 0 && ivy_size(variable->sort) > MAX_LOOPED_LOCAL)
            return false;
    }
    return !condition->may_overrun;
}

static void add_guard(Arena *arena, Export *exported, Expr *condition) {
    if (condition->op == EXPR_AND) {
        for (size_t i = 0; i < condition->operands.count; i++)
            add_guard(arena, exported, condition->operands.items[i]);
        return;
    }
    for (size_t i = 0; i < condition->free.count; i++)
        if (loop_depth(exported, condition->free.items[i]) == 0)
            VEC_PUSH(arena, &exported->looped, condition->free.items[i]);
    VEC_PUSH(arena, &exported->guards, condition);
}

// Turns the leading assumptions into guards, and returns the remaining commands.
static Commands take_guards(Arena *arena, Export *exported) {
    Commands commands = exported->action->body;
    for (; commands.count > 0; commands.items++, commands.count--) {
        const Command *command = commands.items[0];
        Expr *condition =
            command->kind == COMMAND_REQUIRE ? command->property->formula : command->value;
        if ((command->kind == COMMAND_REQUIRE || command->kind == COMMAND_ASSUME) &&
            can_guard(exported, condition))
            add_guard(arena, exported, condition);
        else if (command->kind != COMMAND_DECLARE)
            break;
    }
    return commands;
}

static IrNode *lower_paths(Lowerer *l, const Export *exported) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrNodes arguments = {0};
    for (size_t i = 0; i < exported->looped.count; i++) {
        IrVar *var = l->vars[exported->looped.items[i]->id];
        ir_append(b, &arguments, ir_get(b, var));
        if (i < exported->action->parameters.count)
            ir_append(b, &statements,
                      ivy_store(l, ivy_address(l, IPL_AREA_ARGUMENTS, ir_int(b, (int64_t)i)),
                                ir_get(b, var)));
    }
    IrLabel *done = ir_label_new(b.module, "tried");
    IrNode *offer =
        ir_call_runtime(b, exported->has_open_cells ? &rt_states_offer_all : &rt_states_offer,
                        &ir_unit_type, IR_NO_OPERANDS);
    IrNode *goes_again = ir_if(b, ivy_register_is_set(l, IPL_HAS_CHOSEN),
                               ir_call_runtime(b, &rt_states_retry, &ir_bool_type, IR_NO_OPERANDS),
                               ir_bool(b, false));
    ir_append(b, &statements,
              ir_loop(b, IR_OPERANDS(ivy_copy_state(l, exported->has_open_cells),
                                     ir_when(b, ivy_call(l, exported->body, &arguments), offer),
                                     ir_when(b, ir_not(b, goes_again), ir_break(b, done)))));
    return ir_block(b, done, ir_operands_of(&statements));
}

static IrNode *lower_level(Lowerer *l, const Export *exported, size_t depth) {
    Exprs guards = {0};
    for (size_t i = 0; i < exported->guards.count; i++)
        if (guard_depth(exported, exported->guards.items[i]) == depth)
            VEC_PUSH(l->model->arena, &guards, exported->guards.items[i]);
    IrNode *test = guards.count == 0 ? ir_bool(l->b, true)
                                     : ivy_lower_formula(l, ivy_and(l->model, l->b.span, guards));
    if (depth == exported->looped.count)
        return ir_when(l->b, test, lower_paths(l, exported));
    Loop loop = ivy_begin_loop(l, exported->looped.items[depth]);
    return ir_when(l->b, test, ivy_end_loop(l, loop, lower_level(l, exported, depth + 1)));
}

static bool has_open_symbol(const Model *model) {
    for (size_t i = 0; i < model->stored.count; i++)
        if (model->stored.items[i]->may_be_open)
            return true;
    return false;
}

// The start has no guards, since the cells that it reads may be open.
IrFunction *ivy_lower_export(Lowerer *l, const Action *action) {
    Arena *arena = l->model->arena;
    bool is_start = action == l->model->start;
    Export exported = {action, .has_open_cells = is_start || has_open_symbol(l->model)};
    for (size_t i = 0; i < action->parameters.count; i++)
        VEC_PUSH(arena, &exported.looped, action->parameters.items[i]);
    Commands commands = is_start ? action->body : take_guards(arena, &exported);
    exported.body = lower_action(l, action, is_start ? MODE_STARTING : MODE_ACTING, exported.looped,
                                 commands, true);
    Frame outer = ivy_begin_function(l, arena_format(arena, "%s.all", action->name), action->span,
                                     MODE_CHECKING, (Variables){0}, &ir_unit_type);
    ir_count_step(l->b, &l->frame.statements);
    return ivy_end_function(l, outer, lower_level(l, &exported, 0)).function;
}
