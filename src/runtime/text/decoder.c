#include "runtime/text/decoder.h"

#include <string.h>

#include "runtime/text/utf8.h"

// How a text can start. In a pattern, `?` is any ASCII character but zero.
static const struct {
    const char *pattern;
    size_t size;
    size_t unit_size;
    bool is_big_endian;
} signatures[] = {
    {"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true}, {"\xFF\xFE", 2, 2, false},
    {"\xFE\xFF", 2, 2, true},      {"?\0?\0", 4, 2, false},      {"\0?\0?", 4, 2, true},
};

typedef struct {
    uint32_t code_point;
    size_t size;       // In the input, or 0 if more of that is needed.
    const char *doubt; // NULL unless it is a guess.
} Character;

static void note_doubt(IplDecoder *decoder, const char *doubt, size_t offset) {
    if (decoder->doubt || !doubt)
        return;
    decoder->doubt = doubt;
    decoder->doubt_offset = offset;
}

static bool starts_like(const char *pattern, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (pattern[i] == '?' ? (signed char)bytes[i] <= 0 : bytes[i] != pattern[i])
            return false;
    return true;
}

// Returns false if it is too soon to tell. A lone line end is whole, and must not wait for more.
static bool recognise(IplDecoder *decoder, const char *bytes, size_t size, bool is_last) {
    bool may_wait = !is_last && !(size == 1 && (*bytes == '\n' || *bytes == '\r'));
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        bool is_whole = size >= signatures[i].size;
        if (!starts_like(signatures[i].pattern, bytes, is_whole ? signatures[i].size : size) ||
            (!is_whole && !may_wait))
            continue;
        if (!is_whole)
            return false;
        decoder->unit_size = signatures[i].unit_size;
        decoder->is_big_endian = signatures[i].is_big_endian;
        if (memchr(signatures[i].pattern, '?', signatures[i].size))
            note_doubt(decoder, "has no byte-order mark, but is read as UTF-16 for its zero bytes",
                       0);
        return true;
    }
    decoder->unit_size = 1;
    return true;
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

static bool may_go_on(const char *at, const char *end) {
    const char *next = at + 1;
    while (next < end && ipl_utf8_is_continuation(*next))
        next++;
    return next == end;
}

static Character read_narrow(const char *at, const char *end, bool is_last) {
    Character character = {0};
    character.size = ipl_utf8_decode(at, end, &character.code_point);
    if (character.size > 0 || (!is_last && end - at < IPL_UTF8_MAX_SIZE && may_go_on(at, end)))
        return character;
    return (Character){from_windows_1252((unsigned char)*at), 1, IPL_NOT_UTF8};
}

static uint32_t unit_at(const IplDecoder *decoder, const char *at) {
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->unit_size; i++)
        unit = unit << 8 | (uint8_t)at[decoder->is_big_endian ? i : decoder->unit_size - 1 - i];
    return unit;
}

static Character damaged(size_t size) {
    return (Character){IPL_REPLACEMENT_CHARACTER, size,
                       "has a damaged character, which is read as U+FFFD"};
}

static Character read_wide(const IplDecoder *decoder, const char *at, const char *end,
                           bool is_last) {
    size_t size = decoder->unit_size;
    size_t left = (size_t)(end - at);
    if (left < size)
        return damaged(is_last ? left : 0);
    uint32_t unit = unit_at(decoder, at);
    if (!ipl_is_surrogate(unit) && unit <= IPL_LAST_CODE_POINT)
        return (Character){unit, size, NULL};
    if (left < 2 * size)
        return damaged(is_last ? size : 0);
    uint32_t pair = ipl_join_surrogates(unit, unit_at(decoder, at + size));
    return pair != 0 ? (Character){pair, 2 * size, NULL} : damaged(size);
}

// A mark may start any line, since files get joined together.
static size_t put(IplDecoder *decoder, uint32_t code_point, char *out) {
    bool is_dropped = (code_point == '\n' && decoder->follows_carriage_return) ||
                      (code_point == IPL_BYTE_ORDER_MARK && !decoder->is_within_line);
    decoder->follows_carriage_return = code_point == '\r';
    if (is_dropped)
        return 0;
    decoder->is_within_line = code_point != '\n' && code_point != '\r';
    return ipl_utf8_encode(code_point == '\r' ? '\n' : code_point, out);
}

// Most text needs no change. This copies eight bytes at a time, while they are ASCII but not CR.
static size_t copy_plain(IplDecoder *decoder, const char *bytes, size_t size, char *out) {
    const uint64_t ones = UINT64_C(0x0101010101010101);
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        if ((word | ((word ^ ones * '\r') - ones)) & ones << 7)
            break;
        memcpy(out + at, &word, sizeof word);
    }
    if (at > 0)
        decoder->is_within_line = bytes[at - 1] != '\n';
    return at;
}

size_t ipl_decode(IplDecoder *decoder, const char **bytes, const char *end, bool is_last,
                  char *out) {
    const char *at = *bytes;
    if (decoder->unit_size == 0 && !recognise(decoder, at, (size_t)(end - at), is_last))
        return 0;
    size_t written = 0;
    while (at < end) {
        bool is_narrow = decoder->unit_size == 1;
        Character character =
            is_narrow ? read_narrow(at, end, is_last) : read_wide(decoder, at, end, is_last);
        if (character.size == 0)
            break;
        note_doubt(decoder, character.doubt, decoder->size + written);
        written += put(decoder, character.code_point, out + written);
        at += character.size;
        if (is_narrow && !decoder->follows_carriage_return) {
            size_t plain = copy_plain(decoder, at, (size_t)(end - at), out + written);
            written += plain;
            at += plain;
        }
    }
    *bytes = at;
    decoder->size += written;
    return written;
}

size_t ipl_repair_utf8(const char *bytes, size_t size, char *out) {
    size_t written = 0;
    for (const char *at = bytes; at < bytes + size;) {
        Character character = read_narrow(at, bytes + size, true);
        written += ipl_utf8_encode(character.code_point, out + written);
        at += character.size;
    }
    return written;
}
