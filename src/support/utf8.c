// Decoding is strict: it refuses overlong forms, surrogates and anything above U+10FFFF.
#include "support/utf8.h"

#include <assert.h>
#include <stdio.h>

static size_t size_from_lead_byte(unsigned char lead) {
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    if (lead < 0xE0)
        return 2;
    return lead < 0xF0 ? 3 : 4;
}

static size_t encoded_size(uint32_t code_point) {
    if (code_point < 0x80)
        return 1;
    if (code_point < 0x800)
        return 2;
    return code_point < 0x10000 ? 3 : 4;
}

size_t ipl_utf8_decode(const char *text, const char *end, uint32_t *code_point) {
    if (text >= end)
        return 0;
    unsigned char lead = (unsigned char)text[0];
    size_t size = size_from_lead_byte(lead);
    if (size == 0 || size > (size_t)(end - text))
        return 0;
    uint32_t value = size == 1 ? lead : lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if (!ipl_utf8_is_continuation(text[i]))
            return 0;
        value = value << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    if (encoded_size(value) != size || ipl_is_surrogate(value) || value > IPL_LAST_CODE_POINT)
        return 0;
    *code_point = value;
    return size;
}

size_t ipl_utf8_encode(uint32_t code_point, char *out) {
    static const uint32_t lead_bits[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t size = encoded_size(code_point);
    for (size_t i = size - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (code_point & 0x3F));
        code_point >>= 6;
    }
    out[0] = (char)(lead_bits[size] | code_point);
    return size;
}

size_t ipl_valid_utf8_prefix(const char *bytes, size_t size) {
    size_t at = ipl_ascii_prefix(bytes, size);
    while (at < size) {
        size_t step = ipl_utf8_decode(bytes + at, bytes + size, &(uint32_t){0});
        if (step == 0)
            break;
        at += step + ipl_ascii_prefix(bytes + at + step, size - at - step);
    }
    return at;
}

size_t ipl_utf8_format(char *out, size_t capacity, const char *format, va_list arguments) {
    assert(capacity >= sizeof "...");
    static const char ellipsis[] = "...";
    size_t size = (size_t)vsnprintf(out, capacity, format, arguments);
    if (size < capacity)
        return size;
    size = ipl_valid_utf8_prefix(out, capacity - sizeof ellipsis);
    memcpy(out + size, ellipsis, sizeof ellipsis);
    return size + strlen(ellipsis);
}

size_t ipl_utf8_length(const char *text, size_t size) {
    size_t length = ipl_ascii_prefix(text, size);
    for (size_t i = length; i < size; i++)
        length += !ipl_utf8_is_continuation(text[i]);
    return length;
}

const char *ipl_utf8_skip(const char *text, const char *end, size_t count) {
    for (; count > 0 && text < end; count--) {
        text++;
        while (text < end && ipl_utf8_is_continuation(*text))
            text++;
    }
    return text;
}

uint32_t ipl_join_surrogates(uint32_t high, uint32_t low) {
    if (high < 0xD800 || high > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return 0;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}
