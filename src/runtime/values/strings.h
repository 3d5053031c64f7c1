// Immutable strings. Lengths and positions count characters, not bytes.
#ifndef IPL_RUNTIME_VALUES_STRINGS_H
#define IPL_RUNTIME_VALUES_STRINGS_H

#include <endian.h>
#include <string.h>

#include "runtime/values/value.h"

enum {
    IPL_ASCII_COUNT = 128,
    IPL_SHORT_STRING_SIZE = 32, // Past this, the C library's routines are worth their calls.
};

// An IplString of one byte. These all exist from the start, so making one allocates nothing.
typedef struct {
    size_t size;
    size_t length;
    char bytes[2 * IPL_STRING_PADDING];
} IplAsciiString;

extern IplAsciiString ipl_ascii_strings[IPL_ASCII_COUNT];

// ipl_string_compare, inline. UTF-8 sorts by byte in the same order as by code point.
static inline int64_t ipl_string_order(const IplString *left, const IplString *right) {
    size_t shared = left->size < right->size ? left->size : right->size;
    size_t i = 0;
    for (; i <= shared && i < IPL_SHORT_STRING_SIZE; i += sizeof(uint64_t)) {
        uint64_t words[2];
        memcpy(&words[0], left->bytes + i, sizeof *words);
        memcpy(&words[1], right->bytes + i, sizeof *words);
        if (words[0] != words[1])
            return 2 * (int64_t)(be64toh(words[0]) > be64toh(words[1])) - 1;
    }
    int order = i < shared ? memcmp(left->bytes + i, right->bytes + i, shared - i) : 0;
    return order != 0 ? order : (int64_t)left->size - (int64_t)right->size;
}

// `bytes` must be well-formed UTF-8.
const IplString *ipl_string_new(const char *bytes, size_t size);

// For a message that may quote a path or raw input. Each byte that is not UTF-8 becomes U+FFFD.
const IplString *ipl_string_repaired(const char *bytes, size_t size);

// The string's bytes with a terminator after them, for the C library. A string that a program has
// made need not have one of its own. The result may point into an object, so only a local variable
// keeps it alive.
const char *ipl_string_text(const IplString *string);

// How many bytes of the text an error message should quote.
int ipl_excerpt_size(const char *bytes, size_t size);

int64_t ipl_string_length(const IplString *string);
bool ipl_string_equal(const IplString *left, const IplString *right);
int64_t ipl_string_compare(const IplString *left, const IplString *right);
// `ownership` may be NULL.
const IplString *ipl_string_concat(const IplString *left, const IplString *right,
                                   IplOwnership *ownership);
const IplString *ipl_string_slice(const IplString *string, int64_t from, int64_t to);
// Where `part` first occurs, or -1.
int64_t ipl_string_index(const IplString *string, const IplString *part);
bool ipl_string_contains(const IplString *string, const IplString *part);
bool ipl_string_starts(const IplString *string, const IplString *part);
bool ipl_string_ends(const IplString *string, const IplString *part);
// An empty `part` occurs before each character, and at the end.
const IplString *ipl_string_replace(const IplString *string, const IplString *part,
                                    const IplString *replacement);
const IplCell *ipl_string_chars(const IplString *string);
const IplCell *ipl_string_split(const IplString *string, const IplString *separator);
const IplString *ipl_string_join(const IplCell *pieces, const IplString *separator);
const IplString *ipl_string_of_int(int64_t value);
int64_t ipl_string_to_int(const IplString *string);

#endif
