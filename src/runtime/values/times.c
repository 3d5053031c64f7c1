// Parses, checks and builds times, all by the patterns in one table, and converts them to and from
// seconds. The calendar is the Gregorian one, carried back to the year 0.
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
    YEAR_DIGITS = 4,
    MAX_YEAR_DIGITS = 12, // Of a duration.
    SECONDS_IN_DAY = 24 * 60 * 60,
    SECONDS_IN_YEAR = 12 * 30 * SECONDS_IN_DAY, // Of a duration.
    DAYS_IN_400_YEARS = 146097,
};

__extension__ typedef __int128 Wide;

typedef struct {
    const char *name;
    int64_t least;
    int64_t most;
} Range;

// In a duration, this many of each unit make one of the next larger, as in ISO 8601.
static const int64_t carries[NO_UNIT] = {10000, 12, 30, 24, 60, 60};

static inline Unit unit_of(char letter) {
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

// A month of 13 gives the length of the year.
static int64_t days_before_month(int64_t year, int64_t month) {
    static const short days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    assert(month >= 1 && month <= 13);
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month > 2 && is_leap);
}

static int64_t days_before_year(int64_t year) {
    return year * 365 + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
}

static int64_t days_in_month(const int64_t *units) {
    return days_before_month(units[YEAR], units[MONTH] + 1) -
           days_before_month(units[YEAR], units[MONTH]);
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

// Most days are in every month, and so need no calendar.
static inline bool is_in_range(IplTimeKind kind, Unit unit, const int64_t *units) {
    return (unit == DAY && units[DAY] >= 1 && units[DAY] <= 28) ||
           is_within(range_of(kind, unit, units), units[unit]);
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

// Reading.

// Reads the text against the pattern from its byte `from` on, in pairs of digits, of which a year
// has two. With a constant kind, the loop unrolls to code for just that pattern.
__attribute__((always_inline)) static inline bool read_units(IplTimeKind kind, size_t from,
                                                             const char *text, int64_t *units) {
    const char *pattern = ipl_time_formats[kind].pattern + from;
    bool is_second_digit = false;
#pragma GCC unroll 20
    for (size_t at = 0, size = strlen(pattern); at < size; at++) {
        Unit unit = unit_of(pattern[at]);
        if (unit == NO_UNIT ? text[at] != pattern[at] : !ipl_is_digit(text[at]))
            return false;
        if (is_second_digit && unit != NO_UNIT) {
            units[unit] = units[unit] * 100 + two_digits(text + at - 1);
            if (!is_in_range(kind, unit, units))
                return false;
        }
        is_second_digit = unit != NO_UNIT && !is_second_digit;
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

// Reads what follows the seconds, which may be nothing.
static bool read_fraction(const char *text, size_t size, int64_t *picoseconds) {
    *picoseconds = 0;
    if (size == 0)
        return true;
    if (text[0] != '.' || size == 1 || size > 1 + MAX_FRACTION_DIGITS)
        return false;
    for (size_t i = 1; i < size; i++) {
        if (!ipl_is_digit(text[i]))
            return false;
        *picoseconds = *picoseconds * 10 + text[i] - '0';
    }
    *picoseconds *= ipl_decimal_scale(1 + MAX_FRACTION_DIGITS - (int)size);
    return true;
}

static int64_t seconds_of_day(const int64_t *units) {
    return (units[HOUR] * carries[MINUTE] + units[MINUTE]) * carries[SECOND] + units[SECOND];
}

static bool measure_timestamp(const char *text, size_t size, IplSeconds *seconds) {
    size_t whole = strlen(ipl_time_formats[IPL_TIMESTAMP].pattern);
    int64_t units[NO_UNIT] = {0};
    if (size < whole || !read_units(IPL_TIMESTAMP, 0, text, units))
        return false;
    int64_t days = days_before_year(units[YEAR]) + days_before_month(units[YEAR], units[MONTH]) +
                   units[DAY] - 1;
    seconds->whole = IPL_FIRST_SECOND + days * SECONDS_IN_DAY + seconds_of_day(units);
    return read_fraction(text + whole, size - whole, &seconds->picoseconds);
}

// Beyond its pattern, a duration may have a `-` before it, more digits of years, and a fraction.
static bool measure_duration(const char *text, size_t size, IplSeconds *seconds) {
    const char *end = text + size;
    size_t from = sizeof "PYYYY" - 1;
    size_t rest = strlen(ipl_time_formats[IPL_DURATION].pattern) - from;
    bool is_negative = size > 0 && *text == '-';
    text += is_negative;
    if (text == end || *text != 'P')
        return false;
    int64_t units[NO_UNIT] = {0};
    const char *years = ++text;
    for (; text < end && text < years + MAX_YEAR_DIGITS && ipl_is_digit(*text); text++)
        units[YEAR] = units[YEAR] * 10 + *text - '0';
    if (text - years < YEAR_DIGITS || (size_t)(end - text) < rest ||
        !read_units(IPL_DURATION, from, text, units) ||
        !read_fraction(text + rest, (size_t)(end - text) - rest, &seconds->picoseconds))
        return false;
    int64_t days = units[MONTH] * carries[DAY] + units[DAY];
    Wide whole =
        (Wide)units[YEAR] * SECONDS_IN_YEAR + (Wide)days * SECONDS_IN_DAY + seconds_of_day(units);
    if (is_negative) {
        whole = -whole - (seconds->picoseconds > 0);
        seconds->picoseconds = (IPL_PICOSECONDS - seconds->picoseconds) % IPL_PICOSECONDS;
    }
    seconds->whole = (int64_t)whole;
    return whole >= INT64_MIN && whole <= INT64_MAX;
}

bool ipl_time_measure(IplTimeKind kind, const char *text, size_t size, IplSeconds *seconds) {
    assert(kind == IPL_TIMESTAMP || kind == IPL_DURATION);
    return (kind == IPL_TIMESTAMP ? measure_timestamp : measure_duration)(text, size, seconds);
}

// Writing.

// Writes the pattern from its byte `from` on, and returns the end. It uses up the units.
__attribute__((always_inline)) static inline char *write_units(IplTimeKind kind, size_t from,
                                                               int64_t *units, char *text) {
    const char *pattern = ipl_time_formats[kind].pattern + from;
    size_t size = strlen(pattern);
#pragma GCC unroll 20
    for (size_t i = size; i > 0; i--) {
        Unit unit = unit_of(pattern[i - 1]);
        text[i - 1] = pattern[i - 1];
        if (unit != NO_UNIT) {
            text[i - 1] = (char)('0' + (uint32_t)units[unit] % 10);
            units[unit] = (uint32_t)units[unit] / 10;
        }
    }
    return text + size;
}

// Writes all the digits, and returns the size of as few groups of three as the fraction needs.
static size_t write_fraction(int64_t picoseconds, char *text) {
    size_t size = 0;
    memset(text, '0', 1 + MAX_FRACTION_DIGITS);
    text[0] = '.';
    for (; picoseconds > 0; size += 3) {
        picoseconds *= 1000;
        int group = (int)(picoseconds / IPL_PICOSECONDS);
        picoseconds %= IPL_PICOSECONDS;
        text[size + 1] = (char)('0' + group / 100);
        text[size + 2] = (char)('0' + group / 10 % 10);
        text[size + 3] = (char)('0' + group % 10);
    }
    return size > 0 ? 1 + size : 0;
}

// Splits the seconds among the units after `largest`, and returns how many of that one are left.
static inline int64_t split_seconds(uint64_t seconds, Unit largest, int64_t *units) {
#pragma GCC unroll 5
    for (Unit unit = SECOND; unit > largest; unit--) {
        units[unit] = (int64_t)(seconds % (uint64_t)carries[unit]);
        seconds /= (uint64_t)carries[unit];
    }
    return (int64_t)seconds;
}

// The first guesses at the year and the month are never too low, and at most one too high.
static char *spell_timestamp(int64_t seconds, char *text) {
    assert(seconds >= IPL_FIRST_SECOND && seconds <= IPL_LAST_SECOND);
    int64_t units[NO_UNIT] = {0};
    int64_t days = split_seconds((uint64_t)(seconds - IPL_FIRST_SECOND), DAY, units);
    units[YEAR] = (days + 2) * 400 / DAYS_IN_400_YEARS;
    units[YEAR] -= days_before_year(units[YEAR]) > days;
    days -= days_before_year(units[YEAR]);
    units[MONTH] = days / 32 + 2;
    units[MONTH] -= days_before_month(units[YEAR], units[MONTH]) > days;
    units[DAY] = days - days_before_month(units[YEAR], units[MONTH]) + 1;
    return write_units(IPL_TIMESTAMP, 0, units, text);
}

// A negative duration is written as its size, so this changes the fraction too.
static char *spell_duration(IplSeconds *seconds, char *text) {
    uint64_t whole = (uint64_t)seconds->whole;
    if (seconds->whole < 0) {
        *text++ = '-';
        whole = 0 - whole - (seconds->picoseconds > 0);
        seconds->picoseconds = (IPL_PICOSECONDS - seconds->picoseconds) % IPL_PICOSECONDS;
    }
    *text++ = 'P';
    int64_t units[NO_UNIT] = {0};
    int64_t years = split_seconds(whole, YEAR, units);
    units[YEAR] = years % carries[YEAR];
    if (years >= carries[YEAR])
        text += ipl_format_integer(years / carries[YEAR], text);
    return write_units(IPL_DURATION, 1, units, text);
}

size_t ipl_time_spell(IplTimeKind kind, IplSeconds seconds, char text[IPL_MAX_TIME_SIZE]) {
    assert(kind == IPL_TIMESTAMP || kind == IPL_DURATION);
    char *point = kind == IPL_TIMESTAMP ? spell_timestamp(seconds.whole, text)
                                        : spell_duration(&seconds, text);
    return (size_t)(point - text) + write_fraction(seconds.picoseconds, point);
}

// Values.

const IplString *ipl_time_of(IplTimeKind kind, IplSeconds seconds) {
    char text[IPL_MAX_TIME_SIZE];
    return ipl_string_of_ascii(text, ipl_time_spell(kind, seconds, text));
}

// Whether what follows the seconds is as write_fraction would spell it.
static inline bool is_spelt_fraction(const char *text, size_t size) {
    if (size % 3 != 1 || size == 1 || size > 1 + MAX_FRACTION_DIGITS || *text != '.')
        return size == 0;
    for (const char *group = text + 1; group < text + size; group += 3)
        if (!ipl_is_digit(group[0]) || !ipl_is_digit(group[1]) || !ipl_is_digit(group[2]))
            return false;
    return memcmp(text + size - 3, "000", 3) != 0;
}

// Only the fraction is spelt afresh, so that a leap second stays one.
static const IplString *with_fraction(const char *text, size_t point, size_t size) {
    if (is_spelt_fraction(text + point, size - point))
        return ipl_string_of_ascii(text, size);
    int64_t picoseconds = 0;
    if (!read_fraction(text + point, size - point, &picoseconds))
        return NULL;
    char spelt[IPL_MAX_TIME_SIZE];
    memcpy(spelt, text, point);
    return ipl_string_of_ascii(spelt, point + write_fraction(picoseconds, spelt + point));
}

static const IplString *parse_timestamp(const char *text, size_t size) {
    size_t whole = strlen(ipl_time_formats[IPL_TIMESTAMP].pattern);
    int64_t units[NO_UNIT] = {0};
    bool is_time = size >= whole && read_units(IPL_TIMESTAMP, 0, text, units);
    return is_time ? with_fraction(text, whole, size) : NULL;
}

const IplString *ipl_time_parse(IplTimeKind kind, const char *text, size_t size) {
    if (kind == IPL_TIMESTAMP)
        return parse_timestamp(text, size);
    IplSeconds seconds;
    if (kind == IPL_DURATION)
        return measure_duration(text, size, &seconds) ? ipl_time_of(kind, seconds) : NULL;
    size_t whole = strlen(ipl_time_formats[kind].pattern);
    int64_t units[NO_UNIT] = {0};
    if (size < whole || !read_units(kind, 0, text, units))
        return NULL;
    if (size == whole ||
        (kind == IPL_MONTH_YEAR && narrows_month(text + whole, size - whole, units)))
        return ipl_string_of_ascii(text, size);
    return kind == IPL_TIME_ONLY ? with_fraction(text, whole, size) : NULL;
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

static void require_units(IplTimeKind kind, const int64_t *units) {
    for (const char *letter = ipl_time_formats[kind].pattern; *letter; letter++) {
        Unit unit = unit_of(*letter);
        if (unit != NO_UNIT)
            require_within(kind, range_of(kind, unit, units), units[unit]);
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
    require_units(own, values);
    char text[IPL_MAX_TIME_SIZE] = {0};
    write_units(own, 0, values, text);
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
    size_t start = kind == IPL_TIME_ONLY ? strlen("YYYYMMDD-") : 0;
    return ipl_string_of_ascii(timestamp->bytes + start,
                               kind == IPL_TIME_ONLY ? timestamp->size - start
                                                     : strlen(ipl_time_formats[kind].pattern));
}
