// Parses and formats integers and decimals with integer arithmetic alone, so that nothing is
// rounded or depends on the locale.
#include "support/number.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

// Past this an exponent can only overflow or underflow, and adding to it stays safe.
static const int64_t EXPONENT_LIMIT = INT32_MAX;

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

// Writes digits, with zeros in front to make at least `min_digits`.
static size_t format_digits(uint64_t value, size_t min_digits, char *out) {
    size_t count = 1;
    for (uint64_t least = 1, tens = value / 10; least <= tens; least *= 10)
        count++;
    count = count < min_digits ? min_digits : count;
    for (size_t i = count; i > 0; i--, value /= 10)
        out[i - 1] = (char)('0' + value % 10);
    return count;
}

size_t ipl_format_integer(int64_t value, char out[IPL_NUMBER_MAX_SIZE]) {
    size_t sign = value < 0;
    out[0] = '-';
    return sign + format_digits(magnitude_of(value), 1, out + sign);
}

size_t ipl_format_decimal(int64_t value, int places, char out[IPL_NUMBER_MAX_SIZE]) {
    assert(places >= 0 && places <= IPL_MAX_DECIMAL_PLACES);
    uint64_t scale = (uint64_t)ipl_decimal_scale(places);
    uint64_t fraction = magnitude_of(value) % scale;
    size_t size = value < 0;
    out[0] = '-';
    size += format_digits(magnitude_of(value) / scale, 1, out + size);
    out[size++] = '.';
    size_t digits = fraction == 0 ? 1 : (size_t)places;
    for (; fraction > 0 && fraction % 10 == 0; fraction /= 10)
        digits--;
    return size + format_digits(fraction, digits, out + size);
}
