// Converts between timestamps and milliseconds, by the C library's calendar.
#include "runtime/values/clock.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "runtime/values/times.h"

const IplString *(*ipl_event_time)(void);

const IplString *ipl_now(void) {
    return ipl_event_time ? ipl_event_time() : ipl_timestamp_at(ipl_clock_milliseconds());
}

int64_t ipl_clock_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void ipl_format_stamp(int64_t milliseconds, char *text) {
    char whole[64];
    struct tm parts;
    gmtime_r(&(time_t){milliseconds / 1000}, &parts);
    size_t size = strftime(whole, sizeof whole, "%Y%m%d-%H:%M:%S", &parts);
    snprintf(whole + size, sizeof whole - size, ".%03d", (int)(milliseconds % 1000));
    memcpy(text, whole, IPL_STAMP_SIZE);
}

const IplString *ipl_timestamp_at(int64_t milliseconds) {
    char text[IPL_STAMP_SIZE];
    ipl_format_stamp(milliseconds, text);
    return ipl_time_parse(IPL_TIMESTAMP, text, sizeof text);
}

bool ipl_parse_stamp(const char *text, size_t size, int64_t *milliseconds) {
    const IplString *time = ipl_time_parse(IPL_TIMESTAMP, text, size);
    struct tm parts = {0};
    const char *rest = time ? strptime(time->bytes, "%Y%m%d-%H:%M:%S", &parts) : NULL;
    if (!rest)
        return false;
    *milliseconds = timegm(&parts) * 1000;
    if (*rest == '.')
        *milliseconds += (rest[1] - '0') * 100 + (rest[2] - '0') * 10 + rest[3] - '0';
    return true;
}
