// Hooks are the functions that an event calls: its conditions and their reasons, its defaults and
// its handlers. They are in no scope, so a program cannot call one.
#include <assert.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/ipl/protocol/protocol.h"

static void add_hook(Program *program, Function *hook, const char *owner, const char *purpose) {
    hook->shown_name = names_format(program->names, "%s.%s", owner, purpose);
    hook->symbol.name =
        names_format(program->names, "%s.%zu", hook->shown_name, program->hooks.count);
    VEC_PUSH(program->arena, &program->hooks, hook);
}

static void add_condition_hook(Program *program, const Declaration *record,
                               const Condition *condition, Function *hook, Parameter this) {
    bool is_test = hook == condition->test;
    VEC_PUSH(program->arena, &hook->parameters, this);
    hook->condition = condition;
    hook->result = ref_named(program->arena, NULL,
                             (Identifier){is_test ? "bool" : "string", condition->keyword});
    add_hook(program, hook, record->name.name, is_test ? "valid" : "because");
}

// A condition on a group's count is about the whole list, and any other about each entry.
static void add_condition(Program *program, Declaration *record, const Condition *condition) {
    Name subject = condition->subject.name;
    Parameter this = {{names_intern(program->names, "this"), condition->keyword}, &record->self};
    if (record->kind == DECLARED_GROUP && (!subject || subject != record->count)) {
        this.type = ref_new(program->arena, REF_ENTRY, condition->keyword);
        this.type->declaration = record;
    }
    add_condition_hook(program, record, condition, condition->test, this);
    if (condition->reason)
        add_condition_hook(program, record, condition, condition->reason, this);
}

static void add_formulas(Program *program, Declaration *record) {
    for (size_t i = 0; i < record->conditions.count; i++)
        add_condition(program, record, &record->conditions.items[i]);
    for (size_t i = 0; i < record->members.count; i++) {
        const Member *field = record->members.items[i];
        if (!field->fallback)
            continue;
        field->fallback->result = field->annotation;
        add_hook(program, field->fallback, record->name.name, "default");
    }
}

static void report_no_event(const Program *program, File *file, const TypeRef *type) {
    Identifier name = {type->kind == REF_NAME ? type->name.path : NULL, type->span};
    if (name.name && scope_may_lack(program, file, name.name))
        return;
    bool is_unknown = name.name && !scope_search(program, file, SPACE_TYPES, name.name).target;
    if (is_unknown && scope_is_elsewhere(program, file, SPACE_TYPES, name.name))
        scope_report_undeclared(program, file, SPACE_TYPES, name, "message or action");
    else if (name.name && scope_search(program, file, SPACE_MESSAGES, name.name).target)
        diagnostics_error(program->diagnostics, name.span, "the model picks no fields of `%s`",
                          name.name)
            ->help = arena_format(program->arena, "declare `message %s { req ... }`", name.name);
    else if (is_unknown)
        scope_report_undeclared(program, file, SPACE_MESSAGES, name, "message or action");
    else
        diagnostics_error(program->diagnostics, name.span, "`%s` is no message or action",
                          span_excerpt(program->arena, name.span));
}

// Returns NULL after an error.
static Event *find_event(Program *program, const Item *handler, const TypeSyntax *syntax) {
    TypeRef *type = ref_of_syntax(program->arena, handler->file, syntax);
    const Declaration *record = scope_declaration(program, type);
    Site *site = index_site(program, type->span);
    if (site)
        site->wants_event = true;
    if (!record || !record->event)
        report_no_event(program, handler->file, type);
    else if (record->is_outbound)
        diagnostics_error(program->diagnostics, type->span, "`%s` is outbound, so it never arrives",
                          record->event->name)
            ->help = "declare it with `message` as well";
    else if (handler->syntax->kind == SYNTAX_REJECT && record->kind == DECLARED_ACTION)
        diagnostics_error(program->diagnostics, type->span, "an action has no `reject`")->help =
            "an action that is rejected changes nothing, and sends nothing";
    else
        return record->event;
    return NULL;
}

static Function *add_handler(Program *program, const Item *item, const Event *event, Span keyword,
                             const Syntax *body) {
    Function *handler = resolve_new_function(program, FUNCTION_HANDLER, item->file,
                                             (Identifier){.span = keyword}, body);
    add_hook(program, handler, event ? event->name : "",
             item->syntax->kind == SYNTAX_RECEIVE ? "receive" : "reject");
    return handler;
}

// With no event, the body is still checked, and the parameter fits everything.
static void add_event_parameter(const Program *program, Function *handler, Event *event,
                                Binder parameter) {
    TypeRef *type =
        event ? &event->record->self : ref_new(program->arena, REF_ERROR, parameter.name.span);
    VEC_PUSH(program->arena, &handler->parameters, ((Parameter){parameter.name, type}));
}

static void install(const Program *program, Event *event, IplVerdict verdict, Function *handler,
                    Span span) {
    assert(verdict < IPL_VERDICTS);
    if (event && event->handlers[verdict])
        diagnostic_note(diagnostics_error(program->diagnostics, span, "%s has a `%s` already",
                                          event->name, span_excerpt(program->arena, span)),
                        event->handlers[verdict]->symbol.span, "the first is here");
    else if (event)
        event->handlers[verdict] = handler;
}

static void add_receive(Program *program, const Item *item) {
    Binders parameters = item->syntax->function.parameters;
    Span keyword = item->syntax->function.name.span;
    if (parameters.count != 1) {
        diagnostics_error(program->diagnostics, keyword,
                          "`receive` takes one parameter: the message or the action");
        return;
    }
    Event *event = find_event(program, item, parameters.items[0].type);
    Function *handler = add_handler(program, item, event, keyword, item->syntax->function.body);
    add_event_parameter(program, handler, event, parameters.items[0]);
    install(program, event, IPL_ACCEPTED, handler, keyword);
}

// Returns IPL_VERDICTS after an error.
static IplVerdict rejection_named(const Program *program, Identifier name) {
    IplSuggestion suggestion = {.typed = name.name};
    for (IplVerdict verdict = 0; verdict < IPL_VERDICTS; verdict++) {
        if (verdict == IPL_ACCEPTED)
            continue;
        if (strcmp(name.name, ipl_verdict_name(verdict)) == 0)
            return verdict;
        ipl_suggest_consider(&suggestion, ipl_verdict_name(verdict));
    }
    Diagnostic *error = diagnostics_error(program->diagnostics, name.span,
                                          "there is no arm called `%s`", name.name);
    error->help = "the arms are `missingfield`, `invalidfield` and `invalid`";
    error->fix = suggest_advice(program->arena, &suggestion, name.span).fix;
    return IPL_VERDICTS;
}

// An arm takes the reason and then the message. But one that lacks a field is no record, so an arm
// for `missingfield` takes only the reason.
static void add_arm(Program *program, const Item *item, Event *event, RejectArmSyntax arm) {
    const Binder *parameters = item->syntax->reject.parameters.items;
    Function *handler = add_handler(program, item, event, item->syntax->reject.keyword, arm.body);
    for (size_t i = 0; i < arm.outcomes.count; i++) {
        IplVerdict verdict = rejection_named(program, arm.outcomes.items[i]);
        if (verdict != IPL_VERDICTS)
            install(program, event, verdict, handler, arm.outcomes.items[i].span);
        if (verdict == IPL_MISSING_FIELD)
            handler->withheld = parameters[0].name.name;
    }
    resolve_add_parameter(program, handler, parameters[1]);
    if (!handler->withheld)
        add_event_parameter(program, handler, event, parameters[0]);
}

static void add_reject(Program *program, const Item *item) {
    const Syntax *syntax = item->syntax;
    const Binder *parameters = syntax->reject.parameters.items;
    if (syntax->reject.parameters.count != 2 ||
        !scope_is_primitive(program, ref_of_syntax(program->arena, item->file, parameters[1].type),
                            "string")) {
        diagnostics_error(
            program->diagnostics, syntax->reject.keyword,
            "`reject` takes two parameters: the message, and a string for the reason");
        return;
    }
    if (parameters[0].name.name == parameters[1].name.name) {
        resolve_report_duplicate(program, parameters[1].name, parameters[0].name.span);
        return;
    }
    Event *event = find_event(program, item, parameters[0].type);
    for (size_t i = 0; i < syntax->reject.arms.count; i++)
        add_arm(program, item, event, syntax->reject.arms.items[i]);
}

void protocol_make_hooks(Program *program) {
    for (size_t i = 0; i < program->declarations.count; i++)
        if (!program->declarations.items[i]->is_broken)
            add_formulas(program, program->declarations.items[i]);
    for (size_t i = 0; i < program->items.count; i++) {
        const Item *item = &program->items.items[i];
        if (item->syntax->kind == SYNTAX_RECEIVE && !item->syntax->is_broken)
            add_receive(program, item);
        else if (item->syntax->kind == SYNTAX_REJECT && !item->syntax->is_broken)
            add_reject(program, item);
    }
}
