// The time of day, and timestamps as counts of milliseconds since the start of 1970.
#ifndef IPL_RUNTIME_VALUES_CLOCK_H
#define IPL_RUNTIME_VALUES_CLOCK_H

#include "runtime/values/value.h"

enum {
    IPL_STAMP_SIZE = sizeof "YYYYMMDD-hh:mm:ss.sss" - 1
};

// What `now()` gives. A host with events sets `ipl_event_time`, and otherwise it is the clock.
const IplString *ipl_now(void);
extern const IplString *(*ipl_event_time)(void);

int64_t ipl_clock_milliseconds(void);

// Writes IPL_STAMP_SIZE bytes, with no terminator. The year must be from 0 to 9999.
void ipl_format_stamp(int64_t milliseconds, char *text);
const IplString *ipl_timestamp_at(int64_t milliseconds);

// Returns false unless the text is a timestamp. Any part of a millisecond is dropped.
bool ipl_parse_stamp(const char *text, size_t size, int64_t *milliseconds);

#endif
