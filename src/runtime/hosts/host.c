#include "runtime/hosts/host.h"

#include <stdio.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/machine.h"
#include "runtime/output.h"
#include "runtime/stack.h"
#include "runtime/trail.h"

typedef struct {
    IplHost host;
    void *stack_base;
    IplStatus status;
} Run;

static void start_and_work(void *context) {
    Run *run = context;
    ipl_heap_start(run->stack_base, run->host.globals, run->host.global_count);
    run->status = run->host.work(run->host.context);
}

static void flush_output(void *context) {
    (void)context;
    ipl_output_flush();
}

static void report_chain(IplChain chain) {
    for (size_t i = 0; i < chain.count; i++) {
        if (i == IPL_INNER_CALLS_SHOWN && chain.left_out > 0)
            fprintf(stderr, "  ... and %zu more\n", chain.left_out);
        fprintf(stderr, "  called from %s\n", chain.calls[i]->bytes);
    }
}

static void report(const char *name, IplOutcome outcome) {
    if (outcome.status == IPL_STATUS_OK)
        return;
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR)
        fprintf(stderr, "%s: runtime error: ", outcome.site ? outcome.site : name);
    else
        fprintf(stderr, "%s: error: ", name);
    fwrite(outcome.message, 1, outcome.message_size, stderr);
    fputc('\n', stderr);
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR)
        report_chain(ipl_take_chain());
}

static void work_and_report(void *context) {
    Run *run = context;
    run->stack_base = __builtin_frame_address(0);
    IplOutcome outcome = ipl_protect(start_and_work, run);
    // Earlier output goes before the error. If it cannot, that is the first thing that went wrong.
    IplOutcome flushed = ipl_protect(flush_output, NULL);
    if (flushed.stopped)
        outcome = flushed;
    report(run->host.name, outcome);
    if (outcome.stopped)
        run->status = outcome.status;
}

IplStatus ipl_host_run(IplHost host) {
    ipl_ignore_write_signals();
    Run run = {.host = host};
    if (ipl_run_on_large_stack(work_and_report, &run))
        return run.status;
    fprintf(stderr, "%s: runtime error: out of memory for the stack\n", host.name);
    return IPL_STATUS_RUNTIME_ERROR;
}

typedef struct {
    const IplProgram *program;
    char **argv;
    IplProgramWork *work;
} ProgramRun;

static IplStatus work_on_program(void *context) {
    const ProgramRun *run = context;
    return run->work(run->program, run->argv);
}

int ipl_host_program(const IplProgram *program, int argc, char **argv, IplProgramWork *work) {
    if (argc < 1)
        return IPL_STATUS_USAGE_ERROR;
    ProgramRun run = {program, argv, work};
    return (int)ipl_host_run(
        (IplHost){argv[0], work_on_program, &run, program->global_count, program->globals});
}
