// Decodes a file, normalises its line ends, and indexes it so that an offset can be turned into a
// line and a column quickly.
#include "base/source.h"

#include <assert.h>
#include <string.h>

#include "support/encoding.h"
#include "support/utf8.h"

enum {
    COUNT_INTERVAL = 256,
    EXCERPT_LENGTH = 40,
};

static const char *skip_mark(const char *at) {
    return strncmp(at, IPL_UTF8_MARK, strlen(IPL_UTF8_MARK)) == 0 ? at + strlen(IPL_UTF8_MARK) : at;
}

// Makes each line end an LF. A byte-order mark may start any line, since files get joined together.
static void tidy_lines(Text *text) {
    if (!memchr(text->bytes, '\r', text->size) && !memchr(text->bytes, *IPL_UTF8_MARK, text->size))
        return;
    const char *end = text->bytes + text->size;
    char *out = text->bytes;
    for (const char *at = skip_mark(text->bytes); at < end;) {
        char byte = *at++;
        at += byte == '\r' && *at == '\n';
        *out++ = (char)(byte == '\r' ? '\n' : byte);
        at = ipl_is_line_end(byte) ? skip_mark(at) : at;
    }
    *out = '\0';
    text->size = (size_t)(out - text->bytes);
}

// A misfit is a byte that is not valid in the encoding. Compilation stops at the first, so the text
// is cut after its line, which is repaired for the error to show.
static void replace_misfits(Text *text, size_t first) {
    const char *at = text->bytes + first;
    const char *end = strchrnul(at, '\n');
    Text repaired = {.arena = text->arena};
    text_add_bytes(&repaired, text->bytes, first);
    while (at < end) {
        at++;
        size_t size = ipl_valid_utf8_prefix(at, (size_t)(end - at));
        text_add(&repaired, IPL_REPLACEMENT_CHARACTER);
        text_add_bytes(&repaired, at, size);
        at += size;
    }
    *text = repaired;
}

static void decode(Arena *arena, Source *source, Bytes content, const IplEncoding *encoding) {
    Text text = {.arena = arena};
    text_add(&text, "");
    ipl_decode(encoding, content.bytes, content.size, true, text_writer(&text));
    tidy_lines(&text);
    size_t valid_size = ipl_valid_utf8_prefix(text.bytes, text.size);
    if (valid_size < text.size) {
        source->misfit_encoding = encoding->name;
        source->misfit_offset = (uint32_t)valid_size;
        replace_misfits(&text, valid_size);
    }
    source->text = text.bytes;
    source->size = (uint32_t)text.size;
}

static void index_positions(Arena *arena, Source *source) {
    source->character_counts = ARENA_ARRAY(arena, uint32_t, source->size / COUNT_INTERVAL + 1);
    for (size_t i = 0; i < source->size / COUNT_INTERVAL; i++)
        source->character_counts[i + 1] =
            source->character_counts[i] +
            (uint32_t)ipl_utf8_length(source->text + i * COUNT_INTERVAL, COUNT_INTERVAL);
    VEC_PUSH(arena, &source->line_starts, 0);
    const char *end = source->text + source->size;
    for (const char *at = source->text; (at = memchr(at, '\n', (size_t)(end - at)));)
        VEC_PUSH(arena, &source->line_starts, (uint32_t)(++at - source->text));
}

Source *source_decode(Arena *arena, const char *path, Bytes content, const char *encoding) {
    const char *marked = ipl_marked_encoding(content.bytes, content.size);
    IplEncoding opened;
    if (!ipl_encoding_open(&opened, marked ? marked : encoding))
        return NULL;
    Source *source = ARENA_NEW(arena, Source);
    source->path = path;
    decode(arena, source, content, &opened);
    ipl_encoding_close(&opened);
    index_positions(arena, source);
    return source;
}

Source *source_new(Arena *arena, const char *path, const char *bytes, size_t size) {
    Source *source = source_decode(arena, path, (Bytes){bytes, size}, "UTF-8");
    assert(source); // Every iconv knows the encodings that have marks.
    return source;
}

static uint32_t characters_before(const Source *source, uint32_t offset) {
    uint32_t rest = offset % COUNT_INTERVAL;
    return source->character_counts[offset / COUNT_INTERVAL] +
           (uint32_t)ipl_utf8_length(source->text + offset - rest, rest);
}

Position source_position(const Source *source, uint32_t offset) {
    assert(offset <= source->size);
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
    assert(line > source->lines_before && line - source->lines_before <= source->line_starts.count);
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

char *span_site(Arena *arena, Span span) {
    Position position = source_position(span.source, span.start);
    return arena_format(arena, "%s:%u:%u", span.source->path, position.line, position.column);
}
