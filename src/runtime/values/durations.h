// Arithmetic on timestamps and durations, and the order of durations.
#ifndef IPL_RUNTIME_VALUES_DURATIONS_H
#define IPL_RUNTIME_VALUES_DURATIONS_H

#include "runtime/values/times.h"

// The duration of `count` units, of which `per_second` make a second.
const IplString *ipl_duration_new(int64_t count, int64_t per_second);
// How many such units the duration has, rounded down.
int64_t ipl_duration_count(const IplString *duration, int64_t per_second);
const IplString *ipl_duration_negate(const IplString *duration);

// Each operand is a timestamp or a duration. The result is a timestamp if just one of them is.
const IplString *ipl_time_add(const IplString *left, const IplString *right);
const IplString *ipl_time_subtract(const IplString *left, const IplString *right);

// Negative, zero or positive, as `left` is less than, the same as or more than `right`. They are
// times of any one kind.
int64_t ipl_time_compare(const IplString *left, const IplString *right);

// Of all the times, only a duration starts with no digit.
static inline bool ipl_time_is_duration(const IplString *time) {
    return *time->bytes == 'P' || *time->bytes == '-';
}

// The length of a duration, or the distance of a timestamp from the start of 1970.
IplSeconds ipl_time_seconds(const IplString *time);

#endif
