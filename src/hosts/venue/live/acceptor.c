// Runs each message, action and timer through the engine, records it, and routes what it sends. A
// client always hears of its message's fate: where the model says nothing, the session rejects it.
#include "hosts/venue/live/acceptor.h"

#include <assert.h>

#include "hosts/venue/answer.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_fix.h"
#include "hosts/venue/read_json.h"
#include "runtime/io/print.h"
#include "runtime/stack.h"
#include "runtime/values/strings.h"

enum {
    MAX_PENDING_SIZE = 1 << 20 // Of the journal or the log, within one round.
};

static const char CLOSING[] = "The venue is closing";

void ipl_acceptor_commit(IplAcceptor *acceptor) {
    ipl_journal_commit(&acceptor->sessions.journal);
    ipl_log_flush(&acceptor->log);
}

// The message of an outcome lasts only until the next error.
static IplOutcome kept(IplOutcome outcome) {
    outcome.message = ipl_string_repaired(outcome.message, outcome.message_size)->bytes;
    outcome.message_size = strlen(outcome.message);
    return outcome;
}

static void end_with(IplAcceptor *acceptor, IplOutcome outcome) {
    if (outcome.stopped && !acceptor->ending.stopped)
        acceptor->ending = kept(outcome);
}

static void flush_output(void *context) {
    (void)context;
    ipl_output_flush();
}

void ipl_acceptor_flush(IplAcceptor *acceptor) {
    ipl_log_flush(&acceptor->log);
    if (ipl_output()->size > 0)
        end_with(acceptor, ipl_protect(flush_output, NULL));
}

static void write_answer(void *context) {
    const IplWriter *answer = context;
    ipl_write(ipl_output(), answer->bytes, answer->size);
    ipl_write_byte(ipl_output(), '\n');
}

// With `--target` the clients are just those, whatever others a store has had.
static void introduce_sessions(IplAcceptor *acceptor) {
    const IplSessions *sessions = &acceptor->sessions;
    if (acceptor->known_sessions == sessions->known_count || acceptor->engine->options.targets)
        return;
    acceptor->known_sessions = sessions->known_count;
    for (size_t i = 0; i < sessions->count; i++) {
        IplSession *session = sessions->items[i];
        if (session->is_known && !session->is_introduced)
            ipl_engine_add_client(acceptor->engine, ipl_word_of(session->name));
        session->is_introduced = session->is_known;
    }
}

// Routing.

static bool is_one_of(const IplString *code, const char *codes) {
    return code->size == 1 && strchr(codes, *code->bytes);
}

// The sequence is the session's business, so it sends its own Logon, ResendRequest and
// SequenceReset.
static void send_message(IplAcceptor *acceptor, const IplSent *posted) {
    IplSessions *sessions = &acceptor->sessions;
    const IplEventKind *kind = &acceptor->engine->catalogue.kinds[posted->event];
    const IplString *code = kind->event->code;
    IplWord name = ipl_engine_recipient(acceptor->engine, kind, posted->message);
    IplSession *session = acceptor->origin ? acceptor->origin->session : NULL;
    if (!session || !ipl_word_is(name, session->name))
        session = ipl_session_obtain(sessions, name);
    if (is_one_of(code, "A24") || (is_one_of(code, "5") && !session->link))
        return;
    ipl_write_unstamped(&sessions->fields, kind, posted->message);
    if (is_one_of(code, "5"))
        ipl_link_log_out(sessions, session->link, NULL);
    else
        ipl_session_send(sessions, session, ipl_word_in(code), kind->event->begin_string);
}

static bool has_arm(const IplEngine *engine) {
    return engine->draft.kind->event->handlers >> engine->step->verdict.integer & 1;
}

static IplBreach blame(IplRejectReason reason, const IplField *field) {
    return (IplBreach){reason, ipl_word_in(field->tag)};
}

// Why the model has not accepted the event in hand, or NULL if it has.
static const char *refusal_of(const IplAcceptor *acceptor) {
    const IplStep *step = acceptor->engine->step;
    if (acceptor->failure.stopped)
        return acceptor->failure.message;
    return step && step->reason.string ? ipl_string_text(step->reason.string) : NULL;
}

// A reject is never rejected, or two sides could go on for ever.
static void reject_unanswered(IplAcceptor *acceptor) {
    const IplEngine *engine = acceptor->engine;
    const IplDraft *draft = &engine->draft;
    IplSessions *sessions = &acceptor->sessions;
    IplLink *link = acceptor->origin;
    IplWord type = ipl_value_in(engine->message, engine->message->type);
    const char *reason = refusal_of(acceptor);
    if (ipl_is_session_type(type) || ipl_word_is(type, "j") ||
        (engine->step && (!reason || has_arm(engine))))
        return;
    if (acceptor->failure.stopped && draft->in_hand)
        ipl_link_reject(sessions, link, blame(IPL_WRONG_FORMAT, draft->in_hand), reason);
    else if (engine->step && draft->lack)
        ipl_link_reject(
            sessions, link,
            blame(draft->has_unknown_code ? IPL_VALUE_OUT_OF_RANGE : IPL_REQUIRED_TAG_MISSING,
                  draft->lacking),
            reason);
    else
        ipl_link_reject_business(sessions, link, !reason,
                                 ipl_word_of(reason ? reason : "Unsupported Message Type"));
}

static void dispatch(IplAcceptor *acceptor) {
    const IplEngine *engine = acceptor->engine;
    acceptor->awaits_dispatch = false;
    for (const IplCell *cell = engine->step ? engine->step->sent : NULL; cell; cell = cell->tail)
        if (!((const IplSent *)cell->head.address)->due.string)
            send_message(acceptor, cell->head.address);
    if (acceptor->origin)
        reject_unanswered(acceptor);
}

// A model that has ended must get no more events, though more have been read.
static void log_all_out(IplSessions *sessions) {
    for (size_t i = 0; i < sessions->count; i++)
        if (sessions->items[i]->link)
            ipl_link_log_out(sessions, sessions->items[i]->link, CLOSING);
}

// Ends the record of one event, and writes its answer. That too waits for the store, so the
// output's buffer is not let fill.
static void settle(void *context) {
    IplAcceptor *acceptor = context;
    if (acceptor->awaits_dispatch)
        dispatch(acceptor);
    introduce_sessions(acceptor);
    ipl_engine_forget(acceptor->engine);
    ipl_store_seal(&acceptor->store);
    const IplWriter *output = ipl_output();
    if (output->size + acceptor->answer.size >= output->capacity ||
        acceptor->sessions.journal.pending.size + acceptor->log.pending.size >= MAX_PENDING_SIZE)
        ipl_acceptor_commit(acceptor);
    if (acceptor->answer.size > 0)
        end_with(acceptor, ipl_protect(write_answer, &acceptor->answer));
    if (acceptor->ending.stopped)
        log_all_out(&acceptor->sessions);
    acceptor->answer.size = 0;
    acceptor->origin = NULL;
    acceptor->action = NULL;
}

// Events.

static void read_and_answer(void *context) {
    IplAcceptor *acceptor = context;
    IplEngine *engine = acceptor->engine;
    if (engine->message)
        ipl_read_fix_event(&engine->draft, engine->message, true);
    ipl_engine_answer(engine, &acceptor->answer);
}

static void answer_error(void *context) {
    IplAcceptor *acceptor = context;
    ipl_engine_answer_error(acceptor->engine, acceptor->failure, &acceptor->answer);
}

static void fail_event(IplAcceptor *acceptor, IplOutcome outcome) {
    acceptor->answer = (IplWriter){0};
    ipl_wipe_dead_frames();
    acceptor->failure = outcome;
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR) {
        acceptor->failure = kept(outcome);
        end_with(acceptor, ipl_protect(answer_error, acceptor));
    } else {
        end_with(acceptor, outcome);
        acceptor->failure.message = CLOSING;
    }
}

// Runs the engine's event in hand. What it sends waits for `dispatch`.
static void run_event(IplAcceptor *acceptor, IplWord text) {
    ipl_site = NULL;
    acceptor->failure = ipl_protect(read_and_answer, acceptor);
    if (acceptor->failure.stopped)
        fail_event(acceptor, acceptor->failure);
    ipl_store_event(&acceptor->store, text);
    acceptor->awaits_dispatch = true;
}

// For input that never reaches the model, but has an answer all the same.
static void refuse_input(IplAcceptor *acceptor, IplWord bytes, const IplWriter *reason) {
    IplEngine *engine = acceptor->engine;
    ipl_log_refused(&acceptor->log, engine, bytes, (IplWord){reason->bytes, reason->size});
    engine->line_number = 0;
    fail_event(acceptor, (IplOutcome){true, IPL_STATUS_RUNTIME_ERROR, .message = reason->bytes,
                                      .message_size = reason->size});
}

static void read_action(void *context) {
    IplAcceptor *acceptor = context;
    IplLines *lines = acceptor->action;
    IplDraft *draft = &acceptor->engine->draft;
    if (!ipl_lines_require_whole(lines))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", lines->reader.problem);
    if (ipl_is_clock_line(&lines->reader))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a live venue goes by the real clock");
    ipl_read_json_event(draft, &lines->reader);
    if (!draft->kind || draft->kind->event->code->size > 0)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "a live venue takes messages from its clients, and only actions from its input");
}

void ipl_acceptor_act(IplAcceptor *acceptor, IplLines *lines) {
    acceptor->action = lines;
    acceptor->engine->line_number = lines->number;
    ipl_site = NULL;
    IplOutcome outcome = ipl_protect(read_action, acceptor);
    if (outcome.stopped) {
        IplWriter reason = {0};
        ipl_write_format(&reason, "line %zu: %.*s", lines->number, (int)outcome.message_size,
                         outcome.message);
        refuse_input(acceptor, ipl_word_in(lines->text), &reason);
    } else {
        ipl_log_action(&acceptor->log, acceptor->engine, lines->text);
        run_event(acceptor, ipl_word_in(lines->text));
    }
    settle(acceptor);
    ipl_acceptor_set_time(acceptor, acceptor->sessions.now);
}

// A replay fires the same timers on its way to the time that is logged.
void ipl_acceptor_set_time(IplAcceptor *acceptor, IplMoment now) {
    IplEngine *engine = acceptor->engine;
    const IplString *time =
        now.clock == acceptor->sessions.now.clock ? NULL : ipl_timestamp_at(now.clock);
    ipl_sessions_set_time(&acceptor->sessions, now);
    while (!acceptor->ending.stopped && ipl_engine_advance(engine, time)) {
        ipl_log_clock(&acceptor->log, engine);
        run_event(acceptor, (IplWord){0});
        settle(acceptor);
    }
}

int64_t ipl_acceptor_next_timer(const IplAcceptor *acceptor) {
    const IplTimer *timer = acceptor->engine->next_timer;
    int64_t due = INT64_MAX;
    if (timer && ipl_parse_stamp(timer->due->bytes, timer->due->size, &due))
        due += timer->due->size > IPL_STAMP_SIZE; // It has a part of a millisecond.
    return due;
}

// What the sessions call.

// Returns why the model has refused the Logon in hand, or NULL. If its arm has a Logout, that goes
// in place of the session's, and nothing else is sent. A condition may hold the password, so its
// source is kept back.
static const char *judge_logon(IplAcceptor *acceptor) {
    const IplEngine *engine = acceptor->engine;
    const char *refusal = refusal_of(acceptor);
    if (!refusal || !engine->step)
        return refusal;
    for (const IplCell *cell = engine->step->sent; cell; cell = cell->tail) {
        const IplSent *posted = cell->head.address;
        if (is_one_of(engine->catalogue.kinds[posted->event].event->code, "5"))
            send_message(acceptor, posted);
    }
    acceptor->awaits_dispatch = false;
    return strstr(refusal, " fails `") ? "The Logon is refused" : refusal;
}

static const char *take(void *context, IplLink *link) {
    IplAcceptor *acceptor = context;
    IplEngine *engine = acceptor->engine;
    const IplMessage *message = &acceptor->sessions.message;
    IplWord type = ipl_value_in(message, message->type);
    introduce_sessions(acceptor);
    if (acceptor->ending.stopped && ipl_is_session_type(type)) {
        ipl_log_ignored(&acceptor->log, engine, ipl_text_of(message), CLOSING);
        return CLOSING;
    }
    ipl_log_clock(&acceptor->log, engine);
    ipl_log_message(&acceptor->log, ipl_text_of(message));
    if (ipl_is_session_type(type) && !ipl_find_message(&engine->catalogue, message, false))
        return NULL;
    acceptor->origin = link;
    engine->message = message;
    run_event(acceptor, ipl_text_of(message));
    if (ipl_word_is(type, "A"))
        return judge_logon(acceptor);
    dispatch(acceptor);
    return NULL;
}

static void refuse(void *context, const char *problem) {
    IplAcceptor *acceptor = context;
    IplEngine *engine = acceptor->engine;
    const IplMessage *message = &acceptor->sessions.message;
    const IplEventKind *kind = ipl_find_message(&engine->catalogue, message, false);
    engine->draft.name =
        kind ? ipl_word_in(kind->event->name) : ipl_value_in(message, message->type);
    IplWriter reason = {0};
    ipl_write_format(&reason, "message %s from %s: %s", ipl_quote_field(message, "34"),
                     ipl_quote_field(message, "49"), problem);
    refuse_input(acceptor, ipl_text_of(message), &reason);
}

static void ignore(void *context, IplWord bytes, const char *reason) {
    IplAcceptor *acceptor = context;
    ipl_log_ignored(&acceptor->log, acceptor->engine, bytes, reason);
}

// An action that the message has scheduled for the present goes before the next message.
static void settle_message(void *context) {
    IplAcceptor *acceptor = context;
    settle(acceptor);
    if (acceptor->engine->next_timer)
        ipl_acceptor_set_time(acceptor, acceptor->sessions.now);
}

static void log_sent(void *context, IplWord message) {
    ipl_log_message(&((IplAcceptor *)context)->log, message);
}

static void note_link(void *context, const IplLink *link, const char *text) {
    ipl_note_live(((IplAcceptor *)context)->engine,
                  link->session ? link->session->name : "a connection", text);
}

// The start and the end.

void ipl_acceptor_new(IplAcceptor *acceptor, IplEngine *engine) {
    *acceptor = (IplAcceptor){
        engine,
        .sessions = {&engine->catalogue, &engine->options,
                     .application = {acceptor, take, refuse, ignore, settle_message, log_sent,
                                     note_link},
                     .journal = {.file = -1}},
        .store = {engine, &acceptor->sessions, .folder = -1},
    };
}

bool ipl_acceptor_start(IplAcceptor *acceptor, IplMoment now) {
    IplEngine *engine = acceptor->engine;
    IplSessions *sessions = &acceptor->sessions;
    ipl_stream_assume_encoding(ipl_input());
    sessions->rules = ipl_rules_new(&engine->catalogue);
    engine->time = ipl_timestamp_at(now.clock);
    ipl_store_open(&acceptor->store);
    if (!ipl_engine_start(engine))
        return false;
    ipl_store_resume(&acceptor->store);
    if (engine->options.log)
        ipl_log_open(&acceptor->log, engine->options.log);
    ipl_store_begin(&acceptor->store);
    for (const IplCell *cell = engine->options.targets; cell; cell = cell->tail)
        ipl_engine_add_client(engine, ipl_word_in(cell->head.string));
    introduce_sessions(acceptor);
    ipl_engine_go_live(engine, !engine->options.targets);
    ipl_log_start(&acceptor->log, engine, acceptor->store.origin, acceptor->store.has_resumed);
    ipl_acceptor_set_time(acceptor, now);
    ipl_acceptor_commit(acceptor);
    return true;
}

void ipl_acceptor_finish(IplAcceptor *acceptor) {
    ipl_store_finish(&acceptor->store);
    ipl_acceptor_flush(acceptor);
}

void ipl_acceptor_close(IplAcceptor *acceptor) {
    ipl_log_close(&acceptor->log);
    ipl_sessions_close(&acceptor->sessions);
    ipl_store_close(&acceptor->store);
}
