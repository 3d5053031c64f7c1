// Leaving a running program early. Control jumps to the innermost ipl_protect, so that a host can
// report the error and go on; nothing in the runtime exits the process.
#ifndef IPL_RUNTIME_ERROR_H
#define IPL_RUNTIME_ERROR_H

#include "ipl.h"
#include "runtime/values/value.h"

// "FILE:LINE:COLUMN". Compiled code sets it before each call that can fail.
extern const char *ipl_site;

// Compiled code counts this down, if it was compiled with a step limit.
extern int64_t ipl_steps_left;

typedef struct {
    bool stopped; // False when the body returned.
    IplStatus status;
    const char *site; // May be NULL.
    // Valid until the next allocation or the next error. It has no terminator.
    const char *message;
    size_t message_size;
    bool is_limit; // The program ran out of steps, stack or memory, and may have had no fault.
    // The program has asked to end. `status` is then IPL_STATUS_OK, as it is for a closed output,
    // so that no host takes the number for a failure of its own kind.
    bool is_exit;
    uint8_t exit_status;
} IplOutcome;

IplOutcome ipl_protect(void (*body)(void *context), void *context);

// Passes an outcome that ipl_protect caught on to the enclosing ipl_protect.
_Noreturn void ipl_rethrow(IplOutcome outcome);

// Every run-time error goes through this function, so a debugger can break on it.
_Noreturn void ipl_raise(IplStatus status, const char *message, size_t size);

__attribute__((format(printf, 2, 3))) _Noreturn void ipl_stop(IplStatus status, const char *format,
                                                              ...);

// Stops the program, for the host to end it with this status. Outside 0 to 255 it is an error.
_Noreturn void ipl_exit(int64_t status);

// For a host that cannot end the process: makes a run-time error of a request to end it. Any other
// outcome is returned as it is.
IplOutcome ipl_exit_as_error(IplOutcome outcome);

_Noreturn void ipl_fail(const IplString *message);
_Noreturn void ipl_fail_limit(const char *message);
_Noreturn void ipl_fail_overflow(void);
_Noreturn void ipl_fail_overflow32(void);
_Noreturn void ipl_fail_division(void);
_Noreturn void ipl_fail_steps(void);
_Noreturn void ipl_fail_memory(void);

#endif
