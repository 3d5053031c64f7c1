// The operations on strings. A string whose length equals its size is ASCII, and is indexed
// directly. Any other is indexed through a small cache of cursors.
#include "runtime/values/strings.h"

#include <inttypes.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/values/list.h"
#include "support/number.h"
#include "support/utf8.h"

enum {
    EXCERPT_LENGTH = 60,
    MIN_APPENDING_CAPACITY = 40,
    CURSOR_COUNT = 4,
    NEARBY_DISTANCE = 64, // In characters.
};

// clang-format off
#define ASCII_1(code) {1, 1, {code}}
#define ASCII_4(code) ASCII_1(code), ASCII_1((code) + 1), ASCII_1((code) + 2), ASCII_1((code) + 3)
#define ASCII_16(code) ASCII_4(code), ASCII_4((code) + 4), ASCII_4((code) + 8), ASCII_4((code) + 12)
IplAsciiString ipl_ascii_strings[IPL_ASCII_COUNT] = {
    ASCII_16(0),  ASCII_16(16), ASCII_16(32), ASCII_16(48),
    ASCII_16(64), ASCII_16(80), ASCII_16(96), ASCII_16(112),
};
// clang-format on

// Makes an empty string that `append` may fill with up to `capacity` bytes.
static inline IplString *with_capacity(size_t capacity) {
    IplString *string = ipl_allocate_bytes(sizeof *string + capacity + IPL_STRING_PADDING);
    *string = (IplString){0};
    memset(string->bytes, 0, IPL_STRING_PADDING);
    return string;
}

__attribute__((noinline)) static IplString *copy_long(IplString *string, char *end,
                                                      const IplString *piece) {
    memcpy(end, piece->bytes, piece->size + IPL_STRING_PADDING);
    return string;
}

// Appends `piece`, which must be a different string, and returns `string`. A short piece is copied
// with no call.
static inline IplString *append(IplString *string, const IplString *piece) {
    char *end = string->bytes + string->size;
    size_t size = piece->size;
    string->size += size;
    string->length += piece->length;
    if (size > 2 * (size_t)IPL_STRING_PADDING)
        return copy_long(string, end, piece);
    memcpy(end, piece->bytes, IPL_STRING_PADDING);
    if (size > IPL_STRING_PADDING)
        memcpy(end + IPL_STRING_PADDING, piece->bytes + IPL_STRING_PADDING, IPL_STRING_PADDING);
    memset(end + size, 0, IPL_STRING_PADDING);
    return string;
}

static inline const IplString *new_string(const char *bytes, size_t size, size_t length) {
    if (size == 1)
        return (const IplString *)&ipl_ascii_strings[(unsigned char)*bytes];
    IplString *string = with_capacity(size);
    *string = (IplString){.size = size, .length = length};
    memcpy(string->bytes, bytes, size);
    memset(string->bytes + size, 0, IPL_STRING_PADDING);
    return string;
}

const IplString *ipl_string_new(const char *bytes, size_t size) {
    return new_string(bytes, size, ipl_utf8_length(bytes, size));
}

// The characters of an ASCII string need no counting.
static inline const IplString *part_of(const IplString *whole, const char *start, const char *end) {
    size_t size = (size_t)(end - start);
    return whole->length == whole->size ? new_string(start, size, size)
                                        : ipl_string_new(start, size);
}

const IplString *ipl_string_repaired(const char *bytes, size_t size) {
    IplWriter text = {0};
    for (size_t at = 0; at < size; at++) {
        size_t valid_size = ipl_valid_utf8_prefix(bytes + at, size - at);
        ipl_write(&text, bytes + at, valid_size);
        at += valid_size;
        ipl_write_text(&text, at < size ? IPL_REPLACEMENT_CHARACTER : "");
    }
    ipl_keep_alive(bytes);
    return ipl_writer_string(&text);
}

const char *ipl_string_text(const IplString *string) {
    return string->bytes;
}

int ipl_excerpt_size(const char *bytes, size_t size) {
    return (int)(ipl_utf8_skip(bytes, bytes + size, EXCERPT_LENGTH) - bytes);
}

int64_t ipl_string_length(const IplString *string) {
    return (int64_t)string->length;
}

bool ipl_string_equal(const IplString *left, const IplString *right) {
    return left->size == right->size && ipl_string_order(left, right) == 0;
}

int64_t ipl_string_compare(const IplString *left, const IplString *right) {
    return ipl_string_order(left, right);
}

// A string's ownership token is its capacity. Doubling that makes a run of appends take linear
// time. The first copy gets little to spare, since the string may be shared again at once.
__attribute__((noinline)) static const IplString *
join_two(const IplString *left, const IplString *right, IplOwnership *ownership) {
    size_t capacity = left->size + right->size;
    if (ownership) {
        capacity = *ownership == 0 ? capacity + 1 : 2 * capacity + MIN_APPENDING_CAPACITY;
        *ownership = (IplOwnership)capacity;
    }
    IplString *result = with_capacity(capacity);
    append(result, left);
    append(result, right);
    return result;
}

const IplString *ipl_string_concat(const IplString *left, const IplString *right,
                                   IplOwnership *ownership) {
    if (!ownership || left->size + right->size >= (size_t)*ownership)
        return join_two(left, right, ownership);
    return append((IplString *)(uintptr_t)left, right); // NOLINT(performance-no-int-to-ptr)
}

// A cached position: the character at `index` begins at the byte `at`.
typedef struct {
    const IplString *string; // A root, so that its address cannot be reused by another string.
    size_t index;
    const char *at;
} Cursor;

static size_t distance(Cursor cursor, size_t index) {
    return index > cursor.index ? index - cursor.index : cursor.index - index;
}

// Returns the cursor to move to `index`. A distant cursor is copied and not moved, since another
// loop over the same string may still be using it.
static Cursor *nearest_cursor(const IplString *string, size_t index) {
    static Cursor cursors[CURSOR_COUNT];
    static IplRoot roots[CURSOR_COUNT];
    static size_t turn;
    Cursor end = {string, string->length, string->bytes + string->size};
    Cursor best = index <= string->length / 2 ? (Cursor){string, 0, string->bytes} : end;
    for (Cursor *cursor = cursors; cursor < cursors + CURSOR_COUNT; cursor++) {
        if (cursor->string != string || distance(*cursor, index) > distance(best, index))
            continue;
        if (distance(*cursor, index) <= NEARBY_DISTANCE)
            return cursor;
        best = *cursor;
    }
    turn = (turn + 1) % CURSOR_COUNT;
    roots[turn].variable = (void *)&cursors[turn].string;
    ipl_heap_add_root(&roots[turn]);
    cursors[turn] = best;
    return &cursors[turn];
}

// Finds a character in a string that is not all ASCII. A loop that walks over a few strings, or a
// few parts of one, in either direction, takes linear time.
static const char *locate(const IplString *string, size_t index) {
    Cursor *cursor = nearest_cursor(string, index);
    while (cursor->index > index)
        cursor->index -= !ipl_utf8_is_continuation(*--cursor->at);
    cursor->at = ipl_utf8_skip(cursor->at, string->bytes + string->size, index - cursor->index);
    cursor->index = index;
    return cursor->at;
}

const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to) {
    if (from < 0 || from > to || to > ipl_string_length(string))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%" PRId64 " to %" PRId64 " is out of bounds for a string of length %zu", from, to,
                 string->length);
    if (string->length == string->size)
        return part_of(string, string->bytes + from, string->bytes + to);
    const char *end = string->bytes + string->size;
    const char *start = locate(string, (size_t)from);
    return part_of(string, start, ipl_utf8_skip(start, end, (size_t)(to - from)));
}

// The first occurrence at or after `from`, or NULL.
static const char *find(const IplString *string, const char *from, const IplString *part) {
    return memmem(from, (size_t)(string->bytes + string->size - from), part->bytes, part->size);
}

int64_t ipl_string_index(const IplString *string, const IplString *part) {
    const char *found = find(string, string->bytes, part);
    if (!found)
        return -1;
    size_t offset = (size_t)(found - string->bytes);
    return (int64_t)(string->length == string->size ? offset
                                                    : ipl_utf8_length(string->bytes, offset));
}

bool ipl_string_contains(const IplString *string, const IplString *part) {
    return find(string, string->bytes, part) != NULL;
}

bool ipl_string_starts(const IplString *string, const IplString *part) {
    return part->size <= string->size && memcmp(string->bytes, part->bytes, part->size) == 0;
}

bool ipl_string_ends(const IplString *string, const IplString *part) {
    return part->size <= string->size &&
           memcmp(string->bytes + string->size - part->size, part->bytes, part->size) == 0;
}

// The occurrence after the one at `found`.
static const char *find_next(const IplString *string, const char *found, const IplString *part) {
    const char *end = string->bytes + string->size;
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
    IplString *result = with_capacity(size);
    *result =
        (IplString){size, string->length - count * part->length + count * replacement->length};
    char *out = result->bytes;
    const char *rest = string->bytes;
    for (const char *found = first; found; found = find_next(string, found, part)) {
        out = mempcpy(mempcpy(out, rest, (size_t)(found - rest)), replacement->bytes,
                      replacement->size);
        rest = found + part->size;
    }
    memcpy(out, rest, (size_t)(string->bytes + string->size - rest) + IPL_STRING_PADDING);
    return result;
}

const IplCell *ipl_string_chars(const IplString *string) {
    IplListBuilder characters = {0};
    const char *end = string->bytes + string->size;
    for (const char *at = string->bytes; at < end;) {
        const char *next = string->length == string->size ? at + 1 : ipl_utf8_skip(at, end, 1);
        ipl_list_append(&characters, (IplValue){.string = part_of(string, at, next)});
        at = next;
    }
    ipl_keep_alive(string);
    return characters.first;
}

const IplCell *ipl_string_split(const IplString *string, const IplString *separator) {
    if (separator->size == 0)
        return ipl_string_chars(string);
    IplListBuilder pieces = {0};
    const char *end = string->bytes + string->size;
    for (const char *at = string->bytes; at;) {
        const char *found = find(string, at, separator);
        ipl_list_append(&pieces, (IplValue){.string = part_of(string, at, found ? found : end)});
        at = found ? found + separator->size : NULL;
    }
    ipl_keep_alive(string);
    return pieces.first;
}

const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator) {
    size_t size = 0;
    for (const IplCell *cell = pieces; cell; cell = cell->tail)
        size += cell->head.string->size + (cell->tail ? separator->size : 0);
    IplString *result = with_capacity(size);
    for (const IplCell *cell = pieces; cell; cell = cell->tail) {
        append(result, cell->head.string);
        if (cell->tail && separator->size > 0)
            append(result, separator);
    }
    return result;
}

const IplString *ipl_string_of_int(int64_t value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    if (value >= 0 && value <= 9)
        return (const IplString *)&ipl_ascii_strings['0' + value];
    size_t size = ipl_format_integer(value, digits);
    return new_string(digits, size, size);
}

int64_t ipl_string_to_int(const IplString *string) {
    int64_t value = 0;
    IplNumberResult result = ipl_parse_integer(string->bytes, string->bytes + string->size, &value);
    if (result != IPL_NUMBER_OK)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "\"%.*s\" is not an integer%s",
                 ipl_excerpt_size(string->bytes, string->size), string->bytes,
                 result == IPL_NUMBER_TOO_LARGE ? " of 64 bits: overflow" : "");
    return value;
}
