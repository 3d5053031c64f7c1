// Formatting. The formatter changes only the gaps between words, so the two texts can be walked
// side by side to give a small edit for each line that changes. The editor's cursor, marks and
// folds then stay where they were.
#include <string.h>

#include "driver/format.h"
#include "tools/lsp/request.h"

// A stretch of the old text, and the stretch of the new one that takes its place.
typedef struct {
    Span old;
    size_t start;
    size_t end;
} Change;

static size_t end_of_gap(const char *text, size_t at) {
    return at + strspn(text + at, " \t\n;");
}

// The new text ends its lines as the document's first line does.
static void write_change(Request *request, Bytes formatted, Change change) {
    const char *document = request->document->text.bytes;
    const char *first_end = document + strcspn(document, "\r\n");
    const char *line_end = *first_end == '\r' ? "\r" : "\n";
    line_end = strncmp(first_end, "\r\n", 2) == 0 ? "\r\n" : line_end;
    Text text = {.arena = request->arena};
    for (const char *at = formatted.bytes + change.start; at < formatted.bytes + change.end; at++)
        text_add_bytes(&text, *at == '\n' ? line_end : at, *at == '\n' ? strlen(line_end) : 1);
    write_edit(request, request->result, change.old, text_string(&text));
}

// Moves `change` on to the next place where the texts differ. Returns false at their end. If more
// than a gap differs, the change takes all the rest.
static bool next_change(Bytes formatted, Change *change) {
    const Source *source = change->old.source;
    size_t old = change->old.end;
    size_t new = change->end;
    for (;; old++, new ++) {
        size_t old_end = end_of_gap(source->text, old);
        size_t new_end = end_of_gap(formatted.bytes, new);
        bool has_ended = old_end == source->size || new_end == formatted.size;
        if (has_ended || source->text[old_end] != formatted.bytes[new_end]) {
            old_end = source->size;
            new_end = formatted.size;
        }
        *change = (Change){{source, (uint32_t)old, (uint32_t)old_end}, new, new_end};
        if (old_end - old != new_end - new ||
            memcmp(source->text + old, formatted.bytes + new, old_end - old) != 0)
            return true;
        if (old_end == source->size)
            return false;
        old = old_end;
        new = new_end;
    }
}

static void write_changes(Request *request, const Source *source, Bytes formatted) {
    Change change = {.old.source = source};
    Change pending = {0};
    ipl_json_begin_array(request->result);
    while (next_change(formatted, &change)) {
        if (pending.old.source &&
            !memchr(source->text + pending.old.end, '\n', change.old.end - pending.old.end)) {
            pending = (Change){span_join(pending.old, change.old), pending.start, change.end};
            continue;
        }
        if (pending.old.source)
            write_change(request, formatted, pending);
        pending = change;
    }
    if (pending.old.source)
        write_change(request, formatted, pending);
    ipl_json_end_array(request->result);
}

// A syntax error is among the diagnostics already, and leaves the text as it is.
void answer_formatting(Request *request) {
    const Source *source = request_source(request);
    CompileResult result = driver_format(request->arena, source);
    if (result.status == COMPILE_SUCCEEDED)
        write_changes(request, source, result.output);
    else if (result.status == COMPILE_OUT_OF_MEMORY)
        request->arena->on_exhausted();
    else if (result.status != COMPILE_SOURCE_ERROR)
        request_refuse(request, "internal error: %s", result.problem);
}
