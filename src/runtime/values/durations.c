// Times are strings, so each operation measures its operands in seconds and spells its result.
// No time is ever rounded.
#include "runtime/values/durations.h"

#include <assert.h>

#include "runtime/error.h"
#include "runtime/values/compare.h"

__extension__ typedef __int128 Wide;

IplSeconds ipl_time_seconds(const IplString *time) {
    IplSeconds seconds = {0};
    bool is_valid = ipl_time_measure(ipl_time_is_duration(time) ? IPL_DURATION : IPL_TIMESTAMP,
                                     time->bytes, time->size, &seconds);
    assert(is_valid);
    (void)is_valid;
    return seconds;
}

// `sign` is 1 or -1. Returns false if the whole seconds do not fit.
static bool add(IplSeconds left, int sign, IplSeconds right, IplSeconds *total) {
    IplSeconds parts = ipl_seconds_of(left.picoseconds + sign * right.picoseconds, IPL_PICOSECONDS);
    Wide whole = left.whole + (Wide)sign * right.whole + parts.whole;
    *total = (IplSeconds){(int64_t)whole, parts.picoseconds};
    return whole >= INT64_MIN && whole <= INT64_MAX;
}

static const IplString *add_as_duration(IplSeconds left, int sign, IplSeconds right) {
    IplSeconds total;
    if (!add(left, sign, right, &total))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "overflow: the seconds of this Duration do not fit in 64 bits");
    return ipl_time_of(IPL_DURATION, total);
}

static const IplString *combine(const IplString *left, int sign, const IplString *right) {
    if (ipl_time_is_duration(left) == ipl_time_is_duration(right))
        return add_as_duration(ipl_time_seconds(left), sign, ipl_time_seconds(right));
    IplSeconds total;
    if (!add(ipl_time_seconds(left), sign, ipl_time_seconds(right), &total) ||
        total.whole < IPL_FIRST_SECOND || total.whole > IPL_LAST_SECOND)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "out of bounds: %.*s %c %.*s is outside the years 0 to 9999", (int)left->size,
                 left->bytes, sign > 0 ? '+' : '-', (int)right->size, right->bytes);
    return ipl_time_of(IPL_TIMESTAMP, total);
}

const IplString *ipl_time_add(const IplString *left, const IplString *right) {
    assert(ipl_time_is_duration(left) || ipl_time_is_duration(right));
    return combine(left, 1, right);
}

const IplString *ipl_time_subtract(const IplString *left, const IplString *right) {
    assert(!ipl_time_is_duration(left) || ipl_time_is_duration(right));
    return combine(left, -1, right);
}

const IplString *ipl_duration_new(int64_t count, int64_t per_second) {
    return ipl_time_of(IPL_DURATION, ipl_seconds_of(count, per_second));
}

int64_t ipl_duration_count(const IplString *duration, int64_t per_second) {
    IplSeconds length = ipl_time_seconds(duration);
    Wide count =
        (Wide)length.whole * per_second + length.picoseconds / (IPL_PICOSECONDS / per_second);
    if (count < INT64_MIN || count > INT64_MAX)
        ipl_fail_overflow();
    return (int64_t)count;
}

const IplString *ipl_duration_negate(const IplString *duration) {
    return add_as_duration((IplSeconds){0}, -1, ipl_time_seconds(duration));
}

// Only a sign, or a fifth digit of years, keeps a time from sorting as its text does.
static bool sorts_as_text(const IplString *time) {
    return !ipl_time_is_duration(time) || time->bytes[sizeof "PYYYY" - 1] == '-';
}

int64_t ipl_time_compare(const IplString *left, const IplString *right) {
    if (sorts_as_text(left) && sorts_as_text(right))
        return ipl_string_order(left, right);
    IplSeconds first = ipl_time_seconds(left);
    IplSeconds second = ipl_time_seconds(right);
    return first.whole != second.whole ? ipl_integer_order(first.whole, second.whole)
                                       : ipl_integer_order(first.picoseconds, second.picoseconds);
}
