// A stack deep enough for a million nested calls, and the check that keeps within it.
#ifndef IPL_RUNTIME_STACK_H
#define IPL_RUNTIME_STACK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "runtime/error.h"

// A million nested calls fit if their frames average under a thousand bytes.
enum {
    IPL_LARGE_STACK_SIZE = 1 << 30
};

// Recursive code fails once the stack pointer is below this. A guard page would be free, but
// jumping out of its signal handler could leave the collector half-way through its work.
extern uintptr_t ipl_stack_limit;

// What is left of a metered stack, in bytes: see ir/passes/meter.c. An error that is caught gives
// back what the abandoned calls had taken.
extern IplValue ipl_stack_room;

// The room that a program starts with.
int64_t ipl_metered_room(void);

// Meters the stacks that are made from now on, and fills ipl_stack_room. Charges overestimate
// frames, so these stacks are larger, to let recursion go about as deep as it does on others.
void ipl_stack_meter(void);

typedef struct {
    char *low; // NULL if there was no memory for it.
    size_t size;
} IplStack;

// Maps a stack of IPL_LARGE_STACK_SIZE bytes, or as near to that as the system allows.
IplStack ipl_stack_new(void);

// Runs `body` to its end on the calling thread, but on this stack. No jump may leave it.
void ipl_stack_run(IplStack stack, void (*body)(void *context), void *context);

// The same, on a stack that lasts for just this call. Returns false if none can be had.
bool ipl_run_on_large_stack(void (*body)(void *context), void *context);

// Zeroes the stack just below the caller's frame. A stale pointer left there by a failed call could
// end up inside a later frame, and keep alive the data that ran the program out of memory.
void ipl_wipe_dead_frames(void);

// Wipes them too, and after a stack overflow also returns the stack's memory to the system.
void ipl_release_dead_frames(void);

// Whether a fault at this address means that the stack in use has run out.
bool ipl_is_beyond_stack(const void *address);

// For a signal handler. It makes every check of the stack fail, with the status of an interrupt.
void ipl_interrupt(void);

// Returns whether there has been an interrupt, and lets the checks pass again.
bool ipl_take_interrupt(void);

_Noreturn void ipl_fail_stack(void);

static inline void ipl_check_stack(void) {
    if ((uintptr_t)__builtin_frame_address(0) < ipl_stack_limit)
        ipl_fail_stack();
}

#endif
