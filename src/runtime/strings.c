#include "runtime/strings.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap.h"
#include "runtime/list.h"
#include "runtime/text/encoding.h"
#include "runtime/text/number.h"
#include "runtime/text/utf8.h"

enum {
    EXCERPT_LENGTH = 60
};

// Makes an empty string that `append` may fill with up to `capacity` bytes.
static IplString *with_capacity(size_t capacity) {
    IplString *string = ipl_allocate_bytes(sizeof *string + capacity);
    *string = (IplString){0};
    return string;
}

static void append(IplString *string, const IplString *piece) {
    memcpy(string->bytes + string->size, piece->bytes, piece->size);
    string->size += piece->size;
    string->length += piece->length;
}

const IplString *ipl_string_new(const char *bytes, size_t size) {
    IplString *string = with_capacity(size);
    *string = (IplString){.size = size, .length = ipl_utf8_length(bytes, size)};
    memcpy(string->bytes, bytes, size);
    return string;
}

const IplString *ipl_string_import(const char *bytes, size_t size, const char *origin) {
    static bool warned;
    if (ipl_valid_utf8_prefix(bytes, size) == size)
        return ipl_string_new(bytes, size);
    if (!warned)
        fprintf(stderr, "warning: %s is not UTF-8, so it is read as Windows-1252\n", origin);
    warned = true;
    char *repaired = ipl_allocate_bytes(size * IPL_ENCODING_GROWTH);
    return ipl_string_new(repaired, ipl_repair_utf8(bytes, size, repaired));
}

int ipl_excerpt_size(const char *bytes, size_t size) {
    return (int)(ipl_utf8_skip(bytes, bytes + size, EXCERPT_LENGTH) - bytes);
}

int64_t ipl_string_length(const IplString *string) {
    return (int64_t)string->length;
}

bool ipl_string_equal(const IplString *left, const IplString *right) {
    return left->size == right->size && memcmp(left->bytes, right->bytes, left->size) == 0;
}

// UTF-8 sorts by byte in the same order as by code point.
int64_t ipl_string_compare(const IplString *left, const IplString *right) {
    size_t shared = left->size < right->size ? left->size : right->size;
    int order = memcmp(left->bytes, right->bytes, shared);
    return order != 0 ? order : (int64_t)left->size - (int64_t)right->size;
}

const IplString *ipl_string_concat(const IplString *left, const IplString *right) {
    IplString *result = with_capacity(left->size + right->size);
    append(result, left);
    append(result, right);
    return result;
}

// Finds a character in a string that is not all ASCII. The search starts from the last one found,
// so a loop over positions, in either direction, takes linear time.
static const char *locate(const IplString *string, size_t index) {
    static struct {
        const IplString *string; // A root, or another string could come to have its address.
        size_t index;
        const char *at;
    } last;
    if (!last.string)
        ipl_heap_add_root((void *)&last.string);
    if (last.string != string || index < last.index / 2) {
        last.string = string;
        last.index = 0;
        last.at = string->bytes;
    }
    while (last.index > index)
        last.index -= !ipl_utf8_is_continuation(*--last.at);
    last.at = ipl_utf8_skip(last.at, string->bytes + string->size, index - last.index);
    last.index = index;
    return last.at;
}

const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to) {
    if (from < 0 || from > to || to > ipl_string_length(string))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "%" PRId64 " to %" PRId64 " is out of bounds for a string of length %zu", from, to,
                 string->length);
    if (string->length == string->size)
        return ipl_string_new(string->bytes + from, (size_t)(to - from));
    const char *end = string->bytes + string->size;
    const char *start = locate(string, (size_t)from);
    return ipl_string_new(start, (size_t)(ipl_utf8_skip(start, end, (size_t)(to - from)) - start));
}

static void append_piece(IplListBuilder *pieces, const char *start, const char *end) {
    ipl_list_append(pieces, (IplValue){.string = ipl_string_new(start, (size_t)(end - start))});
}

const IplCell *ipl_string_chars(const IplString *string) {
    IplListBuilder characters = {0};
    const char *end = string->bytes + string->size;
    for (const char *at = string->bytes; at < end;) {
        const char *next = ipl_utf8_skip(at, end, 1);
        append_piece(&characters, at, next);
        at = next;
    }
    return characters.first;
}

const IplCell *ipl_string_split(const IplString *string, const IplString *separator) {
    if (separator->size == 0)
        return ipl_string_chars(string);
    IplListBuilder pieces = {0};
    const char *end = string->bytes + string->size;
    for (const char *at = string->bytes;;) {
        const char *found = memmem(at, (size_t)(end - at), separator->bytes, separator->size);
        append_piece(&pieces, at, found ? found : end);
        if (!found)
            return pieces.first;
        at = found + separator->size;
    }
}

const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator) {
    size_t size = 0;
    for (const IplCell *cell = pieces; cell; cell = cell->tail)
        size += cell->head.string->size + (cell->tail ? separator->size : 0);
    IplString *result = with_capacity(size);
    for (const IplCell *cell = pieces; cell; cell = cell->tail) {
        append(result, cell->head.string);
        if (cell->tail)
            append(result, separator);
    }
    return result;
}

const IplString *ipl_string_of_int(int64_t value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    return ipl_string_new(digits, ipl_format_integer(value, digits));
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
