// Checks actions, and turns their statements into commands. A call within a formula becomes a
// command before it, and `*` becomes a local with an arbitrary value.
#include <assert.h>
#include <string.h>

#include "frontend/ivy/check/checker.h"
#include "support/number.h"

static void check_statements(Checker *checker, Statements statements, Commands *into);
static void check_assignment(Checker *checker, const Statement *statement);
static void check_call_statement(Checker *checker, const Statement *statement);

static Command *add_command(Checker *checker, CommandKind kind, Span span) {
    assert(checker->unit->commands);
    Command *command = ARENA_NEW(checker->arena, Command);
    *command = (Command){kind, .span = span};
    VEC_PUSH(checker->arena, checker->unit->commands, command);
    return command;
}

static void enlist_local(Checker *checker, Variable *variable) {
    assert(checker->unit->action);
    if (ivy_is_variable_name(variable->name))
        ivy_error(checker, variable->span,
                  "`%s` starts with a capital, so it is a logical variable", variable->name)
            ->help = "start the name with a small letter";
    variable->is_local = true;
    VEC_PUSH(checker->arena, &checker->unit->action->locals, variable);
}

static Variable *new_local(Checker *checker, Path name, Term *term) {
    Variable *variable = ivy_new_variable(checker, name, term);
    enlist_local(checker, variable);
    return variable;
}

static void declare(Checker *checker, Variable *local) {
    local->may_be_open = true;
    Command *command = add_command(checker, COMMAND_DECLARE, local->span);
    VEC_PUSH(checker->arena, &command->variables, local);
}

static Variables declare_all(Checker *checker, Binders binders) {
    Variables locals = ivy_bind(checker, binders);
    for (size_t i = 0; i < locals.count; i++) {
        enlist_local(checker, locals.items[i]);
        declare(checker, locals.items[i]);
    }
    return locals;
}

static Command *add_test(Checker *checker, CommandKind kind, Span span, Expr *condition) {
    Command *command = add_command(checker, kind, span);
    command->value = condition;
    ivy_add_root(checker, &command->value);
    return command;
}

static void check_assertion(Checker *checker, const Statement *statement) {
    if (statement->keyword == TOKEN_ASSUME) {
        add_test(checker, COMMAND_ASSUME, statement->span,
                 ivy_check_closed(checker, statement->value, &(Variables){0}));
        return;
    }
    Property *property = ivy_check_property(checker, statement->keyword, statement->span,
                                            statement->label, statement->value);
    property->flags = IPL_PROPERTY_IN_ACTION;
    add_command(checker, statement->keyword == TOKEN_REQUIRE ? COMMAND_REQUIRE : COMMAND_CHECK,
                statement->span)
        ->property = property;
}

// The formula of a `some` is checked several times, each time with new variables. Their sorts are
// unified, so that what one copy infers holds for all.
static Variables bind_again(Checker *checker, const Form *some, Variables first) {
    Variables variables = ivy_bind(checker, some->binders);
    for (size_t i = 0; i < variables.count && i < first.count; i++)
        ivy_unify(checker, some->span, first.items[i]->term, variables.items[i]->term);
    return variables;
}

static Expr *check_without_calls(Checker *checker, const Form *form, Term *term) {
    Commands *commands = checker->unit->commands;
    checker->unit->commands = NULL;
    Expr *expr = ivy_check_as(checker, form, term);
    checker->unit->commands = commands;
    return expr;
}

static Expr *check_requirement(Checker *checker, const Form *some) {
    return check_without_calls(checker, some->operands.items[0],
                               ivy_term_of(checker, ivy_bool(checker->model)));
}

// Builds the condition for `minimizing` or `maximizing`: no other values satisfy the formula and
// have a better measure than the chosen ones.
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
        Variable *choice = new_local(checker, (Path){"choice", form->span},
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
    add_test(checker, COMMAND_ASSUME, some->span, check_requirement(checker, some));
    if (some->operands.count > 1)
        add_test(checker, COMMAND_ASSUME, some->span, check_optimum(checker, some, chosen));
}

static void check_guarded(Checker *checker, const Statement *statement, Variables bound,
                          Commands *into) {
    Unit *unit = checker->unit;
    Commands *outer = unit->commands;
    size_t visible_count = unit->visible.count;
    unit->commands = into;
    if (statement->value->kind == FORM_SOME)
        choose_some(checker, statement->value, bound);
    check_statements(checker, statement->body, into);
    unit->commands = outer;
    unit->visible.count = visible_count;
}

static void check_if(Checker *checker, const Statement *statement) {
    Variables bound = {0};
    Command *command = add_test(checker, COMMAND_IF, statement->span,
                                check_condition(checker, statement->value, &bound));
    check_guarded(checker, statement, bound, &command->body);
    check_statements(checker, statement->otherwise, &command->otherwise);
}

static void check_while(Checker *checker, const Statement *statement) {
    Commands *outer = checker->unit->commands;
    Commands before = {0};
    Variables bound = {0};
    Variables in_scope = {0};
    for (size_t i = 0; i < checker->unit->visible.count; i++)
        VEC_PUSH(checker->arena, &in_scope, checker->unit->visible.items[i]);
    check_statements(checker, statement->invariants, &before);
    checker->unit->commands = &before;
    Expr *condition = check_condition(checker, statement->value, &bound);
    checker->unit->commands = outer;
    Command *command = add_test(checker, COMMAND_WHILE, statement->span, condition);
    command->before = before;
    command->in_scope = in_scope;
    check_guarded(checker, statement, bound, &command->body);
}

// The variable is not in scope in its own initialiser.
static void check_var(Checker *checker, const Statement *statement) {
    if (!statement->value || statement->value->kind == FORM_ANY) {
        declare_all(checker, statement->binders);
        return;
    }
    Binder binder = statement->binders.items[0];
    Term *term = ivy_named_term(checker, checker->unit->scope, binder.sort);
    Command *command = add_test(checker, COMMAND_SET, statement->span,
                                ivy_check_as(checker, statement->value, term));
    VEC_PUSH(checker->arena, &command->variables, new_local(checker, binder.name, term));
    VEC_PUSH(checker->arena, &checker->unit->visible, command->variables.items[0]);
}

static void check_statement(Checker *checker, const Statement *statement) {
    switch (statement->keyword) {
    case TOKEN_BECOMES:
        check_assignment(checker, statement);
        break;
    case TOKEN_CALL:
        check_call_statement(checker, statement);
        break;
    case TOKEN_IF:
        check_if(checker, statement);
        break;
    case TOKEN_WHILE:
        check_while(checker, statement);
        break;
    case TOKEN_VAR:
        check_var(checker, statement);
        break;
    case TOKEN_LOCAL:
    case TOKEN_OPEN_BRACE:
        declare_all(checker, statement->binders);
        check_statements(checker, statement->body, checker->unit->commands);
        checker->unit->visible.count -= statement->binders.count;
        break;
    default:
        check_assertion(checker, statement);
    }
}

static void check_statements(Checker *checker, Statements statements, Commands *into) {
    Unit *unit = checker->unit;
    Commands *outer = unit->commands;
    size_t visible_count = unit->visible.count;
    unit->commands = into;
    for (size_t i = 0; i < statements.count; i++)
        check_statement(checker, statements.items[i]);
    unit->commands = outer;
    unit->visible.count = visible_count;
}

// Assignments and calls.

static void add_command_with_roots(Checker *checker, const Command *draft) {
    Command *command = add_command(checker, draft->kind, draft->span);
    *command = *draft;
    for (size_t i = 0; i < command->arguments.count; i++)
        ivy_add_root(checker, &command->arguments.items[i]);
    if (command->value)
        ivy_add_root(checker, &command->value);
}

// A call is hoisted out of its formula, so its arguments cannot use that formula's logical
// variables.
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
    Command call = {COMMAND_CALL, form->span, .callee = callee,
                    .arguments = ivy_check_arguments(checker, form, callee->parameters)};
    checker->unit->implicit = implicit;
    for (size_t i = 0; i < call.arguments.count; i++)
        reject_logical(checker, call.arguments.items[i], first_own);
    for (size_t i = 0; i < callee->results.count; i++)
        VEC_PUSH(checker->arena, &call.variables,
                 new_local(checker, (Path){"result", form->span}, callee->results.items[i]->term));
    add_command_with_roots(checker, &call);
    return call.variables;
}

static bool is_placeholder(const Form *form) {
    return form->kind == FORM_NAME && ivy_is_variable_name(form->path.name) &&
           !strchr(form->path.name, '.');
}

// In `p(X, a) := ...`, X is a placeholder that stands for every value. The caller takes the
// placeholders out of scope.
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

static void note_store(Symbol *symbol, const Command *command) {
    symbol->may_be_open |= !command->value;
    if (!symbol->first_store.source)
        symbol->first_store = command->span;
}

// The value is `source` if that is not NULL, and otherwise `result`.
static void assign(Checker *checker, const Form *target, const Form *source, Expr *result) {
    Command command = {COMMAND_STORE, target->span,
                       .variables = bind_placeholders(checker, target)};
    const Expr *place = ivy_check_name(checker, target);
    bool is_sound = is_assignable(checker, place);
    if (!source)
        command.value = ivy_coerce(checker, result, place->term);
    else if (source->kind != FORM_ANY)
        command.value = ivy_check_as(checker, source, place->term);
    checker->unit->visible.count -= command.variables.count;
    if (!is_sound)
        return;
    if (place->op == EXPR_VARIABLE) {
        command.kind = COMMAND_SET;
        place->variable->may_be_open |= !command.value;
        VEC_PUSH(checker->arena, &command.variables, place->variable);
    } else {
        command.symbol = place->symbol;
        command.arguments = place->operands;
        note_store(command.symbol, &command);
    }
    add_command_with_roots(checker, &command);
}

static void check_assignment(Checker *checker, const Statement *statement) {
    assert(statement->targets.count == 1);
    assign(checker, statement->targets.items[0], statement->value, NULL);
}

static void check_call_statement(Checker *checker, const Statement *statement) {
    const Form *form = statement->value;
    const Item *item = ivy_require(checker, checker->unit->scope, SPACE_ACTION, form->path);
    if (!item)
        return;
    Variables results = ivy_check_call(checker, form, item->action);
    if (statement->targets.count > 0 && statement->targets.count != results.count) {
        ivy_error(checker, form->span, "`%s` returns %zu value%s, not %zu", item->name,
                  results.count, ipl_plural(results.count), statement->targets.count);
        return;
    }
    for (size_t i = 0; i < statement->targets.count; i++)
        assign(checker, statement->targets.items[i], NULL,
               ivy_use_variable(checker, results.items[i], form->span));
}

// Whole actions: their signatures, their bodies and their call graph.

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
    Variable *formal = new_local(checker, binder.name, term);
    VEC_PUSH(checker->arena, &checker->unit->visible, formal);
    return formal;
}

static void reject_duplicate(Checker *checker, Variables formals, Path name) {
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

void ivy_check_action_signature(Checker *checker, Item *item) {
    const Declaration *declaration = item->declaration;
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Action *action = item->action = unit.action = ivy_new_action(checker, item->name, item->span);
    for (size_t i = 0; i < declaration->parameters.count; i++) {
        reject_duplicate(checker, action->parameters, declaration->parameters.items[i].name);
        VEC_PUSH(checker->arena, &action->parameters,
                 add_formal(checker, declaration->parameters.items[i]));
    }
    for (size_t i = 0; i < declaration->results.count; i++) {
        reject_duplicate(checker, action->results, declaration->results.items[i].name);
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
    check_statements(checker, item->declaration->body, &action->body);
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

static void walk_commands(const Walk *walk, Commands commands) {
    for (size_t i = 0; i < commands.count; i++) {
        const Command *command = commands.items[i];
        if (command->callee)
            walk_action(walk, command->callee, command->span);
        if (command->symbol)
            command->symbol->is_initialised |= walk->is_in_start;
        walk_commands(walk, command->before);
        walk_commands(walk, command->body);
        walk_commands(walk, command->otherwise);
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
    walk_commands(walk, action->body);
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
