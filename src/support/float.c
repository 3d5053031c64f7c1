#include "support/float.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Nine digits tell any two floats apart. Worked out in doubles, they are off by far less than this.
static const int64_t NINE_DIGITS = 100000000;
static const double MARGIN = 1e-3;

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

// Returns whether there is a number to step over. A mark is a point or an exponent.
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

// A positive float and the ends of the range that rounds to it, in units of 10^exponent.
typedef struct {
    float value;
    int exponent;
    double low;
    double middle;
    double high;
} Range;

static double scale(double number, int exponent) {
    double power = 1;
    for (int i = abs(exponent); i > 0; i--)
        power *= 10;
    return exponent < 0 ? number * power : number / power;
}

static double neighbour(float value, int32_t step) {
    int32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits += step;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static Range range_of(float value) {
    int exponent = 0;
    double size = value;
    for (; size < (double)NINE_DIGITS; exponent--)
        size *= 10;
    for (; size >= 10 * (double)NINE_DIGITS; exponent++)
        size /= 10;
    double below = value - neighbour(value, -1);
    double above = isinf(neighbour(value, 1)) ? below : neighbour(value, 1) - value;
    return (Range){value, exponent, scale(value - below / 2, exponent), scale(value, exponent),
                   scale(value + above / 2, exponent)};
}

// Near an end of the range, only reading it will tell.
static bool reads_back(const Range *range, int64_t digits) {
    double inside =
        (double)digits > range->middle ? range->high - (double)digits : (double)digits - range->low;
    if (inside > MARGIN || inside < -MARGIN)
        return inside > 0;
    char text[IPL_NUMBER_MAX_SIZE];
    snprintf(text, sizeof text, "%" PRId64 "e%d", digits, range->exponent);
    return strtof(text, NULL) == range->value;
}

// Below a power of two the floats lie closer than above it, so the nearest number with some count
// of digits may miss where the one above it hits.
static Decimal shortest(float value) {
    Range range = range_of(value);
    Decimal found = {0, range.exponent};
    for (int64_t unit = NINE_DIGITS; found.digits == 0; unit /= 10) {
        int64_t below = (int64_t)range.middle / unit * unit;
        double excess = 2 * (range.middle - (double)below) - (double)unit;
        bool is_nearer = excess < 0 || (excess == 0 && below / unit % 2 == 0);
        if (is_nearer && reads_back(&range, below))
            found.digits = below;
        else if (unit == 1 || reads_back(&range, below + unit))
            found.digits = below + unit;
    }
    for (; found.digits % 10 == 0; found.exponent++)
        found.digits /= 10;
    return found;
}

static size_t format_size(float size, char *out) {
    char digits[IPL_NUMBER_MAX_SIZE];
    Decimal decimal = size > 0 ? shortest(size) : (Decimal){0};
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
    return is_negative + format_size(is_negative ? -value : value, out + is_negative);
}
