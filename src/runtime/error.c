// Run-time errors, as a `longjmp` to the innermost handler, and the messages of the common ones.
#include "runtime/error.h"

#include <assert.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include "runtime/stack.h"
#include "support/utf8.h"

enum {
    MAX_MESSAGE_SIZE = 1024
};

const char *ipl_site;
int64_t ipl_steps_left;

static jmp_buf *innermost_handler;
static IplOutcome pending;
static const char *limit_message; // Of the last limit that was reached.

IplOutcome ipl_protect(void (*body)(void *context), void *context) {
    jmp_buf handler;
    jmp_buf *outer = innermost_handler;
    IplValue stack_room = ipl_stack_room;
    innermost_handler = &handler;
    if (setjmp(handler) != 0) {
        ipl_stack_room = stack_room;
        innermost_handler = outer;
        return pending;
    }
    body(context);
    innermost_handler = outer;
    return (IplOutcome){.status = IPL_STATUS_OK};
}

void ipl_rethrow(IplOutcome outcome) {
    assert(innermost_handler);
    pending = outcome;
    longjmp(*innermost_handler, 1);
}

__attribute__((noinline)) void ipl_raise(IplStatus status, const char *message, size_t size) {
    bool is_limit = message == limit_message;
    ipl_rethrow((IplOutcome){true, status, ipl_site, message, size, .is_limit = is_limit});
}

void ipl_stop(IplStatus status, const char *format, ...) {
    // The buffer is static because the heap may be what has failed.
    static char message[MAX_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    size_t size = ipl_utf8_format(message, sizeof message, format, arguments);
    va_end(arguments);
    ipl_raise(status, message, size);
}

void ipl_exit(int64_t status) {
    if (status < 0 || status > UINT8_MAX)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "an exit status must be from 0 to %d, not %" PRId64,
                 UINT8_MAX, status);
    ipl_rethrow((IplOutcome){true, IPL_STATUS_OK, ipl_site, "", .is_exit = true,
                             .exit_status = (uint8_t)status});
}

IplOutcome ipl_exit_as_error(IplOutcome outcome) {
    static char message[sizeof "the program called `exit` with the status 255"];
    if (!outcome.is_exit)
        return outcome;
    int size = snprintf(message, sizeof message, "the program called `exit` with the status %d",
                        outcome.exit_status);
    return (IplOutcome){true, IPL_STATUS_RUNTIME_ERROR, outcome.site, message,
                        .message_size = (size_t)size};
}

void ipl_fail(const IplString *message) {
    ipl_raise(IPL_STATUS_RUNTIME_ERROR, message->bytes, message->size);
}

void ipl_fail_limit(const char *message) {
    limit_message = message;
    ipl_raise(IPL_STATUS_RUNTIME_ERROR, message, strlen(message));
}

void ipl_fail_overflow(void) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "overflow: the result does not fit in 64 bits");
}

void ipl_fail_overflow32(void) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR,
             "overflow: the result does not fit in 32 bits; with --no-trap-overflow it would wrap");
}

void ipl_fail_division(void) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "division by zero");
}

void ipl_fail_steps(void) {
    ipl_fail_limit("step limit");
}

void ipl_fail_memory(void) {
    ipl_fail_limit("out of memory");
}
