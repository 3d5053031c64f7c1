// No value ever changes, so an event is undone by giving the model back the state that it had.
#include "runtime/hosts/venue/venue.h"

#include <stdio.h>

#include "runtime/error.h"
#include "runtime/hosts/batch.h"
#include "runtime/hosts/host.h"
#include "runtime/hosts/venue/judge.h"
#include "runtime/hosts/venue/options.h"
#include "runtime/hosts/venue/read_fix.h"
#include "runtime/hosts/venue/read_json.h"
#include "runtime/hosts/venue/write_fix.h"
#include "runtime/print.h"
#include "runtime/strings.h"

typedef struct {
    const char *program_name;
    IplSchema schema;
    IplVenueOptions options;
    // As the last event that succeeded left them.
    IplValue state;
    int64_t fresh_count;
    // Of the event in hand.
    IplDraft draft;
    IplWriter sent;
    IplWriter scratch;
} Venue;

static Venue *running;
static int64_t fresh_count;

int64_t ipl_fresh(void) {
    return ++fresh_count;
}

void ipl_venue_send(int64_t event, IplValue message) {
    const IplEventKind *kind = &running->schema.kinds[event];
    const char *site = ipl_site;
    const IplCondition *broken = ipl_find_broken(&running->schema, kind->content, message);
    ipl_site = site;
    if (broken)
        ipl_fail(broken->reason);
    IplWriter *sent = &running->sent;
    if (running->options.writes_fix) {
        ipl_write_text(sent, sent->size > 0 ? "\n" : "");
        ipl_write_fix(sent, &running->scratch, kind, message);
        return;
    }
    ipl_write_text(sent, sent->size > 0 ? ", {" : "{");
    ipl_write_json_string(sent, kind->event->name);
    ipl_write_text(sent, ": ");
    ipl_write_present(sent, kind->content->type, message);
    ipl_write_text(sent, "}");
}

static void write_state(IplWriter *out, const IplType *type, IplValue state) {
    ipl_write_text(out, ", \"state\": {");
    for (int64_t i = 0; i < type->count; i++) {
        ipl_write_format(out, "%s\"%s\": ", i > 0 ? ", " : "", type->members[i]);
        ipl_write_present(out, type->parts[i], state.fields[i]);
    }
    ipl_write_text(out, "}");
}

// `reason` may be NULL.
static void write_answer(IplWriter *out, const Venue *venue, const char *outcome,
                         const IplString *reason, IplValue state) {
    IplWord name = venue->draft.name;
    ipl_write_text(out, name.bytes ? "{\"event\": " : "{\"event\": null");
    if (name.bytes)
        ipl_write_quoted(out, IPL_NOTATION_JSON, name.bytes, name.size);
    ipl_write_text(out, ", \"outcome\": \"");
    ipl_write_text(out, outcome);
    ipl_write_text(out, reason ? "\", \"reason\": " : "\"");
    if (reason)
        ipl_write_json_string(out, reason);
    ipl_write_text(out, ", \"sent\": [");
    ipl_write(out, venue->sent.bytes, venue->sent.size);
    ipl_write_text(out, "]");
    if (venue->options.shows_state)
        write_state(out, venue->schema.state_type, state);
    ipl_write_text(out, "}");
}

// Runs the handler for the event's verdict, which it returns.
static IplVerdict handle(Venue *venue, const IplString **reason) {
    const IplEventKind *kind = venue->draft.kind;
    IplValue record = {0};
    IplVerdict verdict = IPL_MISSING_FIELD;
    if (ipl_draft_finish(&venue->draft, &record)) {
        const IplCondition *broken = ipl_find_broken(&venue->schema, kind->content, record);
        verdict = broken ? (IplVerdict)broken->verdict : IPL_ACCEPTED;
        *reason = broken ? broken->reason : NULL;
    } else {
        *reason = venue->draft.lack;
    }
    int64_t handler = kind->event->handlers[verdict];
    IplValue arguments[] = {{.string = *reason}, record};
    if (handler != IPL_NO_CALLBACK)
        ipl_call_back(&venue->schema, handler, verdict == IPL_ACCEPTED ? arguments + 1 : arguments);
    else if (verdict != IPL_ACCEPTED)
        fresh_count = venue->fresh_count;
    return verdict;
}

static void forget_event(Venue *venue) {
    venue->draft = (IplDraft){.schema = &venue->schema};
    venue->sent.size = 0;
    ipl_steps_left = venue->schema.program->max_steps;
}

static void serve(void *context, IplReader *line, IplWriter *answer) {
    Venue *venue = context;
    if (ipl_is_json_event(line))
        ipl_read_json_event(&venue->draft, line);
    else
        ipl_read_fix_event(&venue->draft, line->at, line->end);
    const IplString *reason = NULL;
    const char *outcome = venue->draft.kind ? ipl_verdict_name(handle(venue, &reason)) : "unknown";
    IplValue state = ipl_call_back(&venue->schema, IPL_SAVE_STATE, NULL);
    if (venue->options.writes_fix)
        ipl_write(answer, venue->sent.bytes, venue->sent.size);
    else
        write_answer(answer, venue, outcome, reason, state);
    venue->state = state;
    venue->fresh_count = fresh_count;
    forget_event(venue);
}

// Under `--fix` the output holds nothing but messages, so an error goes to standard error.
static void undo(void *context, size_t line_number, IplOutcome outcome, IplWriter *answer) {
    Venue *venue = context;
    IplWriter text = {0};
    ipl_write_format(&text, "line %zu: ", line_number);
    ipl_write(&text, outcome.message, outcome.message_size);
    if (outcome.site)
        ipl_write_format(&text, ", at %s", outcome.site);
    const IplString *reason = ipl_string_import(text.bytes, text.size, "a file's name");
    ipl_call_back(&venue->schema, IPL_RESTORE_STATE, &venue->state);
    fresh_count = venue->fresh_count;
    venue->sent.size = 0;
    if (venue->options.writes_fix) {
        ipl_output_flush();
        fprintf(stderr, "%s: error: %s\n", venue->program_name, reason->bytes);
    } else {
        write_answer(answer, venue, "error", reason, venue->state);
    }
    forget_event(venue);
}

static IplStatus simulate(const IplProgram *program, char **argv) {
    Venue venue = {argv[0], ipl_schema_new(program), .options = ipl_read_venue_options(argv + 1)};
    if (venue.options.help) {
        ipl_print_venue_help(&venue.schema, argv[0]);
        return IPL_STATUS_OK;
    }
    if (!ipl_host_start(program))
        return IPL_STATUS_OK;
    venue.state = ipl_call_back(&venue.schema, IPL_SAVE_STATE, NULL);
    venue.fresh_count = fresh_count;
    forget_event(&venue);
    running = &venue;
    bool has_served_all = ipl_serve_lines((IplService){serve, &venue, undo});
    running = NULL;
    return has_served_all ? IPL_STATUS_OK : IPL_STATUS_RUNTIME_ERROR;
}

int ipl_venue_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, simulate);
}
