#include "base/source.h"

#include <string.h>

#include "runtime/text/decoder.h"
#include "runtime/text/utf8.h"

enum {
    COUNT_INTERVAL = 256,
    EXCERPT_LENGTH = 40,
};

static void decode(Arena *arena, Source *source, const char *bytes, size_t size) {
    char *text = arena_allocate(arena, size * IPL_DECODING_GROWTH + 1);
    IplDecoder decoder = {0};
    source->size = (uint32_t)ipl_decode(&decoder, &bytes, bytes + size, true, text);
    source->text = text;
    source->doubt = decoder.doubt;
    source->doubt_offset = (uint32_t)decoder.doubt_offset;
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
