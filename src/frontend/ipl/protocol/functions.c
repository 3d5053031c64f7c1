// The functions that the host calls. They go at the end, so they see every top-level variable, and
// each has a dot in its name, so that no program can call one.
#include <string.h>

#include "frontend/ipl/protocol/steps.h"

static Node *add_function(Program *program, Role role, const char *name, Span span, Node *body) {
    Node *function = node_declaration(program->arena, NODE_FUNCTION,
                                      (Binder){names_intern(program->names, name), .span = span});
    function->traits->role = role;
    VEC_PUSH(program->arena, &function->children, body);
    return add_to_top(program, function);
}

static Node *word(const Program *program, const char *text, Span span) {
    return node_named(program->arena, names_intern(program->names, text), span);
}

// `first` is a statement to go before the `return`, or NULL.
static Node *add_formula(Program *program, const Node *record, const char *purpose, Node *first,
                         Node *value) {
    Node *body = node_new(program->arena, NODE_BLOCK, value->span);
    if (first)
        VEC_PUSH(program->arena, &body->children, first);
    VEC_PUSH(program->arena, &body->children, node_around(program->arena, NODE_RETURN, value));
    const char *name = arena_format(program->arena, "%s.%s.%zu", record->name.name, purpose,
                                    program->top->children.count);
    return add_function(program, ROLE_FORMULA, name, value->span, body);
}

static Node *bind_it(const Program *program, const Node *condition) {
    Node *field = word(program, "this", condition->name.span);
    for (Name rest = condition->name.name; rest;) {
        field = node_around(program->arena, NODE_FIELD, field);
        field->name = (Binder){first_segment(program, rest, &rest), .span = field->span};
    }
    Node *let = node_around(program->arena, NODE_LET, field);
    let->name = word(program, "it", condition->span)->name;
    return let;
}

static void make_condition(Program *program, Node *record, Node *condition) {
    Name field = condition->name.name;
    Node *function = add_formula(program, record, "valid",
                                 field ? bind_it(program, condition) : NULL, child(condition, 0));
    Binder this = word(program, "this", condition->span)->name;
    bool takes_entry = has_role(record, ROLE_GROUP) && (!field || field != record->traits->count);
    this.annotation = takes_entry ? node_around(program->arena, NODE_ENTRY, record) : record;
    VEC_PUSH(program->arena, &function->binders, this);
    function->name.annotation = word(program, "bool", condition->span);
    condition->children.items[0] = function;
}

static void make_formulas(Program *program, Node *record) {
    for (size_t i = 0; i < record->children.count; i++)
        make_condition(program, record, child(record, i));
    for (size_t i = 0; i < record->binders.count; i++) {
        const Binder *field = &record->binders.items[i];
        if (!field->traits->fallback)
            continue;
        field->traits->fallback =
            add_formula(program, record, "default", NULL, field->traits->fallback);
        field->traits->fallback->name.annotation = field->annotation;
    }
}

static void report_no_event(const Program *program, const Node *type) {
    bool is_name = type->kind == NODE_NAME;
    if (is_name && namespace_find(program, &program->messages, &type->name))
        diagnostics_error(program->diagnostics, type->span, "the model picks no fields of `%s`",
                          type->name.name)
            ->help =
            arena_format(program->arena, "declare `message %s { req ... }`", type->name.name);
    else if (is_name && !namespace_find(program, &program->types, &type->name))
        report_undeclared(program, &program->messages, &type->name, "message or action");
    else
        diagnostics_error(program->diagnostics, type->span, "`%s` is no message or action",
                          span_excerpt(program->arena, type->span));
}

// Returns NULL after an error.
static Event *find_event(const Program *program, const Node *handler) {
    Node *type = handler->binders.items[0].annotation;
    const Node *record = namespace_resolve(program, type);
    Event *event = record->traits ? record->traits->event : NULL;
    if (!event)
        report_no_event(program, type);
    else if (event->is_outbound)
        diagnostics_error(program->diagnostics, type->span, "`%s` is outbound, so it never arrives",
                          event->name)
            ->help = "declare it with `message` as well";
    else if (handler->kind == NODE_REJECT && has_role(record, ROLE_ACTION))
        diagnostics_error(program->diagnostics, type->span, "an action has no `reject`")->help =
            "an action that is rejected changes nothing, and sends nothing";
    else
        return event;
    return NULL;
}

static bool has_right_parameters(const Program *program, const Node *handler) {
    size_t count = handler->binders.count;
    if (handler->kind == NODE_RECEIVE
            ? count == 1
            : count == 2 &&
                  namespace_is_primitive(program, handler->binders.items[1].annotation, "string"))
        return true;
    diagnostics_error(
        program->diagnostics, handler->name.span, "%s",
        handler->kind == NODE_RECEIVE
            ? "`receive` takes one parameter: the message or the action"
            : "`reject` takes two parameters: the message, and a string for the reason");
    return false;
}

// With no event, the body is still checked, and the parameter fits everything.
static Node *add_handler(Program *program, const Node *handler, const Event *event,
                         const char *name, Node *body) {
    Node *function =
        add_function(program, ROLE_HANDLER,
                     arena_format(program->arena, "%s.%s.%zu", event ? event->name : "", name,
                                  program->top->children.count),
                     handler->name.span, body);
    for (size_t i = handler->binders.count; i > 0; i--)
        VEC_PUSH(program->arena, &function->binders, handler->binders.items[i - 1]);
    if (!event)
        VEC_LAST(&function->binders).annotation =
            node_new(program->arena, NODE_ERROR, handler->span);
    return function;
}

static void install(const Program *program, Event *event, IplVerdict verdict, Node *function,
                    Span span) {
    if (event && event->handlers[verdict])
        diagnostic_note(diagnostics_error(program->diagnostics, span, "%s has a `%s` already",
                                          event->name, span_excerpt(program->arena, span)),
                        event->handlers[verdict]->name.span, "the first is here");
    else if (event)
        event->handlers[verdict] = function;
}

// A message that lacks a field is no record, so that arm is given only the reason.
static void make_arm(Program *program, const Node *handler, Event *event, const Node *arm) {
    Node *function = add_handler(program, handler, event, "reject", child(arm, 0));
    for (size_t i = 0; i < arm->binders.count; i++) {
        const Binder *name = &arm->binders.items[i];
        IplVerdict verdict = IPL_MISSING_FIELD;
        while (verdict < IPL_VERDICTS && strcmp(name->name, ipl_verdict_name(verdict)) != 0)
            verdict++;
        if (verdict == IPL_VERDICTS)
            diagnostics_error(program->diagnostics, name->span, "there is no arm called `%s`",
                              name->name)
                ->help = "the arms are `missingfield`, `invalidfield` and `invalid`";
        else
            install(program, event, verdict, function, name->span);
        if (verdict == IPL_MISSING_FIELD) {
            function->traits->withheld = handler->binders.items[0].name;
            function->binders.count = 1;
        }
    }
}

static void make_handler(Program *program, const Node *handler) {
    if (!has_right_parameters(program, handler))
        return;
    const Binder *parameters = handler->binders.items;
    if (handler->kind == NODE_REJECT && parameters[0].name == parameters[1].name) {
        report_duplicate(program, &parameters[1], parameters[0].span);
        return;
    }
    Event *event = find_event(program, handler);
    if (handler->kind == NODE_RECEIVE)
        install(program, event, IPL_ACCEPTED,
                add_handler(program, handler, event, "receive", child(handler, 0)),
                handler->name.span);
    for (size_t i = 0; handler->kind == NODE_REJECT && i < handler->children.count; i++)
        make_arm(program, handler, event, child(handler, i));
}

void protocol_make_functions(Program *program) {
    for (size_t i = 0, count = program->top->children.count; i < count; i++) {
        Node *node = child(program->top, i);
        if (node->kind == NODE_RECORD_DECLARATION && !node->is_broken)
            make_formulas(program, node);
        else if ((node->kind == NODE_RECEIVE || node->kind == NODE_REJECT) && !node->is_broken)
            make_handler(program, node);
    }
}
