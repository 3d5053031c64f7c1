// Threads for LLVM, and independent jobs on all of the processor's cores.
#ifndef IPL_CODEGEN_WORKERS_H
#define IPL_CODEGEN_WORKERS_H

#include <pthread.h>

#include "runtime/stack.h"

typedef struct {
    pthread_t thread;
    IplStack stack;
} Worker;

// How many threads are worth having, with the calling one.
size_t workers_usable_cores(void);

// Returns false if no thread can be had. The thread takes no signals.
bool worker_start(Worker *worker, void *(*work)(void *context), void *context);
void worker_join(Worker *worker);

// Calls `run` once with each index below `count`, and returns when all of the calls have. The
// calling thread takes its share, or all of them if no other can be had. No jump may leave `run`.
void workers_run(size_t count, void (*run)(void *context, size_t index), void *context);

#endif
