// The conversions that a live session makes for each message, against the C library's calendar.
#include "runtime/values/clock.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "runtime/values/times.h"

static bool parse(const char *text, int64_t *milliseconds) {
    return ipl_parse_stamp(text, strlen(text), milliseconds);
}

// The step is a millisecond short of a day, so no date is skipped.
Test(clock, every_day_is_written_and_read_back) {
    for (int64_t time = IPL_FIRST_SECOND * 1000; time / 1000 <= IPL_LAST_SECOND; time += 86399999) {
        int64_t rest = (time % 1000 + 1000) % 1000;
        struct tm parts;
        gmtime_r(&(time_t){(time - rest) / 1000}, &parts);
        char wanted[128];
        snprintf(wanted, sizeof wanted, "%04d%02d%02d-%02d:%02d:%02d.%03d", parts.tm_year + 1900,
                 parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec,
                 (int)rest);
        char text[IPL_STAMP_SIZE + 1] = {0};
        ipl_format_stamp(time, text);
        int64_t read = 0;
        if (strcmp(text, wanted) != 0 || !parse(wanted, &read) || read != time)
            cr_assert_fail("%s was written as %s and read as %lld", wanted, text, (long long)read);
    }
}

Test(clock, any_fraction_and_a_leap_second_are_read) {
    static const struct {
        const char *text;
        int64_t milliseconds;
    } cases[] = {
        {"19700101-00:00:01", 1000},
        {"19700101-00:00:01.5", 1500},
        {"19691231-23:59:59.999999999999", -1},
        {"19700101-00:00:60.250", 60250},
        {"99991231-23:59:60", IPL_LAST_SECOND * 1000 + 999},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int64_t read = 0;
        cr_expect(parse(cases[i].text, &read) && read == cases[i].milliseconds, "%s",
                  cases[i].text);
    }
}

Test(clock, malformed_times_are_refused) {
    static const char *const stamps[] = {
        "",
        "20260105",
        "20260105-09:30:0",
        "20260105 09:30:00",
        "20260229-09:30:00",
        "20260005-09:30:00",
        "20261305-09:30:00",
        "20260100-09:30:00",
        "20260105-24:00:00",
        "20260105-09:30:61",
        "20260105-09:30:00.",
        "20260105-09:30:00Z",
        "20260105-09:30:00.1x",
        "20260105-09:30:00.1234567890123",
    };
    static const char *const durations[] = {
        "",
        "-",
        "P",
        "--P0000-00-00T00:00:01",
        "P000-00-00T00:00:01",
        "P0000-12-00T00:00:00",
        "P0000-00-30T00:00:00",
        "P0000-00-00T00:00:60",
        "P0000-00-00T00:00:0",
        "P296533308798-00-20T15:30:08",
        "-P296533308798-00-20T15:30:08.001",
        "P1000000000000-00-00T00:00:00",
    };
    for (size_t i = 0; i < sizeof stamps / sizeof *stamps; i++)
        cr_expect_not(parse(stamps[i], &(int64_t){0}), "%s", stamps[i]);
    for (size_t i = 0; i < sizeof durations / sizeof *durations; i++)
        cr_expect_not(
            ipl_time_measure(IPL_DURATION, durations[i], strlen(durations[i]), &(IplSeconds){0}),
            "%s", durations[i]);
}
