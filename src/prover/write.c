// A field that is absent is left out, which every reader allows.
#include "prover/write.h"

#include <assert.h>

#include "prover/calendar.h"
#include "prover/solution.h"
#include "support/json.h"
#include "support/number.h"

enum {

    FIRST_OTHER_CASE = 10000000,
};

typedef struct {
    Executor *executor;
    Text text;
    IplJson json;
    const Spot *spot; // Where the event is to be given its flaw. NULL once it has been.
} Writer;

static void open_writer(Writer *writer, Executor *x, Arena *arena) {
    *writer = (Writer){x, .text.arena = arena};
    writer->json = ipl_json_new(text_writer(&writer->text));
    executor_begin(x, x->at.store);
}

static const char *close_writer(Writer *writer) {
    return ipl_writer_text(text_writer(&writer->text));
}

static bool holds(const Writer *writer, Term *test) {
    return solution_holds(writer->executor->terms, test);
}

static Wide number_of(const Writer *writer, Term *number) {
    return solution_number(writer->executor->terms, number);
}

static void write_value(Writer *writer, const Field *field, Value *value);

// A number has one place too many, and an enum a case that it lacks.
static void write_flawed(Writer *writer, const Value *value) {
    writer->spot = NULL;
    if (value->type->kind != TYPE_DECIMAL) {
        ipl_write_text(ipl_json_raw(&writer->json),
                       value->type->kind == TYPE_ENUM ? "\"\"" : "[\"\"]");
        return;
    }
    Wide units = number_of(writer, value->term);
    Wide scale = ipl_decimal_scale(value->type->places);
    ipl_write_format(ipl_json_raw(&writer->json), "%s%llu.%.*llu1", units < 0 ? "-" : "",
                     (unsigned long long)(wide_size(units) / scale), value->type->places,
                     (unsigned long long)(wide_size(units) % scale));
}

static void write_field(Writer *writer, const char *name, const Field *field, Value *value) {
    bool is_spot = writer->spot && writer->spot->field == field;
    if (is_spot && writer->spot->is_required) {
        writer->spot = NULL;
        return;
    }
    bool is_option = value->type->kind == TYPE_OPTION;
    if (is_option && !holds(writer, value->term))
        return;
    ipl_json_key(&writer->json, name);
    Value *content = is_option ? value_part(writer->executor, value, 0) : value;
    if (is_spot)
        write_flawed(writer, content);
    else
        write_value(writer, field, field ? content : value);
}

static void write_fields(Writer *writer, const Field *owner, Value *record) {
    for (size_t i = 0; i < record->type->part_count; i++)
        write_field(writer, record->type->members[i], owner ? protocol_part_at(owner, i) : NULL,
                    value_part(writer->executor, record, i));
}

static void write_record(Writer *writer, const Field *owner, Value *record) {
    bool is_tuple = ir_type_is_tuple(record->type);
    ipl_json_begin(&writer->json, is_tuple ? '[' : '{');
    for (size_t i = 0; is_tuple && i < record->type->part_count; i++)
        write_value(writer, NULL, value_part(writer->executor, record, i));
    if (!is_tuple)
        write_fields(writer, owner, record);
    ipl_json_end(&writer->json, is_tuple ? ']' : '}');
}

// Nothing is known of a rest's items, and copies of the last one are as likely to do as any.
static void write_list(Writer *writer, const Field *field, const Value *list) {
    Value *last = NULL;
    ipl_json_begin_array(&writer->json);
    for (size_t i = 0; i < list->list.count; i++) {
        if (!holds(writer, list->list.items[i].is_present))
            continue;
        last = list->list.items[i].value;
        write_value(writer, field, last);
    }
    Wide rest_length = number_of(writer, list->list.rest_length);
    for (Wide i = 0; last && i < rest_length && rest_length <= MAX_WRITTEN_LENGTH; i++)
        write_value(writer, field, last);
    ipl_json_end_array(&writer->json);
}

static void write_map(Writer *writer, Value *map) {
    Executor *x = writer->executor;
    const IrType *entry = ir_tuple_type(x->analysis->module->types, map->type->parts, 2);
    ipl_json_begin_object(&writer->json);
    ipl_json_key(&writer->json, "entries");
    write_list(writer, NULL, tree_list(x, map, entry));
    if (holds(writer, map->term)) {
        ipl_json_key(&writer->json, "default");
        write_value(writer, NULL, value_part(x, map, 0));
    }
    ipl_json_end_object(&writer->json);
}

static void write_option(Writer *writer, Value *option) {
    bool is_nested = option->type->parts[0]->kind == TYPE_OPTION;
    if (!holds(writer, option->term)) {
        ipl_json_null(&writer->json);
        return;
    }
    if (is_nested) {
        ipl_json_begin_object(&writer->json);
        ipl_json_key(&writer->json, "Some");
    }
    write_value(writer, NULL, value_part(writer->executor, option, 0));
    if (is_nested)
        ipl_json_end_object(&writer->json);
}

static void write_variant(Writer *writer, Value *variant) {
    size_t index = (size_t)number_of(writer, variant->term);
    size_t count = variant->type->parts[index]->part_count;
    if (count == 0) {
        ipl_json_text(&writer->json, variant->type->members[index]);
        return;
    }
    Value *data = value_part(writer->executor, variant, index);
    ipl_json_begin_object(&writer->json);
    ipl_json_key(&writer->json, variant->type->members[index]);
    write_value(writer, NULL, count == 1 ? value_part(writer->executor, data, 0) : data);
    ipl_json_end_object(&writer->json);
}

// A large number is a value of every union type but a tenor.
static void write_enum(Writer *writer, const Field *field, const Value *value) {
    Wide index = number_of(writer, value->term);
    Wide count = value->type->member_count;
    bool is_tenor = field && strcasecmp(field->union_type, "Tenor") == 0;
    ipl_json_text(&writer->json,
                  index < count ? value->type->members[index]
                                : arena_format(writer->text.arena, "%s%lld", is_tenor ? "D" : "",
                                               (long long)(FIRST_OTHER_CASE + index - count)));
}

static void write_string(Writer *writer, const Value *value) {
    Term *known = solution_value(writer->executor->terms, value->term);
    if (calendar_is_time(value->type))
        ipl_json_text(&writer->json, calendar_spell(writer->text.arena, calendar_kind(value->type),
                                                    number_of(writer, known)));
    else
        ipl_json_bytes(&writer->json, known->text.bytes, known->text.size);
}

// Nothing is known of a double or an array, so each gets a plain value.
static void write_value(Writer *writer, const Field *field, Value *value) {
    IplJson *json = &writer->json;
    const IrType *type = value->type;
    switch (type->kind) {
    case TYPE_INT:
        ipl_json_integer(json, (int64_t)number_of(writer, value->term));
        break;
    case TYPE_DECIMAL:
        ipl_write_decimal(ipl_json_raw(json), (int64_t)number_of(writer, value->term),
                          type->places);
        break;
    case TYPE_BOOL:
        ipl_json_bool(json, holds(writer, value->term));
        break;
    case TYPE_ENUM:
        write_enum(writer, field, value);
        break;
    case TYPE_STRING:
        write_string(writer, value);
        break;
    case TYPE_LIST:
        write_list(writer, field, value);
        break;
    case TYPE_SET:
        write_list(writer, field, tree_list(writer->executor, value, type->parts[0]));
        break;
    case TYPE_MAP:
        write_map(writer, value);
        break;
    case TYPE_OPTION:
        write_option(writer, value);
        break;
    case TYPE_RECORD:
        write_record(writer, field, value);
        break;
    case TYPE_VARIANT:
        write_variant(writer, value);
        break;
    default:
        ipl_write_text(ipl_json_raw(json), ir_type_is_float(type) ? "1.0" : "[]");
    }
}

const char *write_arguments(Executor *x, Arena *arena, Value *const *arguments, size_t count) {
    Writer writer;
    open_writer(&writer, x, arena);
    ipl_json_begin_array(&writer.json);
    for (size_t i = 0; i < count; i++)
        write_value(&writer, NULL, arguments[i]);
    ipl_json_end_array(&writer.json);
    return close_writer(&writer);
}

const char *write_state(Executor *x, Arena *arena, Value *state) {
    Writer writer;
    open_writer(&writer, x, arena);
    write_value(&writer, NULL, value_part(x, state, WORD_OF(IplModelState, blocks)));
    return close_writer(&writer);
}

// Events.

static const Input *input_of(Terms *t, const Step *step) {
    return &step->stimulus.inputs.items[solution_number(t, step->stimulus.which)];
}

// To leave a field out is the plainer of the two ways to lack one.
static const Spot *choose_spot(Terms *t, const Input *input) {
    Wide flaw = solution_number(t, input->flaw);
    Spots spots = flaw == FLAW_LACK ? input->lacks : input->excesses;
    const Spot *chosen = NULL;
    for (size_t i = spots.count; flaw != FLAW_NONE && i-- > 0;)
        if (solution_holds(t, spots.items[i].is_there) &&
            (!chosen || spots.items[i].is_required || !chosen->is_required))
            chosen = &spots.items[i];
    return chosen;
}

// `time` may be NULL.
static const char *write_input(Executor *x, Arena *arena, const Input *input, const char *time) {
    Writer writer;
    open_writer(&writer, x, arena);
    writer.spot = choose_spot(x->terms, input);
    ipl_json_begin_object(&writer.json);
    if (time)
        ipl_json_text(ipl_json_key(&writer.json, "clock"), time);
    ipl_json_begin_object(ipl_json_key(&writer.json, input->event->name));
    write_fields(&writer, input->event->content, input->record);
    ipl_json_end_object(&writer.json);
    ipl_json_end_object(&writer.json);
    return close_writer(&writer);
}

const char *write_event(Executor *x, Arena *arena, const Step *step) {
    return write_input(x, arena, input_of(x->terms, step), NULL);
}

static void add_line(Script *script, const char *line, bool is_answered) {
    VEC_PUSH(script->arena, &script->lines, line);
    VEC_PUSH(script->arena, &script->are_answered, is_answered);
}

static void add_clock_line(Script *script, Wide time, bool is_answered) {
    const char *text = calendar_spell(script->arena, IPL_TIMESTAMP, time);
    add_line(script, arena_format(script->arena, "{\"clock\": \"%s\"}", text), is_answered);
}

// Whether the step's line has to give the time. A SendingTime may do that, unless it is left out.
static bool gives_time(Terms *t, const Step *step) {
    const Input *input = input_of(t, step);
    Wide time = solution_number(t, step->stimulus.time);
    bool is_stamped = input->sending_time && solution_number(t, input->sending_time) == time &&
                      solution_number(t, input->flaw) != FLAW_LACK;
    return time > solution_number(t, step->before.clock) &&
           (!is_stamped || solution_holds(t, step->is_timer));
}

// The top level has the time that the first line gives, so that may need a line of its own.
Script write_run(const Simulation *simulation, Arena *arena, const Step *const *steps, size_t count,
                 bool has_line_for_each) {
    Executor *x = simulation->executor;
    Terms *t = x->terms;
    Script script = {.arena = arena};
    Wide opening = solution_number(t, simulation->start.clock);
    bool is_at_opening = count > 0 && solution_number(t, steps[0]->stimulus.time) == opening;
    if (simulation->opens_with_clock && !is_at_opening && (count > 0 || opening > 0))
        add_clock_line(&script, opening, false);
    for (size_t i = 0; i < count; i++) {
        Wide time = solution_number(t, steps[i]->stimulus.time);
        bool has_time = gives_time(t, steps[i]) || (script.lines.count == 0 && opening > 0);
        bool is_timer = solution_holds(t, steps[i]->is_timer);
        if (is_timer && (has_time || has_line_for_each))
            add_clock_line(&script, time, true);
        else if (!is_timer)
            add_line(&script,
                     write_input(x, arena, input_of(t, steps[i]),
                                 has_time ? calendar_spell(arena, IPL_TIMESTAMP, time) : NULL),
                     true);
    }
    return script;
}
