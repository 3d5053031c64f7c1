// Parses, checks and builds times, all by the patterns in one table.
#include "runtime/values/times.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "runtime/error.h"
#include "runtime/values/strings.h"
#include "support/number.h"

#define FORMAT(name, pattern, zero) {name, pattern, zero, "a " name " such as " zero}

const IplTimeFormat ipl_time_formats[IPL_TIME_KINDS] = {
    [IPL_TIMESTAMP] = FORMAT("UTCTimestamp", "YYYYMMDD-hh:mm:ss", "19700101-00:00:00"),
    [IPL_TIME_ONLY] = FORMAT("UTCTimeOnly", "hh:mm:ss", "00:00:00"),
    [IPL_DATE_ONLY] = FORMAT("UTCDateOnly", "YYYYMMDD", "19700101"),
    [IPL_LOCAL_DATE] = FORMAT("LocalMktDate", "YYYYMMDD", "19700101"),
    [IPL_MONTH_YEAR] = FORMAT("MonthYear", "YYYYMM", "197001"),
    [IPL_DURATION] = FORMAT("Duration", "PYYYY-MM-DDThh:mm:ss", "P0000-00-00T00:00:00"),
};

typedef enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    NO_UNIT
} Unit;

enum {
    MAX_FRACTION_DIGITS = 12,
    MAX_TIME_SIZE = 48
};

typedef struct {
    const char *name;
    int64_t least;
    int64_t most;
} Range;

// In a duration, this many of each unit make one of the next larger, as in ISO 8601.
static const int64_t carries[NO_UNIT] = {10000, 12, 30, 24, 60, 60};

static Unit unit_of(char letter) {
    switch (letter) {
    case 'Y':
        return YEAR;
    case 'M':
        return MONTH;
    case 'D':
        return DAY;
    case 'h':
        return HOUR;
    case 'm':
        return MINUTE;
    default:
        return letter == 's' ? SECOND : NO_UNIT;
    }
}

static int64_t days_in_month(const int64_t *units) {
    int64_t year = units[YEAR];
    int64_t month = units[MONTH];
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (month == 2)
        return is_leap ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

// The larger units must be in range. A minute may have a leap second.
static inline Range range_of(IplTimeKind kind, Unit unit, const int64_t *units) {
    static const Range ranges[] = {{"year", 0, 9999}, {"month", 1, 12},  {"day", 1, 31},
                                   {"hour", 0, 23},   {"minute", 0, 59}, {"second", 0, 60}};
    if (kind == IPL_DURATION)
        return (Range){ranges[unit].name, 0, carries[unit] - 1};
    return unit == DAY ? (Range){"day", 1, days_in_month(units)} : ranges[unit];
}

static bool is_within(Range range, int64_t value) {
    return value >= range.least && value <= range.most;
}

static int64_t two_digits(const char *text) {
    return (int64_t)(text[0] - '0') * 10 + text[1] - '0';
}

IplTimeKind ipl_time_kind(const IplType *type) {
    assert(type->kind == IPL_KIND_STRING && type->name);
    IplTimeKind kind = 0;
    while (kind < IPL_TIME_KINDS && strcmp(type->name, ipl_time_formats[kind].name) != 0)
        kind++;
    assert(kind < IPL_TIME_KINDS);
    return kind;
}

// A pattern's digits are read in pairs, of which a year has two.
static bool read_units(IplTimeKind kind, const char *text, int64_t *units) {
    const char *pattern = ipl_time_formats[kind].pattern;
    for (size_t at = 0; pattern[at];) {
        if (pattern[at] != pattern[at + 1]) {
            if (text[at] != pattern[at])
                return false;
            at++;
            continue;
        }
        Unit unit = unit_of(pattern[at]);
        if (unit == NO_UNIT || !ipl_is_digit(text[at]) || !ipl_is_digit(text[at + 1]))
            return false;
        units[unit] = units[unit] * 100 + two_digits(text + at);
        if (!is_within(range_of(kind, unit, units), units[unit]))
            return false;
        at += 2;
    }
    return true;
}

// A month may be narrowed to a week or a day.
static bool narrows_month(const char *rest, size_t size, const int64_t *units) {
    if (size != 2 || !ipl_is_digit(rest[1]))
        return false;
    if (rest[0] == 'w')
        return rest[1] >= '1' && rest[1] <= '5';
    return ipl_is_digit(rest[0]) &&
           is_within(range_of(IPL_MONTH_YEAR, DAY, units), two_digits(rest));
}

// The fraction, which starts at `point`, keeps as few groups of three digits as it needs.
static const IplString *with_fraction(const char *text, size_t point, size_t size) {
    size_t digits = size - point - 1;
    if (text[point] != '.' || digits == 0 || digits > MAX_FRACTION_DIGITS)
        return NULL;
    char padded[MAX_TIME_SIZE];
    memset(padded, '0', sizeof padded);
    memcpy(padded, text, size);
    size_t kept = point;
    for (size_t i = 1; i <= digits; i++) {
        if (!ipl_is_digit(text[point + i]))
            return NULL;
        if (text[point + i] != '0')
            kept = point + 1 + (i + 2) / 3 * 3;
    }
    return ipl_string_new(padded, kept);
}

const IplString *ipl_time_parse(IplTimeKind kind, const char *text, size_t size) {
    size_t whole = strlen(ipl_time_formats[kind].pattern);
    int64_t units[NO_UNIT] = {0};
    if (size < whole || !read_units(kind, text, units))
        return NULL;
    if (size == whole ||
        (kind == IPL_MONTH_YEAR && narrows_month(text + whole, size - whole, units)))
        return ipl_string_new(text, size);
    bool may_have_fraction = kind == IPL_TIMESTAMP || kind == IPL_TIME_ONLY;
    return may_have_fraction ? with_fraction(text, whole, size) : NULL;
}

static void require_within(IplTimeKind kind, Range range, int64_t value) {
    if (!is_within(range, value))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "out of bounds: the %s of a %s is %" PRId64 " to %" PRId64 ", not %" PRId64,
                 range.name, ipl_time_formats[kind].name, range.least, range.most, value);
}

static void carry_over(int64_t *units) {
    for (Unit unit = SECOND; unit > YEAR; unit--) {
        if (units[unit] < 0 || units[unit - 1] < 0)
            continue;
        if (__builtin_add_overflow(units[unit - 1], units[unit] / carries[unit], &units[unit - 1]))
            ipl_fail_overflow();
        units[unit] %= carries[unit];
    }
}

static void write_units(IplTimeKind kind, int64_t *units, char *text) {
    const char *pattern = ipl_time_formats[kind].pattern;
    for (const char *letter = pattern; *letter; letter++) {
        Unit unit = unit_of(*letter);
        if (unit != NO_UNIT)
            require_within(kind, range_of(kind, unit, units), units[unit]);
    }
    for (size_t i = strlen(pattern); i-- > 0;) {
        Unit unit = unit_of(pattern[i]);
        text[i] = pattern[i];
        if (unit != NO_UNIT) {
            text[i] = (char)('0' + units[unit] % 10);
            units[unit] /= 10;
        }
    }
}

const IplString *ipl_time_new(int64_t kind, const IplCell *units, IplValue extra) {
    assert(kind >= 0 && kind < IPL_TIME_KINDS);
    IplTimeKind own = (IplTimeKind)kind;
    int64_t values[NO_UNIT] = {0};
    for (Unit unit = own == IPL_TIME_ONLY ? HOUR : YEAR; units && unit < NO_UNIT; unit++) {
        values[unit] = units->head.integer;
        units = units->tail;
    }
    if (own == IPL_DURATION)
        carry_over(values);
    char text[MAX_TIME_SIZE] = {0};
    write_units(own, values, text);
    if (extra.fields) {
        bool is_week = own == IPL_MONTH_YEAR;
        int64_t value = extra.fields[0].integer;
        require_within(own, is_week ? (Range){"week", 1, 5} : (Range){"millisecond", 0, 999},
                       value);
        size_t size = strlen(text);
        snprintf(text + size, sizeof text - size, is_week ? "w%d" : ".%03d", (int)value);
    }
    return ipl_time_parse(own, text, strlen(text));
}

const IplString *ipl_time_part(int64_t kind, const IplString *timestamp) {
    assert(kind >= 0 && kind < IPL_TIME_KINDS);
    const char *whole = ipl_time_formats[IPL_TIMESTAMP].pattern;
    const char *part = ipl_time_formats[kind].pattern;
    size_t start = (size_t)(strstr(whole, part) - whole);
    return ipl_string_new(timestamp->bytes + start,
                          kind == IPL_TIME_ONLY ? timestamp->size - start : strlen(part));
}
