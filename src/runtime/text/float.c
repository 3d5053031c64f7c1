#include "runtime/text/float.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

// A suffix alone makes no float here, or a word such as `3d` would be one.
static bool is_float(const char *at, const char *end) {
    skip(&at, end, "+-", 1);
    size_t digits = skip_digits(&at, end);
    size_t marks = skip(&at, end, ".", 1);
    digits += skip_digits(&at, end);
    if (skip(&at, end, "eE", 1)) {
        skip(&at, end, "+-", 1);
        marks = skip_digits(&at, end);
    }
    skip(&at, end, "fFdD", 1);
    return digits > 0 && marks > 0 && at == end;
}

IplNumberResult ipl_parse_float(const char *text, const char *end, float *value) {
    if (!is_float(text, end))
        return IPL_NUMBER_MALFORMED;
    *value = strtof(text, NULL);
    return isinf(*value) ? IPL_NUMBER_TOO_LARGE : IPL_NUMBER_OK;
}

// Below a power of two the floats lie closer than above it. So the nearest text of some length may
// miss, where the next one up hits.
static bool try_digits(float value, int decimals, char text[IPL_NUMBER_MAX_SIZE]) {
    snprintf(text, IPL_NUMBER_MAX_SIZE, "%.*e", decimals, (double)value);
    char *last = strchr(text, 'e') - 1;
    if (__builtin_fabsf(strtof(text, NULL)) < __builtin_fabsf(value) && *last < '9')
        ++*last;
    return strtof(text, NULL) == value;
}

size_t ipl_format_float(float value, char out[IPL_NUMBER_MAX_SIZE]) {
    const char *infinity = value < 0 ? "-Infinity" : "Infinity";
    if (!isfinite(value))
        return (size_t)snprintf(out, IPL_NUMBER_MAX_SIZE, "%s", isnan(value) ? "NaN" : infinity);
    int decimals = 0;
    while (!try_digits(value, decimals, out) && decimals < FLT_DECIMAL_DIG)
        decimals++;
    int exponent = (int)strtol(strchr(out, 'e') + 1, NULL, 10);
    if (exponent < LEAST_PLAIN_EXPONENT || exponent > MOST_PLAIN_EXPONENT)
        return strlen(out);
    int places = decimals > exponent ? decimals - exponent : 1;
    return (size_t)snprintf(out, IPL_NUMBER_MAX_SIZE, "%.*f", places, strtod(out, NULL));
}
