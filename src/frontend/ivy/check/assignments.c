// Assignments and calls.
#include <string.h>

#include "frontend/ivy/check/checker.h"
#include "support/number.h"

static void add_step_with_roots(Checker *checker, const Step *draft) {
    Step *step = ivy_add_step(checker, draft->kind, draft->span);
    *step = *draft;
    for (size_t i = 0; i < step->arguments.count; i++)
        ivy_add_root(checker, &step->arguments.items[i]);
    if (step->value)
        ivy_add_root(checker, &step->value);
}

// The call is made once, before the formula that it is in, so it can see none of its variables.
static void reject_logical(Checker *checker, const Expr *expr, size_t first_own) {
    if (expr->op == EXPR_VARIABLE && !expr->variable->is_local && expr->variable->id < first_own)
        ivy_error(checker, expr->span, "an action cannot be called for each value of `%s`",
                  expr->variable->name);
    for (size_t i = 0; i < expr->operands.count; i++)
        reject_logical(checker, expr->operands.items[i], first_own);
}

Variables ivy_check_call(Checker *checker, const Form *form, Action *callee) {
    Variables *implicit = checker->unit->implicit;
    size_t first_own = checker->model->variables.count;
    checker->unit->implicit = NULL;
    Step call = {STEP_CALL, form->span, .callee = callee,
                 .arguments = ivy_check_arguments(checker, form, callee->parameters)};
    checker->unit->implicit = implicit;
    for (size_t i = 0; i < call.arguments.count; i++)
        reject_logical(checker, call.arguments.items[i], first_own);
    for (size_t i = 0; i < callee->results.count; i++)
        VEC_PUSH(
            checker->arena, &call.variables,
            ivy_new_local(checker, (Path){"result", form->span}, callee->results.items[i]->term));
    add_step_with_roots(checker, &call);
    return call.variables;
}

static bool is_placeholder(const Form *form) {
    return form->kind == FORM_NAME && ivy_is_variable_name(form->path.name) &&
           !strchr(form->path.name, '.');
}

// A variable that is a whole argument stands for every value. They stay in sight for the caller.
static Variables bind_placeholders(Checker *checker, const Form *target) {
    Variables placeholders = {0};
    for (size_t i = 0; i < target->operands.count; i++) {
        const Form *argument = target->operands.items[i];
        while (argument->kind == FORM_ANNOTATION)
            argument = argument->operands.items[0];
        if (!is_placeholder(argument) || ivy_find_visible(checker, argument->path.name))
            continue;
        Variable *variable =
            ivy_new_variable(checker, argument->path, term_unknown(&checker->unifier));
        variable->is_ranged_over = true;
        VEC_PUSH(checker->arena, &placeholders, variable);
        VEC_PUSH(checker->arena, &checker->unit->visible, variable);
    }
    return placeholders;
}

static bool is_assignable(Checker *checker, const Expr *place) {
    if (term_resolve(place->term)->state == TERM_ERROR)
        return false;
    if (place->op == EXPR_APPLY && map_get(&checker->definitions, place->symbol)) {
        diagnostic_note(ivy_error(checker, place->span, "`%s` is derived, so it cannot be assigned",
                                  place->symbol->name),
                        place->symbol->span, "it is declared here");
        return false;
    }
    bool is_variable = place->op == EXPR_VARIABLE &&
                       ivy_find_visible(checker, place->variable->name) == place->variable;
    if (place->op != EXPR_APPLY && !is_variable)
        ivy_error(checker, place->span, "this cannot be assigned");
    return place->op == EXPR_APPLY || is_variable;
}

static void note_store(Symbol *symbol, const Step *step) {
    symbol->may_be_open |= !step->value;
    if (!symbol->first_store.source)
        symbol->first_store = step->span;
}

// The value is `source` if that is not NULL, and otherwise `result`.
static void assign(Checker *checker, const Form *target, const Form *source, Expr *result) {
    Step step = {STEP_STORE, target->span, .variables = bind_placeholders(checker, target)};
    const Expr *place = ivy_check_name(checker, target);
    bool is_sound = is_assignable(checker, place);
    if (!source)
        step.value = ivy_coerce(checker, result, place->term);
    else if (source->kind != FORM_ANY)
        step.value = ivy_check_as(checker, source, place->term);
    checker->unit->visible.count -= step.variables.count;
    if (!is_sound)
        return;
    if (place->op == EXPR_VARIABLE) {
        step.kind = STEP_SET;
        place->variable->may_be_open |= !step.value;
        VEC_PUSH(checker->arena, &step.variables, place->variable);
    } else {
        step.symbol = place->symbol;
        step.arguments = place->operands;
        note_store(step.symbol, &step);
    }
    add_step_with_roots(checker, &step);
}

void ivy_check_assignment(Checker *checker, const Order *order) {
    assign(checker, order->targets.items[0], order->value, NULL);
}

void ivy_check_call_statement(Checker *checker, const Order *order) {
    const Form *form = order->value;
    const Item *item = ivy_require(checker, checker->unit->scope, SPACE_ACTION, form->path);
    if (!item)
        return;
    Variables results = ivy_check_call(checker, form, item->action);
    if (order->targets.count > 0 && order->targets.count != results.count) {
        ivy_error(checker, form->span, "`%s` returns %zu value%s, not %zu", item->name,
                  results.count, ipl_plural(results.count), order->targets.count);
        return;
    }
    for (size_t i = 0; i < order->targets.count; i++)
        assign(checker, order->targets.items[i], NULL,
               ivy_use_variable(checker, results.items[i], form->span));
}
