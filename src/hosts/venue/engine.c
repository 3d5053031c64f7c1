// Calls the model's function for each event. That function gives a new state
// and leaves the old one as it was, so an error needs no undoing: the engine takes the state and
// the timers of an event only once nothing more can fail.
#include "hosts/venue/engine.h"

#include <assert.h>

#include "hosts/venue/answer.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_json.h"
#include "runtime/fresh.h"
#include "runtime/io/files.h"
#include "runtime/io/input.h"
#include "runtime/io/print.h"
#include "runtime/io/read.h"
#include "runtime/values/clock.h"
#include "runtime/values/collection.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"

static IplEngine *running;

static const IplType integer_type = {.kind = IPL_KIND_INT};
static const IplType time_type = {.kind = IPL_KIND_STRING, .name = "UTCTimestamp"};
static const IplType *const timer_key[] = {&time_type, &integer_type};
static const IplType timer_type = {.kind = IPL_KIND_RECORD, .count = 2, .parts = timer_key};
static const IplType *const timer_item[] = {&timer_type};
static const IplType timers_type = {.kind = IPL_KIND_SET, .parts = timer_item};

// Timers and the clock.

static void set_timers(IplEngine *engine, const IplTree *timers) {
    engine->timers = timers;
    engine->next_timer = ipl_set_end(&timers_type, timers, false).address;
}

static const IplTree *with_timer(IplEngine *engine, const IplTree *timers, IplTimer timer) {
    IplTimer *kept = ipl_allocate(sizeof timer / sizeof(IplValue));
    *kept = timer;
    kept->serial = engine->timer_serial++;
    return ipl_set_insert(&timers_type, timers, (IplValue){.address = kept}, NULL);
}

// Events may have run at the start of 1970 before any time was known, so no earlier time counts.
static void move_clock(IplEngine *engine, const IplString *time) {
    if (!time || time == engine->time)
        return;
    int64_t order = ipl_string_order(time, ipl_engine_time(engine));
    if (order < 0 || (order == 0 && engine->time))
        return;
    engine->time = time;
    if (!engine->is_leaving_1970)
        engine->instant_timers = 0;
}

const IplString *ipl_engine_time(const IplEngine *engine) {
    return engine->time ? engine->time : ipl_timestamp_at(0);
}

static bool is_due(const IplString *due, const IplString *time) {
    return time && ipl_string_order(due, time) <= 0;
}

bool ipl_engine_advance(IplEngine *engine, const IplString *time) {
    const IplTimer *timer = engine->next_timer;
    if (!timer || (!is_due(timer->due, time) && !is_due(timer->due, ipl_engine_time(engine)))) {
        engine->is_leaving_1970 = false;
        move_clock(engine, time);
        return false;
    }
    engine->is_leaving_1970 |= time && !engine->time;
    if (!is_due(timer->due, ipl_engine_time(engine)))
        move_clock(engine, timer->due);
    set_timers(engine,
               ipl_set_remove(&timers_type, engine->timers, (IplValue){.address = timer}, NULL));
    engine->timer = timer;
    engine->draft.kind = &engine->catalogue.kinds[timer->event];
    engine->draft.name = ipl_word_in(engine->draft.kind->event->name);
    return true;
}

// An action that kept scheduling itself for the present would let nothing else happen. Nor would
// one that was scheduled before the time was known, and ticked its way from 1970.
static void count_instant_timer(IplEngine *engine, const IplSent *posted) {
    bool counts = engine->timer &&
                  (engine->is_leaving_1970 || is_due(posted->due.string, ipl_engine_time(engine)));
    if (!counts || ++engine->instant_timers <= IPL_MAX_INSTANT_TIMERS)
        return;
    if (engine->is_leaving_1970)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "timers have scheduled %d actions since 1970, which is the time until the input "
                 "gives one; start it with a clock line",
                 IPL_MAX_INSTANT_TIMERS);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR,
             "timers have scheduled %d actions without the time moving on; schedule `%s` for later "
             "than `now()`",
             IPL_MAX_INSTANT_TIMERS, engine->catalogue.kinds[posted->event].event->name->bytes);
}

// Clients.

static bool knows_client(const IplEngine *engine, IplWord name) {
    for (const IplCell *cell = engine->clients; cell; cell = cell->tail)
        if (ipl_word_equals(name, cell->head.string))
            return true;
    return false;
}

void ipl_engine_add_client(IplEngine *engine, IplWord name) {
    if (knows_client(engine, name))
        return;
    engine->clients =
        ipl_list_with((IplValue){.string = ipl_string_new(name.bytes, name.size)}, engine->clients);
    engine->client_count++;
}

static const char *why_no_client(const IplEngine *engine, IplWord name) {
    if (knows_client(engine, name))
        return NULL;
    if (!engine->takes_any_client)
        return "is no --target";
    if (!ipl_is_comp_id(name))
        return "is too long for a CompID, or not ASCII";
    if (ipl_word_is(name, engine->options.sender))
        return "is the venue itself";
    return engine->client_count < IPL_MAX_CLIENTS ? NULL : "would be one client too many";
}

IplWord ipl_engine_recipient(IplEngine *engine, const IplEventKind *kind, IplValue message) {
    engine->scratch.size = 0;
    if (ipl_write_target(&engine->scratch, kind->sent, message))
        return (IplWord){engine->scratch.bytes, engine->scratch.size};
    IplWord origin = engine->message ? ipl_find_value(engine->message, "49") : (IplWord){0};
    if (origin.bytes)
        return origin;
    if (engine->client_count != 1)
        ipl_stop(
            IPL_STATUS_RUNTIME_ERROR,
            "this %s answers no client's message, and the venue has %zu clients, so it needs a "
            "TargetCompID",
            kind->event->name->bytes, engine->client_count);
    return ipl_word_in(engine->clients->head.string);
}

static void require_recipient(IplEngine *engine, const IplEventKind *kind, IplValue message) {
    IplWord name = ipl_engine_recipient(engine, kind, message);
    const char *problem = name.bytes == engine->scratch.bytes ? why_no_client(engine, name) : NULL;
    if (problem)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "this %s is for `%s`, which %s",
                 kind->event->name->bytes, ipl_word_excerpt(name), problem);
}

// What the model calls.

// Whether an encoding has every character shows only by writing them.
void ipl_venue_require_sendable(int64_t event, IplValue message) {
    const IplEventKind *kind = &running->catalogue.kinds[event];
    IplCarrier carrier = running->is_live ? IPL_IN_FIX : IPL_IN_JSON;
    carrier = running->options.writes_fix ? IPL_IN_FIX_LINES : carrier;
    ipl_require_well_formed(kind->sent, message, carrier);
    if (carrier != IPL_IN_JSON && ipl_input_encoding()->encoder)
        ipl_write_fix(&(IplWriter){0}, &running->scratch, kind, message);
    if (running->is_live)
        require_recipient(running, kind, message);
}

int64_t ipl_venue_fresh_count(void) {
    return ipl_fresh_count;
}

void ipl_venue_set_fresh_count(int64_t count) {
    ipl_fresh_count = count;
}

static const IplString *event_time(void) {
    return ipl_engine_time(running);
}

// Events.

static const IplStep *take_step(IplEngine *engine) {
    IplDraft *draft = &engine->draft;
    assert(draft->kind);
    IplValue record = engine->timer ? engine->timer->action : (IplValue){0};
    const IplString *flaw = NULL;
    if (!engine->timer)
        flaw = ipl_draft_finish(draft, &record) ? draft->excess : draft->lack;
    IplValue arguments[] = {{.address = engine->state}, record, {.string = flaw}};
    const IplStep *step =
        ipl_call_back(&engine->catalogue, draft->kind->event->callback, arguments).address;
    ipl_site = NULL; // An error in writing the answer is at no place in the model.
    return step;
}

static void adopt(IplEngine *engine, const IplStep *step) {
    const IplTree *timers = engine->timers;
    for (const IplCell *cell = step->sent; cell; cell = cell->tail) {
        const IplSent *posted = cell->head.address;
        if (!posted->due.string)
            continue;
        count_instant_timer(engine, posted);
        timers = with_timer(engine, timers,
                            (IplTimer){posted->due.string, 0, posted->event, posted->message});
    }
    if (timers != engine->timers)
        set_timers(engine, timers);
    if (!engine->timer)
        engine->instant_timers = 0;
    engine->state = step->state;
    engine->step = step;
}

void ipl_engine_answer(IplEngine *engine, IplWriter *answer) {
    const IplStep *step = engine->draft.kind ? take_step(engine) : NULL;
    ipl_answer_step(engine, step, answer);
    if (step)
        adopt(engine, step);
}

void ipl_engine_repeat(IplEngine *engine) {
    adopt(engine, take_step(engine));
}

// The event may have run out of memory, so what it has made is let go first.
void ipl_engine_answer_error(IplEngine *engine, IplOutcome outcome, IplWriter *answer) {
    engine->calls = ipl_call_chain_take();
    ipl_call_back(&engine->catalogue, engine->catalogue.protocol->enter_state,
                  &(IplValue){.address = engine->state});
    ipl_answer_error(engine, outcome, answer);
}

void ipl_engine_judge(IplEngine *engine) {
    assert(engine->draft.is_outbound);
    engine->step = engine->draft.kind ? take_step(engine) : NULL;
}

void ipl_engine_forget(IplEngine *engine) {
    memset(engine->spare_slots, 0,
           (size_t)(engine->draft.spare - engine->spare_slots) * sizeof(IplSlot));
    engine->draft = engine->blank_draft;
    engine->timer = NULL;
    engine->message = NULL;
    engine->step = NULL;
    engine->line_number = engine->calls.count = 0;
    ipl_steps_left = engine->catalogue.program->max_steps;
}

// The invariants see the time that the top level saw, and have as many steps as an event.
static void check_first_state(IplEngine *engine) {
    int64_t callback = engine->catalogue.protocol->check_state;
    if (callback == IPL_NO_INDEX)
        return;
    ipl_steps_left = engine->catalogue.program->max_steps;
    ipl_call_back(&engine->catalogue, callback, NULL);
}

bool ipl_engine_start(IplEngine *engine) {
    running = engine;
    memset(engine->spare_slots, 0, sizeof engine->spare_slots);
    engine->draft = engine->blank_draft =
        (IplDraft){&engine->catalogue, .spare = engine->spare_slots,
                   .spare_end = engine->spare_slots + IPL_SPARE_SLOTS};
    if (!ipl_event_time) // A replay has one of its own, for the top level.
        ipl_event_time = event_time;
    ipl_fresh_count = 0;
    bool goes_on = ipl_host_start(engine->catalogue.program);
    if (goes_on)
        check_first_state(engine);
    ipl_event_time = event_time;
    if (!goes_on)
        return false;
    engine->state =
        ipl_call_back(&engine->catalogue, engine->catalogue.protocol->current_state, NULL).address;
    set_timers(engine, NULL);
    ipl_engine_forget(engine);
    return true;
}

void ipl_engine_go_live(IplEngine *engine, bool takes_any_client) {
    engine->is_live = true;
    engine->takes_any_client = takes_any_client;
    ipl_input_refusal =
        "a live venue's standard input is for its actions, so the model cannot read it";
}

void ipl_engine_stop(void) {
    ipl_input_refusal = NULL;
    running = NULL;
    ipl_event_time = NULL;
}

// Snapshots. A store holds them, so their form is a part of its format.

void ipl_write_snapshot(IplJson *json, const IplEngine *engine) {
    ipl_json_begin_object(json);
    ipl_json_string(ipl_json_key(json, "time"), ipl_engine_time(engine));
    ipl_json_integer(ipl_json_key(json, "fresh"), engine->state->fresh_count.integer);
    ipl_json_exact(ipl_json_key(json, "state"), engine->catalogue.state_type,
                   engine->state->blocks);
    ipl_json_begin_array(ipl_json_key(json, "timers"));
    for (const IplCell *cell = ipl_set_to_list(engine->timers); cell; cell = cell->tail) {
        const IplTimer *timer = cell->head.address;
        const IplEventKind *kind = &engine->catalogue.kinds[timer->event];
        ipl_json_begin_array(json);
        ipl_json_string(json, timer->due);
        ipl_json_string(json, kind->event->name);
        ipl_json_exact(json, kind->content->type, timer->action);
        ipl_json_end_array(json);
    }
    ipl_json_end_array(json);
    ipl_json_end_object(json);
}

static bool read_timer(IplReader *reader, IplWord no_key, void *context) {
    (void)no_key;
    IplEngine *engine = context;
    IplValue due = {0};
    IplWord name = {0};
    if (!ipl_reader_expect(reader, "[") || !ipl_read_value(reader, &time_type, &due) ||
        !ipl_reader_expect(reader, ",") || !ipl_reader_name(reader, "an action", &name))
        return false;
    const IplEventKind *kind = ipl_find_named(&engine->catalogue, name, false);
    if (!kind)
        return ipl_reader_fail(reader, "the model has no action `%s`", ipl_word_excerpt(name));
    IplTimer timer = {due.string, .event = kind - engine->catalogue.kinds};
    if (!ipl_reader_expect(reader, ",") ||
        !ipl_read_value(reader, kind->content->type, &timer.action))
        return false;
    set_timers(engine, with_timer(engine, engine->timers, timer));
    return ipl_reader_expect(reader, "]");
}

static bool expect_key(IplReader *reader, const char *before, const char *quoted_key) {
    return ipl_reader_expect(reader, before) && ipl_reader_expect(reader, quoted_key) &&
           ipl_reader_expect(reader, ":");
}

bool ipl_read_snapshot(IplReader *reader, IplEngine *engine) {
    IplModelState *state = ipl_allocate_cleared(sizeof *state / sizeof(IplValue));
    IplValue time = {0};
    reader->is_exact = true;
    set_timers(engine, NULL);
    bool is_read = expect_key(reader, "{", "\"time\"") &&
                   ipl_read_value(reader, &time_type, &time) &&
                   expect_key(reader, ",", "\"fresh\"") &&
                   ipl_read_value(reader, &integer_type, &state->fresh_count) &&
                   expect_key(reader, ",", "\"state\"") &&
                   ipl_read_value(reader, engine->catalogue.state_type, &state->blocks) &&
                   expect_key(reader, ",", "\"timers\"") &&
                   ipl_reader_array(reader, read_timer, engine) && ipl_reader_expect(reader, "}");
    reader->is_exact = false;
    if (is_read) {
        engine->state = state;
        engine->time = time.string;
    }
    return is_read;
}
