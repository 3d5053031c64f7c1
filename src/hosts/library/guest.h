// Runs compiled code as a guest in a C program's process. Any of that program's threads may call
// it, and they take turns. Its signal handlers, its stack and its locale are left as they were.
#ifndef IPL_HOSTS_LIBRARY_GUEST_H
#define IPL_HOSTS_LIBRARY_GUEST_H

#include "ipl.h"
#include "runtime/program.h"

typedef struct {
    const IplProgram *program;
    const char *name; // What errors call it.
    void (*work)(void *context);
    void *context;
} IplGuestCall;

// Does the work on the guest's own stack, after the program's top level if that has yet to run.
// Unless `error` is NULL, it is set to NULL or to the report of a failure, from `malloc`.
IplStatus ipl_guest_call(IplGuestCall call, char **error);

#endif
