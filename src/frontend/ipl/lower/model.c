// What makes a program a model: the description of its protocol, and the host's hold on its state.

#include "frontend/ipl/lower/layout.h"
#include "ir/data.h"

static IrVar *variable_of(const Lowerer *lowerer, size_t block) {
    return map_get(&lowerer->lowered, lowerer->program->blocks.items[block]->name.symbol);
}

// Returns the type of the whole state.
static const IrType *define_save(const Lowerer *lowerer, IrBuilder b) {
    size_t count = lowerer->program->blocks.count;
    IrMember *blocks = ARENA_ARRAY(b.module->arena, IrMember, count);
    for (size_t i = 0; i < count; i++)
        blocks[i] = (IrMember){variable_of(lowerer, i)->name, ir_get(b, variable_of(lowerer, i))};
    IrNode *state = ir_add_row(b, &(IrTable){.name = "State"}, blocks, count);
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
    Name key = names_format(program->names, "%s %s", event->begin_string, event->code);
    const Event *earlier = map_get(taken, key);
    if (earlier)
        diagnostic_note(diagnostics_error(program->diagnostics, event->record->name.span,
                                          "`%s` has the code \"%s\", as `%s` does", event->name,
                                          event->code, earlier->name),
                        earlier->record->name.span, "the first is here");
    map_put(program->arena, taken, key, event);
}

static void describe_event(Layouts *layouts, IrTable *events, const Event *event) {
    typedef IplEvent Row;
    IrBuilder b = layouts->b;
    IrNode *content = lay_out_event(layouts, event);
    int64_t handlers[IPL_VERDICTS];
    for (size_t verdict = 0; verdict < IPL_VERDICTS; verdict++)
        handlers[verdict] = callback_for(layouts, event->handlers[verdict]);
    IR_ADD_ROW(b, events, IR_MEMBER(name, event->name), IR_MEMBER(full_name, event->full_name),
               IR_MEMBER(code, event->code), IR_MEMBER(begin_string, event->begin_string),
               IR_MEMBER(is_outbound, event->is_outbound), IR_MEMBER(content, content),
               IR_MEMBER(handlers[IPL_ACCEPTED], handlers[IPL_ACCEPTED]),
               IR_MEMBER(handlers[IPL_MISSING_FIELD], handlers[IPL_MISSING_FIELD]),
               IR_MEMBER(handlers[IPL_INVALID_FIELD], handlers[IPL_INVALID_FIELD]),
               IR_MEMBER(handlers[IPL_INVALID], handlers[IPL_INVALID]));
}

static IrNode *describe_events(Layouts *layouts) {
    const Program *program = layouts->lowerer->program;
    IrTable events = {.name = "Event"};
    Map codes = {0};
    for (size_t i = 0; i < program->events.count; i++) {
        Event *event = program->events.items[i];
        if (event->code)
            require_distinct_code(layouts, &codes, event);
        describe_event(layouts, &events, event);
    }
    return ir_take_rows(layouts->b, &events);
}

static IrNode *describe_raw_tags(const Program *program, IrBuilder b) {
    typedef IplRawTags Row;
    IrTable pairs = {.name = "RawTags"};
    for (size_t i = 0; i < program->raw_tags.count; i++) {
        RawTags raw = program->raw_tags.items[i];
        IR_ADD_ROW(b, &pairs, IR_MEMBER(tag, raw.tag), IR_MEMBER(length_tag, raw.length_tag));
    }
    return ir_take_rows(b, &pairs);
}

static IrNode *describe_types(const Lowerer *lowerer, IrBuilder b, const IrType *state) {
    const Program *program = lowerer->program;
    size_t count = program->events.count;
    IrMember *options = ARENA_ARRAY(program->arena, IrMember, count + 1);
    for (size_t i = 0; i <= count; i++) {
        const IrType *type = i < count ? type_of(lowerer, program->events.items[i]->record) : state;
        options[i] = (IrMember){
            type->name, ir_empty(b, ir_compound_type(b.module->types, TYPE_OPTION, &type, 1))};
    }
    return ir_add_row(b, &(IrTable){.name = "Types"}, options, count + 1);
}

void lower_model(Lowerer *lowerer) {
    typedef IplProtocol Row;
    IrBuilder b = builder_at(lowerer, lowerer->program->top);
    const IrType *state = define_save(lowerer, b);
    define_restore(lowerer, b, state);
    Layouts layouts = {lowerer, b, ir_table_of(b, "Field", sizeof(IplField)),
                       .conditions = ir_table_of(b, "Condition", sizeof(IplCondition))};
    IrNode *events = describe_events(&layouts);
    IrNode *protocol =
        IR_ADD_ROW(b, &(IrTable){.name = "Protocol"}, IR_MEMBER(events, events),
                   IR_MEMBER(raw_tags, describe_raw_tags(lowerer->program, b)),
                   IR_MEMBER(outlines, describe_outlines(&layouts)),
                   IR_MEMBER(message_names, describe_message_names(lowerer->program)),
                   IR_MEMBER(odd_tags, describe_odd_tags(lowerer->program)),
                   IR_MEMBER(types, describe_types(lowerer, b, state)));
    ir_describe_to_host(b, "model.protocol", protocol);
    b.module->host = &ipl_venue_schema;
}
