// Parses and formats integers and decimals with integer arithmetic alone, so that nothing is
// rounded or depends on the locale.
#include "support/number.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

// Past this an exponent can only overflow or underflow, and adding to it stays safe.
static const int64_t EXPONENT_LIMIT = INT32_MAX;

// Numbers are written three digits at a time.
enum {
    GROUP_DIGITS = 3,
    GROUP_SCALE = 1000,
};

// The digits of a number, with any point among them, and its sign.
typedef struct {
    const char *start;
    const char *end;
    bool negative;
} Digits;

static const char *skip_digits(const char *text, const char *end) {
    while (text < end && ipl_is_digit(*text))
        text++;
    return text;
}

static Digits scan_whole_part(const char *text, const char *end) {
    bool has_sign = text < end && (*text == '-' || *text == '+');
    const char *start = has_sign ? text + 1 : text;
    return (Digits){start, skip_digits(start, end), has_sign && *text == '-'};
}

// The total is kept negative, because the least integer has no positive twin.
static bool append_digit(int64_t *total, int base, int digit) {
    return !__builtin_mul_overflow(*total, base, total) &&
           !__builtin_sub_overflow(*total, digit, total);
}

// Makes an integer of the first `kept` digits, padded with zeros. Any others should be zeros.
static IplNumberResult accumulate(Digits digits, int64_t kept, int64_t *value) {
    int64_t total = 0;
    bool is_exact = true;
    for (const char *at = digits.start; at < digits.end; at++) {
        if (*at == '.')
            continue;
        if (kept > 0 && !append_digit(&total, 10, *at - '0'))
            return IPL_NUMBER_TOO_LARGE;
        is_exact &= kept > 0 || *at == '0';
        kept--;
    }
    for (; kept > 0 && total != 0; kept--)
        if (!append_digit(&total, 10, 0))
            return IPL_NUMBER_TOO_LARGE;
    if (!digits.negative && total == INT64_MIN)
        return IPL_NUMBER_TOO_LARGE;
    *value = digits.negative ? total : -total;
    return is_exact ? IPL_NUMBER_OK : IPL_NUMBER_TOO_PRECISE;
}

IplNumberResult ipl_parse_integer(const char *text, const char *end, int64_t *value) {
    Digits digits = scan_whole_part(text, end);
    if (digits.start == digits.end || digits.end != end)
        return IPL_NUMBER_MALFORMED;
    return accumulate(digits, digits.end - digits.start, value);
}

// Returns the digits after `0x`, or NULL if the number is not written so.
static const char *hexadecimal_digits(Digits whole, const char *end) {
    const char *at = whole.start;
    return end - at > 2 && at[0] == '0' && (at[1] == 'x' || at[1] == 'X') ? at + 2 : NULL;
}

IplNumberResult ipl_parse_integer_literal(const char *text, const char *end, int64_t *value) {
    Digits whole = scan_whole_part(text, end);
    const char *at = hexadecimal_digits(whole, end);
    if (!at)
        return ipl_parse_integer(text, end, value);
    int64_t total = 0;
    bool fits = true;
    for (; at < end; at++) {
        if (!isxdigit((unsigned char)*at))
            return IPL_NUMBER_MALFORMED;
        int digit = ipl_is_digit(*at) ? *at - '0' : tolower((unsigned char)*at) - 'a' + 10;
        fits &= append_digit(&total, 16, digit);
    }
    if (!fits || (!whole.negative && total == INT64_MIN))
        return IPL_NUMBER_TOO_LARGE;
    *value = whole.negative ? total : -total;
    return IPL_NUMBER_OK;
}

void ipl_write_ungrouped(IplWriter *out, const char *text, const char *end) {
    int (*is_digit)(int) = hexadecimal_digits(scan_whole_part(text, end), end) ? isxdigit : isdigit;
    for (const char *at = text; at < end; at++)
        if (*at != '_' || at == text || at + 1 == end || !is_digit((unsigned char)at[-1]) ||
            !is_digit((unsigned char)at[1]))
            ipl_write_byte(out, *at);
}

static IplNumberResult parse_exponent(const char *text, const char *end, int64_t *exponent) {
    if (text == end)
        return IPL_NUMBER_OK;
    if (*text != 'e' && *text != 'E')
        return IPL_NUMBER_MALFORMED;
    IplNumberResult result = ipl_parse_integer(text + 1, end, exponent);
    if (result == IPL_NUMBER_OK && (*exponent > EXPONENT_LIMIT || *exponent < -EXPONENT_LIMIT))
        return IPL_NUMBER_TOO_LARGE;
    return result;
}

IplNumberResult ipl_parse_decimal(const char *text, const char *end, int places, int64_t *value) {
    Digits digits = scan_whole_part(text, end);
    int64_t whole_digits = digits.end - digits.start;
    if (whole_digits == 0)
        return IPL_NUMBER_MALFORMED;
    if (end - digits.end >= 2 && digits.end[0] == '.' && ipl_is_digit(digits.end[1]))
        digits.end = skip_digits(digits.end + 1, end);
    int64_t exponent = 0;
    IplNumberResult result = parse_exponent(digits.end, end, &exponent);
    if (result != IPL_NUMBER_OK)
        return result;
    return accumulate(digits, whole_digits + exponent + places, value);
}

static uint64_t magnitude_of(int64_t value) {
    return value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
}

// The digits of each number below 1000, with zeros in front. A fourth byte says how many those are.
// clang-format off
#define GROUP(a, b, c) {'0' + (a), '0' + (b), '0' + (c), ((a) == 0) + ((a) + (b) == 0)}
#define GROUPS_10(a, b) GROUP(a, b, 0), GROUP(a, b, 1), GROUP(a, b, 2), GROUP(a, b, 3), GROUP(a, b, 4), \
                        GROUP(a, b, 5), GROUP(a, b, 6), GROUP(a, b, 7), GROUP(a, b, 8), GROUP(a, b, 9)
#define GROUPS_100(a) GROUPS_10(a, 0), GROUPS_10(a, 1), GROUPS_10(a, 2), GROUPS_10(a, 3), GROUPS_10(a, 4), \
                      GROUPS_10(a, 5), GROUPS_10(a, 6), GROUPS_10(a, 7), GROUPS_10(a, 8), GROUPS_10(a, 9)
static const char groups[GROUP_SCALE + 1][GROUP_DIGITS + 1] = {
    GROUPS_100(0), GROUPS_100(1), GROUPS_100(2), GROUPS_100(3), GROUPS_100(4),
    GROUPS_100(5), GROUPS_100(6), GROUPS_100(7), GROUPS_100(8), GROUPS_100(9),
};
// clang-format on

// These copy a whole row of the table, so they write a few bytes beyond the end that they return.

static inline char *put_group(char *at, uint64_t group) {
    memcpy(at, groups[group], sizeof *groups);
    return at + GROUP_DIGITS;
}

static inline char *put_first_group(char *at, uint64_t group) {
    size_t zeros = (size_t)groups[group][GROUP_DIGITS];
    memcpy(at, (const char *)groups + group * sizeof *groups + zeros, sizeof *groups);
    return at + GROUP_DIGITS - zeros;
}

static char *put_many_digits(char *at, uint64_t value);

static inline char *put_digits(char *at, uint64_t value) {
    if (value < GROUP_SCALE)
        return put_first_group(at, value);
    if (value >= (uint64_t)GROUP_SCALE * GROUP_SCALE)
        return put_many_digits(at, value);
    return put_group(put_first_group(at, (uint32_t)value / GROUP_SCALE),
                     (uint32_t)value % GROUP_SCALE);
}

__attribute__((noinline)) static char *put_many_digits(char *at, uint64_t value) {
    return put_group(put_digits(at, value / GROUP_SCALE), value % GROUP_SCALE);
}

// Puts the point, and the digits but for the zeros at their end. The fraction must not be zero.
static inline char *put_fraction(char *at, uint64_t fraction, int places) {
    _Static_assert(IPL_MAX_DECIMAL_PLACES == 3 * GROUP_DIGITS, "a fraction has three groups");
    const uint32_t million = GROUP_SCALE * GROUP_SCALE;
    uint32_t rest =
        (uint32_t)(fraction * (uint64_t)ipl_decimal_scale(IPL_MAX_DECIMAL_PLACES - places));
    for (*at++ = '.'; rest > 0; rest = rest % million * GROUP_SCALE)
        at = put_group(at, rest / million);
    return at - (at[-1] == '0') - (at[-1] == '0' && at[-2] == '0');
}

size_t ipl_format_integer(int64_t value, char out[IPL_NUMBER_MAX_SIZE]) {
    out[0] = '-';
    return (size_t)(put_digits(out + (value < 0), magnitude_of(value)) - out);
}

size_t ipl_format_fixed(int64_t value, int places, bool needs_point,
                        char out[IPL_NUMBER_MAX_SIZE]) {
    assert(places >= 0 && places <= IPL_MAX_DECIMAL_PLACES);
    uint64_t scale = (uint64_t)ipl_decimal_scale(places);
    // A division by a constant is only a multiplication, so the usual places have one of their own.
    uint64_t whole = places == 6 ? magnitude_of(value) / 1000000 : magnitude_of(value) / scale;
    uint64_t fraction = magnitude_of(value) - whole * scale;
    out[0] = '-';
    char *at = put_digits(out + (value < 0), whole);
    if (fraction > 0)
        return (size_t)(put_fraction(at, fraction, places) - out);
    memcpy(at, ".0", sizeof ".0");
    return (size_t)(at - out) + (needs_point ? strlen(".0") : 0);
}
