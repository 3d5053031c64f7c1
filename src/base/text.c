#include "base/text.h"

#include <string.h>

#include "base/vec.h"

void text_add_bytes(Text *text, const char *bytes, size_t size) {
    text->bytes = vec_reserve(text->arena, text->bytes, text->size, &text->capacity, size + 1, 1);
    memcpy(text->bytes + text->size, bytes, size);
    text->size += size;
    text->bytes[text->size] = '\0';
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_format(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_add(text, arena_vformat(text->arena, format, arguments));
    va_end(arguments);
}

void text_add_quoted(Text *text, IplNotation notation, const char *bytes, size_t size) {
    text_add(text, "\"");
    for (size_t at = 0; at < size; at++) {
        char escaped[IPL_ESCAPE_MAX_SIZE];
        size_t plain_size = ipl_unescaped_prefix(bytes + at, size - at);
        text_add_bytes(text, bytes + at, plain_size);
        at += plain_size;
        if (at < size)
            text_add_bytes(text, escaped, ipl_escape(bytes[at], notation, escaped));
    }
    text_add(text, "\"");
}

const char *text_string(const Text *text) {
    return text->bytes ? text->bytes : "";
}
