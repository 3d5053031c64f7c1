// What makes a program a model: the description of its protocol, and the host's hold on its state.
#include <string.h>

#include "frontend/ipl/lower/layout.h"
#include "ir/data.h"

// A record whose fields are named after what they hold.
static IrNode *make_record(IrBuilder b, const char *name, const char *const *names,
                           IrOperands values) {
    IrField *fields = ARENA_ARRAY(b.module->arena, IrField, values.count);
    for (size_t i = 0; i < values.count; i++)
        fields[i] = (IrField){names[i], values.items[i]->type};
    return ir_node(b, IR_RECORD, ir_record_type(b.module, name, fields, values.count), values);
}

static IrVar *variable_of(const Lowerer *lowerer, size_t block) {
    return map_get(&lowerer->lowered, lowerer->program->blocks.items[block]->name.symbol);
}

// Returns the type of the whole state.
static const IrType *define_save(const Lowerer *lowerer, IrBuilder b) {
    size_t count = lowerer->program->blocks.count;
    const char **names = ARENA_ARRAY(b.module->arena, const char *, count);
    IrNodes blocks = {0};
    for (size_t i = 0; i < count; i++) {
        names[i] = variable_of(lowerer, i)->name;
        ir_append(b, &blocks, ir_get(b, variable_of(lowerer, i)));
    }
    IrNode *state = make_record(b, "State", names, ir_operands_of(&blocks));
    IrFunction *save = ir_function_new(b.module, "state.save", b.span, (IrParams){0}, state->type);
    save->body = ir_block(b, NULL, IR_OPERANDS(ir_return(b, state)));
    ir_add_callback(b.module, save);
    return state->type;
}

static void define_restore(const Lowerer *lowerer, IrBuilder b, const IrType *type) {
    IrVar *state = ir_var_new(b.module, "saved", type);
    IrFunction *restore =
        ir_function_new(b.module, "state.restore", b.span, IR_PARAMS(b, state), &ir_unit_type);
    IrNodes statements = {0};
    for (size_t i = 0; i < type->member_count; i++)
        ir_append(b, &statements,
                  ir_set(b, variable_of(lowerer, i), ir_field(b, ir_get(b, state), i)));
    restore->body = ir_block(b, NULL, ir_operands_of(&statements));
    ir_add_callback(b.module, restore);
}

static void require_distinct_code(Layouts *layouts, Map *taken, Event *event) {
    const Program *program = layouts->lowerer->program;
    require_fit_for_fix(layouts, &event->record->name, event->code, "");
    if (event->is_outbound)
        return;
    Name key = names_intern(
        program->names, arena_format(program->arena, "%s %s", event->begin_string, event->code));
    const Event *earlier = map_get(taken, key);
    if (earlier)
        diagnostic_note(diagnostics_error(program->diagnostics, event->record->name.span,
                                          "`%s` has the code \"%s\", as `%s` does", event->name,
                                          event->code, earlier->name),
                        earlier->record->name.span, "the first is here");
    map_put(program->arena, taken, key, event);
}

static IrNode *describe_events(Layouts *layouts) {
    const Program *program = layouts->lowerer->program;
    IrBuilder b = layouts->b;
    const IrField fields[sizeof(IplEvent) / sizeof(IplValue)] = {
        {"name", &ir_string_type},      {"full_name", &ir_string_type},
        {"code", &ir_string_type},      {"begin_string", &ir_string_type},
        {"is_outbound", &ir_int_type},  {"content", layouts->field_type},
        {"receive", &ir_int_type},      {"missingfield", &ir_int_type},
        {"invalidfield", &ir_int_type}, {"invalid", &ir_int_type},
    };
    const IrType *type = ir_record_type(b.module, "Event", fields, COUNT_OF(fields));
    IrNodes events = {0};
    Map codes = {0};
    for (size_t i = 0; i < program->events.count; i++) {
        Event *event = program->events.items[i];
        if (event->code)
            require_distinct_code(layouts, &codes, event);
        IrNode *parts[COUNT_OF(fields)] = {ir_text(b, event->name),
                                           ir_text(b, event->full_name),
                                           ir_text(b, event->code ? event->code : ""),
                                           ir_text(b, event->begin_string),
                                           ir_int(b, event->is_outbound),
                                           lay_out_event(layouts, event)};
        for (size_t verdict = 0; verdict < IPL_VERDICTS; verdict++)
            parts[COUNT_OF(parts) - IPL_VERDICTS + verdict] =
                ir_int(b, callback_for(layouts, event->handlers[verdict]));
        ir_append(b, &events, ir_node(b, IR_RECORD, type, (IrOperands){parts, COUNT_OF(parts)}));
    }
    return ir_list_of(b, type, &events);
}

static IrNode *describe_raw_tags(const Program *program, IrBuilder b) {
    static const IrField fields[] = {{"tag", &ir_string_type}, {"length_tag", &ir_string_type}};
    const IrType *type = ir_record_type(b.module, "RawTags", fields, COUNT_OF(fields));
    IrNodes pairs = {0};
    for (size_t i = 0; i < program->raw_tags.count; i++) {
        RawTags raw = program->raw_tags.items[i];
        ir_append(b, &pairs,
                  ir_node(b, IR_RECORD, type,
                          IR_OPERANDS(ir_text(b, raw.tag), ir_text(b, raw.length_tag))));
    }
    return ir_list_of(b, type, &pairs);
}

static IrNode *describe_types(const Lowerer *lowerer, IrBuilder b, const IrType *state) {
    const Program *program = lowerer->program;
    size_t count = program->events.count;
    const char **names = ARENA_ARRAY(program->arena, const char *, count + 1);
    IrNodes options = {0};
    for (size_t i = 0; i <= count; i++) {
        const IrType *type = i < count ? type_of(lowerer, program->events.items[i]->record) : state;
        names[i] = type->name;
        ir_append(b, &options,
                  ir_empty(b, ir_compound_type(b.module->types, TYPE_OPTION, &type, 1)));
    }
    return make_record(b, "Types", names, ir_operands_of(&options));
}

void lower_model(Lowerer *lowerer) {
    static const char *const names[] = {"events", "raw_tags", "types"};
    IrBuilder b = builder_at(lowerer, lowerer->program->top);
    const IrType *state = define_save(lowerer, b);
    define_restore(lowerer, b, state);
    Layouts layouts = layouts_new(lowerer, b);
    IrNode *events = describe_events(&layouts);
    IrNode *parts[] = {events, describe_raw_tags(lowerer->program, b),
                       describe_types(lowerer, b, state)};
    ir_describe_to_host(b, "model.protocol",
                        make_record(b, "Protocol", names, (IrOperands){parts, COUNT_OF(parts)}));
    b.module->host = HOST_VENUE;
}
