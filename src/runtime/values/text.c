// Operations on text. Searches go by bytes, since in UTF-8 a match always begins at a character.
#include "runtime/values/text.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/utf8.h"

// The characters of an ASCII string need no counting.
static inline size_t length_between(const IplString *whole, const char *start, const char *end) {
    size_t size = (size_t)(end - start);
    return whole->length == whole->size ? size : ipl_utf8_length(start, size);
}

static inline IplValue part_of(const IplString *whole, const char *start, const char *end) {
    return (IplValue){.string =
                          ipl_string_part(whole, start, end, length_between(whole, start, end))};
}

typedef char Chunk __attribute__((vector_size(16)));

// Sets the low bit of each byte of `hits` for the places at which the part's ends both match.
static inline void match_ends(const char *from, const IplString *part, uint64_t hits[2]) {
    Chunk first;
    Chunk last;
    memcpy(&first, from, sizeof first);
    memcpy(&last, from + part->size - 1, sizeof last);
    Chunk both = (Chunk)((first == part->bytes[0]) & (last == part->bytes[part->size - 1])) & 1;
    memcpy(hits, &both, sizeof both);
}

// The first occurrence at or after `from`, or NULL. `memmem` is slow to start, so a short part is
// first sought a chunk at a time. With a long one that could take quadratic time.
static const char *find(const IplString *string, const char *from, const IplString *part) {
    bool is_short = part->size > 1 && part->size <= sizeof(Chunk);
    for (; is_short && (size_t)(ipl_string_end(string) - from) >= sizeof(Chunk) + part->size;
         from += sizeof(Chunk)) {
        uint64_t hits[2];
        match_ends(from, part, hits);
        for (size_t half = 0; half < 2; half++)
            for (uint64_t left = hits[half]; left != 0; left &= left - 1) {
                const char *place = from + half * sizeof left + __builtin_ctzll(left) / CHAR_BIT;
                if (memcmp(place, part->bytes, part->size) == 0)
                    return place;
            }
    }
    return memmem(from, (size_t)(ipl_string_end(string) - from), part->bytes, part->size);
}

int64_t ipl_string_index(const IplString *string, const IplString *part) {
    const char *found = find(string, string->bytes, part);
    return found ? (int64_t)length_between(string, string->bytes, found) : -1;
}

bool ipl_string_contains(const IplString *string, const IplString *part) {
    return find(string, string->bytes, part) != NULL;
}

bool ipl_string_starts(const IplString *string, const IplString *part) {
    return part->size <= string->size && memcmp(string->bytes, part->bytes, part->size) == 0;
}

bool ipl_string_ends(const IplString *string, const IplString *part) {
    return part->size <= string->size &&
           memcmp(ipl_string_end(string) - part->size, part->bytes, part->size) == 0;
}

// The occurrence after the one at `found`.
static const char *find_next(const IplString *string, const char *found, const IplString *part) {
    const char *end = ipl_string_end(string);
    if (part->size > 0)
        return find(string, found + part->size, part);
    return found < end ? ipl_utf8_skip(found, end, 1) : NULL;
}

const IplString *ipl_string_replace(const IplString *string, const IplString *part,
                                    const IplString *replacement) {
    const char *first = find(string, string->bytes, part);
    size_t count = 0;
    for (const char *found = first; found; found = find_next(string, found, part))
        count++;
    size_t size = string->size - count * part->size + count * replacement->size;
    IplFlatString *result =
        ipl_string_blank(size, string->length - count * part->length + count * replacement->length);
    char *out = result->text;
    const char *rest = string->bytes;
    for (const char *found = first; found; found = find_next(string, found, part)) {
        out = mempcpy(mempcpy(out, rest, (size_t)(found - rest)), replacement->bytes,
                      replacement->size);
        rest = found + part->size;
    }
    memcpy(out, rest, (size_t)(ipl_string_end(string) - rest));
    return &result->string;
}

static inline const IplString *character_at(const IplString *string, const char *at) {
    if ((unsigned char)*at < IPL_ASCII_COUNT)
        return &ipl_ascii_strings[(unsigned char)*at].string;
    return ipl_string_part(string, at, ipl_utf8_skip(at, ipl_string_end(string), 1), 1);
}

int64_t ipl_string_size(const IplString *string) {
    return (int64_t)string->size;
}

const IplString *ipl_string_next_char(const IplString *string, int64_t left, uint8_t backwards) {
    const char *at = backwards & 1 ? string->bytes + left - 1 : ipl_string_end(string) - left;
    while (ipl_utf8_is_continuation(*at))
        at--;
    return character_at(string, at);
}

const IplCell *ipl_string_chars(const IplString *string) {
    IplListBuilder characters = {0};
    const char *end = ipl_string_end(string);
    for (const char *at = string->bytes; at < end;) {
        const IplString *character = character_at(string, at);
        ipl_list_append(&characters, (IplValue){.string = character});
        at += character->size;
    }
    ipl_keep_alive(string);
    return characters.first;
}

const IplCell *ipl_string_split(const IplString *string, const IplString *separator) {
    if (separator->size == 0)
        return ipl_string_chars(string);
    IplListBuilder pieces = {0};
    const char *end = ipl_string_end(string);
    for (const char *at = string->bytes; at;) {
        const char *found = find(string, at, separator);
        ipl_list_append(&pieces, part_of(string, at, found ? found : end));
        at = found ? found + separator->size : NULL;
    }
    ipl_keep_alive(string);
    return pieces.first;
}

static bool is_white_space(uint32_t code) {
    if (code < IPL_ASCII_COUNT)
        return code == ' ' || (code >= '\t' && code <= '\r');
    return code == 0x85 || code == IPL_NO_BREAK_SPACE || code == 0x1680 ||
           (code >= 0x2000 && code <= 0x200A) || code == 0x2028 || code == 0x2029 ||
           code == 0x202F || code == 0x205F || code == 0x3000;
}

// ipl_utf8_decode, with no call for ASCII. `at` must be before `end`.
static inline size_t decode(const char *at, const char *end, uint32_t *code) {
    *code = (unsigned char)*at;
    return *code < IPL_ASCII_COUNT ? 1 : ipl_utf8_decode(at, end, code);
}

// Steps over the characters that are white space, or over those that are not.
static inline const char *skip_while(bool is_space, const char *at, const char *end) {
    while (at < end) {
        uint32_t code = 0;
        size_t size = decode(at, end, &code);
        if (is_white_space(code) != is_space)
            break;
        at += size;
    }
    return at;
}

static const char *skip_space_backwards(const char *start, const char *end) {
    while (start < end) {
        const char *last = end - 1;
        while (ipl_utf8_is_continuation(*last))
            last--;
        if (skip_while(true, last, end) != end)
            break;
        end = last;
    }
    return end;
}

// Only what is cut off is counted, so that trimming a long string takes no longer than a short one.
const IplString *ipl_string_trim(const IplString *string, IplOwnership *ownership) {
    const char *start = skip_while(true, string->bytes, ipl_string_end(string));
    const char *end = skip_space_backwards(start, ipl_string_end(string));
    size_t removed = length_between(string, string->bytes, start) +
                     length_between(string, end, ipl_string_end(string));
    return ipl_string_cut(string, start, end, string->length - removed, ownership);
}

const IplCell *ipl_string_words(const IplString *string) {
    IplListBuilder words = {0};
    const char *end = ipl_string_end(string);
    for (const char *at = skip_while(true, string->bytes, end); at < end;) {
        const char *after = skip_while(false, at, end);
        ipl_list_append(&words, part_of(string, at, after));
        at = skip_while(true, after, end);
    }
    ipl_keep_alive(string);
    return words.first;
}

// A run of capital letters, each `step` after the one before. Each takes as many bytes as its small
// letter, which is `offset` further on.
typedef struct {
    int first;
    int last;
    int offset;
    int step;
} Capitals;

// clang-format off
static const Capitals capitals[] = {
    {'A', 'Z', 32, 1},
    // Latin-1, Latin Extended-A, and Romanian's letters with a comma.
    {0x0C0, 0x0D6, 32, 1}, {0x0D8, 0x0DE, 32, 1}, {0x100, 0x12E, 1, 2}, {0x132, 0x136, 1, 2},
    {0x139, 0x147, 1, 2}, {0x14A, 0x176, 1, 2}, {0x178, 0x178, -121, 1}, {0x179, 0x17D, 1, 2},
    {0x218, 0x21A, 1, 2},
    // Modern Greek. The final sigma comes last, so that no capital becomes it.
    {0x386, 0x386, 38, 1}, {0x388, 0x38A, 37, 1}, {0x38C, 0x38C, 64, 1}, {0x38E, 0x38F, 63, 1},
    {0x391, 0x3A1, 32, 1}, {0x3A3, 0x3AB, 32, 1}, {0x3A3, 0x3A3, 31, 1},
    // Cyrillic.
    {0x400, 0x40F, 80, 1}, {0x410, 0x42F, 32, 1}, {0x460, 0x480, 1, 2}, {0x48A, 0x4BE, 1, 2},
    {0x4C0, 0x4C0, 15, 1}, {0x4C1, 0x4CD, 1, 2}, {0x4D0, 0x52E, 1, 2},
};
// clang-format on

static inline uint32_t in_case(bool is_upper, uint32_t code) {
    size_t count = code < IPL_ASCII_COUNT ? 1 : sizeof capitals / sizeof *capitals;
    for (const Capitals *run = capitals; run < capitals + count; run++) {
        int capital = (int)code - (is_upper ? run->offset : 0);
        if (capital >= run->first && capital <= run->last &&
            (capital - run->first) % run->step == 0)
            return (uint32_t)(is_upper ? capital : capital + run->offset);
    }
    return code;
}

static inline const IplString *change_case(bool is_upper, const IplString *string) {
    IplFlatString *result = ipl_string_blank(string->size, string->length);
    for (size_t at = 0; at < string->size;) {
        uint32_t code = 0;
        if (decode(string->bytes + at, ipl_string_end(string), &code) == 1)
            result->text[at++] = (char)in_case(is_upper, code % IPL_ASCII_COUNT);
        else
            at += ipl_utf8_encode(in_case(is_upper, code), result->text + at);
    }
    return &result->string;
}

const IplString *ipl_string_upper(const IplString *string) {
    return change_case(true, string);
}

const IplString *ipl_string_lower(const IplString *string) {
    return change_case(false, string);
}

// The text is doubled, so that a short piece costs few calls.
const IplString *ipl_string_repeat(const IplString *string, int64_t count) {
    int64_t total = 0;
    if (count > 0 && __builtin_mul_overflow((int64_t)string->size, count, &total))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "overflow: %" PRId64 " copies of this string would be too long", count);
    if (total == 0)
        return ipl_string_new("", 0);
    size_t size = (size_t)total;
    IplFlatString *result = ipl_string_blank(size, string->length * (size_t)count);
    memcpy(result->text, string->bytes, string->size);
    for (size_t done = string->size; done < size; done *= 2)
        memcpy(result->text + done, result->text, done < size - done ? done : size - done);
    return &result->string;
}

int64_t ipl_string_to_code(const IplString *string) {
    if (string->length != 1)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "expected a string of one character, but this one has %zu", string->length);
    uint32_t code = 0;
    decode(string->bytes, ipl_string_end(string), &code);
    return code;
}

const IplString *ipl_string_of_code(int64_t code) {
    if (code < 0 || code > IPL_LAST_CODE_POINT)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "no character has the code %" PRId64 ": codes go from 0 to %d", code,
                 IPL_LAST_CODE_POINT);
    if (ipl_is_surrogate((uint32_t)code))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "no character has the code %" PRId64 ", which is one of UTF-16's surrogates",
                 code);
    if (code < IPL_ASCII_COUNT)
        return &ipl_ascii_strings[code].string;
    char bytes[IPL_UTF8_MAX_SIZE];
    return ipl_string_new(bytes, ipl_utf8_encode((uint32_t)code, bytes));
}
