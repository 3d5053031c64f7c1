// Reads the clock, and converts between timestamps and milliseconds by the calendar in times.c.
#include "runtime/values/clock.h"

#include <string.h>
#include <time.h>

#include "runtime/values/times.h"

enum {
    NANOSECONDS_IN_MILLISECOND = 1000000
};

const IplString *(*ipl_event_time)(void);

const IplString *ipl_now(void) {
    return ipl_event_time ? ipl_event_time() : ipl_timestamp_at(ipl_clock_milliseconds());
}

int64_t ipl_clock_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * IPL_MILLISECONDS + now.tv_nsec / NANOSECONDS_IN_MILLISECOND;
}

void ipl_format_stamp(int64_t milliseconds, char *text) {
    char whole[IPL_MAX_TIME_SIZE];
    ipl_time_spell(IPL_TIMESTAMP, ipl_seconds_of(milliseconds, IPL_MILLISECONDS), whole);
    memcpy(text, whole, IPL_STAMP_SIZE);
}

const IplString *ipl_timestamp_at(int64_t milliseconds) {
    return ipl_time_of(IPL_TIMESTAMP, ipl_seconds_of(milliseconds, IPL_MILLISECONDS));
}

// A leap second at the very end of the year 9999 has no next minute, so it gives the last moment
// that can be written.
bool ipl_parse_stamp(const char *text, size_t size, int64_t *milliseconds) {
    IplSeconds time;
    if (!ipl_time_measure(IPL_TIMESTAMP, text, size, &time))
        return false;
    if (time.whole > IPL_LAST_SECOND)
        time = (IplSeconds){IPL_LAST_SECOND, IPL_PICOSECONDS - 1};
    *milliseconds =
        time.whole * IPL_MILLISECONDS + time.picoseconds / (IPL_PICOSECONDS / IPL_MILLISECONDS);
    return true;
}
