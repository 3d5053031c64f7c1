// Runs a program within the compiler's own process: in tiers, wholly under the JIT, or wholly in
// the evaluator if IPL_EVALUATE is 1.
#ifndef IPL_TOOLS_LAUNCH_H
#define IPL_TOOLS_LAUNCH_H

#include "codegen/jit.h"
#include "driver/tiers.h"
#include "evaluator/evaluator.h"
#include "tools/options.h"

// What holds the program's code. Start it zeroed.
typedef struct {
    Jit jit;
    Evaluator *evaluator;
    Tiers *tiers;
} Launch;

// Returns the options' request, with the goal that launch_run needs. Tiers start a thread, so they
// are not for a caller that will fork.
CompileRequest launch_request(const Options *options, bool may_tier);

// The same for a test or a trial, which runs in a child process. Most of those take less time than
// optimising them would, so that is done only on request.
CompileRequest launch_trial_request(const Options *options, Arena *arena, const Source *source);

// Loads a program that is not tiered and runs none of it, for a tool that stands in for its host.
// Returns a description of the problem, or NULL. The program lasts until launch_free.
const char *launch_load(Launch *launch, const Options *options, const CompileResult *compiled,
                        const IplProgram **program);

// Hands the program to its host, and returns the status. The code lasts until launch_free.
IplStatus launch_run(Launch *launch, const Options *options, const CompileResult *compiled,
                     int argc, char **argv);

// If LLVM is still at work on another thread, this ends the process at once, with the status.
void launch_free(Launch *launch, IplStatus status);

#endif
