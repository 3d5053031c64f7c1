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

// What the search for the fewest digits needs to know of a binary format.
typedef struct {
    int mantissa_bits;
    int kept_digits;   // So many decimal digits survive a trip through a normal number.
    int enough_digits; // So many tell any two numbers apart.
    double least_normal;
    double (*parse)(const char *text, char **end);
    const char *nan;
    const char *infinity;
} Precision;

static double parse_single(const char *text, char **end) {
    return strtof(text, end);
}

static const Precision single_precision = {
    FLT_MANT_DIG, FLT_DIG, FLT_DECIMAL_DIG, FLT_MIN, parse_single, "NaN", "Infinity",
};
static const Precision double_precision = {
    DBL_MANT_DIG, DBL_DIG, DBL_DECIMAL_DIG, DBL_MIN, strtod, "nan", "inf",
};

// Rounds a positive number to so many significant digits. Only the digits and the exponent are
// taken from the C library's text, so the locale's decimal point makes no difference.
static Decimal round_to_digits(double value, int count) {
    char text[IPL_NUMBER_MAX_SIZE];
    snprintf(text, sizeof text, "%.*e", count - 1, value);
    const char *mark = strrchr(text, 'e');
    Decimal rounded = {0, (int)strtol(mark + 1, NULL, 10) - (count - 1)};
    for (const char *at = text; at < mark; at++)
        if (ipl_is_digit(*at))
            rounded.digits = rounded.digits * 10 + (*at - '0');
    return rounded;
}

static bool reads_back(const Precision *precision, Decimal decimal, double value) {
    char text[2 * IPL_NUMBER_MAX_SIZE];
    size_t size = ipl_format_integer(decimal.digits, text);
    text[size++] = 'e';
    text[size + ipl_format_integer(decimal.exponent, text + size)] = '\0';
    return precision->parse(text, NULL) == value;
}

static bool is_power_of_two(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits % (UINT64_C(1) << (DBL_MANT_DIG - 1)) == 0;
}

// Any text for a normal number that is shorter than its kept digits is those digits without their
// trailing zeros. The gap above a power of two is wider than the gap below, so there the next
// decimal up can read back when the nearest does not.
static Decimal shortest_digits(const Precision *precision, double value) {
    for (int count = value >= precision->least_normal ? precision->kept_digits : 1;
         count < precision->enough_digits; count++) {
        Decimal nearest = round_to_digits(value, count);
        Decimal above = {nearest.digits + 1, nearest.exponent};
        if (reads_back(precision, nearest, value))
            return nearest;
        if (is_power_of_two(value) && reads_back(precision, above, value))
            return above;
    }
    return round_to_digits(value, precision->enough_digits);
}

static Decimal shortest(const Precision *precision, double value) {
    assert(value > 0 && isfinite(value));
    // Up to here every integer is exact, so a whole number needs all its digits, and no search.
    bool is_small_whole = value <= (double)(INT64_C(1) << precision->mantissa_bits) &&
                          value == (double)(int64_t)value;
    Decimal found =
        is_small_whole ? (Decimal){(int64_t)value, 0} : shortest_digits(precision, value);
    for (; found.digits % 10 == 0; found.exponent++)
        found.digits /= 10;
    return found;
}

static size_t lay_out(Decimal decimal, char *out) {
    char digits[IPL_NUMBER_MAX_SIZE];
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

static size_t format_shortest(const Precision *precision, double value, char *out) {
    bool is_negative = signbit(value) && !isnan(value);
    double magnitude = __builtin_fabs(value);
    *out = '-';
    char *rest = out + is_negative;
    if (!isfinite(value))
        return (size_t)(stpcpy(rest, isnan(value) ? precision->nan : precision->infinity) - out);
    return is_negative +
           lay_out(magnitude > 0 ? shortest(precision, magnitude) : (Decimal){0}, rest);
}

size_t ipl_format_float(float value, char out[IPL_NUMBER_MAX_SIZE]) {
    return format_shortest(&single_precision, value, out);
}

size_t ipl_format_double(double value, char out[IPL_NUMBER_MAX_SIZE]) {
    return format_shortest(&double_precision, value, out);
}
