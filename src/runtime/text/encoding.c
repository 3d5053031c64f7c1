#include "runtime/text/encoding.h"

#include <string.h>

#include "runtime/text/utf8.h"

bool ipl_has_utf16_mark(const char *bytes, size_t size) {
    return size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0);
}

size_t ipl_utf8_mark_size(const char *bytes, size_t size) {
    return size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static uint32_t utf16_unit(const char *bytes, bool big_endian) {
    uint32_t first = (unsigned char)bytes[0];
    uint32_t second = (unsigned char)bytes[1];
    return big_endian ? first << 8 | second : second << 8 | first;
}

size_t ipl_convert_utf16(const char *bytes, size_t size, char *out) {
    bool big_endian = bytes[0] == '\xFE';
    size_t written = 0;
    for (size_t at = 2; at + 2 <= size; at += 2) {
        uint32_t unit = utf16_unit(bytes + at, big_endian);
        uint32_t next = at + 4 <= size ? utf16_unit(bytes + at + 2, big_endian) : 0;
        uint32_t pair = ipl_join_surrogates(unit, next);
        if (pair != 0) {
            unit = pair;
            at += 2;
        } else if (ipl_is_surrogate(unit)) {
            unit = IPL_REPLACEMENT_CHARACTER;
        }
        written += ipl_utf8_encode(unit, out + written);
    }
    if (size % 2 != 0)
        written += ipl_utf8_encode(IPL_REPLACEMENT_CHARACTER, out + written);
    return written;
}

size_t ipl_whole_utf16_prefix(const char *bytes, size_t size) {
    size -= size % IPL_UTF16_UNIT_SIZE;
    uint32_t last = utf16_unit(bytes + size - IPL_UTF16_UNIT_SIZE, bytes[0] == '\xFE');
    bool opens_pair = last >= 0xD800 && last < 0xDC00;
    return opens_pair ? size - IPL_UTF16_UNIT_SIZE : size;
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

// Windows-1252 agrees with Unicode everywhere but 0x80 to 0x9F.
static uint32_t from_windows_1252(unsigned char byte) {
    static const uint16_t differing[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
    };
    return byte >= 0x80 && byte < 0xA0 ? differing[byte - 0x80] : byte;
}

size_t ipl_repair_utf8(const char *bytes, size_t size, char *out) {
    size_t written = 0;
    size_t at = 0;
    while (at < size) {
        size_t valid = ipl_valid_utf8_prefix(bytes + at, size - at);
        memcpy(out + written, bytes + at, valid);
        written += valid;
        at += valid;
        if (at < size)
            written +=
                ipl_utf8_encode(from_windows_1252((unsigned char)bytes[at++]), out + written);
    }
    return written;
}
