// Runs independent jobs on all of the processor's cores.
#ifndef IPL_CODEGEN_WORKERS_H
#define IPL_CODEGEN_WORKERS_H

#include <stddef.h>

// Calls `run` once with each index below `count`, and returns when all of the calls have. The
// calling thread takes its share, or all of them if no other can be had. No jump may leave `run`.
void workers_run(size_t count, void (*run)(void *context, size_t index), void *context);

#endif
