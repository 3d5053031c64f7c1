// The compiler from end to end: source text in, and IR, text or an object file out.
#ifndef IPL_TOOLS_CLI_PIPELINE_H
#define IPL_TOOLS_CLI_PIPELINE_H

#include "tools/cli/imports.h"

typedef enum {
    GOAL_DIAGNOSTICS,
    GOAL_OUTPUT, // What the options ask for. If that is linked, this is the object file for it.
    GOAL_JIT,
    GOAL_MODULE, // The IR after the passes, for the evaluator.
} Goal;

// Set the first three members and any others of the first group, and leave the rest zero.
typedef struct {
    const Options *options;
    const Source *source;
    Goal goal;
    char *const *arguments; // These four are as in FrontendJob.
    size_t argument_count;
    Session *session;
    bool only_inspects;
    Arena *module_arena;        // If the module need not last as long as the options' arena.
    const char *main_name;      // If that is not `main`.
    const char *library_prefix; // If C is to call its functions.

    IplStatus status;
    const char *type_text; // For GOAL_DIAGNOSTICS, if the program has one.
    const IrModule *module;
    const Interface *interface;
    Imports imports;
    Bytes output;
    double phase_start;
} Compilation;

// Prints the diagnostics, and returns the status.
IplStatus pipeline_compile(Compilation *compilation);

// The one that a file's extension names, or NULL.
const Language *pipeline_language_of(const char *path);

void pipeline_print_diagnostics(const Options *options, const Diagnostics *diagnostics);

// Starts the clock for `--time`.
void pipeline_begin(Compilation *compilation);

// With `--time`, prints how long it has been since the last phase ended.
void pipeline_end_phase(Compilation *compilation, const char *name);

#endif
