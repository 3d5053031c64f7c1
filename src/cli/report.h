// Errors that belong to no line of a source file.
#ifndef IPL_CLI_REPORT_H
#define IPL_CLI_REPORT_H

#include "base/arena.h"
#include "ipl.h"

// Writes "ipl: error: ..." and returns the status for a wrong command line or file.
PRINTF_LIKE(1) IplStatus report_error(const char *format, ...);

// Ends the process after a mistake of the compiler's own.
_Noreturn void report_internal_error(const char *problem);

_Noreturn void report_out_of_memory(void);

// LLVM calls `abort` when memory runs out, and its C API has no hook for that. From now on, an
// abort is reported as one of the two above.
void report_aborts(void);

#endif
