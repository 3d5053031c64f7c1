// An event is its function in the IR. This file adds what hosts/venue/engine.c and the readers do
// around that: the clock, the timers, and the flaws in an event as it is read.
#include "prover/steps.h"

#include <assert.h>

#include "prover/calendar.h"

static Term *unknown_time(Terms *t, const char *name) {
    return calendar_unknown(t, IPL_TIMESTAMP, (Unknown){name, .preferred = term_int(t, 0)}, 0);
}

// The clock never goes back, even before the first event.
Simulation simulation_start(const Analysis *analysis, Terms *t) {
    Term *opening = NULL;
    if (analysis->module->host == &ipl_venue_schema) {
        opening = unknown_time(t, "start");
        opening->least = 0;
    }
    Executor *x = executor_new(analysis, t, opening);
    Simulation simulation = {x, x->at.store, .start_fate = x->fate};
    if (!opening)
        return simulation;
    executor_begin(x, simulation.store);
    simulation.start.state = executor_call(x, x->protocol.current_state, NULL);
    if (x->claims->check)
        executor_call(x, x->claims->check, NULL);
    simulation.opens_with_clock = x->has_read_clock;
    simulation.start.clock = x->has_read_clock ? opening : term_int(t, 0);
    return simulation;
}

Term *simulation_next_time(const Simulation *simulation, const Moment *moment, const char *name) {
    Executor *x = simulation->executor;
    if (!x->protocol.reads_clock)
        return moment->clock;
    Term *time = unknown_time(x->terms, arena_format(x->arena, "%s.time", name));
    time->unknown->axiom = term_at_most(x->terms, moment->clock, time);
    return time;
}

Moment simulation_any_moment(const Simulation *simulation) {
    Executor *x = simulation->executor;
    const IrType *type = x->protocol.current_state->result;
    Origin origin = {"state", .taste = TASTE_LEAST};
    Value *parts[sizeof(IplModelState) / sizeof(IplValue)];
    parts[WORD_OF(IplModelState, blocks)] =
        value_unknown(x, type->parts[WORD_OF(IplModelState, blocks)], origin);
    origin.name = "fresh";
    parts[WORD_OF(IplModelState, fresh_count)] =
        value_int(x, value_unknown_count(x, &origin, 0, INT64_MAX - 1));
    return (Moment){value_record(x, type, parts),
                    .clock = simulation_next_time(simulation, &simulation->start, "state")};
}

// Inputs.

static void find_spots(Executor *x, Input *input, const Field *owner, Value *record, Term *is_there,
                       bool is_in_group);

static void find_spots_in(Executor *x, Input *input, const Field *field, Value *value,
                          Term *is_there, bool is_in_group) {
    Terms *t = x->terms;
    if (field->role == IPL_ROLE_COMPONENT) {
        find_spots(x, input, field, value, is_there, is_in_group);
    } else if (field->role == IPL_ROLE_GROUP) {
        Item first = value->list.items[0];
        input->has_group = true;
        find_spots(x, input, field, first.value, term_and(t, is_there, first.is_present), true);
    } else if (value->type->kind == TYPE_DECIMAL) {
        VEC_PUSH(x->arena, &input->excesses, ((Spot){field, is_there, false}));
        input->has_decimal_in_group |= is_in_group;
    } else if (value->type->kind == TYPE_ENUM || field->codes.count > 0) {
        VEC_PUSH(x->arena, &input->lacks, ((Spot){field, is_there, false}));
    } else if (strcmp(field->tag, "52") == 0 && calendar_is_time(value->type) && !is_in_group &&
               !input->event->is_action && calendar_kind(value->type) == IPL_TIMESTAMP) {
        input->sending_time = term_if(t, is_there, value->term, term_int(t, 0));
    }
}

static void find_spots(Executor *x, Input *input, const Field *owner, Value *record, Term *is_there,
                       bool is_in_group) {
    for (size_t i = 0; i < owner->parts.count; i++) {
        const Field *field = owner->parts.items[i];
        Value *value = value_part(x, record, field->index);
        Term *is_given = is_there;
        if (value->type->kind == TYPE_OPTION) {
            is_given = term_and(x->terms, is_there, value->term);
            value = value_part(x, value, 0);
            if (value->type->kind == TYPE_OPTION && value->origin->is_read)
                input->is_readable = term_and(x->terms, input->is_readable,
                                              term_implies(x->terms, is_given, value->term));
        } else if (field->role != IPL_ROLE_COMPONENT) {
            VEC_PUSH(x->arena, &input->lacks, ((Spot){field, is_there, true}));
        }
        find_spots_in(x, input, field, value, is_given, is_in_group);
    }
}

Input input_new(Executor *x, const Event *event, Origin origin) {
    assert(x->analysis->settings.bound > 0);
    origin.name = arena_format(x->arena, "%s.%s", origin.name, event->name);
    origin.field = event->content;
    Input input = {event, value_unknown(x, event->type, origin),
                   .flaw = term_int(x->terms, FLAW_NONE), .is_readable = term_bool(x->terms, true)};
    Origin text = {arena_format(x->arena, "%s.reason", origin.name), .is_nonempty = true};
    input.complaint = value_unknown(x, &ir_string_type, text)->term;
    find_spots(x, &input, event->content, input.record, term_bool(x->terms, true), false);
    return input;
}

static Term *has_spot(Terms *t, Spots spots) {
    Term *has_any = term_bool(t, false);
    for (size_t i = 0; i < spots.count && !term_is_true(has_any); i++)
        has_any = term_or(t, has_any, spots.items[i].is_there);
    return has_any;
}

static Term *doubt(Executor *x, Term *when, const char *reason) {
    return executor_doubt(x, executor_gap_at_large(x, when, reason));
}

// A flaw that no arm handles changes nothing, but for the time. Returns whether it is possible.
static Term *allow_flaws(Executor *x, Input *input, const char *name) {
    Terms *t = x->terms;
    unsigned noticed = x->protocol.reads_clock ? ~0U : input->event->handlers;
    bool lacks = noticed >> IPL_MISSING_FIELD & 1 && (input->lacks.count > 0 || input->has_group);
    bool exceeds = noticed >> IPL_INVALID_FIELD & 1 && input->excesses.count > 0;
    Origin origin = {.name = arena_format(x->arena, "%s.%s.flaw", name, input->event->name)};
    input->flaw = value_unknown_count(x, &origin, FLAW_NONE, exceeds ? FLAW_EXCESS : lacks);
    Term *is_lack = term_equals(t, input->flaw, FLAW_LACK);
    Term *is_excess = term_equals(t, input->flaw, FLAW_EXCESS);
    Term *can_exceed = has_spot(t, input->excesses);
    if (input->has_decimal_in_group && !term_is_true(can_exceed))
        can_exceed = term_or(t, can_exceed,
                             doubt(x, term_and(t, is_excess, term_not(t, can_exceed)),
                                   "a later entry of a group may have too many places"));
    Term *can_lack = lacks ? has_spot(t, input->lacks) : term_bool(t, false);
    if (lacks && input->has_group && !input->event->is_action && !term_is_true(can_lack))
        can_lack = term_or(t, can_lack,
                           doubt(x, term_and(t, is_lack, term_not(t, can_lack)),
                                 "a group in FIX may lack its count, which JSON cannot show"));
    return term_and(t, term_implies(t, is_lack, can_lack), term_implies(t, is_excess, can_exceed));
}

// A replay goes by a message's SendingTime, and a live venue does not.
static Term *allow_sending_time(Executor *x, const Input *input, Term *time) {
    Terms *t = x->terms;
    if (!input->sending_time || !x->protocol.reads_clock)
        return term_bool(t, true);
    Term *is_early = term_less(t, time, input->sending_time);
    return term_implies(
        t, is_early, doubt(x, is_early, "a live client's SendingTime may be later than `now()`"));
}

Stimulus simulation_any_stimulus(const Simulation *simulation, const Moment *moment,
                                 Origin origin) {
    Executor *x = simulation->executor;
    Terms *t = x->terms;
    Stimulus stimulus = {.time = simulation_next_time(simulation, moment, origin.name),
                         .is_possible = term_bool(t, true)};
    for (size_t i = 0; i < x->protocol.events.count; i++) {
        const Event *event = &x->protocol.events.items[i];
        if (event->is_outbound)
            continue;
        Origin own = origin;
        own.is_read |= !event->is_action || !x->protocol.reads_clock; // Or it may be a timer's.
        Input input = input_new(x, event, own);
        Term *is_possible = term_and(t, input.is_readable, allow_flaws(x, &input, origin.name));
        is_possible = term_and(t, is_possible, allow_sending_time(x, &input, stimulus.time));
        stimulus.is_possible = term_and(t, stimulus.is_possible, is_possible);
        VEC_PUSH(x->arena, &stimulus.inputs, input);
    }
    origin.name = arena_format(x->arena, "%s.event", origin.name);
    size_t count = stimulus.inputs.count;
    stimulus.which = value_unknown_count(x, &origin, 0, count > 0 ? count - 1 : 0);
    if (count == 0)
        stimulus.is_possible = term_bool(t, false);
    return stimulus;
}

// Timers.

static Term *is_due(Terms *t, const Timer *timer, Term *time) {
    return term_and(t, timer->is_pending, term_at_most(t, timer->due, time));
}

Term *simulation_has_due_timer(Terms *t, const Moment *moment, Term *time) {
    Term *has_any = term_bool(t, false);
    for (size_t i = 0; i < moment->timers.count; i++)
        has_any = term_or(t, has_any, is_due(t, &moment->timers.items[i], time));
    return has_any;
}

// Of two for one time, the first scheduled goes first.
static Term *goes_off(Terms *t, Timers timers, size_t index, Term *time) {
    const Timer *own = &timers.items[index];
    Term *is_next = is_due(t, own, time);
    for (size_t i = 0; i < timers.count; i++) {
        Term *is_sooner = (i < index ? term_at_most : term_less)(t, timers.items[i].due, own->due);
        is_next =
            term_and(t, is_next, term_not(t, term_and(t, timers.items[i].is_pending, is_sooner)));
    }
    return is_next;
}

Term *simulation_is_next_timer(Terms *t, const Moment *moment, const Event *event) {
    Term *is_next = term_bool(t, false);
    for (size_t i = 0; i < moment->timers.count; i++)
        if (moment->timers.items[i].event == event)
            is_next = term_or(t, is_next, goes_off(t, moment->timers, i, moment->clock));
    return is_next;
}

// Returns, for each input, the action of its kind that goes off. The clock stops at that one's
// time.
static Value **set_off_timer(Executor *x, Step *step) {
    Terms *t = x->terms;
    const Stimulus *stimulus = &step->stimulus;
    Value **actions = ARENA_ARRAY(x->arena, Value *, stimulus->inputs.count);
    for (size_t i = 0; i < step->before.timers.count; i++) {
        Timer timer = step->before.timers.items[i];
        Term *is_next = goes_off(t, step->before.timers, i, stimulus->time);
        Term *fits = term_bool(t, false);
        for (size_t j = 0; j < stimulus->inputs.count; j++) {
            if (stimulus->inputs.items[j].event != timer.event)
                continue;
            fits = term_equals(t, stimulus->which, j);
            actions[j] = value_choose(x, is_next, timer.action, actions[j]);
        }
        fits = term_and(t, fits,
                        term_equal(t, stimulus->time, term_max(t, step->before.clock, timer.due)));
        step->is_possible = term_and(t, step->is_possible, term_implies(t, is_next, fits));
        timer.is_pending = term_and(t, timer.is_pending, term_not(t, is_next));
        VEC_PUSH(x->arena, &step->left, timer);
    }
    return actions;
}

// Returns NULL if the opaque value is surely of another type.
static Value *uncover(Executor *x, const Value *opaque, const IrType *type) {
    if (!opaque->test)
        return opaque->parts[0] && opaque->parts[0]->type == type ? opaque->parts[0] : NULL;
    Value *then = uncover(x, opaque->then, type);
    return value_choose(x, opaque->test, then, uncover(x, opaque->otherwise, type));
}

static void add_timers(Executor *x, Timers *timers, Item post) {
    Terms *t = x->terms;
    Value *due = value_part(x, post.value, WORD_OF(IplSent, due));
    Term *index = value_part(x, post.value, WORD_OF(IplSent, event))->term;
    for (size_t i = 0; i < x->protocol.events.count && !term_is_false(due->term); i++) {
        const Event *event = &x->protocol.events.items[i];
        Value *action =
            event->is_action
                ? uncover(x, value_part(x, post.value, WORD_OF(IplSent, message)), event->type)
                : NULL;
        Term *is_posted = term_and(t, post.is_present, term_equals(t, index, i));
        if (action && !term_is_false(is_posted))
            VEC_PUSH(x->arena, timers,
                     ((Timer){is_posted, value_part(x, due, 0)->term, event, action}));
    }
}

// Steps.

static Value *call_event(Executor *x, const Step *step, const Input *input, Value *action) {
    Terms *t = x->terms;
    IrVar *const *params = input->event->function->params.items;
    Term *is_timer = action ? step->is_timer : term_bool(t, false);
    Term *is_whole = term_or(t, is_timer, term_not(t, term_equals(t, input->flaw, FLAW_LACK)));
    Term *is_sound = term_or(t, is_timer, term_equals(t, input->flaw, FLAW_NONE));
    Value *arguments[] = {
        step->before.state,
        value_option(x, params[1]->type, is_whole,
                     value_choose(x, is_timer, action, input->record)),
        value_option(x, params[2]->type, term_not(t, is_sound),
                     value_new(x, &ir_string_type, input->complaint)),
    };
    return executor_is_dead(x) ? NULL : executor_call(x, input->event->function, arguments);
}

// Gives an IplStep for the inputs from `index` on.
static Value *call_events(Executor *x, const Step *step, Value **actions, size_t index) {
    const Input *input = &step->stimulus.inputs.items[index];
    x->work = 0;
    if (index + 1 == step->stimulus.inputs.count)
        return call_event(x, step, input, actions[index]);
    Fork fork = executor_fork(x, term_equals(x->terms, step->stimulus.which, index));
    executor_otherwise(x, &fork, call_event(x, step, input, actions[index]));
    return executor_join(x, &fork, call_events(x, step, actions, index + 1));
}

Step simulation_step(const Simulation *simulation, const Moment *before, Stimulus stimulus) {
    Executor *x = simulation->executor;
    Step step = {*before,
                 stimulus,
                 stimulus.is_possible,
                 simulation_has_due_timer(x->terms, before, stimulus.time),
                 .verdict = term_int(x->terms, IPL_ACCEPTED),
                 .state = before->state};
    executor_begin(x, simulation->store);
    x->now = stimulus.time;
    Value **actions = set_off_timer(x, &step);
    Value *result = stimulus.inputs.count > 0 ? call_events(x, &step, actions, 0) : NULL;
    step.fate = x->fate;
    step.failures = x->failures;
    step.sends = x->sends;
    if (!result)
        return step;
    step.verdict = value_part(x, result, WORD_OF(IplStep, verdict))->term;
    step.state = value_part(x, result, WORD_OF(IplStep, state));
    const List *posts = &value_part(x, result, WORD_OF(IplStep, sent))->list;
    for (size_t i = 0; i < posts->count; i++)
        add_timers(x, &step.posted, posts->items[i]);
    return step;
}

Moment simulation_after(const Simulation *simulation, const Step *step, Term *is_kept) {
    Executor *x = simulation->executor;
    Moment after = {value_choose(x, is_kept, step->state, step->before.state),
                    .clock = step->stimulus.time};
    for (size_t i = 0; i < step->left.count + step->posted.count; i++) {
        bool is_new = i >= step->left.count;
        Timer timer = is_new ? step->posted.items[i - step->left.count] : step->left.items[i];
        if (is_new)
            timer.is_pending = term_and(x->terms, is_kept, timer.is_pending);
        if (!term_is_false(timer.is_pending))
            VEC_PUSH(x->arena, &after.timers, timer);
    }
    return after;
}

Judgement simulation_judge(const Simulation *simulation, const Moment *moment,
                           const IrFunction *function, Value *const *arguments) {
    Executor *x = simulation->executor;
    Terms *t = x->terms;
    executor_begin(x, simulation->store);
    x->now = moment ? moment->clock : NULL;
    if (moment)
        executor_call(x, x->protocol.enter_state, &moment->state);
    Value *holds = executor_is_dead(x) ? NULL : executor_call(x, function, arguments);
    Term *is_false = term_or(t, x->fate.has_erred, x->fate.has_exited);
    if (holds)
        is_false = term_or(t, is_false, term_and(t, x->fate.is_alive, term_not(t, holds->term)));
    return (Judgement){is_false, x->fate};
}
