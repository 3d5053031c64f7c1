// Errors that belong to no line of a source file.
#ifndef IPL_TOOLS_CLI_REPORT_H
#define IPL_TOOLS_CLI_REPORT_H

#include "base/arena.h"
#include "ipl.h"

// Writes "ipl: error: ..." and returns the status for a wrong command line or file.
PRINTF_LIKE(1) IplStatus report_error(const char *format, ...);

// Ends the process after a mistake of the compiler's own.
_Noreturn void report_internal_error(const char *problem);

_Noreturn void report_out_of_memory(void);

// Runs the compiler's work on a large stack. If that runs out, or LLVM aborts as it does when it
// lacks memory, the process ends with a message and not a signal.
void report_exhaustion_in(void (*work)(void *context), void *context);

#endif
