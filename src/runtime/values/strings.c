// The representation of strings. Long strings share their text, so that a loop that adds to either
// end of a string, or cuts from either end, takes linear time whatever holds the string.
//
// A long slice is a view of the same text. A long concatenation is a view of a buffer, which has
// room to grow at each end. Adding to a view that reaches the edge of a buffer's text needs only
// the new piece and a new header. That text changes only where no string can see it: a variable
// that owns the buffer's one view may write over what it has cut off.
//
// A string whose length equals its size is ASCII, and is indexed directly. Any other is indexed
// through cursors.h.
#include "runtime/values/strings.h"

#include <inttypes.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/values/cursors.h"
#include "runtime/values/windows.h"
#include "support/utf8.h"

enum {
    WORD = IPL_STRING_PADDING,
    EXCERPT_LENGTH = 60,
    MIN_APPENDING_CAPACITY = 40,
    // The ownership token of a view. That of a flat string is its capacity.
    OWNS_VIEW = -1,
};

typedef struct {
    IplString string;
    char first_word[WORD];
    // A flat string, or a Buffer. The heap ignores `bytes`, which points into the middle of it.
    const IplString *base;
} View;

typedef struct {
    IplString used; // All that has been written. Its length is not kept.
    bool is_shared; // Some view of it was made from a string that no variable owned.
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
    IplFlatString *flat = ipl_allocate_bytes(sizeof *flat + ipl_padded_size(size));
    flat->string = (IplString){size, length, flat->text};
    ipl_copy_padded(flat->text, bytes, size);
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
    *view = (View){.string = string, .base = base};
    memcpy(view->first_word, string.bytes, WORD);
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

// The buffer of a string that a new view is to be made from. Unless that view takes the place of an
// owned one, there will be two.
static inline Buffer *buffer_to_view(const IplString *string, const IplOwnership *ownership) {
    Buffer *buffer = buffer_of(string);
    if (buffer && !(ownership && *ownership == OWNS_VIEW))
        buffer->is_shared = true;
    return buffer;
}

// Whether the bytes at `place` can become `text`. The same text may be there already, as when
// `s + piece` is tried and then kept.
static inline bool make_way(const Buffer *buffer, char *place, const char *text, size_t size) {
    if (size == 0 || memcmp(place, text, size) == 0)
        return true;
    if (buffer->is_shared)
        return false;
    ipl_cursors_forget(place, place + size);
    memcpy(place, text, size);
    return true;
}

// Makes the text of `right` follow that of `left` in its buffer, if there is room and no other text
// is in the way.
static inline bool extend_end(Buffer *buffer, const IplString *left, const IplString *right) {
    char *end = place_in(buffer, ipl_string_end(left));
    size_t taken = smaller((size_t)(ipl_string_end(&buffer->used) - end), right->size);
    if (right->size > (size_t)(buffer->limit - end) || !make_way(buffer, end, right->bytes, taken))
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
        !make_way(buffer, start - taken, ipl_string_end(left) - taken, taken))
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
    const Buffer *old = buffer_of(grows_at_end ? left : right);
    size_t before = old ? size / 2 : 0;
    size_t after = before;
    if (old && grows_at_end)
        before = smaller(before, (size_t)(old->used.bytes - old->room));
    else if (old)
        after = smaller(after, (size_t)(old->limit - ipl_string_end(&old->used)));
    Buffer *buffer = ipl_allocate_bytes(sizeof *buffer + before + size + after + WORD);
    char *start = buffer->room + before;
    *buffer = (Buffer){.used = {.size = size, .bytes = start}, .limit = start + size + after};
    copy_piece(NULL, mempcpy(start, left->bytes, left->size), right);
    return buffer;
}

static inline const IplString *view_of_both(const Buffer *buffer, const char *start,
                                            const IplString *left, const IplString *right) {
    return new_view(&buffer->used,
                    (IplString){left->size + right->size, left->length + right->length, start});
}

// At most one of the strings has a token.
static inline const IplString *join_in_buffer(const IplString *left, const IplOwnership *of_left,
                                              const IplString *right,
                                              const IplOwnership *of_right) {
    Buffer *buffer = buffer_to_view(left, of_left);
    if (buffer && extend_end(buffer, left, right))
        return view_of_both(buffer, left->bytes, left, right);
    buffer = buffer_to_view(right, of_right);
    if (buffer && extend_start(buffer, left, right))
        return view_of_both(buffer, right->bytes - left->size, left, right);
    buffer = new_buffer(left, right);
    return view_of_both(buffer, buffer->used.bytes, left, right);
}

static inline const IplString *owned(const IplString *string, IplOwnership *ownership) {
    if (ownership)
        *ownership = ipl_string_is_flat(string) ? 0 : OWNS_VIEW;
    return string;
}

__attribute__((noinline)) static const IplString *
join_long(const IplString *left, const IplString *right, IplOwnership *ownership) {
    return owned(join_in_buffer(left, ownership, right, NULL), ownership);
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

// A long string that has no capacity gets none, since that would need a copy.
const IplString *ipl_string_concat(const IplString *left, const IplString *right,
                                   IplOwnership *ownership) {
    size_t size = left->size + right->size;
    IplOwnership capacity = ownership ? *ownership : 0;
    if ((IplOwnership)size < capacity)
        return append((IplFlatString *)(uintptr_t)left, right); // NOLINT(performance-no-int-to-ptr)
    return capacity > 0 || size < IPL_LONG_STRING_SIZE ? join_flat(left, right, ownership)
                                                       : join_long(left, right, ownership);
}

const IplString *ipl_string_prepend(const IplString *left, const IplString *right,
                                    IplOwnership *ownership) {
    return owned(left->size + right->size < IPL_LONG_STRING_SIZE
                     ? join_flat(left, right, NULL)
                     : join_in_buffer(left, NULL, right, ownership),
                 ownership);
}

// Copies the pieces from `first` up to `end`, each with a separator after it unless it is the last.
static inline void append_pieces(IplFlatString *flat, const IplCell *first, const IplCell *end,
                                 const IplString *separator) {
    bool has_separator = separator->size > 0;
    for (const IplCell *cell = first; cell != end; cell = cell->tail) {
        append(flat, cell->head.string);
        if (has_separator && cell->tail)
            append(flat, separator);
    }
}

// Joins what lies on each side of one piece, and adds that to it as `+` would. The sides come to
// `size` bytes.
static const IplString *join_around(const IplCell *pieces, const IplCell *middle,
                                    const IplString *separator, size_t size) {
    const IplString *result = middle->head.string;
    if (middle != pieces) {
        IplFlatString *before = with_capacity(size);
        append_pieces(before, pieces, middle, separator);
        result = join_long(&before->string, result, NULL);
    }
    if (middle->tail) {
        IplFlatString *after = with_capacity(size);
        append(after, separator);
        append_pieces(after, middle->tail, NULL, separator);
        result = join_long(result, &after->string, NULL);
    }
    return result;
}

const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator) {
    size_t size = 0;
    const IplCell *longest = NULL;
    size_t longest_size = IPL_LONG_STRING_SIZE;
    for (const IplCell *cell = pieces; cell; cell = cell->tail) {
        size += cell->head.string->size + separator->size;
        if (__builtin_expect(cell->head.string->size >= longest_size, false)) {
            longest = cell;
            longest_size = cell->head.string->size;
        }
    }
    size -= pieces ? separator->size : 0;
    if (longest && longest_size > size / 2)
        return join_around(pieces, longest, separator, size - longest_size);
    IplFlatString *result = with_capacity(size);
    append_pieces(result, pieces, NULL, separator);
    return &result->string;
}

// The result is never `whole` itself, which its owner may yet lengthen. A view of it is safe.
__attribute__((noinline)) static const IplString *long_part(const IplString *whole,
                                                            const char *start, size_t size,
                                                            size_t length,
                                                            IplOwnership *ownership) {
    buffer_to_view(whole, ownership);
    const IplString *base = base_of(whole);
    if (!ipl_may_view(base, size))
        base = ownership ? NULL : ipl_window_around(whole, &start, size);
    return owned(base ? new_view(base, (IplString){size, length, start})
                      : new_string(start, size, length),
                 ownership);
}

static inline const IplString *part_of(const IplString *whole, const char *start, size_t size,
                                       size_t length, IplOwnership *ownership) {
    if (size >= IPL_LONG_STRING_SIZE)
        return long_part(whole, start, size, length, ownership);
    if (ownership)
        *ownership = 0;
    return new_string(start, size, length);
}

const IplString *ipl_string_part(const IplString *whole, const char *start, const char *end,
                                 size_t length) {
    return part_of(whole, start, (size_t)(end - start), length, NULL);
}

const IplString *ipl_string_cut(const IplString *whole, const char *start, const char *end,
                                size_t length, IplOwnership *ownership) {
    return part_of(whole, start, (size_t)(end - start), length, ownership);
}

__attribute__((noinline)) static const IplString *
slice_by_cursor(const IplString *string, size_t from, size_t length, IplOwnership *ownership) {
    IplBytes part = ipl_cursors_find(string, from, length);
    return ipl_string_cut(string, part.start, part.end, length, ownership);
}

const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to,
                                  IplOwnership *ownership) {
    if (from < 0 || from > to || to > ipl_string_length(string))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%" PRId64 " to %" PRId64 " is out of bounds for a string of length %zu", from, to,
                 string->length);
    size_t length = (size_t)(to - from);
    return string->length == string->size
               ? part_of(string, string->bytes + from, length, length, ownership)
               : slice_by_cursor(string, (size_t)from, length, ownership);
}
