// Conversions between numbers and strings.
#ifndef IPL_RUNTIME_VALUES_NUMERALS_H
#define IPL_RUNTIME_VALUES_NUMERALS_H

#include "runtime/values/value.h"

enum {
    IPL_MAX_FORMATTED_PLACES = 1074 // The least double has so many.
};

const IplString *ipl_string_of_int(int64_t value);
int64_t ipl_string_to_int(const IplString *string);

// Returns an option of the type, which is an int, a decimal or a double. It is absent unless the
// whole string is one number that fits the type. Only a double is rounded.
IplValue ipl_string_to_number(const IplType *type, const IplString *string);

// Writes a decimal or a double with just so many places. A decimal's half is rounded away from
// zero, and a double as `printf` rounds it.
const IplString *ipl_string_of_number(const IplType *type, IplValue number, int64_t places);

#endif
