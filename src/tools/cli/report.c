#include "tools/cli/report.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "runtime/stack.h"

enum {
    SPARE_STACK_SIZE = 256 << 10
};

IplStatus report_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("ipl: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return IPL_STATUS_USAGE_ERROR;
}

// LLVM may be half-way through its work, so its destructors must not run.
void report_internal_error(const char *problem) {
    fprintf(stderr, "ipl: internal error: %s\nThis is a bug in ipl, not in your program.\n",
            problem);
    _Exit(EX_SOFTWARE);
}

void report_out_of_memory(void) {
    _Exit((int)report_error("out of memory while compiling"));
}

static const int fault_signals[] = {SIGSEGV, SIGABRT};
// A handler has no other way to these.
static struct sigaction usual_actions[COUNT_OF(fault_signals)];

static void stop_watching(void) {
    for (size_t i = 0; i < COUNT_OF(fault_signals); i++)
        sigaction(fault_signals[i], &usual_actions[i], NULL);
}

// Any other fault is the compiler's own, and is left to a debugger or a core dump.
static void on_fault(int signal_number, siginfo_t *fault, void *context) {
    (void)context;
    stop_watching();
    if (signal_number == SIGABRT ? errno == ENOMEM : ipl_is_beyond_stack(fault->si_addr))
        report_out_of_memory();
    raise(signal_number);
}

void report_exhaustion_in(void (*work)(void *context), void *context) {
    static char spare_stack[SPARE_STACK_SIZE];
    stack_t usual_stack;
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, &usual_stack);
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(fault_signals); i++)
        sigaction(fault_signals[i], &action, &usual_actions[i]);
    if (!ipl_run_on_large_stack(work, context))
        report_out_of_memory();
    stop_watching();
    sigaltstack(&usual_stack, NULL);
}
