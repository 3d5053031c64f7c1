// An arena that runs out jumps back to a point within the large stack. No jump may leave that
// stack, so the handler of the arena's owner could not be used.
#include "driver/guard.h"

#include "runtime/stack.h"

typedef struct {
    void (*body)(void *context);
    void *context;
    bool has_finished;
} Job;

static void run_protected(void *context) {
    Job *job = context;
    job->has_finished = !ipl_protect(job->body, job->context).stopped;
}

bool guard_run(Arena *first, Arena *second, void (*body)(void *context), void *context) {
    Job job = {body, context, false};
    void (*handlers[])(void) = {first->on_exhausted, second->on_exhausted};
    first->on_exhausted = second->on_exhausted = ipl_fail_memory;
    ipl_run_on_large_stack(run_protected, &job);
    first->on_exhausted = handlers[0];
    second->on_exhausted = handlers[1];
    return job.has_finished;
}
