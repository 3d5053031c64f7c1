// The compiler from end to end: source text in, and IR, text or an object file out.
#ifndef IPL_CLI_PIPELINE_H
#define IPL_CLI_PIPELINE_H

#include "cli/imports.h"

typedef enum {
    GOAL_DIAGNOSTICS,
    GOAL_OUTPUT, // What the options ask for. For an executable, that is its object file.
    GOAL_JIT,
    GOAL_MODULE, // The IR after the passes, for the evaluator.
} Goal;

// Set the first three members and leave the rest zero.
typedef struct {
    const Options *options;
    const Source *source;
    Goal goal;
    char *const *arguments; // As in FrontendJob.
    size_t argument_count;
    IplStatus status;
    const char *type_text; // For GOAL_DIAGNOSTICS, if the program has one.
    const IrModule *module;
    Imports imports;
    Bytes output;
    double phase_start;
} Compilation;

// Prints the diagnostics, and returns the status.
IplStatus pipeline_compile(Compilation *compilation);

void pipeline_print_diagnostics(const Options *options, const Diagnostics *diagnostics);

// Starts the clock for `--time`.
void pipeline_begin(Compilation *compilation);

// With `--time`, prints how long it has been since the last phase ended.
void pipeline_end_phase(Compilation *compilation, const char *name);

#endif
