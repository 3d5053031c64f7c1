#include "runtime/stack.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>

#include "runtime/machine.h"
#include "runtime/switch.h"

enum {
    SMALLEST_STACK = 2 << 20,
    GUARD_SIZE = 64 << 10,
    // The stack takes at most a quarter of the memory, to leave the rest for the heap.
    MEMORY_SHARE = 4,
    // A sixteenth lies below the limit, for the calls that do not check: the runtime's, the
    // collector's and those of functions that cannot recurse.
    RESERVE_SHARE = 16,
    WIPED_SIZE = 16 << 10,
};

uintptr_t ipl_stack_limit;

static uintptr_t true_limit;
static volatile sig_atomic_t is_interrupted;

IplStack ipl_stack_new(void) {
    size_t share = ipl_available_memory() / MEMORY_SHARE;
    for (size_t size = IPL_LARGE_STACK_SIZE; size >= SMALLEST_STACK; size /= 2) {
        if (size > share)
            continue;
        char *low = mmap(NULL, size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
        if (low == MAP_FAILED)
            continue;
        mprotect(low, GUARD_SIZE, PROT_NONE);
        return (IplStack){low, size};
    }
    return (IplStack){0};
}

// The flag is read last, so that an interrupt in the middle of this is not lost.
static void set_limit(uintptr_t limit) {
    volatile uintptr_t *checked = &ipl_stack_limit;
    *checked = true_limit = limit;
    if (is_interrupted)
        *checked = UINTPTR_MAX;
}

void ipl_stack_run(IplStack stack, void (*body)(void *context), void *context) {
    uintptr_t outer_limit = true_limit;
    set_limit((uintptr_t)stack.low + stack.size / RESERVE_SHARE);
    ipl_switch_stack(stack.low, stack.size, body, context);
    set_limit(outer_limit);
}

bool ipl_run_on_large_stack(void (*body)(void *context), void *context) {
    IplStack stack = ipl_stack_new();
    if (!stack.low)
        return false;
    ipl_stack_run(stack, body, context);
    munmap(stack.low, stack.size);
    return true;
}

__attribute__((noinline)) void ipl_wipe_dead_frames(void) {
    char frames[WIPED_SIZE];
    explicit_bzero(frames, sizeof frames);
}

void ipl_interrupt(void) {
    is_interrupted = true;
    ipl_stack_limit = UINTPTR_MAX;
}

bool ipl_take_interrupt(void) {
    if (!is_interrupted)
        return false;
    is_interrupted = false;
    set_limit(true_limit);
    return true;
}

void ipl_fail_stack(void) {
    if (ipl_take_interrupt())
        ipl_stop(IPL_STATUS_INTERRUPTED, "interrupted");
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "stack overflow: too many nested calls");
}
