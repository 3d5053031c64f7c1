// UTF-8, the encoding of all text once it has been read.
#ifndef IPL_SUPPORT_UTF8_H
#define IPL_SUPPORT_UTF8_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// What is shown in place of a byte that is not UTF-8.
#define IPL_REPLACEMENT_CHARACTER "\uFFFD"

enum {
    IPL_UTF8_MAX_SIZE = 4,
    IPL_NO_BREAK_SPACE = 0xA0,
    IPL_BYTE_ORDER_MARK = 0xFEFF,
    IPL_LAST_CODE_POINT = 0x10FFFF,
};

static inline bool ipl_utf8_is_continuation(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static inline bool ipl_is_line_end(char byte) {
    return byte == '\n' || byte == '\r';
}

static inline bool ipl_is_surrogate(uint32_t unit) {
    return unit >= 0xD800 && unit <= 0xDFFF;
}

// How many of the bytes are ASCII, before the first that is not.
static inline size_t ipl_ascii_prefix(const char *text, size_t size) {
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        if (word & UINT64_C(0x8080808080808080))
            break;
    }
    while (at < size && (unsigned char)text[at] < 0x80)
        at++;
    return at;
}

// Steps over a byte-order mark, if the text starts with one.
static inline const char *ipl_utf8_skip_mark(const char *text, const char *end) {
    static const char mark[] = "\uFEFF";
    size_t size = sizeof mark - 1;
    return (size_t)(end - text) >= size && memcmp(text, mark, size) == 0 ? text + size : text;
}

// Returns the size of the character at `text`, or 0 if the bytes there are not well formed.
size_t ipl_utf8_decode(const char *text, const char *end, uint32_t *code_point);

// Returns how many bytes it wrote, at most IPL_UTF8_MAX_SIZE.
size_t ipl_utf8_encode(uint32_t code_point, char *out);

// Returns the offset of the first byte that is not UTF-8, or `size` if there is none.
size_t ipl_valid_utf8_prefix(const char *bytes, size_t size);

// Like vsnprintf, but what does not fit ends in "...", after a whole character. Returns its size.
__attribute__((format(printf, 3, 0))) size_t ipl_utf8_format(char *out, size_t capacity,
                                                             const char *format, va_list arguments);

// Counts the characters that start within the `size` bytes at `text`.
size_t ipl_utf8_length(const char *text, size_t size);

// Steps over `count` characters, stopping early at `end`.
const char *ipl_utf8_skip(const char *text, const char *end, size_t count);

// Returns the character that two UTF-16 units spell, or 0 if they are not a surrogate pair.
uint32_t ipl_join_surrogates(uint32_t high, uint32_t low);

#endif
