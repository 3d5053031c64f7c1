#include "support/escape.h"

#include <stdio.h>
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

size_t ipl_unescaped_prefix(const char *bytes, size_t size) {
    size_t at = 0;
    for (size_t step = 1; at < size && step > 0; at += step) {
        unsigned char code = (unsigned char)bytes[at];
        if (code < ' ' || code == '"' || code == '\\' || code == DELETE)
            break;
        step = code < DELETE ? 1 : ipl_utf8_decode(bytes + at, bytes + size, &(uint32_t){0});
    }
    return at;
}

size_t ipl_escape(char byte, IplNotation notation, char out[IPL_ESCAPE_MAX_SIZE]) {
    unsigned char code = (unsigned char)byte;
    if (code > DELETE)
        return (size_t)snprintf(out, IPL_ESCAPE_MAX_SIZE, IPL_REPLACEMENT_CHARACTER);
    char letter =
        translate(byte, short_escapes[notation].meanings, short_escapes[notation].letters);
    if (letter != '\0')
        return (size_t)snprintf(out, IPL_ESCAPE_MAX_SIZE, "\\%c", letter);
    if (notation == IPL_NOTATION_JSON)
        return (size_t)snprintf(out, IPL_ESCAPE_MAX_SIZE, "\\u%04x", code);
    return (size_t)snprintf(out, IPL_ESCAPE_MAX_SIZE, "\\x%02x", code);
}

const char *ipl_find_closing_quote(const char *opening, const char *end) {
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
