// Actions as wholes: their signatures, and what they may call.
#include "frontend/ivy/check/checker.h"

Action *ivy_new_action(Checker *checker, Name name, Span span) {
    Action *action = ARENA_NEW(checker->arena, Action);
    *action = (Action){name, span, .id = checker->model->action_count++};
    return action;
}

static Variable *add_formal(Checker *checker, Binder binder) {
    Term *term = ivy_named_term(checker, checker->unit->scope, binder.sort);
    if (!binder.sort.name) {
        ivy_error(checker, binder.name.span, "`%s` needs a sort", binder.name.name)->help =
            arena_format(checker->arena, "write `%s:SORT`", binder.name.name);
        term_poison(&checker->unifier, term);
    }
    Variable *formal = ivy_new_local(checker, binder.name, term);
    VEC_PUSH(checker->arena, &checker->unit->visible, formal);
    return formal;
}

static void reject_twin(Checker *checker, Variables formals, Path name) {
    for (size_t i = 0; i < formals.count; i++)
        if (formals.items[i]->name == name.name)
            ivy_error(checker, name.span, "`%s` is declared twice", name.name);
}

// A result that is named as a parameter is that parameter.
static Variable *add_result(Checker *checker, Binder binder) {
    Variable *result = ivy_find_visible(checker, binder.name.name);
    if (result) {
        ivy_unify(checker, binder.sort.span, result->term,
                  ivy_named_term(checker, checker->unit->scope, binder.sort));
        return result;
    }
    result = add_formal(checker, binder);
    result->may_be_open = true;
    return result;
}

void ivy_sign_action(Checker *checker, Item *item) {
    const Declaration *declaration = item->declaration;
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Action *action = item->action = unit.action = ivy_new_action(checker, item->name, item->span);
    for (size_t i = 0; i < declaration->parameters.count; i++) {
        reject_twin(checker, action->parameters, declaration->parameters.items[i].name);
        VEC_PUSH(checker->arena, &action->parameters,
                 add_formal(checker, declaration->parameters.items[i]));
    }
    for (size_t i = 0; i < declaration->results.count; i++) {
        reject_twin(checker, action->results, declaration->results.items[i].name);
        VEC_PUSH(checker->arena, &action->results,
                 add_result(checker, declaration->results.items[i]));
    }
    ivy_finish_unit(checker, outer);
}

// Each `after init` adds to the one start action.
void ivy_check_action(Checker *checker, const Item *item, Action *action) {
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    unit.action = action;
    for (size_t i = 0; i < action->locals.count && action != checker->model->start; i++)
        VEC_PUSH(checker->arena, &unit.visible, action->locals.items[i]);
    ivy_check_orders(checker, item->declaration->body, &action->body);
    ivy_finish_unit(checker, outer);
    for (size_t i = 0; i < unit.roots.count; i++)
        if ((*unit.roots.items[i])->is_temporal)
            ivy_error(checker, (*unit.roots.items[i])->span, "an action cannot speak of time");
}

typedef struct {
    Checker *checker;
    Stage *stages; // By action.
    bool is_in_start;
} Walk;

static void walk_action(const Walk *walk, const Action *action, Span call);

static void walk_steps(const Walk *walk, Steps steps) {
    for (size_t i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        if (step->callee)
            walk_action(walk, step->callee, step->span);
        if (step->symbol)
            step->symbol->is_initialised |= walk->is_in_start;
        walk_steps(walk, step->before);
        walk_steps(walk, step->body);
        walk_steps(walk, step->otherwise);
    }
}

static void walk_action(const Walk *walk, const Action *action, Span call) {
    Stage *stage = &walk->stages[action->id];
    if (*stage == STAGE_UNDER_WAY)
        ivy_error(walk->checker, call, "a recursive call, as of `%s`, is not supported",
                  action->name);
    if (*stage != STAGE_WAITING)
        return;
    *stage = STAGE_UNDER_WAY;
    walk_steps(walk, action->body);
    *stage = STAGE_DONE;
}

// Rejects recursion, and marks the symbols that the start may store into.
void ivy_check_calls(Checker *checker) {
    const Model *model = checker->model;
    Walk walk = {checker, ARENA_ARRAY(checker->arena, Stage, model->action_count), true};
    walk_action(&walk, model->start, model->start->span);
    walk.is_in_start = false;
    for (size_t i = 0; i < checker->items.count; i++)
        if (checker->items.items[i]->action)
            walk_action(&walk, checker->items.items[i]->action, checker->items.items[i]->span);
}
