// For people, a diagnostic is a message, its line of source and an underline. For tools, it is one
// line of JSON.
#include "base/render.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "support/json.h"
#include "support/utf8.h"

// A line longer than the window is cut down to it, starting a little before the error.
enum {
    WINDOW_LENGTH = 110,
    WINDOW_LEAD = 40,
    MIN_GUTTER_WIDTH = 3,
};

typedef struct {
    const char *word;
    const char *color;
} Label;

static const Label severity_labels[] = {
    [SEVERITY_ERROR] = {"error", "\033[1;31m"},
    [SEVERITY_WARNING] = {"warning", "\033[1;33m"},
};
static const Label note_label = {"note", "\033[1;36m"};
static const Label help_label = {"help", "\033[1;32m"};
static const char bold[] = "\033[1m";
static const char reset[] = "\033[0m";

typedef struct {
    Text text;
    bool colored;
} Canvas;

static void set_color(Canvas *canvas, const char *color) {
    if (canvas->colored)
        text_add(&canvas->text, color);
}

static void draw_label(Canvas *canvas, Label label, const char *message) {
    set_color(canvas, label.color);
    text_format(&canvas->text, "%s:", label.word);
    set_color(canvas, reset);
    text_format(&canvas->text, " %s\n", message);
}

// The part of a line that is shown around `column`.
static Span window(Span line, uint32_t column) {
    const char *text = line.source->text;
    const char *start = text + line.start;
    const char *end = text + line.end;
    if (ipl_utf8_skip(start, end, WINDOW_LENGTH) < end && column > WINDOW_LEAD)
        start = ipl_utf8_skip(start, end, column - 1 - WINDOW_LEAD);
    end = ipl_utf8_skip(start, end, WINDOW_LENGTH);
    return (Span){line.source, (uint32_t)(start - text), (uint32_t)(end - text)};
}

// A control character in the source must not reach the terminal.
static void draw_source(Canvas *canvas, Span shown) {
    for (uint32_t at = shown.start; at < shown.end; at++) {
        const char *byte = &shown.source->text[at];
        bool is_control = ((unsigned char)*byte < ' ' && *byte != '\t') || *byte == 0x7F;
        text_add_bytes(&canvas->text, is_control ? "?" : byte, 1);
    }
}

// Tabs are repeated under the line, so the underline fits however wide they are shown.
static void draw_underline(Canvas *canvas, Span shown, Span span, Label label) {
    const char *text = shown.source->text;
    for (uint32_t at = shown.start; at < span.start; at++)
        if (!ipl_utf8_is_continuation(text[at]))
            text_add(&canvas->text, text[at] == '\t' ? "\t" : " ");
    set_color(canvas, label.color);
    text_add(&canvas->text, "^");
    for (uint32_t at = span.start + 1; at < span.end && at < shown.end; at++)
        if (!ipl_utf8_is_continuation(text[at]))
            text_add(&canvas->text, "^");
    set_color(canvas, reset);
    text_add(&canvas->text, "\n");
}

static void draw_snippet(Canvas *canvas, Span span, Position position, Label label) {
    Span line = source_line(span.source, position.line);
    Span shown = window(line, position.column);
    bool cut_before = shown.start > line.start;
    const char *gutter =
        arena_format(canvas->text.arena, " %*u", MIN_GUTTER_WIDTH - 1, position.line);
    text_format(&canvas->text, "%s | %s", gutter, cut_before ? "..." : "");
    draw_source(canvas, shown);
    text_format(&canvas->text, "%s\n%*s | %s", shown.end < line.end ? "..." : "",
                (int)strlen(gutter), "", cut_before ? "   " : "");
    draw_underline(canvas, shown, span, label);
}

static void draw_message(Canvas *canvas, Span span, Label label, const char *message) {
    assert(span.source && message);
    Position position = source_position(span.source, span.start);
    set_color(canvas, bold);
    text_format(&canvas->text, "%s:%u:%u: ", span.source->path, position.line, position.column);
    draw_label(canvas, label, message);
    draw_snippet(canvas, span, position, label);
}

static void draw_for_people(Canvas *canvas, const Diagnostic *diagnostic) {
    draw_message(canvas, diagnostic->span, severity_labels[diagnostic->severity],
                 diagnostic->message);
    if (diagnostic->help) {
        text_add(&canvas->text, "  ");
        draw_label(canvas, help_label, diagnostic->help);
    }
    if (diagnostic->note)
        draw_message(canvas, diagnostic->note_span, note_label, diagnostic->note);
}

static void write_json_place(IplJson *json, Span span) {
    Position start = source_position(span.source, span.start);
    Position end = source_position(span.source, span.end);
    ipl_json_text(ipl_json_key(json, "file"), span.source->path);
    ipl_json_integer(ipl_json_key(json, "line"), start.line);
    ipl_json_integer(ipl_json_key(json, "column"), start.column);
    ipl_json_integer(ipl_json_key(json, "end_line"), end.line);
    ipl_json_integer(ipl_json_key(json, "end_column"), end.column);
}

static void draw_as_json(Text *out, const Diagnostic *diagnostic, size_t omitted_count) {
    IplJson json = ipl_json_new(text_writer(out));
    ipl_json_begin_object(&json);
    write_json_place(&json, diagnostic->span);
    ipl_json_text(ipl_json_key(&json, "severity"), severity_labels[diagnostic->severity].word);
    ipl_json_text(ipl_json_key(&json, "message"), diagnostic->message);
    ipl_json_text(ipl_json_key(&json, "help"), diagnostic->help);
    if (diagnostic->note) {
        ipl_json_begin_object(ipl_json_key(&json, "note"));
        write_json_place(&json, diagnostic->note_span);
        ipl_json_text(ipl_json_key(&json, "message"), diagnostic->note);
        ipl_json_end_object(&json);
    }
    if (omitted_count > 0)
        ipl_json_count(ipl_json_key(&json, "omitted"), omitted_count);
    ipl_json_end_object(&json);
    text_add(out, "\n");
}

const char *render_diagnostics(const Diagnostics *diagnostics, RenderStyle style) {
    Canvas canvas = {{.arena = diagnostics->arena}, style == RENDER_COLORED};
    for (size_t i = 0; i < diagnostics->kept.count; i++) {
        bool is_last = i + 1 == diagnostics->kept.count;
        if (style == RENDER_JSON)
            draw_as_json(&canvas.text, diagnostics->kept.items[i],
                         is_last ? diagnostics->dropped_count : 0);
        else
            draw_for_people(&canvas, diagnostics->kept.items[i]);
    }
    if (diagnostics->dropped_count > 0 && style != RENDER_JSON)
        draw_label(
            &canvas, note_label,
            arena_format(diagnostics->arena, "%zu more not shown", diagnostics->dropped_count));
    return text_string(&canvas.text);
}
