// The file of examples that candidates are scored on, as JSON or as lines of text.
#ifndef IPL_CLI_SCORE_EXAMPLES_H
#define IPL_CLI_SCORE_EXAMPLES_H

#include "base/diagnostics.h"
#include "runtime/list.h"

// The type of an input or an output.
extern const IplType examples_list_type;

// It points into the heap, so it must be kept on the stack. It starts zeroed.
typedef struct {
    IplListBuilder inputs;
    IplListBuilder outputs;
    size_t count;
    bool hold_nan;
    const IplString *program; // The file's own, or NULL.
} Examples;

// Problems go to `diagnostics`.
void examples_read(Examples *examples, const Source *source, Diagnostics *diagnostics);

#endif
