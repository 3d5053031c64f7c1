// Runs a function in a copy of this process, so that nothing that it does to memory outlasts it.
// Its standard input is empty, and what it writes to standard output and error is gathered.
#ifndef IPL_TOOLS_TEST_CHILD_H
#define IPL_TOOLS_TEST_CHILD_H

#include <stdbool.h>
#include <stddef.h>

// Only the end of the output is kept, so that endless printing does not fill the memory.
enum {
    CHILD_MAX_OUTPUT = 16 << 10
};

typedef struct {
    bool has_succeeded;
    int signal_number; // Of the signal that ended the child, or 0.
    int error;         // An errno, if there could be no child.
    size_t dropped_size;
    size_t size;
    char output[2 * CHILD_MAX_OUTPUT]; // The second half is room for reading.
} ChildEnd;

// Waits for `body`, which returns whether it has succeeded.
void child_run(bool (*body)(void *context), void *context, ChildEnd *end);

#endif
