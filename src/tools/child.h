// Runs a function in a copy of this process, so that nothing that it does to memory outlasts it.
// Its standard input is empty, and what it writes to standard output is gathered.
#ifndef IPL_TOOLS_CHILD_H
#define IPL_TOOLS_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct {
    bool (*body)(void *context); // Returns whether it has succeeded.
    void *context;
    void (*take_output)(void *output, const char *bytes, size_t size); // Is called in the parent.
    void *output;
    bool gathers_errors; // Standard error joins the output.
    int stop_file;       // Unless it is 0, the child is killed once this descriptor can be read.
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

// The two ends of that, for a child that runs alongside its parent. The first is like `fork`, but
// the child is killed if the parent ends.
pid_t child_fork(void);
ChildEnd child_wait(pid_t process);

#endif
