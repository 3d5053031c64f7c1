// Source text and positions within it. Whatever the file held, the text here is UTF-8 with LF line
// ends and no byte-order mark, so no scanner has to think about encodings.
#ifndef IPL_BASE_SOURCE_H
#define IPL_BASE_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "base/vec.h"

// In bytes, before decoding. It keeps every offset within 32 bits.
enum {
    SOURCE_MAX_SIZE = 64 << 20
};

typedef struct {
    const char *path; // As the user typed it.
    const char *text; // It has a terminator, but may hold other zero bytes.
    uint32_t size;
    // If some bytes did not fit the encoding: its name, and where U+FFFD stands for the first.
    const char *misfit_encoding;
    uint32_t misfit_offset;
    bool is_bundled;       // The compiler carries it.
    bool is_typed;         // At a prompt.
    uint32_t lines_before; // Those of a prompt's earlier inputs. Lines count on from them.
    VEC(uint32_t) line_starts;
    uint32_t *character_counts; // At regular offsets, so that columns on long lines are quick.
} Source;

// The bytes from `start` up to `end`.
typedef struct {
    const Source *source;
    uint32_t start;
    uint32_t end;
} Span;

// Both count from 1, and a column counts characters.
typedef struct {
    uint32_t line;
    uint32_t column;
} Position;

// The bytes are UTF-8, unless they start with another encoding's byte-order mark.
Source *source_new(Arena *arena, const char *path, const char *bytes, size_t size);

// The same with this encoding in place of UTF-8. Returns NULL if there is no such encoding.
Source *source_decode(Arena *arena, const char *path, Bytes content, const char *encoding);

Position source_position(const Source *source, uint32_t offset);

// The whole of a line, without its ending.
Span source_line(const Source *source, uint32_t line);

static inline Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, last.end};
}

static inline Span span_between(Span first, Span last) {
    return (Span){first.source, first.end, last.start};
}

static inline bool span_spells(Span span, const char *text) {
    return span.end - span.start == strlen(text) &&
           memcmp(span.source->text + span.start, text, strlen(text)) == 0;
}

static inline char *span_text(Arena *arena, Span span) {
    return arena_copy(arena, span.source->text + span.start, span.end - span.start);
}

// The text of a span as a message should quote it: cut short if it is long or spans lines.
const char *span_excerpt(Arena *arena, Span span);

// Returns "FILE:LINE:COLUMN".
char *span_site(Arena *arena, Span span);

#endif
