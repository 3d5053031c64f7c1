// Runs a program within the compiler's own process: under the JIT, or in the evaluator if
// IPL_EVALUATE is 1.
#ifndef IPL_TOOLS_LAUNCH_H
#define IPL_TOOLS_LAUNCH_H

#include "codegen/jit.h"
#include "evaluator/evaluator.h"
#include "tools/options.h"

// What holds the program's code. Start it zeroed.
typedef struct {
    Jit jit;
    Evaluator *evaluator;
} Launch;

// Returns the options' request, with the goal that launch_run needs.
CompileRequest launch_request(const Options *options);

// Hands the program to its host, and returns the status. The code lasts until launch_free.
IplStatus launch_run(Launch *launch, const Options *options, const CompileResult *compiled,
                     int argc, char **argv);
void launch_free(Launch *launch);

#endif
