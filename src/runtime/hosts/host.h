// What every host does around its own work.
#ifndef IPL_RUNTIME_HOSTS_HOST_H
#define IPL_RUNTIME_HOSTS_HOST_H

#include <stddef.h>

#include "ipl.h"

typedef struct {
    const char *name; // What errors call the program.
    IplStatus (*work)(void *context);
    void *context;
    size_t global_count;
    void **const *globals;
} IplHost;

// Starts the heap on a large stack, does the work, writes out what is left of the output, and
// reports any error that stopped it. Returns the exit status.
IplStatus ipl_host_run(IplHost host);

#endif
