#include "runtime/stack.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>

#include "runtime/memory.h"
#include "runtime/switch.h"

enum {
    SMALLEST_STACK = 2 << 20,
    GUARD_SIZE = 64 << 10,
    // Below this depth, huge pages spare a deep recursion most of its page faults.
    SHALLOW_SIZE = 16 << 20,
    // A sixteenth lies below the limit, for the calls that do not check: the runtime's, the
    // collector's and those of functions that cannot recurse.
    RESERVE_SHARE = 16,
    WIPED_SIZE = 16 << 10,
};

uintptr_t ipl_stack_limit;

static IplStack current;
static bool has_overflowed;
static volatile sig_atomic_t is_interrupted;

IplStack ipl_stack_new(void) {
    size_t budget = ipl_stack_budget();
    for (size_t guards = (budget > SMALLEST_STACK ? budget : SMALLEST_STACK) / GUARD_SIZE;
         guards >= SMALLEST_STACK / GUARD_SIZE; guards /= 2) {
        size_t size = guards * GUARD_SIZE;
        char *low = mmap(NULL, size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
        if (low == MAP_FAILED)
            continue;
        mprotect(low, GUARD_SIZE, PROT_NONE);
        if (size > SHALLOW_SIZE)
            madvise(low, size - SHALLOW_SIZE, MADV_HUGEPAGE);
        return (IplStack){low, size};
    }
    return (IplStack){0};
}

// The flag is read last, so that an interrupt in the middle of this is not lost.
static void set_limit(void) {
    volatile uintptr_t *checked = &ipl_stack_limit;
    *checked = (uintptr_t)current.low + current.size / RESERVE_SHARE;
    if (is_interrupted)
        *checked = UINTPTR_MAX;
}

void ipl_stack_run(IplStack stack, void (*body)(void *context), void *context) {
    IplStack outer = current;
    current = stack;
    set_limit();
    ipl_switch_stack(stack.low, stack.size, body, context);
    current = outer;
    set_limit();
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

void ipl_release_dead_frames(void) {
    ipl_wipe_dead_frames();
    size_t unused = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)current.low;
    if (has_overflowed)
        madvise(current.low, (unused / GUARD_SIZE - 1) * GUARD_SIZE, MADV_DONTNEED);
    has_overflowed = false;
}

bool ipl_is_beyond_stack(const void *address) {
    return current.low && (uintptr_t)address - (uintptr_t)current.low < GUARD_SIZE;
}

void ipl_interrupt(void) {
    is_interrupted = true;
    ipl_stack_limit = UINTPTR_MAX;
}

bool ipl_take_interrupt(void) {
    if (!is_interrupted)
        return false;
    is_interrupted = false;
    set_limit();
    return true;
}

void ipl_fail_stack(void) {
    if (ipl_take_interrupt())
        ipl_stop(IPL_STATUS_INTERRUPTED, "interrupted");
    has_overflowed = true;
    ipl_fail_limit("stack overflow: too many nested calls");
}
