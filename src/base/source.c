#include "base/source.h"

#include <string.h>

#include "runtime/text/encoding.h"
#include "runtime/text/utf8.h"

enum {
    COUNT_INTERVAL = 256,
    EXCERPT_LENGTH = 40,
};

// Rewrites CRLF and CR as LF, in place, and returns the new size.
static size_t normalise_line_ends(char *text, size_t size) {
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (i + 1 == size || text[i + 1] != '\n')
            text[kept++] = '\n';
    }
    text[kept] = '\0';
    return kept;
}

static void decode(Arena *arena, Source *source, const char *bytes, size_t size) {
    char *text = arena_allocate(arena, size * IPL_ENCODING_GROWTH + 1);
    size_t valid = 0;
    if (ipl_has_utf16_mark(bytes, size)) {
        valid = size = ipl_convert_utf16(bytes, size, text);
    } else {
        size_t mark = ipl_utf8_mark_size(bytes, size);
        valid = ipl_valid_utf8_prefix(bytes + mark, size - mark);
        size = ipl_repair_utf8(bytes + mark, size - mark, text);
    }
    source->first_repair = (uint32_t)valid;
    for (size_t i = 1; i < valid; i++)
        source->first_repair -= text[i - 1] == '\r' && text[i] == '\n';
    source->size = (uint32_t)normalise_line_ends(text, size);
    source->text = text;
}

static void index_positions(Arena *arena, Source *source) {
    source->character_counts = ARENA_ARRAY(arena, uint32_t, source->size / COUNT_INTERVAL + 1);
    VEC_PUSH(arena, &source->line_starts, 0);
    uint32_t characters = 0;
    for (uint32_t offset = 0; offset <= source->size; offset++) {
        if (offset % COUNT_INTERVAL == 0)
            source->character_counts[offset / COUNT_INTERVAL] = characters;
        characters += !ipl_utf8_is_continuation(source->text[offset]);
        if (source->text[offset] == '\n')
            VEC_PUSH(arena, &source->line_starts, offset + 1);
    }
}

Source *source_new(Arena *arena, const char *path, const char *bytes, size_t size) {
    Source *source = ARENA_NEW(arena, Source);
    source->path = path;
    decode(arena, source, bytes, size);
    index_positions(arena, source);
    return source;
}

static uint32_t characters_before(const Source *source, uint32_t offset) {
    uint32_t rest = offset % COUNT_INTERVAL;
    return source->character_counts[offset / COUNT_INTERVAL] +
           (uint32_t)ipl_utf8_length(source->text + offset - rest, rest);
}

Position source_position(const Source *source, uint32_t offset) {
    size_t low = 0;
    size_t high = source->line_starts.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (source->line_starts.items[middle] <= offset)
            low = middle;
        else
            high = middle;
    }
    uint32_t before_line = characters_before(source, source->line_starts.items[low]);
    return (Position){source->lines_before + (uint32_t)low + 1,
                      characters_before(source, offset) - before_line + 1};
}

Span source_line(const Source *source, uint32_t line) {
    line -= source->lines_before;
    bool is_last = line == source->line_starts.count;
    return (Span){source, source->line_starts.items[line - 1],
                  is_last ? source->size : source->line_starts.items[line] - 1};
}

const char *span_excerpt(Arena *arena, Span span) {
    const char *start = span.source->text + span.start;
    const char *end = span.source->text + span.end;
    const char *cut = ipl_utf8_skip(start, end, EXCERPT_LENGTH);
    const char *line_end = memchr(start, '\n', (size_t)(cut - start));
    if (line_end)
        cut = line_end;
    return arena_format(arena, "%.*s%s", (int)(cut - start), start, cut < end ? "..." : "");
}

const char *span_site(Arena *arena, Span span) {
    Position position = source_position(span.source, span.start);
    return arena_format(arena, "%s:%u:%u", span.source->path, position.line, position.column);
}
