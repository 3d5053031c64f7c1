// The driver as the tools use it: these functions read sources and compile them, and print what the
// driver only returns. The path "-" means standard input.
#ifndef IPL_TOOLS_COMPILE_H
#define IPL_TOOLS_COMPILE_H

#include <string.h>

#include "tools/options.h"

static inline bool compile_is_standard_path(const char *path) {
    return strcmp(path, "-") == 0;
}

// These report a failure and return NULL. The encoding is that of a file with no byte-order mark.
const Source *compile_read_source(Arena *arena, const char *path);
const Source *compile_read_text(Arena *arena, const char *path, const char *encoding);

// Prints the diagnostics, any other problem and the times, and returns the exit status. It ends the
// process if the compiler runs out of memory or stack, or makes a mistake of its own.
IplStatus compile_and_report(const Options *options, const CompileRequest *request,
                             CompileResult *result);

void compile_print_diagnostics(const Options *options, const Diagnostics *diagnostics);

// Times the phases that a tool adds to the driver's, such as linking, for `--time`.
typedef struct {
    bool is_shown;
    double phase_start;
} Stopwatch;

Stopwatch stopwatch_start(const Options *options);

// Prints how long it has been since the start, or since the last phase ended.
void stopwatch_end_phase(Stopwatch *stopwatch, const char *name);

// Writes a line of `--time`.
void compile_print_time(PhaseTime phase, const char *remark);

#endif
