// Times and dates. Each is a string in FIX's notation, under a type that has its kind's name. One
// moment has just one spelling, and earlier ones sort first, so they compare as any strings do.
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

extern const IplTimeFormat ipl_time_formats[IPL_TIME_KINDS];

// The type must be a string with a name.
IplTimeKind ipl_time_kind(const IplType *type);

// Returns NULL unless the text is a time of this kind.
const IplString *ipl_time_parse(IplTimeKind kind, const char *text, size_t size);

// `units` are ints in the pattern's order. `extra` is an option of the milliseconds or the week.
const IplString *ipl_time_new(int64_t kind, const IplCell *units, IplValue extra);

// The part of a timestamp that is of this kind.
const IplString *ipl_time_part(int64_t kind, const IplString *timestamp);

#endif
