// Writes out a `send` as a `let` for each value, and then the whole message.
#include "frontend/ipl/check/transfer.h"

typedef struct {
    const Node *send;
    Map given;      // From a path to the variable that holds its value.
    Map containers; // The paths that lead on to those.
    bool is_muted;  // After an error, a field that seems unset may be the one that was meant.
} Sending;

typedef struct {
    Sending *sending;
    Name path;   // NULL at the top.
    Node *whole; // These two are records to take fields from, in this order. Either may be NULL.
    Node *rest;
} Filler;

static Node *call_fallback(Checker *checker, const Member *member, Span span) {
    const Node *function = member->binder->traits->fallback;
    if (!function)
        return NULL;
    Node *call =
        node_around(checker->arena, NODE_CALL, read_variable(checker, function->name.symbol, span));
    call->type = member->type;
    return call;
}

static Node *unset_field(Checker *checker, const Filler *filler, const Member *member) {
    const Node *send = filler->sending->send;
    if (!term_is(member->type, TYPE_OPTION) && !filler->sending->is_muted &&
        term_resolve(member->type)->state != TERM_ERROR)
        diagnostics_error(checker->diagnostics, send->span,
                          "this `send` leaves out `%s`, which %s requires", filler->path,
                          send->name.name)
            ->help = arena_format(checker->arena, "write `%s = ...;`%s", filler->path,
                                  send->children.count > send->binders.count
                                      ? ", or make it an assignable field of the state"
                                      : "");
    return typed_node(checker, NODE_NONE, member->type, send->span);
}

// A component is built from its parts, unless one value can serve for all of it.
static bool is_built(const Checker *checker, const Filler *filler, const Member *member) {
    const Node *value = filler->whole ? filler->whole : filler->rest;
    Term *record = content_of(member->type);
    if (!term_is(record, TYPE_RECORD))
        return false;
    if (map_get(&filler->sending->containers, filler->path))
        return true;
    if (member->binder->traits->fallback && (!value || term_is(value->type, TYPE_OPTION)))
        return false;
    return value ? needs_parts(checker, member->type, value) : record == member->type;
}

static Node *fill_field(Checker *checker, const Member *member, void *context) {
    const Filler *outer = context;
    Span span = outer->sending->send->span;
    Name name = member->binder->name;
    Filler filler = {outer->sending, join_path(checker, outer->path, name), NULL,
                     counterpart(checker, outer->rest, name)};
    filler.whole = map_get(&outer->sending->given, filler.path);
    if (!filler.whole)
        filler.whole = counterpart(checker, outer->whole, name);
    Node *value = filler.whole ? filler.whole : filler.rest;
    if (is_built(checker, &filler, member)) {
        value = build_record(checker, content_of(member->type), span, fill_field, &filler);
        if (!value)
            return NULL;
    }
    Node *fallback = call_fallback(checker, member, span);
    if (!value)
        return fallback ? fallback : unset_field(checker, &filler, member);
    Node *stored = adapt(checker, value, member->type, fallback);
    if (!stored)
        report_clash(checker, span, filler.path, value, member);
    return stored ? stored : value;
}

static void report_unpicked(Checker *checker, Term *record, const Binder *field, Name name) {
    const Node *declaration = declaration_of(checker, record);
    const Node *origin = declaration->traits->origin;
    diagnostics_error(checker->diagnostics, field->span, "%s has no field `%s`",
                      declaration->name.name, name)
        ->help =
        origin && find_binder(checker->program, origin, name)
            ? "the dictionary has it; pick it with `req` or `opt` in the `outbound message`"
            : suggest_member(checker->program, declaration, name);
}

// Returns NULL after an error.
static const Member *find_sent_field(Checker *checker, Sending *sending, Term *record,
                                     const Binder *field) {
    const Member *member = NULL;
    Name prefix = NULL;
    for (Name rest = field->name; rest; record = content_of(member->type)) {
        Name name = first_segment(checker->program, rest, &rest);
        if (!require_record(checker, field->span, record))
            return NULL;
        member = find_member(checker, name, record);
        if (!member) {
            report_unpicked(checker, record, field, name);
            return NULL;
        }
        prefix = join_path(checker, prefix, name);
        if (rest)
            map_put(checker->arena, &sending->containers, prefix, sending);
    }
    return member;
}

// A component's fields are matched one by one later. A default stands in for None.
static void check_sent_value(Checker *checker, Node *value, const Member *member) {
    Term *found = infer(checker, value, member->type);
    bool may_be_none = member->binder->traits->fallback && term_is(found, TYPE_OPTION);
    Term *wanted = content_of(member->type);
    bool is_dotted_state = term_is(wanted, TYPE_RECORD) && term_is(found, TYPE_RECORD) &&
                           has_role(declaration_of(checker, found), ROLE_STATE);
    if (!is_dotted_state && !have_one_origin(checker, wanted, found))
        fit(checker, value, may_be_none ? wrap(checker, TYPE_OPTION, member->type) : member->type);
}

// The values are worked out in the order written, which decides what each `fresh()` gives.
static void hold_values(Checker *checker, Sending *sending, Term *message, Node *block) {
    const Node *send = sending->send;
    for (size_t i = 0; i < send->binders.count; i++) {
        const Binder *field = &send->binders.items[i];
        const Member *member = find_sent_field(checker, sending, message, field);
        size_t errors = checker->diagnostics->error_count;
        if (member)
            check_sent_value(checker, child(send, i), member);
        else
            check(checker, child(send, i), term_error(checker->unifier));
        sending->is_muted |= !member;
        if (map_get(&sending->given, field->name))
            diagnostics_error(checker->diagnostics, field->span, "`%s` is given twice",
                              field->name);
        if (checker->diagnostics->error_count > errors)
            child(send, i)->type = term_error(checker->unifier);
        map_put(checker->arena, &sending->given, field->name,
                hold(checker, block, field->name, child(send, i)));
    }
}

static const Event *find_outbound(Checker *checker, const Node *send) {
    const Program *program = checker->program;
    const Event *event = namespace_find(program, &program->outbound, &send->name);
    if (!is_in_handler(checker))
        diagnostics_error(checker->diagnostics, send->span, "only a handler can send a message")
            ->help = "send it from a `receive` or a `reject`";
    if (event)
        return event;
    if (namespace_find(program, &program->messages, &send->name))
        diagnostics_error(checker->diagnostics, send->name.span, "`%s` is not declared outbound",
                          send->name.name)
            ->help = arena_format(
            checker->arena, "pick its fields with `outbound message %s { ... }`", send->name.name);
    else
        report_undeclared(program, &program->messages, &send->name, "message");
    return NULL;
}

void check_send(Checker *checker, Node *send) {
    const Event *event = find_outbound(checker, send);
    Term *message = event ? event->record->type : term_error(checker->unifier);
    Sending sending = {.send = send};
    Filler filler = {.sending = &sending};
    if (send->children.count > send->binders.count) {
        filler.rest = last_child(send);
        sending.is_muted =
            !require_record(checker, filler.rest->span, infer_value(checker, filler.rest));
    }
    Node *block = node_new(checker->arena, NODE_BLOCK, send->span);
    hold_values(checker, &sending, message, block);
    if (!event || !term_is(message, TYPE_RECORD))
        return;
    checker->input.built_count = 0;
    Node *record = build_record(checker, message, send->span, fill_field, &filler);
    if (!record) {
        report_too_large(checker, send->span);
        return;
    }
    Node *emit = node_around(checker->arena, NODE_EMIT, record);
    emit->number = (int64_t)event->index;
    VEC_PUSH(checker->arena, &block->children, emit);
    *send = *block;
}
