// Compiles inputs one after another, and runs them on one heap. An input that fails, at whatever
// stage, leaves the names and the variables as they were.
#ifndef IPL_TOOLS_REPL_PROMPT_H
#define IPL_TOOLS_REPL_PROMPT_H

#include "codegen/jit.h"
#include "runtime/heap/heap.h"
#include "tools/options.h"

typedef struct {
    const Options *options;
    Session *session;
    Jit jit;
    size_t run_count;
    bool is_timing; // Each input that runs is followed by its times.
    Map rooted_homes;
    IplSideStack saved; // What the variables held before the running input.
    Arena scratch;      // For one input's module.
} Prompt;

typedef enum {
    VIEW_TYPE,
    VIEW_IR,
    VIEW_LLVM,
} View;

Prompt prompt_new(const Options *options);
void prompt_free(Prompt *prompt);

// These report any error themselves. The heap must have been started.
void prompt_run(Prompt *prompt, const Source *input);
void prompt_inspect(Prompt *prompt, const Source *input, View view);

// Writes to standard output at once. If that is closed, it stops the prompt.
void prompt_write(const char *text);

#endif
