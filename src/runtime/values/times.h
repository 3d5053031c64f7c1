// Times and dates. Each is a string in FIX's notation, under a type that has its kind's name. One
// value has just one spelling, so two are equal if their texts are. durations.h orders them.
#ifndef IPL_RUNTIME_VALUES_TIMES_H
#define IPL_RUNTIME_VALUES_TIMES_H

#include "runtime/values/value.h"

typedef enum {
    IPL_TIMESTAMP,
    IPL_TIME_ONLY,
    IPL_DATE_ONLY,
    IPL_LOCAL_DATE,
    IPL_MONTH_YEAR,
    IPL_DURATION,
    IPL_TIME_KINDS
} IplTimeKind;

typedef struct {
    const char *name;
    const char *pattern; // A letter of YMDhms stands for a digit of that unit.
    const char *zero;
    const char *description; // For an error.
} IplTimeFormat;

enum {
    IPL_MAX_TIME_SIZE = 48,
    IPL_MILLISECONDS = 1000, // In a second.
};

#define IPL_PICOSECONDS INT64_C(1000000000000)

// The start of the year 0 and the last second of 9999, counted from the start of 1970.
#define IPL_FIRST_SECOND INT64_C(-62167219200)
#define IPL_LAST_SECOND INT64_C(253402300799)

// The length of a duration, or the distance of a timestamp from the start of 1970.
typedef struct {
    int64_t whole;
    int64_t picoseconds; // They are added, so they are never negative, and less than a second.
} IplSeconds;

// `count` units, of which `per_second` make a second.
static inline IplSeconds ipl_seconds_of(int64_t count, int64_t per_second) {
    int64_t rest = count % per_second;
    return (IplSeconds){count / per_second - (rest < 0),
                        (rest < 0 ? rest + per_second : rest) * (IPL_PICOSECONDS / per_second)};
}

extern const IplTimeFormat ipl_time_formats[IPL_TIME_KINDS];

// The type must be a string with a name.
IplTimeKind ipl_time_kind(const IplType *type);

// Returns NULL unless the text is a time of this kind.
const IplString *ipl_time_parse(IplTimeKind kind, const char *text, size_t size);

// These three take a timestamp or a duration, and the first two allocate nothing. A duration's
// month has 30 days and its year 360. A leap second counts as the first of the next minute.
bool ipl_time_measure(IplTimeKind kind, const char *text, size_t size, IplSeconds *seconds);
// Writes all twelve digits of the fraction, and returns the size without those that are not needed.
// A timestamp must be within the years 0 to 9999.
size_t ipl_time_spell(IplTimeKind kind, IplSeconds seconds, char text[IPL_MAX_TIME_SIZE]);
const IplString *ipl_time_of(IplTimeKind kind, IplSeconds seconds);

// `units` are ints in the pattern's order. `extra` is an option of the milliseconds or the week.
const IplString *ipl_time_new(int64_t kind, const IplCell *units, IplValue extra);

// The part of a timestamp that is of this kind.
const IplString *ipl_time_part(int64_t kind, const IplString *timestamp);

#endif
