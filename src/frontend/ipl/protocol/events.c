// Lists the messages that the model picks and its actions. Each gets a name that no other event in
// its direction has, and a message becomes a type in the file that picks it.
#include "frontend/ipl/protocol/protocol.h"

static const char *begin_string_of(const Program *program, const Declaration *message) {
    if (message->file->begin_string && !program_main_file(program)->begin_string)
        return message->file->begin_string;
    for (size_t i = 0; i < program->files.count; i++)
        if (program->files.items[i]->begin_string)
            return program->files.items[i]->begin_string;
    return "FIX.4.4";
}

// The message or the action as it is declared.
static const Declaration *source_of(const Event *event) {
    return declaration_origin(event->record);
}

static Event *add_event(Program *program, Declaration *record) {
    const Declaration *origin = record->origin;
    const Declaration *source = declaration_origin(record);
    Event *event = ARENA_NEW(program->arena, Event);
    *event = (Event){
        .name = path_last(program, record->name.name),
        .full_name = scope_qualify(program, source->file, source->name.name),
        .code = origin ? origin->tag : NULL,
        .begin_string = origin ? begin_string_of(program, origin) : "",
        .index = program->events.count,
        .record = record,
    };
    record->event = event;
    VEC_PUSH(program->arena, &program->events, event);
    return event;
}

// The events in one direction.
typedef struct {
    Map by_source;
    Map by_bare_name; // Of namesakes, the one with the best right to it.
    Map contested;    // The names that several files give to events.
} Direction;

// The lower it is, the better its right to a bare name.
static size_t rank_of(const Event *event) {
    const Declaration *source = source_of(event);
    return source->kind == DECLARED_ACTION && file_is_imported(source->file) ? SIZE_MAX
                                                                             : source->file->rank;
}

static void enter(const Program *program, Direction *direction, Event *event) {
    const Event *earlier = map_get(&direction->by_source, source_of(event));
    if (earlier) {
        resolve_report_duplicate(program, event->record->name, earlier->record->name.span);
        return;
    }
    map_put(program->arena, &direction->by_source, source_of(event), event);
    const Event *rival = map_get(&direction->by_bare_name, event->name);
    if (rival && source_of(rival)->file != source_of(event)->file)
        set_add(program->arena, &direction->contested, event->name);
    if (!rival || rank_of(event) < rank_of(rival))
        map_put(program->arena, &direction->by_bare_name, event->name, event);
}

// Of namesakes, the model's own or the first dictionary's keeps its bare name. The others go by
// their files' names as well.
static void settle_name(const Direction *direction, Event *event) {
    const Event *first = map_get(&direction->by_bare_name, event->name);
    if (set_has(&direction->contested, event->name) &&
        (rank_of(event) != rank_of(first) || rank_of(event) == SIZE_MAX))
        event->name = event->full_name;
}

// A message's record hides an imported type of its name. An inbound one hides an outbound one.
static void bind_message(const Program *program, Event *event, Name name) {
    Declaration *record = event->record;
    Binding binding = {event, record->name.span, .is_private = record->is_private};
    if (record->is_outbound)
        scope_bind(program, record->file, SPACE_OUTBOUND, name, binding);
    const Declaration *earlier = scope_search(program, record->file, SPACE_TYPES, name).target;
    bool is_picked = declaration_is(earlier, DECLARED_PICKED);
    if (is_picked && record->is_outbound && !earlier->is_outbound)
        return;
    if (earlier && !is_picked && earlier->file == record->file && !file_is_imported(earlier->file))
        resolve_report_duplicate(program, record->name, earlier->name.span);
    binding.target = record;
    binding.precedence = record->is_outbound ? PRECEDENCE_PICKED : PRECEDENCE_INBOUND;
    scope_bind(program, record->file, SPACE_TYPES, name, binding);
}

// The name that is written in the picks is bound last, so in that file it surely means them.
static void bind_messages(const Program *program, const Direction directions[2]) {
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < program->events.count; i++) {
            Event *event = program->events.items[i];
            Declaration *record = event->record;
            if (record->kind != DECLARED_PICKED ||
                map_get(&directions[record->is_outbound].by_source, source_of(event)) != event)
                continue;
            bind_message(program, event, round == 0 ? event->name : record->name.name);
            if (round == 0)
                bind_message(program, event, event->full_name);
            else
                record->name.name = event->name;
        }
    }
}

void protocol_list_events(Program *program) {
    Direction directions[2] = {0}; // Inbound and outbound.
    for (size_t i = 0; i < program->items.count; i++) {
        const Item *item = &program->items.items[i];
        if (item->syntax->kind == SYNTAX_ACTION || item->syntax->kind == SYNTAX_MESSAGE_PICKS)
            enter(program, &directions[item->declaration->is_outbound],
                  add_event(program, item->declaration));
    }
    for (size_t i = 0; i < program->events.count; i++) {
        Event *event = program->events.items[i];
        Direction *direction = &directions[event->record->is_outbound];
        if (map_get(&direction->by_source, source_of(event)) == event)
            settle_name(direction, event);
    }
    bind_messages(program, directions);
}
