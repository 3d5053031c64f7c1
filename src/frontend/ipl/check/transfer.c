// Writes out records field by field: the state that a model starts with, and what `assignFrom`,
// `send` and `schedule` make from another record's fields of the same names.
#include <string.h>

#include "frontend/ipl/check/checker.h"

// Returns NULL once `built_count` has passed its limit.
typedef Typed *FieldMaker(Checker *checker, const Member *member, void *context);

static Typed *build_record(Checker *checker, Term *type, Span span, FieldMaker *make,
                           void *context) {
    Members members = type_declaration(type)->members;
    Typed *record = typed_new(checker->arena, TYPED_RECORD, type, span);
    for (size_t i = 0; i < members.count; i++) {
        const Member *member = types_member(checker->types, type, members.items[i]);
        Typed *value =
            ++checker->built_count <= PROGRAM_MAX_FIELDS ? make(checker, member, context) : NULL;
        if (!value)
            return NULL;
        VEC_PUSH(checker->arena, &record->fields, ((TypedField){member, value}));
    }
    return record;
}

// The state at the start.

static Typed *zero_of(Checker *checker, Term *type, Span span);

static Typed *zero_field(Checker *checker, const Member *member, void *span) {
    return zero_of(checker, member->type, *(Span *)span);
}

static Typed *zero_string(Checker *checker, Term *type, Span span) {
    Typed *node = typed_new(checker->arena, TYPED_STRING, type, span);
    const char *text =
        term_is(type, FORM_TIME) ? ipl_time_formats[type_of_simple(type)->time].zero : "0";
    node->string = (Bytes){text, strlen(text)};
    return node;
}

static Typed *zero_map(Checker *checker, Term *type, Span span) {
    Typed *map = typed_new(checker->arena, TYPED_MAP, type, span);
    map->map.fallback = zero_of(checker, term_resolve(type)->parts[1], span);
    return map->map.fallback ? map : NULL;
}

// Adds the zero of each of a tuple's parts. Returns NULL if one has none.
static Typed *add_zeros(Checker *checker, Typed *node, Typeds *values, Term *tuple) {
    tuple = term_resolve(tuple);
    for (size_t i = 0; i < tuple->count; i++) {
        Typed *zero = ++checker->built_count <= PROGRAM_MAX_FIELDS
                          ? zero_of(checker, tuple->parts[i], node->span)
                          : NULL;
        if (!zero)
            return NULL;
        VEC_PUSH(checker->arena, values, zero);
    }
    return node;
}

static Typed *zero_tuple(Checker *checker, Term *type, Span span) {
    Typed *tuple = typed_new(checker->arena, TYPED_TUPLE, type, span);
    return add_zeros(checker, tuple, &tuple->items, type);
}

// An enum starts as its first case.
static Typed *zero_case(Checker *checker, Term *type, Span span) {
    Members cases = type_declaration(type)->members;
    Typed *first = typed_new(checker->arena, TYPED_ENUM_CASE, type, span);
    first->member = cases.count > 0 ? types_member(checker->types, type, cases.items[0]) : NULL;
    if (!first->member || !first->member->type)
        return first;
    Typed *call = typed_new(checker->arena, TYPED_CALL, type, span);
    call->call.callee = first;
    return add_zeros(checker, call, &call->call.arguments, first->member->type);
}

// Returns NULL for a type that has none.
static Typed *zero_of(Checker *checker, Term *type, Span span) {
    if (term_resolve(type)->state != TERM_KNOWN)
        return typed_new(checker->arena, TYPED_ERROR, type, span);
    switch (term_resolve(type)->kind) {
    case FORM_STRING:
    case FORM_TIME:
        return zero_string(checker, type, span);
    case FORM_OPTION:
        return typed_new(checker->arena, TYPED_NONE, type, span);
    case FORM_LIST:
        return typed_new(checker->arena, TYPED_LIST, type, span);
    case FORM_SET:
        return typed_new(checker->arena, TYPED_SET, type, span);
    case FORM_MAP:
        return zero_map(checker, type, span);
    case FORM_RECORD:
        return build_record(checker, type, span, zero_field, &span);
    case FORM_TUPLE:
        return zero_tuple(checker, type, span);
    case FORM_ENUM:
        return zero_case(checker, type, span);
    case FORM_ARRAY: // That the state cannot hold these two has been reported.
    case FORM_FUNCTION:
        return typed_new(checker->arena, TYPED_ERROR, type, span);
    default:
        return typed_new(checker->arena, TYPED_SCALAR, type, span);
    }
}

static Typed *initial_value(Checker *checker, const Member *field) {
    if (field->initial)
        return check_expression(checker, field->initial, field->type);
    if (declaration_is(type_declaration(field->type), DECLARED_STATE))
        return check_initial_state(checker, type_declaration(field->type));
    checker->built_count = 0;
    Typed *zero = zero_of(checker, field->type, field->name.span);
    if (zero)
        return zero;
    diagnostics_error(checker->diagnostics, field->name.span,
                      "this field has no value to start with")
        ->help = arena_format(checker->arena,
                              "its type holds itself, or more than %d fields; give it a value, "
                              "or declare it with `:?`",
                              PROGRAM_MAX_FIELDS);
    return check_failure(checker, field->name.span);
}

Typed *check_initial_state(Checker *checker, const Declaration *block) {
    Typed *record = typed_new(checker->arena, TYPED_RECORD, block->type, block->name.span);
    for (size_t i = 0; i < block->members.count; i++) {
        const Member *field = block->members.items[i];
        VEC_PUSH(checker->arena, &record->fields,
                 ((TypedField){field, initial_value(checker, field)}));
    }
    return record;
}

// What `assignFrom` and `send` share.

// Of a block of state, only the assignable fields take part.
static bool takes_part(const Member *member) {
    return member->is_assignable || member->owner->kind != DECLARED_STATE;
}

// The field of an optional record is an option.
static Typed *read_through_option(Checker *checker, Typed *option, const Member *member) {
    Arena *arena = checker->arena;
    Term *type = types_wrap(checker->types, FORM_OPTION, type_content(member->type));
    Symbol *content = typed_variable(arena, "component", type_content(option->type), option->span);
    Typed *field = typed_field(arena, typed_name(arena, content, option->span), member);
    return check_unwrapping(checker, option, content,
                            typed_unary(arena, TYPED_CONVERT, type, field),
                            typed_new(arena, TYPED_NONE, type, option->span));
}

// Reads the record's field that has this name, or returns NULL. `record` may be NULL too.
static Typed *counterpart(Checker *checker, Typed *record, Name name) {
    Term *type = record ? type_content(record->type) : NULL;
    const Member *member =
        type && term_is(type, FORM_RECORD) ? check_find_member(checker, type, name) : NULL;
    if (!member || !takes_part(member))
        return NULL;
    index_pairing(checker->program);
    return type == record->type ? typed_field(checker->arena, record, member)
                                : read_through_option(checker, record, member);
}

// Whether a record must be put together field by field, for a value that holds such fields.
static bool needs_parts(const Checker *checker, Term *type, const Typed *value) {
    if (!term_is(type_content(type), FORM_RECORD) ||
        !term_is(type_content(value->type), FORM_RECORD))
        return false;
    if (term_is(value->type, FORM_OPTION))
        return !term_is(type, FORM_OPTION);
    return convert_fit(checker, type_content(type), value->type) != FIT_SAME;
}

// For an option, `fallback` stands in for None where the field is none. Returns NULL if the value
// cannot be stored. An absent group has no entries.
static Typed *adapt(Checker *checker, Typed *value, Term *type, Typed *fallback) {
    Term *from = type_content(value->type);
    Term *to = type_content(type);
    if (convert_fit(checker, to, from) == FIT_NEVER &&
        term_unify(checker->unifier, to, from) != UNIFY_OK)
        return NULL;
    if (from == value->type || to != type) {
        Typed *converted = typed_unary(checker->arena, TYPED_CONVERT, type, value);
        converted->may_round = true;
        return converted;
    }
    if (groups_find(type))
        fallback = typed_new(checker->arena, TYPED_LIST, type, value->span);
    return fallback ? typed_or_else(checker->arena, value, fallback) : NULL;
}

static Name join_path(const Checker *checker, Name prefix, Name name) {
    return prefix ? names_format(checker->program->names, "%s.%s", prefix, name) : name;
}

static void report_clash(Checker *checker, Span span, Name path, const Typed *value,
                         const Member *member) {
    Arena *arena = checker->arena;
    Diagnostic *error = diagnostics_error(
        checker->diagnostics, span, "`%s` must be %s, but the field of that name in `%s` is %s",
        path, type_describe(arena, member->type), span_excerpt(arena, value->span),
        type_describe(arena, value->type));
    error->help =
        convert_namesake_help(arena, type_content(member->type), type_content(value->type));
    if (convert_fit(checker, member->type, type_content(value->type)) != FIT_NEVER)
        error->help = "a required field must be set here, or be declared there with `:` or `:*`";
}

// Like build_record, for the outermost. Returns NULL after an error.
static Typed *build_whole(Checker *checker, Term *type, Span span, FieldMaker *make,
                          void *context) {
    checker->built_count = 0;
    Typed *record = build_record(checker, type, span, make, context);
    if (!record)
        diagnostics_error(checker->diagnostics, span,
                          "this record holds itself, or more than %d fields", PROGRAM_MAX_FIELDS);
    return record;
}

static bool require_record(Checker *checker, Span span, Term *type) {
    if (!term_is(type, FORM_RECORD) && !check_has_failed(type))
        diagnostics_error(checker->diagnostics, span, "expected a message or a record, found %s",
                          type_describe(checker->arena, type));
    return term_is(type, FORM_RECORD);
}

// `assignFrom` becomes one assignment of a new record.

typedef struct {
    Span span;
    Name path; // NULL at the top.
    Typed *source;
    Typed *old;
} Merger;

static Typed *merge_field(Checker *checker, const Member *member, void *context) {
    const Merger *merger = context;
    Name name = member->name.name;
    Typed *old = typed_field(checker->arena, merger->old, member);
    Typed *value = takes_part(member) ? counterpart(checker, merger->source, name) : NULL;
    if (!value)
        return old;
    Merger inner = {merger->span, join_path(checker, merger->path, name), value, old};
    if (term_is(member->type, FORM_RECORD) && needs_parts(checker, member->type, value))
        return build_record(checker, member->type, merger->span, merge_field, &inner);
    Typed *stored = adapt(checker, value, member->type, old);
    if (!stored)
        report_clash(checker, merger->span, inner.path, value, member);
    return stored ? stored : old;
}

Typed *check_assign_from(Checker *checker, const Syntax *call, Typed *place) {
    Typed *block = typed_new(checker->arena, TYPED_BLOCK, NULL, call->span);
    Typed *source = infer_value(checker, call->call.arguments.items[0]);
    bool is_sound = require_record(checker, source->span, source->type);
    if (!require_record(checker, place->span, place->type) || !is_sound)
        return block;
    Merger merger = {call->span, NULL, typed_hold(checker->arena, block, "source", source), place};
    Typed *merged = build_whole(checker, place->type, call->span, merge_field, &merger);
    if (merged)
        VEC_PUSH(checker->arena, &block->items,
                 typed_assignment(checker->arena, place->span, place, merged));
    return block;
}

// A `send` or a `schedule` becomes a `let` for each value, and then the whole event.

typedef struct {
    const Syntax *send;
    Map given;      // From a path to the variable that holds its value.
    Map containers; // The paths that lead on to those.
    bool is_muted;  // After an error, a field that seems unset may be the one that was meant.
} Sending;

typedef struct {
    Sending *sending;
    Name path;    // NULL at the top.
    Typed *whole; // These two are records to take fields from, in this order. Either may be NULL.
    Typed *rest;
} Filler;

static Typed *call_fallback(Checker *checker, const Member *member, Span span) {
    if (!member->fallback)
        return NULL;
    Typed *call = typed_new(checker->arena, TYPED_CALL, member->type, span);
    call->call.callee = typed_name(checker->arena, &member->fallback->symbol, span);
    return call;
}

static Typed *unset_field(Checker *checker, const Filler *filler, const Member *member) {
    const Syntax *send = filler->sending->send;
    if (!term_is(member->type, FORM_OPTION) && !filler->sending->is_muted &&
        !check_has_failed(member->type))
        diagnostics_error(
            checker->diagnostics, send->span, "this `%s` leaves out `%s`, which %s requires",
            send->kind == SYNTAX_SEND ? "send" : "schedule", filler->path, send->send.event.name)
            ->help =
            arena_format(checker->arena, "write `%s = ...;`%s", filler->path,
                         send->send.base ? ", or make it an assignable field of the state" : "");
    return typed_new(checker->arena, TYPED_NONE, member->type, send->span);
}

// A component is built from its parts, unless one value can serve for all of it.
static bool is_built(const Checker *checker, const Filler *filler, const Member *member) {
    const Typed *value = filler->whole ? filler->whole : filler->rest;
    Term *record = type_content(member->type);
    if (!term_is(record, FORM_RECORD))
        return false;
    if (set_has(&filler->sending->containers, filler->path))
        return true;
    if (member->fallback && (!value || term_is(value->type, FORM_OPTION)))
        return false;
    return value ? needs_parts(checker, member->type, value) : record == member->type;
}

static Typed *fill_field(Checker *checker, const Member *member, void *context) {
    const Filler *outer = context;
    Span span = outer->sending->send->span;
    Name name = member->name.name;
    Filler filler = {outer->sending, join_path(checker, outer->path, name), NULL,
                     counterpart(checker, outer->rest, name)};
    filler.whole = map_get(&outer->sending->given, filler.path);
    if (!filler.whole)
        filler.whole = counterpart(checker, outer->whole, name);
    Typed *value = filler.whole ? filler.whole : filler.rest;
    if (is_built(checker, &filler, member)) {
        value = build_record(checker, type_content(member->type), span, fill_field, &filler);
        if (!value)
            return NULL;
    }
    // A scheduled action gets its own defaults when it happens, so until then they are None.
    bool awaits_default =
        member->fallback && !outer->path && outer->sending->send->kind == SYNTAX_SCHEDULE;
    Term *type = awaits_default
                     ? types_wrap(checker->types, FORM_OPTION, type_content(member->type))
                     : member->type;
    Typed *fallback = awaits_default ? typed_new(checker->arena, TYPED_NONE, type, span)
                                     : call_fallback(checker, member, span);
    if (!value)
        return fallback ? fallback : unset_field(checker, &filler, member);
    Typed *stored = adapt(checker, value, type, fallback);
    if (!stored)
        report_clash(checker, span, filler.path, value, member);
    return stored ? stored : value;
}

static void report_unpicked(Checker *checker, const Declaration *record, Span span, Name name) {
    Diagnostic *error = diagnostics_error(checker->diagnostics, span, "%s has no field `%s`",
                                          record->name.name, name);
    if (record->origin && declaration_member(record->origin, name))
        error->help =
            "the dictionary has it; pick it with `req` or `opt` in the `outbound message`";
    else
        diagnostic_advise(error,
                          scope_suggest_member(checker->program, record, (Identifier){name, span}));
}

// Returns NULL after an error.
static const Member *find_sent_field(Checker *checker, Sending *sending, Term *record,
                                     Identifier path) {
    const Member *member = NULL;
    Name prefix = NULL;
    for (Name rest = path.name; rest; record = type_content(member->type)) {
        Name name = path_first(checker->program, rest, &rest);
        if (!require_record(checker, path.span, record))
            return NULL;
        member = check_find_member(checker, record, name);
        index_member(checker->program, (Identifier){name, path.span}, rest,
                     type_declaration(record), record);
        if (!member) {
            report_unpicked(checker, type_declaration(record), path.span, name);
            return NULL;
        }
        prefix = join_path(checker, prefix, name);
        if (rest)
            set_add(checker->arena, &sending->containers, prefix);
    }
    return member;
}

// A component's fields are matched one by one later. A default stands in for None.
static Typed *check_sent_value(Checker *checker, const Syntax *syntax, const Member *member) {
    Typed *value = infer_expression(checker, syntax, member->type);
    bool may_be_none = member->fallback && term_is(value->type, FORM_OPTION);
    Term *wanted = type_content(member->type);
    bool is_dotted_state = term_is(wanted, FORM_RECORD) &&
                           declaration_is(type_declaration(value->type), DECLARED_STATE);
    if (!is_dotted_state && !convert_share_origin(wanted, value->type))
        convert_to(checker, value,
                   may_be_none ? types_wrap(checker->types, FORM_OPTION, wanted) : member->type);
    value->may_round = true;
    return value;
}

// The values are worked out in the order written, which decides what each `fresh()` gives.
static void hold_values(Checker *checker, Sending *sending, Term *message, Typed *block) {
    FieldSyntaxes fields = sending->send->send.fields;
    for (size_t i = 0; i < fields.count; i++) {
        Identifier path = fields.items[i].name;
        const Member *member = find_sent_field(checker, sending, message, path);
        size_t errors = checker->diagnostics->error_count;
        Typed *value =
            member ? check_sent_value(checker, fields.items[i].value, member)
                   : check_expression(checker, fields.items[i].value, term_error(checker->unifier));
        sending->is_muted |= !member;
        if (map_get(&sending->given, path.name))
            diagnostics_error(checker->diagnostics, path.span, "`%s` is given twice", path.name);
        if (checker->diagnostics->error_count > errors)
            value = check_failure(checker, value->span);
        map_put(checker->arena, &sending->given, path.name,
                typed_hold(checker->arena, block, path.name, value));
    }
}

// While it is being typed, the first field in the braces reads as the variable.
static void offer_fields_for_base(const Checker *checker, const Syntax *send, Term *message) {
    const Syntax *base = send->send.base;
    Site *site = base->kind == SYNTAX_NAME ? index_site(checker->program, base->span) : NULL;
    Span gap = {base->span.source, send->send.event.span.end, base->span.start};
    if (site && memchr(gap.source->text + gap.start, '{', gap.end - gap.start))
        site->owner = type_declaration(message);
}

Typed *check_event_content(Checker *checker, const Syntax *send, const Event *event, Typed *block) {
    Term *type = event ? event->record->type : term_error(checker->unifier);
    Sending sending = {.send = send};
    Filler filler = {.sending = &sending};
    if (send->send.base) {
        offer_fields_for_base(checker, send, type);
        filler.rest = infer_value(checker, send->send.base);
        sending.is_muted = !require_record(checker, filler.rest->span, filler.rest->type);
    } else {
        check_note_possible_base(checker, send->send.fields);
    }
    hold_values(checker, &sending, type, block);
    return term_is(type, FORM_RECORD) ? build_whole(checker, type, send->span, fill_field, &filler)
                                      : NULL;
}
