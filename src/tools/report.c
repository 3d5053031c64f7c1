// These messages go straight to standard error, and need no memory.
#include "tools/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "driver/background.h"

IplStatus report_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("ipl: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return IPL_STATUS_USAGE_ERROR;
}

// LLVM may be half-way through its work, so its destructors must not run.
void report_internal_error(const char *problem) {
    fprintf(stderr, "ipl: internal error: %s\nThis is a bug in ipl, not in your program.\n",
            problem);
    _Exit(EX_SOFTWARE);
}

// A tiered program can go on without the code that was being compiled.
void report_out_of_memory(void) {
    background_give_up();
    _Exit((int)report_error("out of memory while compiling"));
}
