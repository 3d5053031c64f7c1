// Runs a function in a copy of this process, so that nothing that it does to memory outlasts it.
// Its standard input is empty, and what it writes to standard output is gathered.
#ifndef IPL_TOOLS_CHILD_H
#define IPL_TOOLS_CHILD_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool (*body)(void *context); // Returns whether it has succeeded.
    void *context;
    void (*take_output)(void *output, const char *bytes, size_t size); // Is called in the parent.
    void *output;
    bool gathers_errors; // Standard error joins the output.
} Child;

typedef struct {
    bool has_succeeded;
    int signal_number; // Of the signal that ended the child, or 0.
    int error;         // An errno, if there could be no child.
} ChildEnd;

enum {
    CHILD_READ_SIZE = 16 << 10 // The most that `take_output` is given at once.
};

// Waits for the child to end.
ChildEnd child_run(Child child);

#endif
