// The shared string builder (support/writer.h) with an arena as its backing. The functions here
// keep a terminator after the text.
#ifndef IPL_BASE_TEXT_H
#define IPL_BASE_TEXT_H

#include "base/arena.h"
#include "support/escape.h"
#include "support/writer.h"

typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

static inline Bytes text_bytes(const char *string) {
    return (Bytes){string, strlen(string)};
}

// Set `arena` and leave the rest zero.
typedef struct {
    union {
        IplWriter writer; // Take its address through text_writer, which sets its backing.
        struct {
            char *bytes;
            size_t size;
        };
    };
    Arena *arena;
} Text;

// Returns the text as a writer, for the JSON writer and whatever else takes one.
IplWriter *text_writer(Text *text);

void text_add_bytes(Text *text, const char *bytes, size_t size);
void text_add(Text *text, const char *string);
PRINTF_LIKE(2) void text_format(Text *text, const char *format, ...);

// Adds the bytes in double quotes, with escapes.
void text_add_quoted(Text *text, IplNotation notation, const char *bytes, size_t size);

// Returns the text so far, with a terminator.
const char *text_string(const Text *text);

#endif
