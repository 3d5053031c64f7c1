// For people, each claim gets a line, and below any that is not proved comes what they need to act:
// its source, the call or the run that breaks it, or what stood in the way of a proof. For tools,
// the same is one line of JSON.
#include "tools/prove/verdicts.h"

#include <assert.h>
#include <stdlib.h>

#include "base/render.h"
#include "support/json.h"
#include "support/number.h"
#include "support/utf8.h"
#include "tools/differences.h"
#include "tools/prove/inquiry.h"

enum {
    // Indents.
    HEADING = 2,
    EVENT = 4,
    EFFECT = 6,

    MAX_SOURCE_LINES = 12,
    MAX_SOURCE_WIDTH = 110,
    MAX_CHANGES = 40, // Of those that one event makes.
};

static const struct {
    const char *json;
    const char *word;
    const char *color;
} spellings[] = {
    [VERDICT_UNDECIDED] = {"undecided", "undecided", "1;33"},
    [VERDICT_PROVED] = {"proved", "proved", "32"},
    [VERDICT_FAILS] = {"fails", "FAILS", "1;31"},
};

typedef struct {
    Text text;
    Arena *arena;
    const Source *source;

    bool uses_color;
} Report;

size_t verdicts_count(const Verdicts *verdicts, Verdict wanted) {
    size_t count = 0;
    for (size_t i = 0; i < verdicts->count; i++)
        count += verdicts->results[i].verdict == wanted;
    return count;
}

static uint32_t first_line(Span span) {
    return source_position(span.source, span.start).line;
}

// Source.

// Any code that shares the claim's first or last line is left out.
static void add_source_line(Report *report, Span claim, uint32_t number, int gutter_width) {
    const char *text = claim.source->text;
    Span line = source_line(claim.source, number);
    bool follows_code = line.start + strspn(text + line.start, " \t") < claim.start;
    const char *start = text + (follows_code ? claim.start : line.start);
    const char *end = text + (claim.end < line.end ? claim.end : line.end);
    const char *cut = ipl_utf8_skip(start, end, MAX_SOURCE_WIDTH);
    text_format(&report->text, "%*s %*u |%s", HEADING, "", gutter_width, number,
                start < end ? " " : "");
    inquiry_add_shown(&report->text, (Bytes){start, (size_t)(cut - start)});
    text_add(&report->text, cut < end ? "...\n" : "\n");
}

static void add_claim_source(Report *report, Span claim) {
    uint32_t first = first_line(claim);
    uint32_t last = source_position(claim.source, claim.end).line;
    int gutter_width = (int)strlen(arena_format(report->arena, "%2u", last));
    for (uint32_t number = first; number <= last && number - first < MAX_SOURCE_LINES; number++)
        add_source_line(report, claim, number, gutter_width);
    if (last - first >= MAX_SOURCE_LINES)
        inquiry_add_line(&report->text, HEADING, " %*s | ...", gutter_width, "");
}

// Returns the place that "FILE:LINE:COLUMN" names, with no `source` unless it is in this one.
static Span span_of_site(const Source *source, const char *site) {
    size_t path_size = strlen(source->path);
    if (strncmp(site, source->path, path_size) != 0 || site[path_size] != ':')
        return (Span){0};
    char *rest = NULL;
    unsigned long number = strtoul(site + path_size + 1, &rest, 10);
    unsigned long column = *rest == ':' ? strtoul(rest + 1, &rest, 10) : 0;
    if (*rest || column == 0 || number == 0 || number > source->line_starts.count)
        return (Span){0};
    Span line = source_line(source, (uint32_t)number);
    const char *at = ipl_utf8_skip(source->text + line.start, source->text + line.end, column - 1);
    return (Span){source, (uint32_t)(at - source->text), (uint32_t)(at - source->text)};
}

static void add_diagnostic(Report *report, Span span, const char *message) {
    Text shown = {.arena = report->arena};
    inquiry_add_shown(&shown, text_bytes(message));
    Diagnostics diagnostics = {.arena = report->arena};
    diagnostics_error(&diagnostics, span, "%s", text_string(&shown));
    const char *line =
        render_diagnostics(&diagnostics, report->uses_color ? RENDER_COLORED : RENDER_PLAIN);
    for (const char *end; (end = strchr(line, '\n')); line = end + 1)
        text_format(&report->text, "%*s%.*s\n", HEADING, "", (int)(end - line), line);
}

static bool is_within(Span place, Span claim) {
    return place.source == claim.source && place.start >= claim.start && place.start < claim.end;
}

// The line of an error is shown too, unless that is the claim's own, which has been shown.
static void add_error(Report *report, const ClaimResult *result) {
    Span place = result->site ? span_of_site(report->source, result->site) : (Span){0};
    if (place.source && !is_within(place, result->claim->span))
        add_diagnostic(report, place, result->reason);
    else if (result->site)
        inquiry_add_line(&report->text, HEADING, "%s: error: %s", result->site, result->reason);
    else
        inquiry_add_line(&report->text, HEADING, "error: %s", result->reason);
}

// Runs.

static const char *or_nothing(const char *json) {
    return json ? json : "(none)";
}

static void add_changes(Report *report, const char *before, const char *after) {
    if (!before || !after)
        return;
    Differences changes = differences_between(report->arena, before, after);
    for (size_t i = 0; i < changes.count && i < MAX_CHANGES; i++)
        inquiry_add_line(&report->text, EFFECT, "%s: %s -> %s", changes.items[i].path,
                         or_nothing(changes.items[i].before), or_nothing(changes.items[i].after));
    if (changes.count > MAX_CHANGES)
        inquiry_add_line(&report->text, EFFECT, "and %zu more", changes.count - MAX_CHANGES);
}

static bool has_outcome(const RunAnswer *answer, const char *outcome) {
    return strcmp(answer->outcome, outcome) == 0;
}

static const char *member(Differences members, const char *name) {
    for (size_t i = 0; i < members.count; i++)
        if (strcmp(members.items[i].path, name) == 0)
            return members.items[i].after;
    return or_nothing(NULL);
}

// The members of an answer, with one for each message, are all that it adds to an empty one.
static void add_answer(Report *report, const RunAnswer *answer, bool shows_messages) {
    Differences members = differences_between(report->arena, "{\"sent\": []}", answer->json);
    if (answer->is_timer)
        inquiry_add_line(&report->text, EVENT, "(the scheduled event %s)",
                         member(members, "event"));
    if (!has_outcome(answer, "accepted") && !has_outcome(answer, "error"))
        inquiry_add_line(&report->text, EFFECT, "is rejected as %s: %s", answer->outcome,
                         member(members, "reason"));
    for (size_t i = 0; i < members.count && shows_messages; i++)
        if (strncmp(members.items[i].path, "sent[", strlen("sent[")) == 0)
            inquiry_add_line(&report->text, EFFECT, "sends %s", members.items[i].after);
}

// Only the messages that the claim is about are shown, since each may fill several lines.
static bool are_messages_relevant(const ClaimResult *result, size_t answer) {
    IrClaimKind kind = result->claim->kind;
    return kind == IR_CLAIM_ORDER_STATES ||
           (kind != IR_CLAIM_INVARIANT && answer + 1 == result->playback.answers.count);
}

// The simulator undoes an event that is an error, so the prover says what it would have left.
static const char *state_after(const ClaimResult *result, size_t index) {
    const RunAnswer *answer = &result->playback.answers.items[index];
    bool is_undone = index + 1 == result->playback.answers.count && has_outcome(answer, "error");
    return is_undone && result->step.after ? result->step.after : answer->state;
}

static void add_run(Report *report, const ClaimResult *result) {
    const Playback *playback = &result->playback;
    size_t count = result->events.count;
    inquiry_add_line(&report->text, HEADING,
                     "a shortest run that breaks it, of %zu event%s:", playback->answers.count,
                     ipl_plural(playback->answers.count));
    const char *state = playback->state;
    for (size_t line = 0, next = 0; line < count; line++) {
        inquiry_add_line(&report->text, EVENT, "%s", result->events.items[line]);
        for (; next < playback->answers.count && playback->answers.items[next].line == line;
             next++) {
            add_answer(report, &playback->answers.items[next], are_messages_relevant(result, next));
            add_changes(report, state, state_after(result, next));
            state = state_after(result, next);
        }
    }
}

static void add_call(Report *report, const ClaimResult *result) {
    size_t size = strlen(result->arguments);
    assert(size >= strlen("[]") && result->arguments[0] == '[');
    inquiry_add_line(&report->text, HEADING, "a call that breaks it:");
    inquiry_add_line(&report->text, EVENT, "%s(%.*s)", result->claim->name,
                     (int)(size - strlen("[]")), result->arguments + 1);
}

// Claims.

static void explain_failure(Report *report, const ClaimResult *result) {
    if (result->arguments)
        add_call(report, result);
    else if (result->events.count > 0)
        add_run(report, result);
    add_error(report, result);
}

static void add_induction_step(Report *report, const InductionStep *step) {
    Text *text = &report->text;
    inquiry_add_line(text, HEADING, "the step that breaks induction:");
    inquiry_add_line(text, EVENT, "from the state %s", step->before);
    inquiry_add_line(text, EVENT, "%s", step->event);
    add_changes(report, step->before, step->after);
    if (!step->after)
        inquiry_add_line(text, EFFECT, "is an error");
    inquiry_add_line(text, HEADING,
                     "help: if no run reaches that state, add an invariant that rules it out; if "
                     "one does, raise --depth");
}

static void explain_doubt(Report *report, const ClaimResult *result) {
    if (result->site)
        inquiry_add_line(&report->text, HEADING, "%s: %s", result->site, result->reason);
    else
        inquiry_add_line(&report->text, HEADING, "%s", result->reason);
    if (result->depth == 0)
        inquiry_add_line(&report->text, HEADING, "it holds at the start");
    if (result->depth > 0)
        inquiry_add_line(&report->text, HEADING, "no run of up to %d event%s breaks it",
                         result->depth, ipl_plural((size_t)result->depth));
    if (result->step.event)
        add_induction_step(report, &result->step);
}

static void add_headline(Report *report, const ClaimResult *result) {
    Span span = result->claim->span;
    const char *place =
        span.source ? arena_format(report->arena, "%s:%u", span.source->path, first_line(span))
                    : report->source->path;
    inquiry_add_shown(&report->text, text_bytes(arena_format(report->arena, "%s: %s", place,
                                                             result->claim->name)));
    if (report->uses_color)
        text_format(&report->text, " ... \033[%sm%s\033[0m\n", spellings[result->verdict].color,
                    spellings[result->verdict].word);
    else
        text_format(&report->text, " ... %s\n", spellings[result->verdict].word);
}

static void add_result(Report *report, const ClaimResult *result) {
    add_headline(report, result);
    if (result->verdict == VERDICT_PROVED)
        return;
    assert(result->reason);
    bool has_example = result->verdict == VERDICT_FAILS || result->step.event;
    if (has_example && result->claim->function)
        add_claim_source(report, result->claim->span);
    (result->verdict == VERDICT_FAILS ? explain_failure : explain_doubt)(report, result);
}

const char *verdicts_as_text(const Verdicts *verdicts) {
    const Options *options = verdicts->options;
    Report report = {{.arena = options->arena},
                     options->arena,
                     verdicts->source,

                     options->uses_color_in_output};
    for (size_t i = 0; i < verdicts->count; i++)
        add_result(&report, &verdicts->results[i]);
    size_t proved_count = verdicts_count(verdicts, VERDICT_PROVED);
    if (proved_count > 0)
        text_add(&report.text, "proofs speak of runs in which no number or time overflows\n");
    text_format(&report.text, "%zu proved, %zu failed, %zu undecided\n", proved_count,
                verdicts_count(verdicts, VERDICT_FAILS),
                verdicts_count(verdicts, VERDICT_UNDECIDED));
    return text_string(&report.text);
}

// JSON.

static void splice(IplJson *json, const char *value) {
    ipl_write_text(ipl_json_raw(json), value ? value : "null");
}

static void write_place(IplJson *json, const Source *own, Span span) {
    if (span.source && span.source != own)
        ipl_json_text(ipl_json_key(json, "file"), span.source->path);
    if (span.source)
        ipl_json_integer(ipl_json_key(json, "line"), first_line(span));
    else
        ipl_json_null(ipl_json_key(json, "line"));
}

static void write_counterexample(IplJson *json, const ClaimResult *result) {
    if (result->arguments) {
        splice(ipl_json_key(json, "arguments"), result->arguments);
        return;
    }
    ipl_json_begin_array(ipl_json_key(json, "events"));
    for (size_t i = 0; i < result->events.count; i++)
        splice(json, result->events.items[i]);
    ipl_json_end_array(json);
}

static void write_doubt(IplJson *json, const ClaimResult *result) {
    if (result->depth != PROVER_NO_DEPTH)
        ipl_json_integer(ipl_json_key(json, "depth"), result->depth);
    if (!result->step.event)
        return;
    ipl_json_begin_object(ipl_json_key(json, "step"));
    splice(ipl_json_key(json, "before"), result->step.before);
    splice(ipl_json_key(json, "event"), result->step.event);
    splice(ipl_json_key(json, "after"), result->step.after);
    ipl_json_end_object(json);
}

static void write_result(IplJson *json, const Verdicts *verdicts, const ClaimResult *result) {
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "name"), result->claim->name);
    write_place(json, verdicts->source, result->claim->span);
    ipl_json_text(ipl_json_key(json, "verdict"), spellings[result->verdict].json);
    if (result->verdict == VERDICT_FAILS)
        write_counterexample(json, result);
    if (result->verdict != VERDICT_PROVED)
        ipl_json_text(ipl_json_key(json, "reason"),
                      result->site ? arena_format(verdicts->options->arena, "%s, at %s",
                                                  result->reason, result->site)
                                   : result->reason);
    if (result->verdict == VERDICT_UNDECIDED)
        write_doubt(json, result);
    ipl_json_end_object(json);
}

const char *verdicts_as_json(const Verdicts *verdicts) {
    Text text = {.arena = verdicts->options->arena};
    IplJson json = ipl_json_new(text_writer(&text));
    ipl_json_begin_object(&json);
    ipl_json_begin_array(ipl_json_key(&json, "results"));
    for (size_t i = 0; i < verdicts->count; i++)
        write_result(&json, verdicts, &verdicts->results[i]);
    ipl_json_end_array(&json);
    ipl_json_end_object(&json);
    text_add(&text, "\n");
    return text_string(&text);
}
