#include "runtime/switch.h"

#include <ucontext.h>

#ifdef IPL_SANITIZED
#include <sanitizer/common_interface_defs.h>
#endif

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
// frames from one stack to the other.
void ipl_call_at(const Job *job, void (*function)(const Job *job), char *top);
__asm__(".pushsection .text\n"
        ".type ipl_call_at, @function\n"
        "ipl_call_at:\n"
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
        ".size ipl_call_at, . - ipl_call_at\n"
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

void ipl_switch_stack(char *low, size_t size, void (*body)(void *context), void *context) {
#ifdef IPL_SANITIZED
    void *saved = NULL;
    __sanitizer_start_switch_fiber(&saved, low, size);
#endif
    run_job_on(low, size, &(Job){body, context});
#ifdef IPL_SANITIZED
    __sanitizer_finish_switch_fiber(saved, NULL, NULL);
#endif
}
