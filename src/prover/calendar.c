// The calendar of runtime/values/times.c, as formulas.
#include "prover/calendar.h"

#include <assert.h>

#include "support/number.h"

enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    UNIT_COUNT
};

enum {
    MINUTES_IN_DAY = 24 * 60,
    DAYS_BEFORE_1970 = 719528,
    DAYS_IN_400_YEARS = 146097,
    LAST_YEAR = 9999,
    MOST_DAYS = 31,
    MOST_WEEKS = 5,
    MONTH_PARTS = 1 + MOST_DAYS + MOST_WEEKS,
    DATE_SIZE = sizeof "YYYYMMDD" - 1,
    SECONDS_AT = sizeof "YYYYMMDD-hh:mm:" - 1,
};

#define SECOND_LENGTH ((Wide)IPL_PICOSECONDS)
#define MINUTE_LENGTH (60 * SECOND_LENGTH)
#define MINUTE_SLOTS (61 * SECOND_LENGTH)
#define DAY_SLOTS (MINUTES_IN_DAY * MINUTE_SLOTS)
#define LAST_DAY (IPL_LAST_SECOND / 60 / MINUTES_IN_DAY)

IplTimeKind calendar_kind(const IrType *type) {
    return ipl_time_kind(&(IplType){.kind = type->kind, .name = type->name});
}

// Days.

static Term *is_leap_year(Terms *t, Term *year) {
    Term *is_fourth = term_equals(t, term_modulo(t, year, 4), 0);
    Term *is_century = term_equals(t, term_modulo(t, year, 100), 0);
    return term_if(t, is_century, term_equals(t, term_modulo(t, year, 400), 0), is_fourth);
}

// Since the start of the year 0. A month of 13 is the start of the next year.
static Term *days_before(Terms *t, Term *year, Term *month) {
    static const short before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    Term *days = term_int(t, 0);
    for (int i = 1; i < (int)COUNT_OF(before); i++) {
        Term *is_this = term_equals(t, month, i + 1);
        days = term_if(t, is_this, term_int(t, before[i]), days);
    }
    Term *is_late = term_less(t, term_int(t, 2), month);
    days = term_add(t, days, term_count(t, term_and(t, is_late, is_leap_year(t, year))));
    days = term_add(t, days, term_times(t, year, 365));
    days = term_add(t, days, term_over(t, term_plus(t, year, 3), 4));
    days = term_subtract(t, days, term_over(t, term_plus(t, year, 99), 100));
    return term_add(t, days, term_over(t, term_plus(t, year, 399), 400));
}

static Term *days_in_month(Terms *t, Term *year, Term *month) {
    Term *days = term_int(t, MOST_DAYS);
    for (const char *short_month = "\4\6\11\13"; *short_month; short_month++) {
        Term *is_this = term_equals(t, month, *short_month);
        days = term_if(t, is_this, term_int(t, 30), days);
    }
    Term *february = term_plus(t, term_count(t, is_leap_year(t, year)), 28);
    return term_if(t, term_equals(t, month, 2), february, days);
}

static Term *month_number(Terms *t, Term *year, Term *month) {
    return term_times(t, term_plus(t, term_add(t, term_times(t, year, 12), month), -1),
                      MONTH_PARTS);
}

// The first guesses are never too low, and at most one too high.
static Term *month_of_day(Terms *t, Term *date) {
    Term *day = term_plus(t, date, DAYS_BEFORE_1970);
    Term *january = term_int(t, 1);
    Term *year = term_over(t, term_times(t, term_plus(t, day, 2), 400), DAYS_IN_400_YEARS);
    year = term_subtract(t, year, term_count(t, term_less(t, day, days_before(t, year, january))));
    Term *month =
        term_plus(t, term_over(t, term_subtract(t, day, days_before(t, year, january)), 32), 2);
    month = term_subtract(t, month, term_count(t, term_less(t, day, days_before(t, year, month))));
    return month_number(t, year, month);
}

// Slots.

Term *calendar_measure(Terms *t, Term *slot) {
    return term_subtract(t, slot, term_times(t, term_over(t, slot, MINUTE_SLOTS), SECOND_LENGTH));
}

Term *calendar_slot(Terms *t, Term *picoseconds) {
    return term_add(t, picoseconds,
                    term_times(t, term_over(t, picoseconds, MINUTE_LENGTH), SECOND_LENGTH));
}

Term *calendar_is_leap_second(Terms *t, Term *slot) {
    Term *within_minute = term_modulo(t, slot, MINUTE_SLOTS);
    return term_at_most(t, term_int(t, MINUTE_LENGTH), within_minute);
}

Term *calendar_part(Terms *t, IplTimeKind kind, Term *slot) {
    if (kind == IPL_TIME_ONLY)
        return term_modulo(t, slot, DAY_SLOTS);
    Term *date = term_over(t, slot, DAY_SLOTS);
    return kind == IPL_MONTH_YEAR ? month_of_day(t, date) : date;
}

Term *calendar_can_hold(Terms *t, IplTimeKind kind, Term *picoseconds) {
    Wide first = kind == IPL_DURATION ? INT64_MIN : IPL_FIRST_SECOND;
    Wide last = kind == IPL_DURATION ? INT64_MAX : IPL_LAST_SECOND;
    return term_is_within(t, picoseconds, first * SECOND_LENGTH, (last + 1) * SECOND_LENGTH - 1);
}

// Making a time from its parts.

static void require(Terms *t, Term **is_valid, Term *number, Wide least, Wide most) {
    *is_valid = term_and(t, *is_valid, term_is_within(t, number, least, most));
}

// Large parts carry over, and none may be negative.
static Term *make_duration(Terms *t, Term *const *units, Term **is_valid) {
    static const int carries[UNIT_COUNT] = {1, 12, 30, 24, 60, 60};
    Term *seconds = term_int(t, 0);
    Wide limit = LAST_YEAR + 1;
    for (int unit = YEAR; unit < UNIT_COUNT; unit++) {
        require(t, is_valid, units[unit], 0, INT64_MAX);
        seconds = term_add(t, term_times(t, seconds, carries[unit]), units[unit]);
        limit *= carries[unit];
    }
    require(t, is_valid, seconds, 0, limit - 1);
    return term_times(t, seconds, SECOND_LENGTH);
}

static Term *make_date(Terms *t, Term *const *units, Term **is_valid) {
    require(t, is_valid, units[DAY], 1, MOST_DAYS);
    Term *last = days_in_month(t, units[YEAR], units[MONTH]);
    *is_valid = term_and(t, *is_valid, term_at_most(t, units[DAY], last));
    Term *days = term_add(t, days_before(t, units[YEAR], units[MONTH]), units[DAY]);
    return term_plus(t, days, -1 - DAYS_BEFORE_1970);
}

static Term *make_time_of_day(Terms *t, TimeParts parts, Term **is_valid) {
    Term *milliseconds = term_if(t, parts.has_extra, parts.extra, term_int(t, 0));
    require(t, is_valid, parts.units[HOUR], 0, 23);
    require(t, is_valid, parts.units[MINUTE], 0, 59);
    require(t, is_valid, parts.units[SECOND], 0, 60);
    require(t, is_valid, milliseconds, 0, IPL_MILLISECONDS - 1);
    Term *minutes = term_add(t, term_times(t, parts.units[HOUR], 60), parts.units[MINUTE]);
    Term *slot = term_times(t, minutes, MINUTE_SLOTS);
    slot = term_add(t, slot, term_times(t, parts.units[SECOND], SECOND_LENGTH));
    return term_add(t, slot, term_times(t, milliseconds, SECOND_LENGTH / IPL_MILLISECONDS));
}

Term *calendar_make(Terms *t, IplTimeKind kind, TimeParts parts, Term **is_valid) {
    *is_valid = term_bool(t, true);
    if (kind == IPL_DURATION)
        return make_duration(t, parts.units, is_valid);
    if (kind == IPL_TIME_ONLY)
        return make_time_of_day(t, parts, is_valid);
    require(t, is_valid, parts.units[YEAR], 0, LAST_YEAR);
    require(t, is_valid, parts.units[MONTH], 1, 12);
    if (kind == IPL_MONTH_YEAR) {
        require(t, is_valid, term_if(t, parts.has_extra, parts.extra, term_int(t, 1)), 1,
                MOST_WEEKS);
        Term *week = term_plus(t, parts.extra, MOST_DAYS);
        Term *month = month_number(t, parts.units[YEAR], parts.units[MONTH]);
        return term_add(t, month, term_if(t, parts.has_extra, week, term_int(t, 0)));
    }
    Term *date = make_date(t, parts.units, is_valid);
    if (kind != IPL_TIMESTAMP)
        return date;
    Term *start = term_times(t, date, DAY_SLOTS);
    return term_add(t, start, make_time_of_day(t, parts, is_valid));
}

// Text.

static Wide digits_at(Bytes text, size_t start, size_t count) {
    int64_t number = 0;
    assert(start + count <= text.size);
    ipl_parse_integer(text.bytes + start, text.bytes + start + count, &number);
    return number;
}

static Term *read_month(Terms *t, Bytes text) {
    Wide part = 0;
    if (text.size == DATE_SIZE)
        part = text.bytes[6] == 'w' ? MOST_DAYS + digits_at(text, 7, 1) : digits_at(text, 6, 2);
    return term_int(t,
                    (digits_at(text, 0, 4) * 12 + digits_at(text, 4, 2) - 1) * MONTH_PARTS + part);
}

Term *calendar_read(Terms *t, IplTimeKind kind, Bytes text) {
    static const char *const forms[IPL_TIME_KINDS] = {[IPL_TIME_ONLY] = "19700101-",
                                                      [IPL_DATE_ONLY] = "-00:00:00",
                                                      [IPL_LOCAL_DATE] = "-00:00:00"};
    if (kind == IPL_MONTH_YEAR)
        return read_month(t, text);
    if (forms[kind]) {
        const char *own = arena_copy(t->arena, text.bytes, text.size);
        bool is_date = kind != IPL_TIME_ONLY;
        char *whole = arena_format(t->arena, "%s%s", is_date ? own : forms[kind],
                                   is_date ? forms[kind] : own);
        return calendar_part(t, kind, calendar_read(t, IPL_TIMESTAMP, text_bytes(whole)));
    }
    IplSeconds seconds = {0};
    ipl_time_measure(kind, text.bytes, text.size, &seconds);
    Term *length = term_int(t, seconds.whole * SECOND_LENGTH + seconds.picoseconds);
    if (kind == IPL_DURATION)
        return length;
    return term_plus(t, calendar_slot(t, length),
                     digits_at(text, SECONDS_AT, 2) == 60 ? -SECOND_LENGTH : 0);
}

static char *spell_length(Arena *arena, IplTimeKind kind, Wide picoseconds) {
    Wide whole = wide_divide(picoseconds, SECOND_LENGTH);
    IplSeconds seconds = {(int64_t)whole, (int64_t)(picoseconds - whole * SECOND_LENGTH)};
    if (kind == IPL_TIMESTAMP && (whole < IPL_FIRST_SECOND || whole > IPL_LAST_SECOND))
        seconds.whole = 0; // It has overflowed.
    char text[IPL_MAX_TIME_SIZE];
    return arena_copy(arena, text, ipl_time_spell(kind, seconds, text));
}

// A leap second is spelt as the one before it, and then corrected.
static char *spell_slot(Arena *arena, Wide slot) {
    Wide minutes = wide_divide(slot, MINUTE_SLOTS);
    bool is_leap = slot - minutes * MINUTE_SLOTS >= MINUTE_LENGTH;
    char *text = spell_length(arena, IPL_TIMESTAMP, slot - (minutes + is_leap) * SECOND_LENGTH);
    if (is_leap) {
        text[SECONDS_AT] = '6';
        text[SECONDS_AT + 1] = '0';
    }
    return text;
}

static const char *spell_month(Arena *arena, int number) {
    int part = number % MONTH_PARTS;
    int month = number / MONTH_PARTS;
    const char *whole = arena_format(arena, "%04d%02d", month / 12, month % 12 + 1);
    if (part > MOST_DAYS)
        return arena_format(arena, "%sw%d", whole, part - MOST_DAYS);
    return part > 0 ? arena_format(arena, "%s%02d", whole, part) : whole;
}

const char *calendar_spell(Arena *arena, IplTimeKind kind, Wide time) {
    switch (kind) {
    case IPL_DURATION:
        return spell_length(arena, kind, time);
    case IPL_TIMESTAMP:
        return spell_slot(arena, time);
    case IPL_TIME_ONLY:
        return spell_slot(arena, time) + DATE_SIZE + 1;
    case IPL_MONTH_YEAR:
        return spell_month(arena, (int)time);
    default:
        return arena_copy(arena, spell_slot(arena, time * DAY_SLOTS), DATE_SIZE);
    }
}

// Unknown times.

static Term *unknown_month(Terms *t, Unknown unknown) {
    unknown.unit = 1;
    unknown.style = STYLE_CHOICE;
    Term *number = term_new_unknown(t, unknown, 0, (LAST_YEAR + 1) * 12 * MONTH_PARTS - 1);
    Term *months = term_over(t, number, MONTH_PARTS);
    Term *month = term_plus(t, term_modulo(t, months, 12), 1);
    Term *last = days_in_month(t, term_over(t, months, 12), month);
    Term *part = term_modulo(t, number, MONTH_PARTS);
    Term *is_day = term_at_most(t, part, term_int(t, MOST_DAYS));
    number->unknown->axiom = term_implies(t, is_day, term_at_most(t, part, last));
    return number;
}

Term *calendar_unknown(Terms *t, IplTimeKind kind, Unknown unknown, unsigned serial) {
    Term *morning = calendar_read(t, IPL_TIMESTAMP, text_bytes("20260105-09:30:00"));
    Term *moment = term_plus(t, morning, serial * MINUTE_SLOTS);
    unknown.style = kind == IPL_TIMESTAMP || kind == IPL_TIME_ONLY ? STYLE_TIME : STYLE_NUMBER;
    unknown.unit = SECOND_LENGTH;
    if (kind == IPL_DURATION) {
        unknown.preferred = term_int(t, serial * SECOND_LENGTH);
        return term_new_unknown(t, unknown, INT64_MIN * SECOND_LENGTH,
                                ((Wide)INT64_MAX + 1) * SECOND_LENGTH - 1);
    }
    if (!unknown.preferred)
        unknown.preferred = kind == IPL_TIMESTAMP ? moment : calendar_part(t, kind, moment);
    if (kind == IPL_MONTH_YEAR)
        return unknown_month(t, unknown);
    if (kind == IPL_TIME_ONLY)
        return term_new_unknown(t, unknown, 0, DAY_SLOTS - 1);
    if (kind == IPL_TIMESTAMP)
        return term_new_unknown(t, unknown, -DAYS_BEFORE_1970 * DAY_SLOTS,
                                (LAST_DAY + 1) * DAY_SLOTS - 1);
    unknown.style = STYLE_COUNT;
    unknown.unit = 1;
    return term_new_unknown(t, unknown, -DAYS_BEFORE_1970, LAST_DAY);
}
