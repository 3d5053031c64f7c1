// Keeps diagnostics sorted by position, up to a limit, and drops those that only follow from an
// earlier error on their line.
#include "base/diagnostics.h"

#include "support/utf8.h"

#include <assert.h>
#include <string.h>

#include "base/names.h"

// Drops the last warning, or the last error if there is no warning.
static void drop_one(Diagnostics *diagnostics) {
    assert(diagnostics->kept.count > 0);
    Diagnostic **kept = diagnostics->kept.items;
    size_t last = --diagnostics->kept.count;
    size_t place = last;
    while (place > 0 && kept[place]->severity != SEVERITY_WARNING)
        place--;
    if (kept[place]->severity == SEVERITY_WARNING)
        memmove((void *)&kept[place], (void *)&kept[place + 1], (last - place) * sizeof *kept);
    diagnostics->dropped_count++;
}

// Phases find problems in their own order, but the reader wants them from top to bottom.
static void keep_in_order(Diagnostics *diagnostics, Diagnostic *diagnostic) {
    VEC_PUSH(diagnostics->arena, &diagnostics->kept, diagnostic);
    Diagnostic **kept = diagnostics->kept.items;
    size_t place = diagnostics->kept.count - 1;
    for (; place > 0 && kept[place - 1]->span.source == diagnostic->span.source &&
           kept[place - 1]->span.start > diagnostic->span.start;
         place--)
        kept[place] = kept[place - 1];
    kept[place] = diagnostic;
    if (diagnostics->kept.count > DIAGNOSTICS_MAX_KEPT)
        drop_one(diagnostics);
}

static bool is_muted(const Diagnostics *diagnostics, Span span) {
    Span muted = diagnostics->muted;
    return span.source == muted.source && span.start >= muted.start && span.start <= muted.end;
}

void diagnostics_mute_rest_of_line(Diagnostics *diagnostics, const Diagnostic *cause) {
    Span span = cause->span;
    if (is_muted(diagnostics, span))
        return;
    diagnostics->muted = source_line(span.source, source_position(span.source, span.start).line);
    diagnostics->muted.start = span.end;
    size_t count = 0;
    for (size_t i = 0; i < diagnostics->kept.count; i++)
        if (!is_muted(diagnostics, diagnostics->kept.items[i]->span))
            diagnostics->kept.items[count++] = diagnostics->kept.items[i];
    diagnostics->kept.count = count;
}

static Diagnostic *add(Diagnostics *diagnostics, Severity severity, Span span,
                       const char *message) {
    Diagnostic *diagnostic = ARENA_NEW(diagnostics->arena, Diagnostic);
    *diagnostic = (Diagnostic){.severity = severity, .span = span, .message = message};
    if (!is_muted(diagnostics, span))
        keep_in_order(diagnostics, diagnostic);
    return diagnostic;
}

Diagnostic *diagnostics_error(Diagnostics *diagnostics, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(diagnostics->arena, format, arguments);
    va_end(arguments);
    diagnostics->error_count++;
    return add(diagnostics, SEVERITY_ERROR, span, message);
}

Diagnostic *diagnostics_warning(Diagnostics *diagnostics, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(diagnostics->arena, format, arguments);
    va_end(arguments);
    return add(diagnostics, SEVERITY_WARNING, span, message);
}

Diagnostic *diagnostics_unshown(Diagnostics *diagnostics) {
    return ARENA_NEW(diagnostics->arena, Diagnostic);
}

void diagnostics_duplicate(Diagnostics *diagnostics, Span second, Span first, const char *what) {
    diagnostic_note(diagnostics_error(diagnostics, second, "%s is declared twice", what), first,
                    "the first is here");
}

Diagnostic *diagnostics_check_encoding(Diagnostics *diagnostics, const Source *source) {
    if (!source->misfit_encoding)
        return NULL;
    uint32_t offset = source->misfit_offset;
    Diagnostic *error = diagnostics_error(
        diagnostics, (Span){source, offset, offset + sizeof IPL_REPLACEMENT_CHARACTER - 1},
        "this is not %s", source->misfit_encoding);
    error->help = "save the file as UTF-8, or convert it with `iconv -f ITS-ENCODING -t UTF-8`";
    return error;
}

static bool would_join_before(Span span, const char *text) {
    return span.start > 0 && name_may_hold(span.source->text[span.start - 1]) &&
           name_may_hold(*text);
}

static bool would_join_after(Span span, const char *text) {
    return *text && name_may_hold(span.source->text[span.end]) &&
           name_may_hold(text[strlen(text) - 1]);
}

Fix fix_replace(Arena *arena, Span span, const char *text) {
    return (Fix){span, arena_format(arena, "%s%s%s", would_join_before(span, text) ? " " : "", text,
                                    would_join_after(span, text) ? " " : "")};
}

Fix fix_word(Arena *arena, Span span, const char *word, const char *text) {
    uint32_t size = (uint32_t)strlen(word);
    Span found = {0};
    for (uint32_t start = span.start; start + size <= span.end; start++) {
        Span place = {span.source, start, start + size};
        if (memcmp(span.source->text + start, word, size) != 0 || would_join_before(place, word) ||
            would_join_after(place, word))
            continue;
        if (found.source)
            return (Fix){0};
        found = place;
    }
    return found.source ? fix_replace(arena, found, text) : (Fix){0};
}
