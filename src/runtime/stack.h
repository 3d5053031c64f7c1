// A stack deep enough for a million nested calls, and the check that keeps within it.
#ifndef IPL_RUNTIME_STACK_H
#define IPL_RUNTIME_STACK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "runtime/error.h"

// Recursive code fails once the stack pointer is below this. A guard page would be free, but
// jumping out of its signal handler could leave the collector half-way through its work.
extern uintptr_t ipl_stack_limit;

// Runs `body` to its end on a new thread, with a stack of `size` bytes or as near as the system
// allows. Returns false if no such thread can be started.
bool ipl_run_on_large_stack(size_t size, void (*body)(void *context), void *context);

// Clears the stack just past the caller's frame. A pointer left there by calls that were cut short
// could land in a later frame, and keep alive the very data that ran the program out of memory.
void ipl_wipe_dead_frames(void);

static inline void ipl_check_stack(void) {
    if ((uintptr_t)__builtin_frame_address(0) < ipl_stack_limit)
        ipl_fail_stack();
}

#endif
