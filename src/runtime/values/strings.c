// The representation of strings. Long strings share their text, so that a loop that adds to either
// end of a string, or cuts from either end, takes linear time whatever holds the string.
//
// A long slice is a view of the same text. A long concatenation is a view of a buffer, which has
// room to grow at each end. Text in a buffer never changes, so adding to a view that reaches the
// edge of that text needs only the new piece and a new header.
//
// A string whose length equals its size is ASCII, and is indexed directly. Any other is indexed
// through a small cache of cursors.
#include "runtime/values/strings.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "support/utf8.h"

enum {
    WORD = IPL_STRING_PADDING,
    EXCERPT_LENGTH = 60,
    MIN_APPENDING_CAPACITY = 40,
    // A slice below this fraction of the text that it would keep alive is copied.
    LEAST_VIEW_SHARE = 4,
    CURSOR_COUNT = 4,
    NEARBY_DISTANCE = 64, // In characters.
};

typedef struct {
    IplString string;
    // A flat string, or a Buffer. The heap ignores `bytes`, which points into the middle of it.
    const IplString *base;
} View;

typedef struct {
    IplString used; // The text so far, which a terminator follows. Its length is not kept.
    char *limit;    // Of the room. A word may be written there.
    char room[];
} Buffer;

// clang-format off
#define ASCII_1(code) {{1, 1, ipl_ascii_strings[code].text}, {code}}
#define ASCII_4(code) ASCII_1(code), ASCII_1((code) + 1), ASCII_1((code) + 2), ASCII_1((code) + 3)
#define ASCII_16(code) ASCII_4(code), ASCII_4((code) + 4), ASCII_4((code) + 8), ASCII_4((code) + 12)
IplAsciiString ipl_ascii_strings[IPL_ASCII_COUNT] = {
    ASCII_16(0),  ASCII_16(16), ASCII_16(32), ASCII_16(48),
    ASCII_16(64), ASCII_16(80), ASCII_16(96), ASCII_16(112),
};
// clang-format on

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

// Makes an empty string that `append` may fill with up to `capacity` bytes.
static inline IplFlatString *with_capacity(size_t capacity) {
    IplFlatString *flat = ipl_allocate_bytes(sizeof *flat + capacity + WORD);
    flat->string = (IplString){.bytes = flat->text};
    memset(flat->text, 0, WORD);
    return flat;
}

__attribute__((noinline)) static const IplString *copy_long(const IplString *result, char *to,
                                                            const IplString *piece) {
    memset((char *)memmove(to, piece->bytes, piece->size) + piece->size, 0, WORD);
    return result;
}

// Writes the piece and a word of zeros. A short piece is copied with no call. It returns `result`,
// so that a long one is a tail call.
static inline const IplString *copy_piece(const IplString *result, char *to,
                                          const IplString *piece) {
    size_t size = piece->size;
    if (size > 2 * (size_t)WORD)
        return copy_long(result, to, piece);
    const char *text = ((const IplFlatString *)piece)->text;
    memcpy(to, text, WORD);
    if (size > WORD)
        memcpy(to + WORD, text + WORD, WORD);
    memset(to + size, 0, WORD);
    return result;
}

// `piece` must be a different string.
static inline const IplString *append(IplFlatString *flat, const IplString *piece) {
    char *end = flat->text + flat->string.size;
    flat->string.size += piece->size;
    flat->string.length += piece->length;
    return copy_piece(&flat->string, end, piece);
}

static inline IplFlatString *blank(size_t size, size_t length) {
    IplFlatString *flat = ipl_allocate_bytes(sizeof *flat + ipl_padded_size(size));
    flat->string = (IplString){size, length, flat->text};
    memset(flat->text + ipl_padded_size(size) - WORD, 0, WORD);
    return flat;
}

IplFlatString *ipl_string_blank(size_t size, size_t length) {
    return blank(size, length);
}

static inline const IplString *new_string(const char *bytes, size_t size, size_t length) {
    if (size == 1)
        return &ipl_ascii_strings[(unsigned char)*bytes].string;
    IplFlatString *flat = blank(size, length);
    memcpy(flat->text, bytes, size);
    return &flat->string;
}

const IplString *ipl_string_new(const char *bytes, size_t size) {
    return new_string(bytes, size, ipl_utf8_length(bytes, size));
}

const IplString *ipl_string_of_ascii(const char *bytes, size_t size) {
    return new_string(bytes, size, size);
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

static inline const IplString *new_view(const IplString *base, IplString string) {
    View *view = ipl_allocate_inline(sizeof *view / sizeof(IplValue));
    *view = (View){string, base};
    return &view->string;
}

static const IplString *base_of(const IplString *string) {
    return ipl_string_is_flat(string) ? string : ((const View *)string)->base;
}

// Returns NULL if the string's text is not in a buffer.
static Buffer *buffer_of(const IplString *string) {
    const IplString *base = base_of(string);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return ipl_string_is_flat(base) ? NULL : (Buffer *)(uintptr_t)base;
}

static char *place_in(Buffer *buffer, const char *at) {
    return buffer->room + (at - buffer->room);
}

// Makes the text of `right` follow that of `left` in its buffer, if there is room and no other text
// is in the way. The same text may be there already, as when `s + piece` is tried and then kept.
static inline bool extend_end(Buffer *buffer, const IplString *left, const IplString *right) {
    char *end = place_in(buffer, ipl_string_end(left));
    size_t taken = (size_t)(ipl_string_end(&buffer->used) - end);
    if (right->size > (size_t)(buffer->limit - end) ||
        (taken > 0 && memcmp(end, right->bytes, smaller(taken, right->size)) != 0))
        return false;
    if (right->size > taken) {
        buffer->used.size += right->size - taken;
        copy_piece(NULL, end, right);
    }
    return true;
}

// The mirror image of extend_end, in the buffer of `right`.
static bool extend_start(Buffer *buffer, const IplString *left, const IplString *right) {
    char *start = place_in(buffer, right->bytes);
    size_t taken = smaller((size_t)(start - buffer->used.bytes), left->size);
    if (left->size > (size_t)(start - buffer->room) ||
        (taken > 0 && memcmp(start - taken, ipl_string_end(left) - taken, taken) != 0))
        return false;
    if (left->size > taken) {
        buffer->used.size += left->size - taken;
        buffer->used.bytes = memcpy(start - left->size, left->bytes, left->size - taken);
    }
    return true;
}

// Most long strings are never added to, so a buffer gets room only at an end where the longer
// string has outgrown another buffer. It keeps the room at its other end, for a loop that adds to
// both.
static Buffer *new_buffer(const IplString *left, const IplString *right) {
    size_t size = left->size + right->size;
    bool grows_at_end = left->size >= right->size;
    const IplString *longer = grows_at_end ? left : right;
    const Buffer *old = buffer_of(longer);
    size_t before = 0;
    size_t after = 0;
    if (old && longer->bytes == old->used.bytes)
        before = smaller(size / 2, grows_at_end ? (size_t)(longer->bytes - old->room) : size);
    if (old && ipl_string_end(longer) == ipl_string_end(&old->used))
        after =
            smaller(size / 2, grows_at_end ? size : (size_t)(old->limit - ipl_string_end(longer)));
    Buffer *buffer = ipl_allocate_bytes(sizeof *buffer + before + size + after + WORD);
    char *start = buffer->room + before;
    buffer->used = (IplString){.size = size, .bytes = start};
    buffer->limit = start + size + after;
    copy_piece(NULL, mempcpy(start, left->bytes, left->size), right);
    return buffer;
}

static inline const IplString *view_of_both(const Buffer *buffer, const char *start,
                                            const IplString *left, const IplString *right) {
    return new_view(&buffer->used,
                    (IplString){left->size + right->size, left->length + right->length, start});
}

__attribute__((noinline)) static const IplString *join_long(const IplString *left,
                                                            const IplString *right) {
    Buffer *buffer = buffer_of(left);
    if (buffer && extend_end(buffer, left, right))
        return view_of_both(buffer, left->bytes, left, right);
    buffer = buffer_of(right);
    if (buffer && extend_start(buffer, left, right))
        return view_of_both(buffer, right->bytes - left->size, left, right);
    buffer = new_buffer(left, right);
    return view_of_both(buffer, buffer->used.bytes, left, right);
}

// An ownership token spares a loop even the new headers. It is the capacity of a flat string, and
// doubles when that is reached. The first copy gets little to spare, since the string may be shared
// again at once.
__attribute__((noinline)) static const IplString *
join_flat(const IplString *left, const IplString *right, IplOwnership *ownership) {
    size_t capacity = left->size + right->size;
    if (ownership) {
        capacity = *ownership == 0 ? capacity + 1 : 2 * capacity + MIN_APPENDING_CAPACITY;
        *ownership = (IplOwnership)capacity;
    }
    IplFlatString *result = with_capacity(capacity);
    append(result, left);
    return append(result, right);
}

// A long string that is not owned stays so, since to take it over would need a copy.
const IplString *ipl_string_concat(const IplString *left, const IplString *right,
                                   IplOwnership *ownership) {
    size_t size = left->size + right->size;
    size_t capacity = ownership ? (size_t)*ownership : 0;
    if (size < capacity)
        return append((IplFlatString *)(uintptr_t)left, right); // NOLINT(performance-no-int-to-ptr)
    return capacity > 0 || size < IPL_LONG_STRING_SIZE ? join_flat(left, right, ownership)
                                                       : join_long(left, right);
}

const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator) {
    size_t size = 0;
    for (const IplCell *cell = pieces; cell; cell = cell->tail)
        size += cell->head.string->size + (cell->tail ? separator->size : 0);
    IplFlatString *result = with_capacity(size);
    for (const IplCell *cell = pieces; cell; cell = cell->tail) {
        append(result, cell->head.string);
        if (cell->tail && separator->size > 0)
            append(result, separator);
    }
    return &result->string;
}

// The result is never `whole` itself, which its owner may yet lengthen. A view of it is safe.
static inline const IplString *part_of(const IplString *whole, const char *start, size_t size,
                                       size_t length) {
    if (size < IPL_LONG_STRING_SIZE || size < base_of(whole)->size / LEAST_VIEW_SHARE)
        return new_string(start, size, length);
    return new_view(base_of(whole), (IplString){size, length, start});
}

const IplString *ipl_string_part(const IplString *whole, const char *start, const char *end,
                                 size_t length) {
    return part_of(whole, start, (size_t)(end - start), length);
}

// A cached position: the character at `index` begins at the byte `at`. That holds for every string
// whose text starts at the same address, such as this one with more added.
typedef struct {
    const IplString *string; // A root, so that its address cannot be reused by another string.
    size_t index;
    const char *at;
} Cursor;

static size_t distance(Cursor cursor, size_t index) {
    return index > cursor.index ? index - cursor.index : cursor.index - index;
}

// Returns the cursor to move to `index`, or a copy of `best` if none is nearer. A distant cursor is
// copied and not moved, since another loop over the same string may still be using it.
static Cursor *nearest_cursor(Cursor best, size_t index) {
    static Cursor cursors[CURSOR_COUNT];
    static IplRoot roots[CURSOR_COUNT];
    static size_t turn;
    for (Cursor *cursor = cursors; cursor < cursors + CURSOR_COUNT; cursor++) {
        if (!cursor->string || cursor->string->bytes != best.string->bytes ||
            distance(*cursor, index) > distance(best, index))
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
// few parts of one, in either direction, takes linear time. A place near an end takes no cursor
// from such a loop.
static const char *locate(const IplString *string, size_t index) {
    assert(index <= string->length);
    Cursor edge = index <= string->length / 2
                      ? (Cursor){string, 0, string->bytes}
                      : (Cursor){string, string->length, ipl_string_end(string)};
    Cursor *cursor = distance(edge, index) <= NEARBY_DISTANCE ? &edge : nearest_cursor(edge, index);
    while (cursor->index > index)
        cursor->index -= !ipl_utf8_is_continuation(*--cursor->at);
    cursor->at = ipl_utf8_skip(cursor->at, ipl_string_end(string), index - cursor->index);
    cursor->index = index;
    return cursor->at;
}

__attribute__((noinline)) static const IplString *slice_by_cursor(const IplString *string,
                                                                  size_t from, size_t length) {
    const char *start = locate(string, from);
    const char *end = length <= NEARBY_DISTANCE
                          ? ipl_utf8_skip(start, ipl_string_end(string), length)
                          : locate(string, from + length);
    return ipl_string_part(string, start, end, length);
}

const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to) {
    if (from < 0 || from > to || to > ipl_string_length(string))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%" PRId64 " to %" PRId64 " is out of bounds for a string of length %zu", from, to,
                 string->length);
    size_t length = (size_t)(to - from);
    return string->length == string->size ? part_of(string, string->bytes + from, length, length)
                                          : slice_by_cursor(string, (size_t)from, length);
}
