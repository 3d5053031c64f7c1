// Starts threads, and shares a list of jobs among them: each takes the next until none is left.
#include "codegen/workers.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    MAX_HELPERS = 63
};

typedef struct {
    void (*run)(void *context, size_t index);
    void *context;
    size_t count;
    atomic_size_t next;
} Queue;

static void *drain(void *context) {
    Queue *queue = context;
    for (size_t index = queue->next++; index < queue->count; index = queue->next++)
        queue->run(queue->context, index);
    return NULL;
}

static bool is_capped(unsigned resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

// A thread reserves a great deal of address space, for its stack and for `malloc`. Under a cap,
// that could make work fail which one thread would have finished.
size_t workers_usable_cores(void) {
    cpu_set_t cores;
    if (is_capped(RLIMIT_AS) || is_capped(RLIMIT_DATA) ||
        sched_getaffinity(0, sizeof cores, &cores) != 0)
        return 1;
    return (size_t)CPU_COUNT(&cores);
}

// A job walks trees by recursion, so it needs as large a stack as the compiler's own. The thread
// inherits a mask that blocks every signal.
bool worker_start(Worker *worker, void *(*work)(void *context), void *context) {
    worker->stack = ipl_stack_new();
    if (!worker->stack.low)
        return false;
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    bool has_started =
        pthread_attr_setstack(&attributes, worker->stack.low, worker->stack.size) == 0 &&
        pthread_create(&worker->thread, &attributes, work, context) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    if (!has_started)
        munmap(worker->stack.low, worker->stack.size);
    return has_started;
}

void worker_join(Worker *worker) {
    pthread_join(worker->thread, NULL);
    munmap(worker->stack.low, worker->stack.size);
}

void workers_run(size_t count, void (*run)(void *context, size_t index), void *context) {
    Queue queue = {run, context, count, 0};
    Worker helpers[MAX_HELPERS];
    size_t cores = count > 1 ? workers_usable_cores() : 1;
    size_t started = 0;
    while (started < MAX_HELPERS && started + 1 < cores && started + 1 < count &&
           worker_start(&helpers[started], drain, &queue))
        started++;
    drain(&queue);
    for (size_t i = 0; i < started; i++)
        worker_join(&helpers[i]);
}
