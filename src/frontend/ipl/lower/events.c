// Each event that a model takes becomes one function in the IR, which defines all that it does:
//
//     EVENT.event(state, given, flaw) -> { state, verdict, reason, sent }
//
// `given` is the event as it was read, or None if it lacks a required field. `flaw` is what reading
// it found wrong, if anything. The function fills in the defaults, tries the conditions in their
// order, runs the handler for the verdict, and checks any invariants. Handlers and functions see
// the state as globals, which it sets from its parameter, so an event that fails leaves nothing for
// the host to undo.
#include <assert.h>

#include "frontend/ipl/lower/lowerer.h"
#include "frontend/ipl/resolve/scope.h"
#include "ir/lists.h"

static const IrType *option_of(IrBuilder b, const IrType *content) {
    return ir_compound_type(b.module->types, TYPE_OPTION, &content, 1);
}

static IrNode *is_present(IrBuilder b, IrVar *option) {
    return ir_not(b, ir_is_empty(b, ir_get(b, option)));
}

// Each function here runs about once for each event, which costs far more to read and write.
static IrFunction *new_function(IrBuilder b, const char *name, IrParams params,
                                const IrType *result) {
    IrFunction *function = ir_function_new(b.module, name, b.span, params, result);
    function->is_out_of_line = true;
    return function;
}

static const char *name_for(IrBuilder b, const Event *event, const char *purpose) {
    return arena_format(b.module->arena, "%s.%s%s", event->name,
                        event->record->is_outbound ? "outbound." : "", purpose);
}

// Defaults.

static const IrType *given_record(Lowerer *lowerer, IrBuilder b, const Layout *owner);

static const IrType *given_field(Lowerer *lowerer, IrBuilder b, const Layout *field) {
    const IrType *type = lower_type(lowerer, type_content(field->member->type));
    if (field->has_defaults)
        type = given_record(lowerer, b, field);
    if (field->has_defaults && field->role == IPL_ROLE_GROUP)
        type = ir_list_type(b.module->types, type);
    bool is_optional = field->member->fallback || term_is(field->member->type, FORM_OPTION);
    return is_optional ? option_of(b, type) : type;
}

static const IrType *given_record(Lowerer *lowerer, IrBuilder b, const Layout *owner) {
    const IrType *whole = lower_type(lowerer, owner->record->type);
    IrType *given = map_get(&lowerer->venue.given_types, owner);
    if (given || !owner->has_defaults)
        return given ? given : whole;
    given =
        ir_named_type(b.module->types, TYPE_RECORD,
                      arena_format(b.module->arena, "%s.given", whole->name), whole->member_count);
    for (size_t i = 0; i < owner->parts.count; i++) {
        const Member *member = owner->parts.items[i]->member;
        if (!member)
            continue;
        given->members[member->index] = member->name.name;
        given->parts[member->index] = given_field(lowerer, b, owner->parts.items[i]);
    }
    map_put(b.module->arena, &lowerer->venue.given_types, owner, given);
    return given;
}

const IrType *lower_given_type(Lowerer *lowerer, const Event *event) {
    return given_record(lowerer, lower_at(lowerer, event->record->name.span), event->layout);
}

static IrNode *fill_record(Lowerer *lowerer, IrBuilder b, const Layout *owner, IrNode *given);

static IrNode *fill_content(Lowerer *lowerer, IrBuilder b, const Layout *field, IrNode *given) {
    if (!field->has_defaults || field->role == IPL_ROLE_COMPONENT)
        return fill_record(lowerer, b, field, given);
    IrVar *entry = ir_var_new(b.module, "entry", given->type->parts[0]);
    return lower_mapping(b, given, entry, fill_record(lowerer, b, field, ir_get(b, entry)));
}

static IrNode *fill_field(Lowerer *lowerer, IrBuilder b, const Layout *field, IrNode *given) {
    Function *fallback = field->member->fallback;
    if (given->type->kind != TYPE_OPTION || (!fallback && !field->has_defaults))
        return fill_content(lowerer, b, field, given);
    const IrType *type = lower_type(lowerer, field->member->type);
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, field->name, given);
    IrNode *present = fill_content(lowerer, b, field, lower_content(b, option));
    IrNode *absent = fallback ? ir_call(b, lower_function(lowerer, fallback), IR_NO_OPERANDS)
                              : ir_empty(b, type);
    return ir_then(b, &setup,
                   ir_if(b, is_present(b, option), lower_conversion(b, present, type), absent));
}

// The defaults are worked out in the order of the dictionary, which decides what `fresh()` gives.
static IrNode *fill_record(Lowerer *lowerer, IrBuilder b, const Layout *owner, IrNode *given) {
    if (!owner->has_defaults)
        return given;
    const IrType *type = lower_type(lowerer, owner->record->type);
    IrNodes setup = {0};
    IrVar *source = ir_bind(b, &setup, "given", given);
    IrNode **fields = ARENA_ARRAY(b.module->arena, IrNode *, type->member_count);
    for (size_t i = 0; i < owner->parts.count; i++) {
        const Layout *part = owner->parts.items[i];
        if (!part->member)
            continue;
        size_t index = part->member->index;
        IrNode *value = fill_field(lowerer, b, part, ir_field(b, ir_get(b, source), index));
        fields[index] = ir_get(b, ir_bind(b, &setup, part->name, value));
    }
    return ir_then(b, &setup,
                   ir_node(b, IR_RECORD, type, (IrOperands){fields, type->member_count}));
}

// Conditions. Every `valid when` in an event goes before any `validate`, so they are tried in two
// rounds, each by a function that gives the reason of the first that is false.

static const IplVerdict rounds[] = {IPL_INVALID_FIELD, IPL_INVALID};

typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    const Event *event;
    IplVerdict verdict; // Only the conditions that give this are tried.
} Round;

// FIX cannot carry an empty reason, so one that turns out so gives way to the usual one.
static IrNode *reason_for(Round round, PlacedCondition condition, IrVar *value) {
    IrBuilder b = round.b;
    IrNode *usual = ir_text(b, condition.reason);
    if (!condition.source->reason)
        return usual;
    IrNodes setup = {0};
    IrVar *own = ir_bind(b, &setup, "reason",
                         ir_call(b, lower_function(round.lowerer, condition.source->reason),
                                 IR_OPERANDS(ir_get(b, value))));
    IrNode *is_empty = ir_call_runtime(b, &rt_string_equal, &ir_bool_type,
                                       IR_OPERANDS(ir_get(b, own), ir_text(b, "")));
    return ir_then(b, &setup, ir_if(b, is_empty, usual, ir_get(b, own)));
}

static void try_own(Round round, IrNodes *out, const Layout *owner, IrVar *value, bool is_group) {
    IrBuilder b = round.b;
    for (size_t i = 0; i < owner->conditions.count; i++) {
        PlacedCondition condition = owner->conditions.items[i];
        if (condition.verdict != round.verdict || condition.takes_group != is_group)
            continue;
        IrNode *holds = ir_call(b, lower_function(round.lowerer, condition.source->test),
                                IR_OPERANDS(ir_get(b, value)));
        if (!round.event->record->is_outbound)
            lower_note_condition(round.lowerer, condition, owner == round.event->layout, holds);
        IrNode *reason = ir_node(b, IR_SOME, option_of(b, &ir_string_type),
                                 IR_OPERANDS(reason_for(round, condition, value)));
        ir_append(b, out, ir_when(b, ir_not(b, holds), ir_return(b, reason)));
    }
}

static IrNode *try_field(Round round, const Layout *field, IrNode *value);

// The parts go first, so that a record's conditions can count on theirs.
static void try_record(Round round, IrNodes *out, const Layout *owner, IrVar *record) {
    IrBuilder b = round.b;
    for (size_t i = 0; i < owner->parts.count; i++) {
        const Layout *part = owner->parts.items[i];
        if (part->can_give[round.verdict])
            ir_append(b, out,
                      try_field(round, part, ir_field(b, ir_get(b, record), part->member->index)));
    }
    try_own(round, out, owner, record, false);
}

static IrNode *try_entries(Round round, const Layout *group, IrVar *entries) {
    IrBuilder b = round.b;
    IrVar *entry = ir_var_new(b.module, "entry", entries->type->parts[0]);
    IrNodes body = {0};
    try_record(round, &body, group, entry);
    IrNode *each =
        ir_stage(b, IR_EACH, &ir_unit_type, NULL,
                 ir_lambda(b, IR_PARAMS(b, entry), ir_block(b, NULL, ir_operands_of(&body))));
    return ir_pipeline(b, IR_OPERANDS(ir_from_list(b, ir_get(b, entries)), each));
}

static IrNode *try_field(Round round, const Layout *field, IrNode *value) {
    assert(field->role != IPL_ROLE_VALUE);
    IrBuilder b = round.b;
    IrNodes statements = {0};
    IrVar *held = ir_bind(b, &statements, field->name, value);
    if (held->type->kind == TYPE_OPTION) {
        ir_append(b, &statements,
                  ir_when(b, is_present(b, held), try_field(round, field, lower_content(b, held))));
    } else if (field->role == IPL_ROLE_GROUP) {
        try_own(round, &statements, field, held, true);
        ir_append(b, &statements, try_entries(round, field, held));
    } else {
        try_record(round, &statements, field, held);
    }
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static IrFunction *define_judge(Lowerer *lowerer, const Event *event, IplVerdict verdict) {
    IrBuilder b = lower_at(lowerer, event->record->name.span);
    IrVar *record = ir_var_new(b.module, "this", lower_type(lowerer, event->record->type));
    IrFunction *judge = new_function(b, name_for(b, event, ipl_verdict_name(verdict)),
                                     IR_PARAMS(b, record), option_of(b, &ir_string_type));
    IrNodes body = {0};
    try_record((Round){lowerer, b, event, verdict}, &body, event->layout, record);
    ir_append(b, &body, ir_return(b, ir_empty(b, judge->result)));
    judge->body = ir_block(b, NULL, ir_operands_of(&body));
    map_put(b.module->arena, &lowerer->venue.judges[verdict], event, judge);
    return judge;
}

// Gives an option of the reason why the record gets this verdict. Returns NULL if no condition can.
static IrNode *find_reason(Lowerer *lowerer, IrBuilder b, const Event *event, IplVerdict verdict,
                           IrVar *record) {
    if (!event->layout->can_give[verdict])
        return NULL;
    IrFunction *judge = map_get(&lowerer->venue.judges[verdict], event);
    if (!judge)
        judge = define_judge(lowerer, event, verdict);
    return ir_call(b, judge, IR_OPERANDS(ir_get(b, record)));
}

// Sending and scheduling.

static const IrType *due_type(Lowerer *lowerer, IrBuilder b) {
    return option_of(b, lower_type(lowerer, lowerer->program->types->times[IPL_TIMESTAMP]));
}

void lower_open_outbox(Lowerer *lowerer, IrBuilder b) {
    IrType *sent =
        ir_named_type(b.module->types, TYPE_RECORD, "Sent", sizeof(IplSent) / sizeof(IplValue));
    sent->members[WORD_OF(IplSent, event)] = "event";
    sent->parts[WORD_OF(IplSent, event)] = &ir_int_type;
    sent->members[WORD_OF(IplSent, message)] = "message";
    sent->parts[WORD_OF(IplSent, message)] = &ir_opaque_type;
    sent->members[WORD_OF(IplSent, due)] = "due";
    sent->parts[WORD_OF(IplSent, due)] = due_type(lowerer, b);
    IrVar *outbox = ir_var_new(b.module, "event.sent", ir_list_type(b.module->types, sent));
    outbox->is_global = outbox->is_mutable = true;
    VEC_PUSH(b.module->arena, &b.module->globals, outbox);
    ir_append(b, &lowerer->loads, ir_let(b, outbox, ir_empty(b, outbox->type)));
    lowerer->venue.outbox = outbox;
}

static IrNode *post(IrBuilder b, IrVar *outbox, const Event *event, IrVar *message, IrNode *due) {
    typedef IplSent Row;
    IrNode *sent = IR_ADD_ROW(
        b, &(IrTable){.type = outbox->type->parts[0]}, IR_MEMBER(event, (int64_t)event->index),
        IR_MEMBER(message, ir_cast(b, &ir_opaque_type, ir_get(b, message))), IR_MEMBER(due, due));
    return ir_set(b, outbox, ir_cons(b, sent, ir_get(b, outbox)));
}

// A message that fails its own conditions, or that FIX cannot carry, is an error at the `send`.
IrNode *lower_send(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    const Event *event = node->send.event;
    assert(lowerer->venue.outbox && event->record->is_outbound);
    IrNodes out = {0};
    IrVar *message = ir_bind(b, &out, "message", lower_expression(lowerer, node->send.message));
    for (size_t i = 0; i < COUNT_OF(rounds); i++) {
        IrNode *found = find_reason(lowerer, b, event, rounds[i], message);
        IrVar *reason = found ? ir_bind(b, &out, "reason", found) : NULL;
        if (reason)
            ir_append(b, &out,
                      ir_when(b, is_present(b, reason),
                              ir_call_runtime(b, &rt_fail, &ir_unit_type,
                                              IR_OPERANDS(lower_content(b, reason)))));
    }
    ir_append(b, &out,
              ir_call_runtime(b, &rt_venue_require_sendable, &ir_unit_type,
                              IR_OPERANDS(ir_int(b, (int64_t)event->index), ir_get(b, message))));
    ir_append(b, &out,
              post(b, lowerer->venue.outbox, event, message, ir_empty(b, due_type(lowerer, b))));
    return ir_block(b, NULL, ir_operands_of(&out));
}

// These three undo what the three that fill in defaults do: they give a value in the form that the
// host would have read it into.

static IrNode *give_field(Lowerer *lowerer, IrBuilder b, const Layout *field, IrNode *value);

// There is a value for each of the record's members, in their order.
static IrNode *give_record(Lowerer *lowerer, IrBuilder b, const Layout *owner, IrNodes values) {
    for (size_t i = 0; i < owner->parts.count; i++) {
        const Layout *part = owner->parts.items[i];
        if (!part->member)
            continue;
        size_t index = part->member->index;
        assert(index < values.count);
        values.items[index] = give_field(lowerer, b, part, values.items[index]);
    }
    return ir_node(b, IR_RECORD, given_record(lowerer, b, owner), ir_operands_of(&values));
}

static IrNode *give_content(Lowerer *lowerer, IrBuilder b, const Layout *field, IrVar *content) {
    if (content->type->kind == TYPE_LIST) {
        IrVar *entry = ir_var_new(b.module, "entry", content->type->parts[0]);
        return lower_mapping(b, ir_get(b, content), entry, give_content(lowerer, b, field, entry));
    }
    IrNodes values = {0};
    for (size_t i = 0; i < content->type->member_count; i++)
        ir_append(b, &values, ir_field(b, ir_get(b, content), i));
    return give_record(lowerer, b, field, values);
}

static IrNode *give_field(Lowerer *lowerer, IrBuilder b, const Layout *field, IrNode *value) {
    const IrType *type = given_field(lowerer, b, field);
    if (!field->has_defaults)
        return lower_conversion(b, value, type);
    IrNodes setup = {0};
    IrVar *held = ir_bind(b, &setup, field->name, value);
    IrNode *given = NULL;
    if (held->type->kind == TYPE_OPTION)
        given = ir_if(b, is_present(b, held), give_field(lowerer, b, field, lower_content(b, held)),
                      ir_empty(b, type));
    else
        given = lower_conversion(b, give_content(lowerer, b, field, held), type);
    return ir_then(b, &setup, given);
}

// The action is judged only when it happens, by its own event's function.
IrNode *lower_schedule(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    const Event *event = node->schedule.event;
    assert(lowerer->venue.outbox && event->record->kind == DECLARED_ACTION);
    IrNodes values = {0};
    for (size_t i = 0; i < node->schedule.values.count; i++)
        ir_append(b, &values, lower_expression(lowerer, node->schedule.values.items[i]));
    IrNodes out = {0};
    IrVar *action = ir_bind(b, &out, "action", give_record(lowerer, b, event->layout, values));
    IrNode *time = lower_expression(lowerer, node->schedule.time);
    IrNode *due = ir_node(b, IR_SOME, due_type(lowerer, b), IR_OPERANDS(time));
    ir_append(b, &out, post(b, lowerer->venue.outbox, event, action, due));
    return ir_block(b, NULL, ir_operands_of(&out));
}

// The state, and the event's function.

// Of blocks that share a name, those of imports have their files' names too.
static IrFunction *define_current_state(Lowerer *lowerer, IrBuilder b) {
    typedef IplModelState Row;
    Symbols blocks = lowerer->program->blocks;
    IrMember *members = ARENA_ARRAY(b.module->arena, IrMember, blocks.count);
    Map namesakes = lower_find_namesakes(b.module->arena, blocks);
    for (size_t i = 0; i < blocks.count; i++) {
        Symbol *block = blocks.items[i];
        Name name = set_has(&namesakes, block->name)
                        ? scope_qualify(lowerer->program, block->file, block->name)
                        : block->name;
        members[i] = (IrMember){name, ir_get(b, lower_variable(lowerer, block))};
    }
    IrNode *all = ir_add_row(b, &(IrTable){.name = "Blocks"}, members, blocks.count);
    IrNode *count = ir_call_runtime(b, &rt_venue_fresh_count, &ir_int_type, IR_NO_OPERANDS);
    IrNode *state = IR_ADD_ROW(b, &(IrTable){.name = "State"}, IR_MEMBER(blocks, all),
                               IR_MEMBER(fresh_count, count));
    IrFunction *function = new_function(b, "state.current", (IrParams){0}, state->type);
    function->body = ir_block(b, NULL, IR_OPERANDS(ir_return(b, state)));
    return function;
}

static IrFunction *define_enter_state(Lowerer *lowerer, IrBuilder b) {
    IrVar *state = ir_var_new(b.module, "state", lowerer->venue.current_state->result);
    IrVar *outbox = lowerer->venue.outbox;
    Symbols blocks = lowerer->program->blocks;
    IrNodes body = {0};
    for (size_t i = 0; i < blocks.count; i++) {
        IrNode *all = ir_field(b, ir_get(b, state), WORD_OF(IplModelState, blocks));
        ir_append(b, &body,
                  ir_set(b, lower_variable(lowerer, blocks.items[i]), ir_field(b, all, i)));
    }
    IrNode *count = ir_field(b, ir_get(b, state), WORD_OF(IplModelState, fresh_count));
    ir_append(b, &body,
              ir_call_runtime(b, &rt_venue_set_fresh_count, &ir_unit_type, IR_OPERANDS(count)));
    ir_append(b, &body, ir_set(b, outbox, ir_empty(b, outbox->type)));
    IrFunction *function = new_function(b, "state.enter", IR_PARAMS(b, state), &ir_unit_type);
    function->body = ir_block(b, NULL, ir_operands_of(&body));
    return function;
}

// A rejection that no arm handles changes nothing, not even by a `fresh()` in a default. It is
// given the state to go back to.
static IrFunction *define_finish(Lowerer *lowerer, IrBuilder b) {
    typedef IplStep Row;
    const Venue *venue = &lowerer->venue;
    IrVar *verdict = ir_var_new(b.module, "verdict", &ir_int_type);
    IrVar *reason = ir_var_new(b.module, "reason", option_of(b, &ir_string_type));
    IrVar *revert = ir_var_new(b.module, "revert", option_of(b, venue->current_state->result));
    IrNode *go_back = ir_call(b, venue->enter_state, IR_OPERANDS(lower_content(b, revert)));
    IrNode *step =
        IR_ADD_ROW(b, &(IrTable){.name = "Step"},
                   IR_MEMBER(state, ir_call(b, venue->current_state, IR_NO_OPERANDS)),
                   IR_MEMBER(verdict, ir_get(b, verdict)), IR_MEMBER(reason, ir_get(b, reason)),
                   IR_MEMBER(sent, ir_reverse(b, ir_get(b, venue->outbox))));
    IrFunction *function =
        new_function(b, "event.finish", IR_PARAMS(b, verdict, reason, revert), step->type);
    function->body = ir_block(
        b, NULL, IR_OPERANDS(ir_when(b, is_present(b, revert), go_back), ir_return(b, step)));
    return function;
}

void lower_state_functions(Lowerer *lowerer, IrBuilder b) {
    lowerer->venue.current_state = define_current_state(lowerer, b);
    lowerer->venue.enter_state = define_enter_state(lowerer, b);
    lowerer->venue.finish = define_finish(lowerer, b);
}

// The function for one event, while it is being built. Every way through it sets the arguments of
// `event.finish` and leaves by one label, since LLVM's time goes by the number of calls.
typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    const Event *event;
    IrVar *verdict, *reason, *revert;
    IrLabel *judged;
    IrVar *record; // NULL until the event is known to be whole.
} Course;

// Runs any handler for the verdict.
static IrNode *conclude(const Course *course, IplVerdict verdict) {
    IrBuilder b = course->b;
    Function *handler = course->event->handlers[verdict];
    IrNodes statements = {0};
    ir_append(b, &statements, ir_set(b, course->verdict, ir_int(b, verdict)));
    if (handler || verdict == IPL_ACCEPTED)
        ir_append(b, &statements, ir_set(b, course->revert, ir_empty(b, course->revert->type)));
    if (handler) {
        IrNodes arguments = {0};
        if (verdict != IPL_ACCEPTED)
            ir_append(b, &arguments, lower_content(b, course->reason));
        if (!handler->withheld)
            ir_append(b, &arguments, ir_get(b, course->record));
        ir_append(b, &statements,
                  ir_call(b, lower_function(course->lowerer, handler), ir_operands_of(&arguments)));
    }
    ir_append(b, &statements, ir_break(b, course->judged));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

// A flaw in a whole event is a number that does not fit its field, so the first round is not
// needed.
static IrNode *judge_event(Course *course, IrVar *given) {
    IrBuilder b = course->b;
    const Event *event = course->event;
    IrNodes out = {0};
    ir_append(b, &out,
              ir_when(b, ir_is_empty(b, ir_get(b, given)), conclude(course, IPL_MISSING_FIELD)));
    IrNode *whole = fill_record(course->lowerer, b, event->layout, lower_content(b, given));
    course->record = ir_bind(b, &out, "event", whole);
    for (size_t i = 0; i < COUNT_OF(rounds); i++) {
        IrNode *found = find_reason(course->lowerer, b, event, rounds[i], course->record);
        if (found)
            ir_append(b, &out,
                      ir_when(b, ir_is_empty(b, ir_get(b, course->reason)),
                              ir_set(b, course->reason, found)));
        if (found || rounds[i] == IPL_INVALID_FIELD)
            ir_append(b, &out,
                      ir_when(b, is_present(b, course->reason), conclude(course, rounds[i])));
    }
    ir_append(b, &out, conclude(course, IPL_ACCEPTED));
    return ir_block(b, course->judged, ir_operands_of(&out));
}

IrFunction *lower_event(Lowerer *lowerer, const Event *event) {
    const Venue *venue = &lowerer->venue;
    assert(venue->finish);
    IrBuilder b = lower_at(lowerer, event->record->name.span);
    IrVar *state = ir_var_new(b.module, "state", venue->current_state->result);
    IrVar *given = ir_var_new(b.module, "given", option_of(b, lower_given_type(lowerer, event)));
    IrVar *flaw = ir_var_new(b.module, "flaw", option_of(b, &ir_string_type));
    IrNodes body = {0};
    ir_append(b, &body, ir_call(b, venue->enter_state, IR_OPERANDS(ir_get(b, state))));
    Course course = {lowerer, b, event, .judged = ir_label_new(b.module, "judged")};
    course.verdict = ir_bind_mutable(b, &body, "verdict", ir_int(b, IPL_ACCEPTED));
    course.reason = ir_bind_mutable(b, &body, "reason", ir_get(b, flaw));
    course.revert = ir_bind_mutable(
        b, &body, "revert",
        ir_node(b, IR_SOME, option_of(b, state->type), IR_OPERANDS(ir_get(b, state))));
    ir_append(b, &body, judge_event(&course, given));
    IrOperands outcome = ir_get_all(b, IR_PARAMS(b, course.verdict, course.reason, course.revert));
    IrNode *step = ir_call(b, venue->finish, outcome);
    if (venue->check && !event->record->is_outbound) {
        step = ir_hold(b, &body, step);
        ir_append(b, &body, ir_call(b, venue->check, IR_NO_OPERANDS));
    }
    ir_append(b, &body, ir_return(b, step));
    IrFunction *function = new_function(b, name_for(b, event, "event"),
                                        IR_PARAMS(b, state, given, flaw), venue->finish->result);
    function->body = ir_block(b, NULL, ir_operands_of(&body));
    return function;
}
