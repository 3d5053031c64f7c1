// A string that grows in an arena.
#ifndef IPL_BASE_TEXT_H
#define IPL_BASE_TEXT_H

#include "base/arena.h"
#include "support/escape.h"

typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

// Set `arena` and leave the rest zero.
typedef struct {
    Arena *arena;
    char *bytes;
    size_t size;
    size_t capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t size);
void text_add(Text *text, const char *string);
PRINTF_LIKE(2) void text_format(Text *text, const char *format, ...);

// Adds the bytes in double quotes, with escapes.
void text_add_quoted(Text *text, IplNotation notation, const char *bytes, size_t size);

// Returns the text so far, with a terminator.
const char *text_string(const Text *text);

#endif
