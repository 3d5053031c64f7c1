// Errors that belong to no line of a source file.
#ifndef IPL_TOOLS_REPORT_H
#define IPL_TOOLS_REPORT_H

#include "base/arena.h"
#include "ipl.h"

// Writes "ipl: error: ..." and returns the status for a wrong command line or file.
PRINTF_LIKE(1) IplStatus report_error(const char *format, ...);

// Ends the process after a mistake of the compiler's own.
_Noreturn void report_internal_error(const char *problem);

// Ends the process when the compiler, and not the program, has run out of memory or stack.
_Noreturn void report_out_of_memory(void);

#endif
