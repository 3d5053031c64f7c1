// Lists the messages that the model picks and its actions, and gives each message its names.
#include "base/suggest.h"
#include "frontend/ipl/protocol/steps.h"

static const char *begin_string_of(const Program *program, const Node *message) {
    const File *home = map_get(&program->file_of_source, message->span.source);
    if (home->begin_string && !program->files.items[0]->begin_string)
        return home->begin_string;
    for (size_t i = 0; i < program->files.count; i++)
        if (program->files.items[i]->begin_string)
            return program->files.items[i]->begin_string;
    return "FIX.4.4";
}

static Event *add_event(Program *program, Node *record) {
    const Node *origin = record->traits->origin;
    Event *event = ARENA_NEW(program->arena, Event);
    *event = (Event){
        .name = last_segment(program, record->name.name),
        .full_name = origin ? namespace_qualify(program, origin->span, origin->name.name)
                            : record->name.name,
        .code = origin ? origin->traits->tag : NULL,
        .begin_string = origin ? begin_string_of(program, origin) : "",
        .is_outbound = record->traits->is_outbound,
        .index = program->events.count,
        .record = record,
    };
    record->traits->event = event;
    VEC_PUSH(program->arena, &program->events, event);
    return event;
}

// Whether the bare name means another file's message, which the model picks too.
static bool is_hidden(const Program *program, const Event *event, const Map *taken) {
    const Node *first = map_get(&program->messages, event->name);
    return first && first != event->record->traits->origin &&
           map_get(taken, namespace_qualify(program, first->span, first->name.name));
}

// A message's record hides an imported type of its name. An inbound one hides an outbound one.
static void name_type(Program *program, const Event *event, Name name) {
    const Node *earlier = map_get(&program->types, name);
    if (has_role(earlier, ROLE_PICKED) && (event->is_outbound || earlier == event->record))
        return;
    if (earlier && !has_role(earlier, ROLE_PICKED) && !is_imported(program, earlier->span))
        report_duplicate(program, &event->record->name, earlier->name.span);
    map_put(program->arena, &program->types, name, event->record);
}

static void name_message(Program *program, Event *event, const Map *taken) {
    if (is_hidden(program, event, taken))
        event->name = event->full_name;
    event->record->name.name = event->name;
    Name names[] = {event->name, event->full_name};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        name_type(program, event, names[i]);
        if (event->is_outbound)
            map_put(program->arena, &program->outbound, names[i], event);
    }
}

// Returns whether the message is new.
static bool take(Program *program, Map *taken, Event *event) {
    const Event *earlier = map_get(taken, event->full_name);
    if (earlier)
        report_duplicate(program, &event->record->name, earlier->record->name.span);
    else
        map_put(program->arena, taken, event->full_name, event);
    return !earlier;
}

void protocol_list_events(Program *program) {
    Map taken[2] = {0}; // Inbound and outbound, by full name.
    VEC(Event *) messages = {0};
    for (size_t i = 0; i < program->top->children.count; i++) {
        Node *node = child(program->top, i);
        if (!has_role(node, ROLE_ACTION) && !has_role(node, ROLE_PICKED))
            continue;
        Event *event = add_event(program, node);
        if (has_role(node, ROLE_PICKED) && take(program, &taken[event->is_outbound], event))
            VEC_PUSH(program->arena, &messages, event);
    }
    for (size_t i = 0; i < messages.count; i++)
        name_message(program, messages.items[i], &taken[messages.items[i]->is_outbound]);
}

static void check_flow_event(const Program *program, const Binder *name) {
    for (size_t i = 0; i < program->events.count; i++) {
        const Event *event = program->events.items[i];
        if (!event->is_outbound && (event->name == name->name || event->full_name == name->name))
            return;
    }
    IplSuggestion suggestion = {.typed = name->name};
    for (size_t i = 0; i < program->events.count; i++)
        if (!program->events.items[i]->is_outbound)
            ipl_suggest_consider(&suggestion, program->events.items[i]->name);
    const char *help = suggest_help(program->arena, &suggestion);
    diagnostics_error(program->diagnostics, name->span, "the model has no event `%s`", name->name)
        ->help = help ? help : "a template lists its actions and inbound messages, or `_` for any";
}

void protocol_check_flows(const Program *program) {
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *node = child(program->top, i);
        for (size_t j = 0;
             node->kind == NODE_GUIDANCE && !node->is_broken && j < node->binders.count; j++)
            check_flow_event(program, &node->binders.items[j]);
    }
}
