// Making, joining, slicing and comparing strings, which are immutable. Lengths and positions count
// characters, not bytes. text.h has the operations that do not depend on the layout.
#ifndef IPL_RUNTIME_VALUES_STRINGS_H
#define IPL_RUNTIME_VALUES_STRINGS_H

#include <endian.h>
#include <string.h>

#include "runtime/values/value.h"

enum {
    IPL_ASCII_COUNT = 128,
    IPL_SHORT_STRING_SIZE = 32, // Past this, the C library's routines are worth their calls.
};

// A flat string of one byte. These all exist from the start, so making one allocates nothing.
typedef struct {
    IplString string;
    char text[IPL_STRING_PADDING];
} IplAsciiString;

extern IplAsciiString ipl_ascii_strings[IPL_ASCII_COUNT];

// The order of the words at two addresses, or 0 if they are the same. UTF-8 sorts by byte in the
// same order as by code point.
static inline int64_t ipl_text_word_order(const char *left, const char *right) {
    uint64_t words[2];
    memcpy(&words[0], left, sizeof *words);
    memcpy(&words[1], right, sizeof *words);
    return words[0] == words[1] ? 0 : 2 * (int64_t)(be64toh(words[0]) > be64toh(words[1])) - 1;
}

// ipl_string_compare, inline.
static inline int64_t ipl_string_order(const IplString *left, const IplString *right) {
    int64_t order = ipl_text_word_order(ipl_string_first_word(left), ipl_string_first_word(right));
    if (order != 0)
        return order;
    size_t shared = left->size < right->size ? left->size : right->size;
    size_t i = sizeof(uint64_t);
    for (; i <= shared && i < IPL_SHORT_STRING_SIZE; i += sizeof(uint64_t)) {
        order = ipl_text_word_order(left->bytes + i, right->bytes + i);
        if (order != 0)
            return order;
    }
    order = i < shared ? memcmp(left->bytes + i, right->bytes + i, shared - i) : 0;
    return order != 0 ? order : (int64_t)left->size - (int64_t)right->size;
}

// `bytes` must be well-formed UTF-8.
const IplString *ipl_string_new(const char *bytes, size_t size);
const IplString *ipl_string_of_ascii(const char *bytes, size_t size);

// Makes a string whose text the caller must then write.
IplFlatString *ipl_string_blank(size_t size, size_t length);

// Returns the bytes of `whole` from `start` to `end`, which hold `length` characters.
const IplString *ipl_string_part(const IplString *whole, const char *start, const char *end,
                                 size_t length);
// The same, for a part that takes the place of `whole` in its owner. `ownership` may be NULL.
const IplString *ipl_string_cut(const IplString *whole, const char *start, const char *end,
                                size_t length, IplOwnership *ownership);

// For a message that may quote a path or raw input. Each byte that is not UTF-8 becomes U+FFFD.
const IplString *ipl_string_repaired(const char *bytes, size_t size);

// Returns the string's bytes with a flat string's zeros after them, as for the C library. The
// result points into an object, so only a local variable keeps it alive.
static inline const char *ipl_string_text(const IplString *string) {
    return (ipl_string_is_flat(string) ? string : ipl_string_new(string->bytes, string->size))
        ->bytes;
}

// How many bytes of the text an error message should quote.
int ipl_excerpt_size(const char *bytes, size_t size);

int64_t ipl_string_length(const IplString *string);
bool ipl_string_equal(const IplString *left, const IplString *right);
int64_t ipl_string_compare(const IplString *left, const IplString *right);
// `ownership` may be NULL. Where `left` is not updated, its owner must give it up (IPL_SHARES): an
// owned flat string is in no buffer, so each `s + piece` that is only looked at would copy it.
const IplString *ipl_string_concat(const IplString *left, const IplString *right,
                                   IplOwnership *ownership);
// The same, but the token is that of `right`.
const IplString *ipl_string_prepend(const IplString *left, const IplString *right,
                                    IplOwnership *ownership);
// It changes no text, and leaves a token that is safe for `string` as well as for the result.
const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to,
                                  IplOwnership *ownership);
const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator);

#endif
