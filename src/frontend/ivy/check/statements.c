// Statements. A call within a formula becomes a step before it, and `*` becomes a local that has
// no value yet.
#include "frontend/ivy/check/checker.h"

Step *ivy_add_step(Checker *checker, StepKind kind, Span span) {
    Step *step = ARENA_NEW(checker->arena, Step);
    *step = (Step){kind, .span = span};
    VEC_PUSH(checker->arena, checker->unit->steps, step);
    return step;
}

static void enlist_local(Checker *checker, Variable *variable) {
    if (ivy_is_variable_name(variable->name))
        ivy_error(checker, variable->span,
                  "`%s` starts with a capital, so it is a logical variable", variable->name)
            ->help = "start the name with a small letter";
    variable->is_local = true;
    VEC_PUSH(checker->arena, &checker->unit->action->locals, variable);
}

Variable *ivy_new_local(Checker *checker, Path name, Term *term) {
    Variable *variable = ivy_new_variable(checker, name, term);
    enlist_local(checker, variable);
    return variable;
}

static void declare(Checker *checker, Variable *local) {
    local->may_be_open = true;
    Step *step = ivy_add_step(checker, STEP_DECLARE, local->span);
    VEC_PUSH(checker->arena, &step->variables, local);
}

static Variables declare_all(Checker *checker, Binders binders) {
    Variables locals = ivy_bind(checker, binders);
    for (size_t i = 0; i < locals.count; i++) {
        enlist_local(checker, locals.items[i]);
        declare(checker, locals.items[i]);
    }
    return locals;
}

static Step *add_test(Checker *checker, StepKind kind, Span span, Expr *condition) {
    Step *step = ivy_add_step(checker, kind, span);
    step->value = condition;
    ivy_add_root(checker, &step->value);
    return step;
}

static void check_claim(Checker *checker, const Order *order) {
    if (order->keyword == TOKEN_ASSUME) {
        add_test(checker, STEP_ASSUME, order->span,
                 ivy_check_closed(checker, order->value, &(Variables){0}));
        return;
    }
    Claim *claim =
        ivy_check_claim(checker, order->keyword, order->span, order->label, order->value);
    claim->roles = IPL_IN_ACTION;
    ivy_add_step(checker, order->keyword == TOKEN_REQUIRE ? STEP_REQUIRE : STEP_CHECK, order->span)
        ->claim = claim;
}

// The formula of a `some` is read several times, each with variables of its own. Whatever one of
// them shows of their sorts holds for all.
static Variables bind_again(Checker *checker, const Form *some, Variables first) {
    Variables variables = ivy_bind(checker, some->binders);
    for (size_t i = 0; i < variables.count && i < first.count; i++)
        ivy_unify(checker, some->span, first.items[i]->term, variables.items[i]->term);
    return variables;
}

static Expr *check_without_calls(Checker *checker, const Form *form, Term *term) {
    Steps *steps = checker->unit->steps;
    checker->unit->steps = NULL;
    Expr *expr = ivy_check_as(checker, form, term);
    checker->unit->steps = steps;
    return expr;
}

static Expr *check_requirement(Checker *checker, const Form *some) {
    return check_without_calls(checker, some->operands.items[0],
                               ivy_term_of(checker, ivy_bool(checker->model)));
}

// No rival meets the requirement and does better than the chosen values, which are in sight.
static Expr *check_optimum(Checker *checker, const Form *some, Variables chosen) {
    Term *measure = term_unknown(&checker->unifier);
    Expr *own = check_without_calls(checker, some->operands.items[1], measure);
    Variables rivals = bind_again(checker, some, chosen);
    Expr *better =
        ivy_check_operator(checker, some->token, some->span,
                           check_without_calls(checker, some->operands.items[1], measure), own);
    Expr *body = ivy_formula_of(checker, EXPR_AND, check_requirement(checker, some), better);
    checker->unit->visible.count -= rivals.count;
    return ivy_formula_of(checker, EXPR_NOT, ivy_quantify(checker, TOKEN_EXISTS, rivals, body),
                          NULL);
}

// `bound` gets the variables of a `some`.
static Expr *check_condition(Checker *checker, const Form *form, Variables *bound) {
    if (form->kind == FORM_ANY) {
        Variable *choice = ivy_new_local(checker, (Path){"choice", form->span},
                                         ivy_term_of(checker, ivy_bool(checker->model)));
        declare(checker, choice);
        return ivy_use_variable(checker, choice, form->span);
    }
    if (form->kind != FORM_SOME)
        return ivy_check_formula(checker, form);
    *bound = ivy_bind(checker, form->binders);
    Expr *body = check_requirement(checker, form);
    checker->unit->visible.count -= bound->count;
    return ivy_quantify(checker, TOKEN_EXISTS, *bound, body);
}

static void choose_some(Checker *checker, const Form *some, Variables bound) {
    Variables chosen = declare_all(checker, some->binders);
    for (size_t i = 0; i < chosen.count; i++)
        ivy_unify(checker, some->span, bound.items[i]->term, chosen.items[i]->term);
    add_test(checker, STEP_ASSUME, some->span, check_requirement(checker, some));
    if (some->operands.count > 1)
        add_test(checker, STEP_ASSUME, some->span, check_optimum(checker, some, chosen));
}

static void check_guarded(Checker *checker, const Order *order, Variables bound, Steps *into) {
    Unit *unit = checker->unit;
    Steps *outer = unit->steps;
    size_t visible_count = unit->visible.count;
    unit->steps = into;
    if (order->value->kind == FORM_SOME)
        choose_some(checker, order->value, bound);
    ivy_check_orders(checker, order->body, into);
    unit->steps = outer;
    unit->visible.count = visible_count;
}

static void check_if(Checker *checker, const Order *order) {
    Variables bound = {0};
    Step *step =
        add_test(checker, STEP_IF, order->span, check_condition(checker, order->value, &bound));
    check_guarded(checker, order, bound, &step->body);
    ivy_check_orders(checker, order->otherwise, &step->otherwise);
}

static void check_while(Checker *checker, const Order *order) {
    Steps *outer = checker->unit->steps;
    Steps before = {0};
    Variables bound = {0};
    Variables in_sight = {0};
    for (size_t i = 0; i < checker->unit->visible.count; i++)
        VEC_PUSH(checker->arena, &in_sight, checker->unit->visible.items[i]);
    ivy_check_orders(checker, order->invariants, &before);
    checker->unit->steps = &before;
    Expr *condition = check_condition(checker, order->value, &bound);
    checker->unit->steps = outer;
    Step *step = add_test(checker, STEP_WHILE, order->span, condition);
    step->before = before;
    step->in_sight = in_sight;
    check_guarded(checker, order, bound, &step->body);
}

// Its first value cannot see it.
static void check_var(Checker *checker, const Order *order) {
    if (!order->value || order->value->kind == FORM_ANY) {
        declare_all(checker, order->binders);
        return;
    }
    Binder binder = order->binders.items[0];
    Term *term = ivy_named_term(checker, checker->unit->scope, binder.sort);
    Step *step =
        add_test(checker, STEP_SET, order->span, ivy_check_as(checker, order->value, term));
    VEC_PUSH(checker->arena, &step->variables, ivy_new_local(checker, binder.name, term));
    VEC_PUSH(checker->arena, &checker->unit->visible, step->variables.items[0]);
}

static void check_order(Checker *checker, const Order *order) {
    switch (order->keyword) {
    case TOKEN_BECOMES:
        ivy_check_assignment(checker, order);
        break;
    case TOKEN_CALL:
        ivy_check_call_statement(checker, order);
        break;
    case TOKEN_IF:
        check_if(checker, order);
        break;
    case TOKEN_WHILE:
        check_while(checker, order);
        break;
    case TOKEN_VAR:
        check_var(checker, order);
        break;
    case TOKEN_LOCAL:
    case TOKEN_OPEN_BRACE:
        declare_all(checker, order->binders);
        ivy_check_orders(checker, order->body, checker->unit->steps);
        checker->unit->visible.count -= order->binders.count;
        break;
    default:
        check_claim(checker, order);
    }
}

void ivy_check_orders(Checker *checker, Orders orders, Steps *into) {
    Unit *unit = checker->unit;
    Steps *outer = unit->steps;
    size_t visible_count = unit->visible.count;
    unit->steps = into;
    for (size_t i = 0; i < orders.count; i++)
        check_order(checker, orders.items[i]);
    unit->steps = outer;
    unit->visible.count = visible_count;
}
