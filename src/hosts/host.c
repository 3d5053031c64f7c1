#include "hosts/host.h"

#include "runtime/dynamic/dynamic.h"
#include "runtime/dynamic/trail.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/stack.h"
#include "support/machine.h"

typedef struct {
    IplHost host;
    void *stack_base;
} Run;

static IplStatus status_so_far;

IplStatus ipl_host_note_status(IplStatus status) {
    return status_so_far = status;
}

static void start_and_work(void *context) {
    Run *run = context;
    ipl_heap_start(run->stack_base, run->host.globals, run->host.global_count);
    ipl_host_note_status(run->host.work(run->host.context));
}

static void flush_output(void *context) {
    (void)context;
    ipl_output_flush();
}

IplOutcome ipl_host_attempt(void (*work)(void *context), void *context) {
    ipl_site = NULL;
    IplOutcome outcome = ipl_protect(work, context);
    if (ipl_output()->size == 0)
        return outcome;
    // Earlier output goes before the error. If it cannot, that is the first thing that went wrong,
    // unless the reader has only closed the pipe.
    IplOutcome flushed = ipl_protect(flush_output, NULL);
    bool is_news = flushed.status != IPL_STATUS_OK || outcome.status == IPL_STATUS_OK;
    return flushed.stopped && is_news ? flushed : outcome;
}

static void report_chain(FILE *out, IplChain chain) {
    for (size_t i = 0; i < chain.count; i++) {
        if (i == IPL_INNER_CALLS_SHOWN && chain.left_out > 0)
            fprintf(out, "  ... and %zu more\n", chain.left_out);
        fprintf(out, "  called from %s\n", chain.calls[i]->bytes);
    }
}

void ipl_host_report(FILE *out, const char *name, IplOutcome outcome) {
    if (outcome.status == IPL_STATUS_OK)
        return;
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR)
        fprintf(out, "%s: runtime error: ", outcome.site ? outcome.site : name);
    else
        fprintf(out, "%s: error: ", name);
    fwrite(outcome.message, 1, outcome.message_size, out);
    fputc('\n', out);
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR)
        report_chain(out, ipl_take_chain());
}

IplOutcome ipl_host_no_stack(void) {
    static const char message[] = "out of memory for the stack";
    return (IplOutcome){true, IPL_STATUS_RUNTIME_ERROR, NULL, message, sizeof message - 1, true};
}

static void work_and_report(void *context) {
    Run *run = context;
    run->stack_base = __builtin_frame_address(0);
    IplOutcome outcome = ipl_host_attempt(start_and_work, run);
    ipl_host_report(stderr, run->host.name, outcome);
    if (outcome.status != IPL_STATUS_OK)
        ipl_host_note_status(outcome.status);
}

IplStatus ipl_host_run(IplHost host) {
    ipl_ignore_write_signals();
    ipl_output_outlast_signals();
    ipl_host_note_status(IPL_STATUS_OK);
    Run run = {.host = host};
    if (ipl_run_on_large_stack(work_and_report, &run))
        return status_so_far;
    ipl_host_report(stderr, host.name, ipl_host_no_stack());
    return IPL_STATUS_RUNTIME_ERROR;
}

bool ipl_host_start(const IplProgram *program) {
    ipl_shapes = program->shapes;
    ipl_steps_left = program->max_steps;
    return ipl_call(program->start, NULL).integer;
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
