// An answer is a JSON object. Under `--fix` it is only the messages that were sent, and anything
// that has gone wrong is reported on standard error.
#include "hosts/venue/answer.h"

#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#include "hosts/venue/frame.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_json.h"
#include "runtime/io/print.h"
#include "runtime/values/strings.h"
#include "support/machine.h"

static void write_fix_messages(IplWriter *out, IplEngine *engine, const IplCell *posts) {
    size_t start = out->size;
    for (const IplSent *posted; (posted = ipl_take_message(&posts));) {
        if (out->size > start)
            ipl_write_byte(out, '\n');
        ipl_write_fix(out, &engine->scratch, &engine->catalogue.kinds[posted->event],
                      posted->message);
    }
}

static void write_json_messages(IplJson *json, const IplCatalogue *catalogue,
                                const IplCell *posts) {
    ipl_json_begin_array(json);
    for (const IplSent *posted; (posted = ipl_take_message(&posts));)
        ipl_template_fill(json, &catalogue->templates, catalogue->kinds[posted->event].template,
                          posted->message);
    ipl_json_end_array(json);
}

// Unlike a message, the state shows each of its own fields even if that is absent.
void ipl_write_state(IplJson *json, const IplEngine *engine, const IplModelState *state) {
    const IplType *type = engine->catalogue.state_type;
    ipl_json_begin_object(json);
    for (int64_t i = 0; i < type->count; i++)
        ipl_json_present(ipl_json_key(json, type->members[i]), type->parts[i],
                         state->blocks.fields[i]);
    ipl_json_end_object(json);
}

// Starts an answer with its event and outcome. Those are mostly the last answer's, whose text is
// then used again.
static IplJson begin_answer(IplWriter *out, IplEngine *engine, const char *outcome) {
    const IplDraft *draft = &engine->draft;
    IplWriter *text = &engine->opening.text;
    if (!draft->kind || draft->kind != engine->opening.kind || outcome != engine->opening.outcome) {
        engine->opening.kind = NULL;
        text->size = 0;
        IplJson json = ipl_json_new(text);
        ipl_json_begin_object(&json);
        ipl_json_bytes(IPL_JSON_KEY(&json, "event"), draft->name.bytes, draft->name.size);
        if (draft->is_outbound)
            ipl_json_bool(IPL_JSON_KEY(&json, "outbound"), true);
        ipl_json_text(IPL_JSON_KEY(&json, "outcome"), outcome);
        engine->opening.kind = draft->kind;
        engine->opening.outcome = outcome;
    }
    ipl_write(out, text->bytes, text->size);
    return (IplJson){out, .needs_comma = true, .depth = 1};
}

// `reason` may be NULL.
static void write_answer(IplWriter *out, IplEngine *engine, const char *outcome,
                         const IplString *reason, const IplCell *posts,
                         const IplModelState *state) {
    IplJson json = begin_answer(out, engine, outcome);
    if (reason)
        ipl_json_string(IPL_JSON_KEY(&json, "reason"), reason);
    if (engine->calls.count > 0)
        ipl_host_add_calls(&json, engine->calls);
    write_json_messages(IPL_JSON_KEY(&json, "sent"), &engine->catalogue, posts);
    if (engine->options.shows_state)
        ipl_write_state(IPL_JSON_KEY(&json, "state"), engine, state);
    ipl_json_end_object(&json);
}

// Says where the event came from. A live message is known by its number, in its log too.
static void write_place(IplWriter *out, const IplEngine *engine) {
    if (engine->line_number > 0) {
        ipl_write_format(out, "line %zu: ", engine->line_number);
    } else if (engine->message) {
        ipl_write_format(out, "message %s from %s: ", ipl_quote_field(engine->message, "34"),
                         ipl_quote_field(engine->message, "49"));
    }
}

// A client can cause any number of these, so it must not be able to fill a pipe that no one reads.
// The text may quote the client, and so is kept to one line with no control characters.
void ipl_note_live(const IplEngine *engine, const char *subject, const char *text) {
    IplWriter line = {0};
    ipl_write_format(&line, "%s: %s: %.*s", engine->program_name, subject, PIPE_BUF / 4, text);
    for (size_t i = 0; i < line.size; i++)
        if ((unsigned char)line.bytes[i] < ' ')
            line.bytes[i] = ' ';
    ipl_write_byte(&line, '\n');
    const IplString *sound = ipl_string_repaired(line.bytes, line.size);
    if (poll(&(struct pollfd){STDERR_FILENO, .events = POLLOUT}, 1, 0) == 1)
        ipl_write_all(STDERR_FILENO, sound->bytes, sound->size);
}

static void report(const IplEngine *engine, const char *severity, const IplString *message) {
    if (engine->options.address) {
        ipl_note_live(engine, severity, message->bytes);
        return;
    }
    ipl_output_flush();
    fprintf(stderr, "%s: %s: %s\n", engine->program_name, severity, message->bytes);
}

static const char *outcome_of(const IplStep *step) {
    return step ? ipl_verdict_name((IplVerdict)step->verdict.integer) : "unknown";
}

static const IplString *describe_outcome(const IplEngine *engine, const char *lead,
                                         const IplStep *step) {
    IplWord name = engine->draft.name;
    const IplString *reason = step ? step->reason.string : NULL;
    IplWriter text = {0};
    write_place(&text, engine);
    ipl_write_text(&text, lead);
    ipl_write_quoted(&text, IPL_NOTATION_LITERAL, name.bytes,
                     (size_t)ipl_excerpt_size(name.bytes, name.size));
    ipl_write_format(&text, ", whose outcome is %s%s%s", outcome_of(step), reason ? ": " : "",
                     reason ? ipl_string_text(reason) : "");
    return ipl_writer_string(&text);
}

// A live client hears of its own message's fate from the session.
static void report_unanswered(const IplEngine *engine, const IplStep *step) {
    const IplDraft *draft = &engine->draft;
    if (!ipl_is_session_type(draft->kind ? ipl_word_in(draft->kind->event->code) : draft->name) &&
        !(engine->is_live && engine->message))
        report(engine, "warning", describe_outcome(engine, "nothing was sent for ", step));
}

void ipl_answer_step(IplEngine *engine, const IplStep *step, IplWriter *answer) {
    const IplCell *posts = step ? step->sent : NULL;
    const IplString *reason = step ? step->reason.string : NULL;
    if (!engine->options.writes_fix) {
        write_answer(answer, engine, outcome_of(step), reason, posts,
                     step ? step->state : engine->state);
        return;
    }
    size_t start = answer->size;
    write_fix_messages(answer, engine, posts);
    if (answer->size == start && (reason || !step))
        report_unanswered(engine, step);
}

void ipl_answer_error(IplEngine *engine, IplOutcome outcome, IplWriter *answer) {
    IplWriter text = {0};
    write_place(&text, engine);
    ipl_write(&text, outcome.message, outcome.message_size);
    if (outcome.site)
        ipl_write_format(&text, ", at %s", outcome.site);
    if (engine->options.writes_fix)
        ipl_host_write_calls(&text, engine->calls);
    const IplString *reason = ipl_string_repaired(text.bytes, text.size);
    if (engine->options.writes_fix)
        report(engine, "error", reason);
    else
        write_answer(answer, engine, "error", reason, NULL, engine->state);
}

void ipl_answer_breach(IplEngine *engine, IplWriter *answer) {
    const IplStep *step = engine->step;
    if (engine->options.writes_fix) {
        report(engine, step ? "error" : "warning",
               describe_outcome(engine, "the venue sent ", step));
        return;
    }
    IplWriter reason = {0};
    if (step) {
        write_place(&reason, engine);
        ipl_write_string(&reason, step->reason.string);
    }
    write_answer(answer, engine, outcome_of(step), step ? ipl_writer_string(&reason) : NULL, NULL,
                 engine->state);
}
