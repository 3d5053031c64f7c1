// Each item of the input is read ahead as far as its time. The timers that are due by then are
// answered first, as requests of their own, and then the item itself. A line that gives a time and
// an event is two items.
#include "hosts/venue/replay.h"

#include <ctype.h>

#include "hosts/batch.h"
#include "hosts/venue/answer.h"
#include "hosts/venue/frame.h"
#include "hosts/venue/log.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_fix.h"
#include "hosts/venue/read_json.h"
#include "hosts/venue/scanner.h"
#include "runtime/values/clock.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"
#include "support/utf8.h"

enum {
    MAX_OPENING_SIZE = 64
};

typedef enum {
    ITEM_JSON,
    ITEM_FIX,
    ITEM_CLOCK,
} ItemKind;

// What has been read ahead.
typedef struct {
    ItemKind kind;
    bool is_waiting;
    bool has_event; // It is a time, and its line goes on with an event.
    IplLineFault fault;
    const IplMessage *message;
    IplJsonHeader header; // Of a message in either notation.
    const IplString *time;
    const char *problem;
} Item;

typedef struct {
    IplEngine *engine;
    const IplReplayWatcher *watcher;
    IplScanner scanner;
    Item item;
    IplClockLine clock;  // If that is what the item is.
    IplReader time_line; // The first part of a line that gives a time and an event.
    size_t line_number;
    bool has_begun;
    bool has_breach;          // A message of the venue's has failed its conditions.
    const IplCell *just_sent; // IplSent: by the last event, and by timers at the same moment.
    const IplString *sent_at;
    // These are for a live venue's own log.
    IplRules *rules;
    IplMessage framed;
    size_t action_line;
    IplOutcome exit; // It has `stopped` if the model has ended the run in hand.
} Replay;

// Peeks past any blank lines, at as much of the next as would hold a clock line's time.
static IplWord peek_at_opening(void) {
    size_t size = 0;
    for (size_t shown = 0; shown < MAX_OPENING_SIZE; size++) {
        IplWord rest = ipl_input_peek(size + 1);
        if (rest.size == size || (shown > 0 && ipl_is_line_end(rest.bytes[size])))
            break;
        shown += !isspace((unsigned char)rest.bytes[size]);
    }
    return (IplWord){ipl_input_peek(0).bytes, size};
}

// The top level runs before any line has been read. If it asks the time, that is the first line's.
static const IplString *opening_time(void) {
    ipl_input_begin_line();
    IplWord line = peek_at_opening();
    IplReader reader =
        ipl_reader_new(ipl_string_repaired(line.bytes, line.size), IPL_NOTATION_JSON);
    IplClockLine clock = {0};
    if (ipl_is_clock_line(&reader))
        ipl_read_clock_line(&reader, &clock);
    const IplString *earliest = ipl_timestamp_at(0);
    return clock.time && ipl_string_order(clock.time, earliest) > 0 ? clock.time : earliest;
}

// In a live venue's log a message is as it was on the wire, where any text may hold a line break.
// Returns false if it has been edited since.
static bool take_frame(Replay *replay) {
    IplFrame frame = {0};
    IplWord rest = ipl_input_peek(1);
    for (size_t size = 0; frame.kind == IPL_FRAME_IS_PARTIAL && rest.size > size;) {
        frame = ipl_find_frame(rest, frame.size, replay->scanner.max_size);
        size = rest.size;
        if (frame.kind == IPL_FRAME_IS_PARTIAL)
            rest = ipl_input_peek(size + 1);
    }
    if (frame.kind != IPL_FRAME_IS_WHOLE)
        return false;
    IplWriter copy = {0};
    ipl_write(&copy, rest.bytes, frame.size);
    IplWord bytes = {copy.bytes, copy.size};
    if (ipl_split_frame(&replay->engine->catalogue, replay->rules, bytes, &replay->framed))
        return false;
    ipl_input_count_lines(bytes);
    ipl_input_skip(bytes.size);
    return true;
}

static void read_fix_ahead(Replay *replay) {
    Item *item = &replay->item;
    item->kind = ITEM_FIX;
    item->message =
        replay->engine->is_live && take_frame(replay) ? &replay->framed : &replay->scanner.message;
    if (item->message != &replay->framed && !ipl_scan_message(&replay->scanner))
        item->fault = IPL_LINE_IS_TOO_LONG;
    if (replay->engine->options.sender)
        item->header.sender = ipl_find_value(item->message, "49");
    if (replay->engine->catalogue.protocol->reads_clock && !item->message->problem)
        item->header.sending_time = ipl_find_value(item->message, "52");
}

static void add_clients(IplEngine *engine, const IplCell *names) {
    for (; names; names = names->tail)
        ipl_engine_add_client(engine, ipl_word_in(names->head.string));
}

static void read_event_ahead(Replay *replay, const IplReader *line) {
    const IplEngine *engine = replay->engine;
    replay->item.kind = ITEM_JSON;
    if (engine->options.sender || engine->catalogue.protocol->reads_clock)
        replay->item.header = ipl_peek_json_header(line);
}

// A time that cannot be read is an error of the event that it goes with.
static void read_clock_ahead(Replay *replay, IplReader *line) {
    Item *item = &replay->item;
    bool has_event = ipl_split_timed_event(line, &replay->time_line);
    IplReader *clock_line = has_event ? &replay->time_line : line;
    item->kind = ITEM_CLOCK;
    if (!ipl_read_clock_line(clock_line, &replay->clock)) {
        item->kind = has_event ? ITEM_JSON : ITEM_CLOCK;
        item->problem = clock_line->problem;
    } else if (!replay->clock.sender) { // The timers of the run before have gone with it.
        item->time = replay->clock.time;
        item->has_event = has_event;
        add_clients(replay->engine, replay->clock.clients);
    }
}

// A live venue goes by its own clock, and not by its clients'.
static void read_sending_time(Replay *replay) {
    Item *item = &replay->item;
    IplWord text = item->header.sending_time;
    if (!text.bytes || replay->engine->is_live || !replay->engine->catalogue.protocol->reads_clock)
        return;
    item->time = ipl_time_parse(IPL_TIMESTAMP, text.bytes, text.size);
    if (item->time)
        return;
    IplWriter problem = {0};
    ipl_write_format(&problem, "SendingTime (52): expected %s, found `%s`",
                     ipl_time_formats[IPL_TIMESTAMP].description, ipl_word_excerpt(text));
    item->problem = ipl_writer_text(&problem);
}

static bool read_line_ahead(Replay *replay, IplLines *lines) {
    replay->scanner.max_size = lines->max_size;
    IplEventForm form = ipl_find_event(&replay->scanner);
    replay->line_number = lines->number = ipl_input_line_number();
    if (form == IPL_NO_EVENT || (form == IPL_JSON_EVENT && !ipl_lines_advance(lines)))
        return false;
    if (form == IPL_FIX_EVENT)
        read_fix_ahead(replay);
    else if (lines->fault != IPL_LINE_IS_WHOLE)
        replay->item.fault = lines->fault;
    else if (ipl_is_clock_line(&lines->reader))
        read_clock_ahead(replay, &lines->reader);
    else
        read_event_ahead(replay, &lines->reader);
    return true;
}

static bool read_ahead(Replay *replay, IplLines *lines) {
    bool has_event = replay->item.has_event;
    replay->item = (Item){.is_waiting = true};
    if (has_event)
        read_event_ahead(replay, &lines->reader);
    else if (!read_line_ahead(replay, lines))
        return false;
    read_sending_time(replay);
    return true;
}

static bool advance(void *context, IplLines *lines) {
    Replay *replay = context;
    IplEngine *engine = replay->engine;
    Item *item = &replay->item;
    ipl_engine_forget(engine);
    while (!ipl_engine_advance(engine, item->time) && !item->is_waiting)
        if (!read_ahead(replay, lines))
            return false;
    lines->fault = engine->timer ? IPL_LINE_IS_WHOLE : item->fault;
    engine->line_number = engine->is_live && engine->timer ? 0 : replay->line_number;
    item->is_waiting &= engine->timer != NULL;
    return true;
}

// The log of a later run starts from the top level again, as that run did.
static void begin_run(Replay *replay, IplReader *line) {
    IplEngine *engine = replay->engine;
    const IplClockLine *clock = &replay->clock;
    engine->time = clock->time;
    if (replay->has_begun && !ipl_engine_start(engine))
        ipl_exit(0);
    replay->exit = (IplOutcome){0};
    ipl_engine_go_live(engine, clock->takes_any_client);
    engine->options.sender = clock->sender->bytes;
    engine->clients = NULL;
    engine->client_count = 0;
    add_clients(engine, clock->clients);
    if (!replay->rules) {
        replay->rules = ipl_rules_new(&engine->catalogue);
        ipl_catalogue_index_outbound(&engine->catalogue);
        replay->scanner.seen_tags = NULL;
    }
    line->at = clock->snapshot;
    if (clock->snapshot && !ipl_read_snapshot(line, engine))
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "line %zu: the log resumes from a state that this model cannot hold: %s",
                 replay->line_number, line->problem);
}

static void follow_clock_line(Replay *replay, IplReader *line, IplWriter *answer) {
    IplEngine *engine = replay->engine;
    const IplClockLine *clock = &replay->clock;
    if (clock->sender)
        begin_run(replay, line);
    replay->action_line = clock->line_number;
    if (!clock->refused || !clock->reason)
        return;
    engine->line_number = 0;
    if (clock->event)
        engine->draft.name = ipl_word_in(clock->event);
    ipl_engine_answer_error(
        engine, (IplOutcome){.message = clock->reason->bytes, .message_size = clock->reason->size},
        answer);
    replay->has_breach = true;
}

// A timer that follows at once must find the clients that the live venue knew by then, which is
// before its log names them.
static void note_sent(Replay *replay) {
    IplEngine *engine = replay->engine;
    bool is_logon =
        engine->is_live && ipl_word_is(ipl_word_in(engine->draft.kind->event->code), "A");
    if (is_logon && engine->step->verdict.integer != IPL_ACCEPTED)
        return;
    if (is_logon && replay->item.header.sender.size > 0)
        ipl_engine_add_client(engine, replay->item.header.sender);
    if (!engine->timer || replay->sent_at != engine->time)
        replay->just_sent = NULL;
    replay->sent_at = engine->time;
    for (const IplCell *cell = engine->step->sent; cell; cell = cell->tail) {
        const IplSent *posted = cell->head.address;
        if (posted->due.string)
            continue;
        replay->just_sent = ipl_list_with(cell->head, replay->just_sent);
        IplWriter name = {0};
        if (engine->is_live &&
            ipl_write_target(&name, engine->catalogue.kinds[posted->event].sent, posted->message))
            ipl_engine_add_client(engine, (IplWord){name.bytes, name.size});
    }
}

// A condition may read the state, which has moved on since the `send` that tried it. So a message
// that the replay has just sent itself is no breach.
static bool has_just_sent(const Replay *replay, const IplMessage *message) {
    IplEngine *engine = replay->engine;
    IplWriter *fields = &engine->scratch;
    for (const IplCell *cell = replay->just_sent; cell; cell = cell->tail) {
        const IplSent *posted = cell->head.address;
        if (&engine->catalogue.kinds[posted->event] != engine->draft.kind)
            continue;
        fields->size = 0;
        ipl_write_unstamped(fields, engine->draft.kind, posted->message);
        if (memmem(message->text.bytes, message->text.size, ipl_writer_text(fields), fields->size))
            return true;
    }
    return false;
}

// The session layer sends these by itself.
static bool is_from_session(IplWord type) {
    return ipl_is_session_type(type) || ipl_word_is(type, "j");
}

static void judge(Replay *replay, IplWriter *answer) {
    IplEngine *engine = replay->engine;
    const IplMessage *message = replay->item.message;
    if (!engine->draft.kind && is_from_session(engine->draft.name))
        return;
    ipl_engine_judge(engine);
    if (engine->step && (engine->step->verdict.integer == IPL_ACCEPTED ||
                         (message && has_just_sent(replay, message))))
        return;
    replay->has_breach |= engine->step != NULL;
    ipl_answer_breach(engine, answer);
}

// A live venue has no answer for these.
static bool is_routine(const Replay *replay, const IplMessage *message) {
    const IplEngine *engine = replay->engine;
    IplWord type = ipl_value_in(message, message->type);
    if (engine->draft.is_outbound)
        return is_from_session(type) || ipl_word_is(ipl_find_value(message, "43"), "Y");
    return ipl_is_session_type(type) && !ipl_find_message(&engine->catalogue, message, false);
}

static void serve_event(Replay *replay, IplReader *line, IplWriter *answer) {
    IplEngine *engine = replay->engine;
    const Item *item = &replay->item;
    engine->message = item->message;
    engine->draft.is_outbound =
        engine->options.sender && ipl_word_is(item->header.sender, engine->options.sender);
    if (engine->is_live && item->message == &replay->framed && is_routine(replay, item->message))
        return;
    if (engine->is_live && !engine->draft.is_outbound &&
        (item->message == &replay->framed || replay->action_line))
        engine->line_number = item->message ? 0 : replay->action_line;
    replay->action_line = 0;
    if (item->message)
        ipl_read_fix_event(&engine->draft, item->message, replay->scanner.checks_envelope);
    else
        ipl_read_json_event(&engine->draft, line);
    if (item->problem)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", item->problem);
    if (engine->draft.is_outbound)
        judge(replay, answer);
    else
        ipl_engine_answer(engine, answer);
}

typedef struct {
    Replay *replay;
    IplReader *line;
    IplWriter *answer;
} Request;

static void answer_request(void *context) {
    const Request *request = context;
    Replay *replay = request->replay;
    IplEngine *engine = replay->engine;
    if (engine->timer)
        ipl_engine_answer(engine, request->answer);
    else if (replay->item.kind != ITEM_CLOCK)
        serve_event(replay, request->line, request->answer);
    else if (replay->item.problem)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", replay->item.problem);
    else
        follow_clock_line(replay, request->line, request->answer);
    if (engine->options.sender && engine->step && !engine->draft.is_outbound)
        note_sent(replay);
}

// In a live venue's log, `exit` ends only one run, and the replay goes on with the next.
static void answer_in_run(Request *request) {
    Replay *replay = request->replay;
    bool starts_run =
        !replay->engine->timer && replay->item.kind == ITEM_CLOCK && replay->clock.sender;
    if (replay->exit.stopped && !starts_run)
        return;
    IplOutcome outcome = ipl_protect(answer_request, request);
    if (outcome.is_exit)
        replay->exit = outcome;
    else if (outcome.stopped)
        ipl_rethrow(outcome);
}

static void serve(void *context, IplReader *line, IplWriter *answer) {
    Replay *replay = context;
    Request request = {replay, line, answer};
    if (replay->engine->is_live)
        answer_in_run(&request);
    else
        answer_request(&request);
    if (replay->has_breach)
        ipl_host_note_status(IPL_STATUS_RUNTIME_ERROR);
    replay->has_begun = true;
}

static void tell_watcher(const Replay *replay, IplOutcome error, const IplWriter *answer) {
    if (!replay->watcher || answer->size == 0)
        return;
    IplAnswered answered = {
        {answer->bytes, answer->size}, replay->engine->opening.outcome, replay->line_number, error};
    replay->watcher->note_answer(replay->watcher->context, &answered);
}

// This is apart from `serve`, so that a replay with no watcher pays nothing for it.
static void serve_watched(void *context, IplReader *line, IplWriter *answer) {
    serve(context, line, answer);
    tell_watcher(context, (IplOutcome){0}, answer);
}

static void report_failure(void *context, size_t line_number, IplOutcome outcome,
                           IplWriter *answer) {
    (void)line_number;
    Replay *replay = context;
    ipl_engine_answer_error(replay->engine, outcome, answer);
    tell_watcher(replay, outcome, answer);
}

IplStatus ipl_replay(IplEngine *engine, const IplReplayWatcher *watcher) {
    if (engine->options.sender)
        ipl_catalogue_index_outbound(&engine->catalogue);
    ipl_event_time = opening_time;
    if (!ipl_engine_start(engine))
        return IPL_STATUS_OK;
    if (watcher)
        watcher->note_start(watcher->context);
    Replay replay = {
        engine, watcher,
        .scanner = {&engine->catalogue, .checks_envelope = !engine->options.is_unchecked}};
    IplStatus status = ipl_serve_lines(
        (IplService){watcher ? serve_watched : serve, &replay, report_failure, advance});
    if (replay.exit.stopped)
        ipl_rethrow(replay.exit);
    return replay.has_breach ? IPL_STATUS_RUNTIME_ERROR : status;
}
