// What only a handler or a procedure may do, apart from changing the state: call a procedure, send
// a message and schedule an action. All other code can thus run with no event in hand.
#include "frontend/ipl/check/checker.h"

// Procedures.

// An anonymous function could be kept, and called from anywhere.
bool check_may_call_procedure(const Checker *checker) {
    return check_is_in_handler(checker) && checker->body.open_lambda_count == 0;
}

// For a place where no procedure may be called.
static const char *procedure_call_help(const Checker *checker) {
    const Function *caller = checker->body.function;
    if (!caller)
        return "the top level runs before any event; call it from a `receive`";
    if (check_is_in_handler(checker))
        return "an anonymous function is no part of the handler; use a `for` loop";
    if (caller->is_invariant)
        return "an invariant only reads the state, so it calls only functions";
    if (caller->kind == FUNCTION_FORMULA)
        return "a condition, a reason or a default only works out a value, so it calls only "
               "functions";
    if (caller->mark == MARK_TEST)
        return "a test runs outside any event; move what it needs into a `function`";
    return arena_format(checker->arena,
                        "make `%s` a `procedure` too, or make this call in the handler",
                        caller->symbol.name);
}

bool check_reject_procedure_use(Checker *checker, Identifier name, bool is_called) {
    if (is_called && check_may_call_procedure(checker))
        return false;
    if (is_called)
        diagnostics_error(checker->diagnostics, name.span,
                          "`%s` is a procedure, so only a handler or a procedure can call it",
                          name.name)
            ->help = procedure_call_help(checker);
    else
        diagnostics_error(checker->diagnostics, name.span,
                          "`%s` is a procedure, so it cannot be used as a value", name.name)
            ->help = arena_format(checker->arena, "a handler or a procedure can call it: `%s(...)`",
                                  name.name);
    return true;
}

// `send` and `schedule`.

// The type that an event's name stands for, or NULL. It reports nothing.
static const Declaration *type_named(const Checker *checker, Identifier name) {
    return scope_search(checker->program, checker->file, SPACE_TYPES, name.name).target;
}

static const Event *find_outbound(Checker *checker, const Syntax *send) {
    Program *program = checker->program;
    Identifier name = send->send.event;
    const Event *event = scope_find(program, checker->file, SPACE_OUTBOUND, name);
    if (!check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, send->span, "only a handler can send a message")
            ->help = "send it from a `receive`, a `reject` or a `procedure`";
    if (event || scope_may_lack(program, checker->file, name.name))
        return event;
    if (scope_is_elsewhere(program, checker->file, SPACE_OUTBOUND, name.name))
        scope_report_undeclared(program, checker->file, SPACE_OUTBOUND, name, "outbound message");
    else if (scope_search(program, checker->file, SPACE_MESSAGES, name.name).target)
        diagnostics_error(checker->diagnostics, name.span, "`%s` is not declared outbound",
                          name.name)
            ->help = arena_format(checker->arena,
                                  "pick its fields with `outbound message %s { ... }`", name.name);
    else if (declaration_is(type_named(checker, name), DECLARED_ACTION))
        diagnostics_error(checker->diagnostics, name.span,
                          "`%s` is an action, so it cannot be sent", name.name)
            ->help =
            arena_format(checker->arena, "write `schedule %s { ... } at now()`", name.name);
    else
        scope_report_undeclared(program, checker->file, SPACE_MESSAGES, name, "message");
    return NULL;
}

static void report_no_action(Checker *checker, Identifier name) {
    Program *program = checker->program;
    if (scope_search(program, checker->file, SPACE_MESSAGES, name.name).target) {
        diagnostics_error(checker->diagnostics, name.span,
                          "`%s` is a message, so it cannot be scheduled", name.name)
            ->help = arena_format(checker->arena,
                                  "write `send %s { ... }`; to send it later, schedule an `action` "
                                  "whose handler does that",
                                  name.name);
        return;
    }
    Diagnostic *error =
        type_named(checker, name)
            ? diagnostics_error(checker->diagnostics, name.span, "`%s` is no action", name.name)
            : scope_report_unknown(program, checker->file, SPACE_TYPES, name, "action");
    if (!error)
        return;
    IplSuggestion suggestion = {.typed = name.name};
    for (size_t i = 0; i < program->events.count; i++)
        if (program->events.items[i]->record->kind == DECLARED_ACTION)
            ipl_suggest_consider(&suggestion, program->events.items[i]->name);
    diagnostic_advise(error, suggest_advice(checker->arena, &suggestion, name.span));
    if (!error->help)
        error->help = "only what is declared with `action name { ... }` can be scheduled";
}

// Returns NULL after an error.
static const Event *find_action(Checker *checker, const Syntax *schedule) {
    Identifier name = schedule->send.event;
    if (!check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, schedule->span,
                          "only a handler can schedule an action")
            ->help = "schedule it from a `receive`, a `reject` or a `procedure`";
    const Declaration *record =
        scope_declaration(checker->program, ref_named(checker->arena, checker->file, name));
    if (!declaration_is(record, DECLARED_ACTION)) {
        report_no_action(checker, name);
        return NULL;
    }
    if (type_holds_array(checker->types, type_of(checker->types, record->type)))
        diagnostics_error(checker->diagnostics, name.span,
                          "`%s` holds an array, so it cannot be scheduled", name.name)
            ->help = KEPT_ARRAY_HELP;
    return record->event;
}

Typed *check_send(Checker *checker, const Syntax *send) {
    Typed *block = typed_new(checker->arena, TYPED_BLOCK, NULL, send->span);
    Typed *node = typed_new(checker->arena, TYPED_SEND, NULL, send->span);
    node->send.event = find_outbound(checker, send);
    node->send.message = check_event_content(checker, send, node->send.event, block);
    if (node->send.message)
        VEC_PUSH(checker->arena, &block->items, node);
    return block;
}

Typed *check_schedule(Checker *checker, const Syntax *schedule) {
    Typed *block = typed_new(checker->arena, TYPED_BLOCK, NULL, schedule->span);
    Typed *node = typed_new(checker->arena, TYPED_SCHEDULE, NULL, schedule->span);
    node->schedule.event = find_action(checker, schedule);
    const Typed *action = check_event_content(checker, schedule, node->schedule.event, block);
    for (size_t i = 0; action && i < action->fields.count; i++)
        VEC_PUSH(checker->arena, &node->schedule.values, action->fields.items[i].value);
    node->schedule.time =
        check_expression(checker, schedule->send.time, checker->types->times[IPL_TIMESTAMP]);
    VEC_PUSH(checker->arena, &block->items, node);
    checker->program->reads_clock = true;
    return block;
}
