// What `ipl prove` and `ipl generate` both need around the prover: the compiled source, the solver,
// the program that tries what the solver finds, and the progress line.
#ifndef IPL_TOOLS_PROVE_INQUIRY_H
#define IPL_TOOLS_PROVE_INQUIRY_H

#include "tools/options.h"
#include "tools/prove/progress.h"

typedef struct {
    const Options *options;
    const Source *source;
    CompileResult compiled;
    Progress progress;
    Analysis analysis; // It is complete only within inquiry_run.
} Inquiry;

// Compiles the options' file as far as its claims, and reports any problems.
IplStatus inquiry_open(Inquiry *inquiry, const Options *options);

// Starts the solver, calls `body` on a large stack, and then ends every process. It reports a
// solver that does not work, and a lack of memory.
IplStatus inquiry_run(Inquiry *inquiry, void (*body)(void *context), void *context);

// Adds text that may be the user's or the solver's, with an escape for each control character.
void inquiry_add_shown(Text *text, Bytes bytes);

// Adds a line after an indent, with the same escapes.
PRINTF_LIKE(3) void inquiry_add_line(Text *text, int indent, const char *format, ...);

// Pieces of both commands' help.
#define HELP_BOUND                                                                                 \
    "  --bound N          how far lists, loops and recursion are followed (default 5)\n"
#define HELP_IPL_OPTIONS                                                                           \
    "  -I DIR             a folder to search for imports\n"                                        \
    "  --color WHEN       auto, always or never\n"                                                 \
    "  --diagnostics FORM text or json, for errors in the source\n"

#endif
