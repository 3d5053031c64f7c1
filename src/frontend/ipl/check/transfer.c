// `send` and `assignFrom`, which fill one record's fields from another's of the same names. Each is
// written out here as plain statements.
#include <string.h>

#include "frontend/ipl/check/checker.h"

// Of a block of state, only the assignable fields take part.
static bool takes_part(const Checker *checker, const Member *member) {
    return member->binder->traits->is_assignable ||
           !has_role(declaration_of(checker, member->owner), ROLE_STATE);
}

// The field of an optional record is an option.
static Node *read_through_option(Checker *checker, Node *option, const Member *member) {
    Term *type = wrap(checker, TYPE_OPTION, content_of(member->type));
    Node *choice = node_around(checker->arena, NODE_CASE, option);
    Symbol *content = new_variable(checker, "component", member->owner, option->span);
    Node *field = read_member(checker, read_variable(checker, content, option->span), member);
    choice->name.symbol = content;
    choice->type = type;
    VEC_PUSH(checker->arena, &choice->children, converted(checker, field, type));
    VEC_PUSH(checker->arena, &choice->children, typed_node(checker, NODE_NONE, type, option->span));
    return choice;
}

// Reads the record's field that has this name, or returns NULL. `record` may be NULL too.
static Node *counterpart(Checker *checker, Node *record, Name name) {
    Term *type = record ? content_of(record->type) : NULL;
    const Member *member =
        type && term_is(type, TYPE_RECORD) ? find_member(checker, name, type) : NULL;
    if (!member || !takes_part(checker, member))
        return NULL;
    return (type == record->type ? read_member : read_through_option)(checker, record, member);
}

// Whether a record must be put together field by field, for a value that holds such fields.
static bool needs_parts(const Checker *checker, Term *type, const Node *value) {
    if (!term_is(content_of(type), TYPE_RECORD) || !term_is(content_of(value->type), TYPE_RECORD))
        return false;
    if (term_is(value->type, TYPE_OPTION))
        return !term_is(type, TYPE_OPTION);
    return fit_of(checker, content_of(type), value->type) != FIT_SAME;
}

// For an option, `fallback` stands in for None where the field is none. Returns NULL if the value
// cannot be stored. An absent group has no entries.
static Node *adapt(Checker *checker, Node *value, Term *type, Node *fallback) {
    Term *from = content_of(value->type);
    Term *to = content_of(type);
    if (fit_of(checker, to, from) == FIT_NEVER &&
        term_unify(checker->unifier, to, from) != UNIFY_OK)
        return NULL;
    if (from == value->type || to != type)
        return converted(checker, value, type);
    if (group_of(checker, type))
        fallback = typed_node(checker, NODE_LIST, type, value->span);
    return fallback ? or_else(checker, value, fallback) : NULL;
}

static Name join_path(const Checker *checker, Name prefix, Name name) {
    return prefix
               ? names_intern(checker->names, arena_format(checker->arena, "%s.%s", prefix, name))
               : name;
}

static void report_clash(Checker *checker, Span span, Name path, const Node *value,
                         const Member *member) {
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, span, "`%s` must be %s, but the field of that name in `%s` is %s",
        path, describe(checker->arena, member->type), span_excerpt(checker->arena, value->span),
        describe(checker->arena, value->type));
    error->help = namesake_help(checker->arena, content_of(member->type), content_of(value->type));
    if (fit_of(checker, member->type, content_of(value->type)) != FIT_NEVER)
        error->help = "a required field must be set here, or be declared there with `:` or `:*`";
}

static void report_too_large(Checker *checker, Span span) {
    diagnostics_error(checker->diagnostics, span,
                      "this record holds itself, or more than %d fields", PROGRAM_MAX_FIELDS);
}

// assignFrom.

typedef struct {
    Span span;
    Name path; // NULL at the top.
    Node *source;
    Node *old;
} Merger;

static Node *merge_field(Checker *checker, const Member *member, void *context) {
    const Merger *merger = context;
    Name name = member->binder->name;
    Node *old = read_member(checker, merger->old, member);
    Node *value = takes_part(checker, member) ? counterpart(checker, merger->source, name) : NULL;
    if (!value)
        return old;
    Merger inner = {merger->span, join_path(checker, merger->path, name), value, old};
    if (term_is(member->type, TYPE_RECORD) && needs_parts(checker, member->type, value))
        return build_record(checker, member->type, merger->span, merge_field, &inner);
    Node *stored = adapt(checker, value, member->type, old);
    if (!stored)
        report_clash(checker, merger->span, inner.path, value, member);
    return stored ? stored : old;
}

static bool require_record(Checker *checker, Span span, Term *type) {
    if (!term_is(type, TYPE_RECORD) && term_resolve(type)->state != TERM_ERROR)
        diagnostics_error(checker->diagnostics, span, "expected a message or a record, found %s",
                          describe(checker->arena, type));
    return term_is(type, TYPE_RECORD);
}

void check_assign_from(Checker *checker, Node *call, Term *place_type) {
    Node *source = child(call, 1);
    Node *place = child(call, 2);
    bool is_sound = require_record(checker, source->span, infer_value(checker, source));
    if (!require_record(checker, place->span, place_type) || !is_sound)
        return;
    Node *block = typed_node(checker, NODE_BLOCK, checker->unit_type, call->span);
    Merger merger = {call->span, NULL, hold(checker, block, "source", source), place};
    checker->built_count = 0;
    Node *merged = build_record(checker, place_type, call->span, merge_field, &merger);
    if (!merged) {
        report_too_large(checker, call->span);
        return;
    }
    Node *assignment = node_around(checker->arena, NODE_ASSIGN, place);
    VEC_PUSH(checker->arena, &assignment->children, merged);
    VEC_PUSH(checker->arena, &block->children, assignment);
    *call = *block;
}

// send.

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
        origin && find_binder(origin, name)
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
    checker->built_count = 0;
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
