// An action is straight code that works on the next state. Where it has a choice it asks the host,
// which runs it again for each answer. A local is chosen only when it is first read.
#include "frontend/ivy/lower/lowerer.h"

static IrNode *lower_steps(Lowerer *l, Steps steps);

IrNode *ivy_abandon_run(const Lowerer *l) {
    return ir_return(l->b, ir_bool(l->b, false));
}

static IrNode *abandon_unless(const Lowerer *l, IrNode *test) {
    return ir_when(l->b, ir_not(l->b, test), ivy_abandon_run(l));
}

IrNode *ivy_lower_to_keep(Lowerer *l, const Expr *term) {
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

static IrNode *lower_if(Lowerer *l, const Step *step) {
    IrBuilder b = l->b;
    IrNodes parts = {0};
    for (;; step = step->otherwise.items[0]) {
        ir_append(b, &parts, lower_test(l, step->value));
        ir_append(b, &parts, lower_steps(l, step->body));
        if (step->otherwise.count != 1 || step->otherwise.items[0]->kind != STEP_IF)
            break;
    }
    ir_append(b, &parts, lower_steps(l, step->otherwise));
    return ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&parts));
}

static IrNode *scratch_word(Lowerer *l, size_t place) {
    return ivy_scratch(l, ir_int(l->b, (int64_t)place), (int64_t)place + 1);
}

// The host is shown the locals, so that it can tell when a round is like an earlier one.
static void begin_round(Lowerer *l, IrNodes *round, IrVar *entry, Variables locals) {
    IrBuilder b = l->b;
    int64_t count = (int64_t)locals.count;
    l->local_count = count > l->local_count ? count : l->local_count;
    for (size_t i = 0; i < locals.count; i++)
        ir_append(b, round,
                  ivy_store(l, scratch_word(l, i), ir_get(b, l->vars[locals.items[i]->id])));
    IrNode *is_new = ir_call_runtime(b, &rt_loop_round, &ir_bool_type,
                                     IR_OPERANDS(ir_get(b, entry), ir_int(b, count)));
    ir_append(b, round, abandon_unless(l, is_new));
}

static IrNode *lower_while(Lowerer *l, const Step *step) {
    IrBuilder b = l->b;
    IrLabel *done = ir_label_new(b.module, "done");
    IrNodes statements = {0};
    IrNodes round = {0};
    IrVar *entry = ir_bind(b, &statements, "entry",
                           ir_call_runtime(b, &rt_loop_enter, &ir_int_type, IR_NO_OPERANDS));
    begin_round(l, &round, entry, step->in_sight);
    ir_append(b, &round, lower_steps(l, step->before));
    ir_append(b, &round, ir_when(b, ir_not(b, lower_test(l, step->value)), ir_break(b, done)));
    ir_count_step(b, &round);
    ir_append(b, &round, lower_steps(l, step->body));
    ir_append(b, &statements, ir_loop(b, ir_operands_of(&round)));
    return ir_block(b, done, ir_operands_of(&statements));
}

// The results come back in the scratch area.
static IrNode *lower_call(Lowerer *l, const Step *step) {
    IrBuilder b = l->b;
    const Action *callee = step->callee;
    Compiled *compiled = &l->actions[l->frame.mode][callee->id];
    if (!compiled->function)
        *compiled =
            ivy_lower_action(l, callee, l->frame.mode, callee->parameters, callee->body, false);
    IrNodes arguments = {0};
    for (size_t i = 0; i < step->arguments.count; i++)
        ir_append(b, &arguments, ivy_lower_to_keep(l, step->arguments.items[i]));
    IrNodes statements = {0};
    ir_append(b, &statements, abandon_unless(l, ivy_call(l, *compiled, &arguments)));
    for (size_t i = 0; i < step->variables.count; i++)
        ir_append(
            b, &statements,
            ir_set(b, l->vars[step->variables.items[i]->id], ivy_load(l, scratch_word(l, i))));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static IrNode *lower_step(Lowerer *l, const Step *step) {
    l->b.span = step->span;
    switch (step->kind) {
    case STEP_DECLARE:
    case STEP_SET:
        return ir_set(l->b, l->vars[step->variables.items[0]->id],
                      step->value ? ivy_lower_to_keep(l, step->value) : ir_int(l->b, OPEN_LOCAL));
    case STEP_STORE:
        return ivy_lower_store(l, step);
    case STEP_ASSUME:
        return abandon_unless(l, lower_test(l, step->value));
    case STEP_IF:
        return lower_if(l, step);
    case STEP_WHILE:
        return lower_while(l, step);
    case STEP_CALL:
        return lower_call(l, step);
    default:
        if (step->kind == STEP_REQUIRE && l->frame.assumes_requirements)
            return abandon_unless(l, lower_test(l, step->claim->formula));
        IrNode *is_a_state = lower_standing_axioms(l);
        return ir_when(l->b, is_a_state, ivy_lower_claim(l, step->claim));
    }
}

static IrNode *lower_steps(Lowerer *l, Steps steps) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    for (size_t i = 0; i < steps.count; i++)
        ir_append(b, &statements, lower_step(l, steps.items[i]));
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

Compiled ivy_lower_action(Lowerer *l, const Action *action, Mode mode, Variables parameters,
                          Steps steps, bool is_outermost) {
    Frame outer =
        ivy_begin_function(l, action->name, action->span, mode, parameters, &ir_bool_type);
    l->frame.action = action;
    l->frame.assumes_requirements = is_outermost;
    bind_locals(l, action, parameters);
    ir_append(l->b, &l->frame.statements, lower_steps(l, steps));
    for (size_t i = 0; i < action->results.count && !is_outermost; i++)
        ir_append(
            l->b, &l->frame.statements,
            ivy_store(l, scratch_word(l, i), ivy_lower_variable(l, action->results.items[i])));
    return ivy_end_function(l, outer,
                            is_outermost ? lower_standing_axioms(l) : ir_bool(l->b, true));
}
