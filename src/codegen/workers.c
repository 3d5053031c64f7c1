// Threads that last for one list of jobs. Each takes the next job until none is left.
#include "codegen/workers.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "runtime/stack.h"

enum {
    MAX_HELPERS = 63
};

typedef struct {
    void (*run)(void *context, size_t index);
    void *context;
    size_t count;
    atomic_size_t next;
} Queue;

typedef struct {
    pthread_t thread;
    IplStack stack;
} Helper;

static void *drain(void *context) {
    Queue *queue = context;
    for (size_t index = queue->next++; index < queue->count; index = queue->next++)
        queue->run(queue->context, index);
    return NULL;
}

static bool is_capped(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

// A thread reserves a great deal of address space, for its stack and for `malloc`. Under a cap,
// that could make work fail which one thread would have finished.
static size_t usable_cores(void) {
    cpu_set_t cores;
    if (is_capped(RLIMIT_AS) || is_capped(RLIMIT_DATA) ||
        sched_getaffinity(0, sizeof cores, &cores) != 0)
        return 1;
    return (size_t)CPU_COUNT(&cores);
}

// A job walks trees by recursion, so it needs as large a stack as the compiler's own.
static bool start(Helper *helper, Queue *queue) {
    helper->stack = ipl_stack_new();
    if (!helper->stack.low)
        return false;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    bool has_started =
        pthread_attr_setstack(&attributes, helper->stack.low, helper->stack.size) == 0 &&
        pthread_create(&helper->thread, &attributes, drain, queue) == 0;
    pthread_attr_destroy(&attributes);
    if (!has_started)
        munmap(helper->stack.low, helper->stack.size);
    return has_started;
}

void workers_run(size_t count, void (*run)(void *context, size_t index), void *context) {
    Queue queue = {run, context, count, 0};
    Helper helpers[MAX_HELPERS];
    size_t cores = count > 1 ? usable_cores() : 1;
    size_t started = 0;
    while (started < MAX_HELPERS && started + 1 < cores && started + 1 < count &&
           start(&helpers[started], &queue))
        started++;
    drain(&queue);
    for (size_t i = 0; i < started; i++) {
        pthread_join(helpers[i].thread, NULL);
        munmap(helpers[i].stack.low, helpers[i].stack.size);
    }
}
