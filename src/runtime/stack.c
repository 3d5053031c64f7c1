// The program's stack: allocating it, switching to it, and checking its depth.
//
// Switching comes first. A thread could also give a function another stack, but handing a call to a
// thread takes microseconds, and the child of a fork would lose it.
#include "runtime/stack.h"

#include <assert.h>
#include <sanitizer/common_interface_defs.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "runtime/memory.h"

typedef struct {
    void (*body)(void *context);
    void *context;
} Job;

// AddressSanitizer must be told which stack is in use, or a `longjmp` misleads it.
static void run_job(const Job *job) {
#ifdef IPL_SANITIZED
    const void *outer = NULL;
    size_t outer_size = 0;
    __sanitizer_finish_switch_fiber(NULL, &outer, &outer_size);
#endif
    job->body(job->context);
#ifdef IPL_SANITIZED
    __sanitizer_start_switch_fiber(NULL, outer, outer_size);
#endif
}

#ifdef __x86_64__

// The C library's way, below, makes three system calls. The directives let a debugger follow the
// frames from one stack to the other. gdb takes a caller's frame at a lower address for a corrupt
// stack, except at a function with this name, which GCC's split stacks use. The symbol is local.
void ipl_call_at(const Job *job, void (*function)(const Job *job),
                 char *top) __asm__("__morestack");
__asm__(".pushsection .text\n"
        ".type __morestack, @function\n"
        "__morestack:\n"
        ".cfi_startproc\n"
        "    push %rbp\n"
        ".cfi_def_cfa_offset 16\n"
        ".cfi_offset %rbp, -16\n"
        "    mov %rsp, %rbp\n"
        ".cfi_def_cfa_register %rbp\n"
        "    mov %rdx, %rsp\n"
        "    call *%rsi\n"
        "    leave\n"
        ".cfi_def_cfa %rsp, 8\n"
        "    ret\n"
        ".cfi_endproc\n"
        ".size __morestack, . - __morestack\n"
        ".popsection\n");

static void run_job_on(char *low, size_t size, const Job *job) {
    ipl_call_at(job, run_job, low + size);
}

#else

// The GNU C library passes a pointer through `makecontext` whole.
static void run_job_on(char *low, size_t size, const Job *job) {
    ucontext_t outer;
    ucontext_t inner;
    getcontext(&inner);
    inner.uc_stack = (stack_t){.ss_sp = low, .ss_size = size};
    inner.uc_link = &outer;
    makecontext(&inner, (void (*)(void))run_job, 1, job);
    swapcontext(&outer, &inner);
}

#endif

static void switch_stack(char *low, size_t size, void (*body)(void *context), void *context) {
#ifdef IPL_SANITIZED
    void *saved = NULL;
    __sanitizer_start_switch_fiber(&saved, low, size);
#endif
    run_job_on(low, size, &(Job){body, context});
#ifdef IPL_SANITIZED
    __sanitizer_finish_switch_fiber(saved, NULL, NULL);
#endif
}

enum {
    SMALLEST_STACK = 2 << 20,
    GUARD_SIZE = 64 << 10,
    // Below this depth, huge pages spare a deep recursion most of its page faults.
    SHALLOW_SIZE = 16 << 20,
    // This fraction of the stack lies below the limit, for the calls that do not check it: the
    // runtime's, the collector's and those of functions that cannot recurse.
    RESERVE_SHARE = 16,
    WIPED_SIZE = 16 << 10,
};

uintptr_t ipl_stack_limit;
IplValue ipl_stack_room;

static size_t metered_size; // 0 unless stacks are metered.
static IplStack current;
static bool has_overflowed;
static volatile sig_atomic_t is_interrupted;

int64_t ipl_metered_room(void) {
    size_t size = ipl_metered_stack_budget();
    return (int64_t)(size - 2 * size / RESERVE_SHARE);
}

void ipl_stack_meter(void) {
    metered_size = ipl_metered_stack_budget();
    ipl_stack_room.integer = ipl_metered_room();
}

IplStack ipl_stack_new(void) {
    size_t budget = metered_size > 0 ? metered_size : ipl_stack_budget();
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
    assert(stack.low && stack.size >= SMALLEST_STACK);
    IplStack outer = current;
    current = stack;
    set_limit();
    switch_stack(stack.low, stack.size, body, context);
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
