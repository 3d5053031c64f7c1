#include "runtime/stack.h"

#include <pthread.h>
#include <string.h>

#include "runtime/machine.h"

enum {
    SMALLEST_STACK = 2 << 20,
    // The stack takes at most a quarter of the memory, to leave the rest for the heap.
    MEMORY_SHARE = 4,
    // A sixteenth lies below the limit, for the calls that do not check: the runtime's, the
    // collector's and those of functions that cannot recurse.
    RESERVE_SHARE = 16,
    WIPED_SIZE = 16 << 10,
};

uintptr_t ipl_stack_limit;

typedef struct {
    void (*body)(void *context);
    void *context;
    size_t stack_size;
} Job;

static void *run_job(void *argument) {
    const Job *job = argument;
    uintptr_t outer_limit = ipl_stack_limit;
    size_t usable = job->stack_size - job->stack_size / RESERVE_SHARE;
    ipl_stack_limit = (uintptr_t)__builtin_frame_address(0) - usable;
    job->body(job->context);
    ipl_stack_limit = outer_limit;
    return NULL;
}

static bool try_job(Job *job) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_t thread;
    bool started = pthread_attr_setstacksize(&attributes, job->stack_size) == 0 &&
                   pthread_create(&thread, &attributes, run_job, job) == 0;
    pthread_attr_destroy(&attributes);
    return started && pthread_join(thread, NULL) == 0;
}

bool ipl_run_on_large_stack(size_t size, void (*body)(void *context), void *context) {
    size_t share = ipl_available_memory() / MEMORY_SHARE;
    for (Job job = {body, context, size}; job.stack_size >= SMALLEST_STACK; job.stack_size /= 2)
        if (job.stack_size <= share && try_job(&job))
            return true;
    return false;
}

__attribute__((noinline)) void ipl_wipe_dead_frames(void) {
    char frames[WIPED_SIZE];
    explicit_bzero(frames, sizeof frames);
}
