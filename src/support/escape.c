// Literals and JSON escape the same characters, and differ only in their one-letter escapes and in
// `\x41` against `\u0041`.
#include "support/escape.h"

#include <assert.h>
#include <string.h>

#include "support/utf8.h"

enum {
    DELETE = 0x7F // The last of ASCII, and a control character.
};

// Each notation's one-letter escapes, and the characters that they mean, in the same order.
static const struct {
    const char *letters;
    const char *meanings;
} short_escapes[] = {
    [IPL_NOTATION_LITERAL] = {"\\\"ntrb'", "\\\"\n\t\r\b'"},
    [IPL_NOTATION_JSON] = {"\\\"ntrbf/", "\\\"\n\t\r\b\f/"},
};

// Maps a character of `from` to the one at the same place in `to`, and any other to 0.
static char translate(char byte, const char *from, const char *to) {
    const char *found = byte == '\0' ? NULL : strchr(from, byte);
    if (!found)
        return '\0';
    return to[found - from];
}

static bool is_plain_ascii(char byte) {
    return byte >= ' ' && byte < DELETE && byte != '"' && byte != '\\';
}

size_t ipl_unescaped_prefix(const char *bytes, size_t size) {
    const char *at = bytes;
    const char *end = bytes + size;
    for (size_t step = 1; step > 0; at += step) {
        while (at < end && is_plain_ascii(*at))
            at++;
        bool is_ascii = at == end || (unsigned char)*at <= DELETE;
        step = is_ascii ? 0 : ipl_utf8_decode(at, end, &(uint32_t){0});
    }
    return (size_t)(at - bytes);
}

static void write_escape(IplWriter *out, IplNotation notation, char byte) {
    unsigned char code = (unsigned char)byte;
    char letter =
        translate(byte, short_escapes[notation].meanings, short_escapes[notation].letters);
    if (code > DELETE)
        ipl_write_text(out, IPL_REPLACEMENT_CHARACTER);
    else if (letter != '\0')
        ipl_write(out, (char[]){'\\', letter}, 2);
    else
        ipl_write_format(out, notation == IPL_NOTATION_JSON ? "\\u%04x" : "\\x%02x", code);
}

// A write can start a collection. `bytes` is advanced, not indexed, so that a pointer into the
// string is live for as long as any of it is left to read.
__attribute__((noinline)) static void write_escaped(IplWriter *out, IplNotation notation,
                                                    const char *bytes, size_t size) {
    ipl_write_byte(out, '"');
    for (const char *end = bytes + size; bytes < end;) {
        size_t plain_size = ipl_unescaped_prefix(bytes, (size_t)(end - bytes));
        ipl_write(out, bytes, plain_size);
        bytes += plain_size;
        if (bytes < end)
            write_escape(out, notation, *bytes++);
    }
    ipl_write_byte(out, '"');
}

static inline bool are_plain_ascii(const char *bytes, size_t size) {
    if (size <= IPL_VECTOR_SIZE)
        return size == 0 || !ipl_bits_of(ipl_flag_unplain(ipl_bytes_among(bytes, size)));
    const char *last = bytes + size - IPL_VECTOR_SIZE;
    IplByteFlags flags = ipl_flag_unplain(ipl_bytes_at(last));
    for (; bytes < last; bytes += IPL_VECTOR_SIZE)
        flags |= ipl_flag_unplain(ipl_bytes_at(bytes));
    return !ipl_bits_of(flags);
}

// Most strings, and nearly all keys, are plain ASCII that fits in the buffer.
void ipl_write_quoted(IplWriter *out, IplNotation notation, const char *bytes, size_t size) {
    if (size + 2 > out->capacity - out->size || !are_plain_ascii(bytes, size)) {
        write_escaped(out, notation, bytes, size);
        return;
    }
    char *room = out->bytes + out->size;
    out->size += size + 2;
    room[0] = room[size + 1] = '"';
    ipl_copy_bytes(room + 1, bytes, size);
}

const char *ipl_find_closing_quote(const char *opening, const char *end) {
    assert(opening < end);
    for (const char *at = opening + 1; at < end; at++) {
        if (*at == *opening)
            return at;
        if (*at == '\\' && at + 1 < end)
            at++;
    }
    return NULL;
}

// Reads a backslash, `letter` and `digits` hex digits. Returns their size, or 0 if they are absent.
static size_t read_hex_escape(const char *text, const char *end, char letter, size_t digits,
                              uint32_t *value) {
    static const char hex_digits[] = "0123456789abcdefABCDEF";
    size_t size = digits + 2;
    if ((size_t)(end - text) < size || text[0] != '\\' || text[1] != letter)
        return 0;
    *value = 0;
    for (size_t i = 2; i < size; i++) {
        const char *found = memchr(hex_digits, text[i], sizeof hex_digits - 1);
        if (!found)
            return 0;
        uint32_t place = (uint32_t)(found - hex_digits);
        *value = *value * 16 + (place < 16 ? place : place - 6);
    }
    return size;
}

static size_t read_unicode_escape(const char *text, const char *end, uint32_t *code_point) {
    size_t size = read_hex_escape(text, end, 'u', 4, code_point);
    if (size == 0 || !ipl_is_surrogate(*code_point))
        return size;
    uint32_t low = 0;
    if (read_hex_escape(text + size, end, 'u', 4, &low) == 0)
        return 0;
    *code_point = ipl_join_surrogates(*code_point, low);
    return *code_point == 0 ? 0 : 2 * size;
}

size_t ipl_read_escape(const char *text, const char *end, IplNotation notation,
                       uint32_t *code_point) {
    assert(text < end && *text == '\\');
    if (text + 1 == end)
        return 0;
    *code_point = (unsigned char)translate(text[1], short_escapes[notation].letters,
                                           short_escapes[notation].meanings);
    if (*code_point != 0)
        return 2;
    if (notation == IPL_NOTATION_JSON)
        return read_unicode_escape(text, end, code_point);
    return read_hex_escape(text, end, 'x', 2, code_point);
}

bool ipl_unescape(const char *text, const char *end, IplNotation notation, char *out,
                  size_t *size) {
    *size = 0;
    while (text < end) {
        uint32_t code_point = 0;
        size_t escape_size = *text == '\\' ? ipl_read_escape(text, end, notation, &code_point) : 0;
        if (escape_size > 0) {
            *size += ipl_utf8_encode(code_point, out + *size);
            text += escape_size;
        } else if (*text == '\\' && notation == IPL_NOTATION_JSON) {
            return false;
        } else {
            out[(*size)++] = *text++;
        }
    }
    return true;
}
