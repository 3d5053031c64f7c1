// The C library converts between floats and decimal digits. This file checks the syntax, searches
// for the fewest digits, and lays them out.
#include "support/float.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// From here on, a whole real is written with an exponent.
static const double PLAIN_WHOLE_LIMIT = 1e18;

// Between these powers of ten, a float is written without an exponent.
enum {
    LEAST_PLAIN_EXPONENT = -4,
    MOST_PLAIN_EXPONENT = 15,
};

// Steps over up to `most` of these characters, and returns how many.
static size_t skip(const char **at, const char *end, const char *characters, size_t most) {
    size_t count = 0;
    for (; *at < end && count < most && **at != '\0' && strchr(characters, **at); count++)
        ++*at;
    return count;
}

static size_t skip_digits(const char **at, const char *end) {
    return skip(at, end, "0123456789", SIZE_MAX);
}

// Steps over a number, and returns whether there was one. `has_mark` says whether it has a point or
// an exponent.
static bool skip_number(const char **at, const char *end, bool *has_mark) {
    skip(at, end, "+-", 1);
    size_t digits = skip_digits(at, end);
    *has_mark = skip(at, end, ".", 1);
    digits += skip_digits(at, end);
    if (!skip(at, end, "eE", 1))
        return digits > 0;
    *has_mark = true;
    skip(at, end, "+-", 1);
    return skip_digits(at, end) > 0 && digits > 0;
}

// A suffix alone makes no float here, or a word such as `3d` would be one.
static bool is_float(const char *at, const char *end) {
    bool has_mark = false;
    bool is_number = skip_number(&at, end, &has_mark);
    skip(&at, end, "fFdD", 1);
    return is_number && has_mark && at == end;
}

IplNumberResult ipl_parse_float(const char *text, const char *end, float *value) {
    if (!is_float(text, end))
        return IPL_NUMBER_MALFORMED;
    *value = strtof(text, NULL);
    return isinf(*value) ? IPL_NUMBER_TOO_LARGE : IPL_NUMBER_OK;
}

IplNumberResult ipl_parse_real(const char *text, const char *end, double *value) {
    const char *at = text;
    if (!skip_number(&at, end, &(bool){false}) || at != end)
        return IPL_NUMBER_MALFORMED;
    *value = strtod(text, NULL);
    return isinf(*value) ? IPL_NUMBER_TOO_LARGE : IPL_NUMBER_OK;
}

size_t ipl_format_real(double value, char out[IPL_NUMBER_MAX_SIZE]) {
    size_t size = 0;
    if (__builtin_fabs(value) < PLAIN_WHOLE_LIMIT && value == (double)(int64_t)value) {
        size = ipl_format_integer((int64_t)value, out);
        out[size] = '\0';
        return size;
    }
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        size = (size_t)snprintf(out, IPL_NUMBER_MAX_SIZE, "%.*g", digits, value);
        if (strtod(out, NULL) == value)
            break;
    }
    return size;
}

typedef struct {
    int64_t digits;
    int exponent; // Of the last digit.
} Decimal;

// Rounds a positive float to so many significant digits. Only the digits and the exponent are
// taken from the C library's text, so the locale's decimal point makes no difference.
static Decimal round_to_digits(float value, int count) {
    char text[IPL_NUMBER_MAX_SIZE];
    snprintf(text, sizeof text, "%.*e", count - 1, value);
    const char *mark = strrchr(text, 'e');
    Decimal rounded = {0, (int)strtol(mark + 1, NULL, 10) - (count - 1)};
    for (const char *at = text; at < mark; at++)
        if (ipl_is_digit(*at))
            rounded.digits = rounded.digits * 10 + (*at - '0');
    return rounded;
}

static bool reads_back(Decimal decimal, float value) {
    char text[2 * IPL_NUMBER_MAX_SIZE];
    size_t size = ipl_format_integer(decimal.digits, text);
    text[size++] = 'e';
    text[size + ipl_format_integer(decimal.exponent, text + size)] = '\0';
    return strtof(text, NULL) == value;
}

static bool is_power_of_two(float value) {
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits % (UINT32_C(1) << (FLT_MANT_DIG - 1)) == 0;
}

// A normal float keeps FLT_DIG digits, so any shorter text for it is those digits without their
// trailing zeros. The gap above a power of two is wider than the gap below, so there the next
// decimal up can read back when the nearest does not.
static Decimal shortest_digits(float value) {
    for (int count = isnormal(value) ? FLT_DIG : 1; count < FLT_DECIMAL_DIG; count++) {
        Decimal nearest = round_to_digits(value, count);
        Decimal above = {nearest.digits + 1, nearest.exponent};
        if (reads_back(nearest, value))
            return nearest;
        if (is_power_of_two(value) && reads_back(above, value))
            return above;
    }
    return round_to_digits(value, FLT_DECIMAL_DIG);
}

static Decimal shortest(float value) {
    assert(value > 0 && isfinite(value));
    // Up to here every integer is a float, so a whole number needs all its digits, and no search.
    bool is_small_whole = value <= (float)(1 << FLT_MANT_DIG) && value == (float)(int32_t)value;
    Decimal found = is_small_whole ? (Decimal){(int32_t)value, 0} : shortest_digits(value);
    for (; found.digits % 10 == 0; found.exponent++)
        found.digits /= 10;
    return found;
}

static size_t format_magnitude(float magnitude, char *out) {
    char digits[IPL_NUMBER_MAX_SIZE];
    Decimal decimal = magnitude > 0 ? shortest(magnitude) : (Decimal){0};
    int count = (int)ipl_format_integer(decimal.digits, digits);
    int first = decimal.exponent + count - 1;
    if (first < LEAST_PLAIN_EXPONENT || first > MOST_PLAIN_EXPONENT)
        return (size_t)sprintf(out, "%c%s%.*se%+03d", digits[0], count > 1 ? "." : "", count - 1,
                               digits + 1, first);
    char *at = out;
    for (int place = first > 0 ? first : 0; place >= decimal.exponent || place >= -1; place--) {
        *at++ = (char)(place <= first && place >= decimal.exponent ? digits[first - place] : '0');
        if (place == 0)
            *at++ = '.';
    }
    *at = '\0';
    return (size_t)(at - out);
}

size_t ipl_format_float(float value, char out[IPL_NUMBER_MAX_SIZE]) {
    const char *infinity = value < 0 ? "-Infinity" : "Infinity";
    if (!isfinite(value))
        return (size_t)snprintf(out, IPL_NUMBER_MAX_SIZE, "%s", isnan(value) ? "NaN" : infinity);
    bool is_negative = signbit(value);
    *out = '-';
    return is_negative + format_magnitude(is_negative ? -value : value, out + is_negative);
}
