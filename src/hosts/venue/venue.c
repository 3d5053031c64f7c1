// The simulator: it reads each event, calls the model's function for it, and writes the answer.
// That function gives a new state and leaves the old one as it was, so an error needs no undoing.
#include <assert.h>
#include <stdio.h>

#include "hosts/batch.h"
#include "hosts/host.h"
#include "hosts/venue/options.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_fix.h"
#include "hosts/venue/read_json.h"
#include "runtime/error.h"
#include "runtime/fresh.h"
#include "runtime/io/print.h"
#include "runtime/values/strings.h"

typedef struct {
    const char *program_name;
    IplCatalogue catalogue;
    IplVenueOptions options;
    const IplModelState *state; // As the last event that succeeded left it.
    // Of the event in hand.
    IplScanner scanner;
    IplEventForm form;
    size_t line_number;
    IplDraft draft;
    IplWriter sent;
    IplWriter scratch;
    IplChainExcerpt calls; // Those that led to its error.
} Venue;

static Venue *running;

// Whether an encoding has every character shows only by writing them.
void ipl_venue_require_sendable(int64_t event, IplValue message) {
    const IplEventKind *kind = &running->catalogue.kinds[event];
    ipl_require_well_formed(kind->sent, message, running->options.writes_fix);
    if (running->options.writes_fix && ipl_input_encoding()->encoder)
        ipl_write_fix(&(IplWriter){0}, &running->scratch, kind, message);
}

int64_t ipl_venue_fresh_count(void) {
    return ipl_fresh_count;
}

void ipl_venue_set_fresh_count(int64_t count) {
    ipl_fresh_count = count;
}

static void write_message(Venue *venue, const IplSent *posted) {
    const IplEventKind *kind = &venue->catalogue.kinds[posted->event];
    IplValue message = posted->message;
    IplWriter *sent = &venue->sent;
    if (venue->options.writes_fix) {
        ipl_write_text(sent, sent->size > 0 ? "\n" : "");
        ipl_write_fix(sent, &venue->scratch, kind, message);
        return;
    }
    IplJson json = ipl_json_items(sent);
    ipl_json_begin_object(&json);
    ipl_json_present(ipl_json_key(&json, kind->event->name->bytes), kind->sent->type, message);
    ipl_json_end_object(&json);
}

// Unlike a message, the state shows each of its own fields even if that is absent.
static void write_state(IplJson *json, const IplType *type, IplValue state) {
    ipl_json_begin_object(json);
    for (int64_t i = 0; i < type->count; i++)
        ipl_json_present(ipl_json_key(json, type->members[i]), type->parts[i], state.fields[i]);
    ipl_json_end_object(json);
}

// `reason` may be NULL.
static void write_answer(IplWriter *out, const Venue *venue, const char *outcome,
                         const IplString *reason, const IplModelState *state) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_bytes(ipl_json_key(&json, "event"), venue->draft.name.bytes, venue->draft.name.size);
    ipl_json_text(ipl_json_key(&json, "outcome"), outcome);
    if (reason)
        ipl_json_string(ipl_json_key(&json, "reason"), reason);
    if (venue->calls.count > 0)
        ipl_host_add_calls(&json, venue->calls);
    ipl_json_array_of(ipl_json_key(&json, "sent"), &venue->sent);
    if (venue->options.shows_state)
        write_state(ipl_json_key(&json, "state"), venue->catalogue.state_type, state->blocks);
    ipl_json_end_object(&json);
}

static const IplStep *take_step(Venue *venue) {
    IplDraft *draft = &venue->draft;
    assert(draft->kind);
    IplValue record = {0};
    const IplString *flaw = ipl_draft_finish(draft, &record) ? draft->excess : draft->lack;
    IplValue arguments[] = {{.address = venue->state}, record, {.string = flaw}};
    const IplStep *step =
        ipl_call_back(&venue->catalogue, draft->kind->event->callback, arguments).address;
    ipl_site = NULL; // An error in writing the answer is at no place in the model.
    for (const IplCell *cell = step->sent; cell; cell = cell->tail)
        write_message(venue, cell->head.address);
    return step;
}

static void forget_event(Venue *venue) {
    venue->draft = (IplDraft){.catalogue = &venue->catalogue};
    venue->sent.size = 0;
    venue->calls.count = 0;
    ipl_steps_left = venue->catalogue.program->max_steps;
}

static bool advance(void *context, IplLines *lines) {
    Venue *venue = context;
    venue->scanner.max_size = lines->max_size;
    venue->form = ipl_find_event(&venue->scanner);
    venue->line_number = lines->number = ipl_input_line_number();
    if (venue->form != IPL_FIX_EVENT)
        return venue->form == IPL_JSON_EVENT && ipl_lines_advance(lines);
    lines->fault = ipl_scan_message(&venue->scanner) ? IPL_LINE_IS_WHOLE : IPL_LINE_IS_TOO_LONG;
    return true;
}

// Under `--fix` the output holds nothing but messages, so all else goes to standard error.
static void report(const Venue *venue, const char *severity, const IplString *message) {
    ipl_output_flush();
    fprintf(stderr, "%s: %s: %s\n", venue->program_name, severity, message->bytes);
}

// `reason` is NULL for an event that the model does not take.
static void report_unanswered(const Venue *venue, const char *outcome, const IplString *reason) {
    const IplDraft *draft = &venue->draft;
    const IplString *code = draft->kind ? draft->kind->event->code : NULL;
    if (ipl_is_session_type(code ? (IplWord){code->bytes, code->size} : draft->name))
        return;
    IplWriter text = {0};
    ipl_write_format(&text, "line %zu: nothing was sent for ", venue->line_number);
    ipl_write_quoted(&text, IPL_NOTATION_LITERAL, draft->name.bytes,
                     (size_t)ipl_excerpt_size(draft->name.bytes, draft->name.size));
    ipl_write_format(&text, ", whose outcome is %s%s%s", outcome, reason ? ": " : "",
                     reason ? ipl_string_text(reason) : "");
    report(venue, "warning", ipl_writer_string(&text));
}

static void serve(void *context, IplReader *line, IplWriter *answer) {
    Venue *venue = context;
    if (venue->form == IPL_JSON_EVENT)
        ipl_read_json_event(&venue->draft, line);
    else
        ipl_read_fix_event(&venue->draft, &venue->scanner);
    const IplStep *step = venue->draft.kind ? take_step(venue) : &(IplStep){.state = venue->state};
    const char *outcome =
        venue->draft.kind ? ipl_verdict_name((IplVerdict)step->verdict.integer) : "unknown";
    const IplString *reason = step->reason.string;
    if (venue->options.writes_fix && venue->sent.size == 0 && (reason || !venue->draft.kind))
        report_unanswered(venue, outcome, reason);
    else if (venue->options.writes_fix)
        ipl_write(answer, venue->sent.bytes, venue->sent.size);
    else
        write_answer(answer, venue, outcome, reason, step->state);
    venue->state = step->state;
    forget_event(venue);
}

// The event may have run out of memory, so what it has made is let go first.
static void report_failure(void *context, size_t line_number, IplOutcome outcome,
                           IplWriter *answer) {
    Venue *venue = context;
    venue->calls = ipl_call_chain_take();
    ipl_call_back(&venue->catalogue, venue->catalogue.protocol->enter_state,
                  &(IplValue){.address = venue->state});
    IplWriter text = {0};
    ipl_write_format(&text, "line %zu: ", line_number);
    ipl_write(&text, outcome.message, outcome.message_size);
    if (outcome.site)
        ipl_write_format(&text, ", at %s", outcome.site);
    if (venue->options.writes_fix)
        ipl_host_write_calls(&text, venue->calls);
    const IplString *reason = ipl_string_repaired(text.bytes, text.size);
    venue->sent.size = 0;
    if (venue->options.writes_fix)
        report(venue, "error", reason);
    else
        write_answer(answer, venue, "error", reason, venue->state);
    forget_event(venue);
}

static IplStatus simulate(const IplProgram *program, char **argv) {
    Venue venue = {argv[0], ipl_catalogue_new(program),
                   .options = ipl_read_venue_options(argv + 1)};
    if (venue.options.help) {
        ipl_print_venue_help(&venue.catalogue, argv[0]);
        return IPL_STATUS_OK;
    }
    if (!ipl_host_start(program))
        return IPL_STATUS_OK;
    venue.state =
        ipl_call_back(&venue.catalogue, venue.catalogue.protocol->current_state, NULL).address;
    forget_event(&venue);
    venue.scanner = (IplScanner){&venue.catalogue, .checks_envelope = !venue.options.is_unchecked};
    running = &venue;
    IplStatus status = ipl_serve_lines((IplService){serve, &venue, report_failure, advance});
    running = NULL;
    return status;
}

int ipl_venue_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, simulate);
}

IPL_VENUE_FUNCTIONS(IPL_DEFINE_FUNCTION)

static const IplFunction *const functions[] = {IPL_VENUE_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

const IplHostSchema ipl_venue_schema = {"ipl_venue_host", ipl_venue_host, functions, false};
