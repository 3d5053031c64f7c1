// Integers and fixed-point decimals as text. A decimal with N places is held as an integer that
// counts units of 10^-N, so an integer is a decimal with no places and neither is ever rounded.
#ifndef IPL_SUPPORT_NUMBER_H
#define IPL_SUPPORT_NUMBER_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/writer.h"

typedef enum {
    IPL_NUMBER_OK,
    IPL_NUMBER_MALFORMED,
    IPL_NUMBER_TOO_LARGE,
    IPL_NUMBER_TOO_PRECISE,
} IplNumberResult;

enum {
    IPL_NUMBER_MAX_SIZE = 32,
    IPL_DECIMAL_PLACES = 6, // What a decimal has, unless its type says otherwise.
    IPL_MAX_DECIMAL_PLACES = 9,
};

static inline bool ipl_is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

// Parses an optional sign and digits, which must fill the text.
IplNumberResult ipl_parse_integer(const char *text, const char *end, int64_t *value);

// The same, but the digits may be hexadecimal ones after `0x`, as in a literal.
IplNumberResult ipl_parse_integer_literal(const char *text, const char *end, int64_t *value);

// Writes a literal without each `_` that parts two digits, so that it can be parsed.
void ipl_write_ungrouped(IplWriter *out, const char *text, const char *end);

// Like ipl_parse_integer, but a fraction and an exponent may follow. A number that is too precise
// is still given, without its extra places.
IplNumberResult ipl_parse_decimal(const char *text, const char *end, int places, int64_t *value);

// These return the size of what they wrote, which has no terminator.
size_t ipl_format_integer(int64_t value, char out[IPL_NUMBER_MAX_SIZE]);
size_t ipl_format_fixed(int64_t value, int places, bool needs_point, char out[IPL_NUMBER_MAX_SIZE]);

// Zero is the commonest decimal by far, and needs no call.
static inline size_t ipl_format_decimal(int64_t value, int places, char out[IPL_NUMBER_MAX_SIZE]) {
    memcpy(out, "0.0", sizeof "0.0");
    return value == 0 ? strlen("0.0") : ipl_format_fixed(value, places, true, out);
}

// The same, but a whole number goes without its point.
static inline size_t ipl_format_shortest(int64_t value, int places, char out[IPL_NUMBER_MAX_SIZE]) {
    out[0] = '0';
    return value == 0 ? 1 : ipl_format_fixed(value, places, false, out);
}

static inline void ipl_write_integer(IplWriter *out, int64_t value) {
    char *room = ipl_writer_room(out, IPL_NUMBER_MAX_SIZE);
    out->size += ipl_format_integer(value, room);
}

static inline void ipl_write_decimal(IplWriter *out, int64_t value, int places) {
    char *room = ipl_writer_room(out, IPL_NUMBER_MAX_SIZE);
    out->size += ipl_format_decimal(value, places, room);
}

// Returns 10^places: the integer that stands for 1.0.
static inline int64_t ipl_decimal_scale(int places) {
    static const int64_t powers[] = {1,
                                     10,
                                     100,
                                     1000,
                                     10000,
                                     100000,
                                     1000000,
                                     10000000,
                                     100000000,
                                     1000000000,
                                     10000000000,
                                     100000000000,
                                     1000000000000,
                                     10000000000000,
                                     100000000000000,
                                     1000000000000000,
                                     10000000000000000,
                                     100000000000000000,
                                     1000000000000000000};
    assert(places >= 0 && (size_t)places < sizeof powers / sizeof *powers);
    return powers[places];
}

// The ending of a noun that follows this count.
static inline const char *ipl_plural(size_t count) {
    return count == 1 ? "" : "s";
}

#endif
