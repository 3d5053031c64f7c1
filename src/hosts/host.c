// The start and the end of a run: the stack, the heap and the signals, and then the last output,
// the report of an error and the exit status.
#include "hosts/host.h"

#include <assert.h>

#include "runtime/dynamic/dynamic.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/io/print.h"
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
    // Pending output is written before the error is reported. A failure to write it replaces the
    // error, since that output came first. A closed pipe does not.
    IplOutcome flushed = ipl_protect(flush_output, NULL);
    bool is_news = flushed.status != IPL_STATUS_OK || !outcome.stopped;
    return flushed.stopped && is_news ? flushed : outcome;
}

void ipl_host_write_calls(IplWriter *out, IplChainExcerpt chain) {
    for (size_t i = 0; i < chain.count; i++) {
        if (i == IPL_INNER_CALLS_SHOWN && chain.left_out > 0)
            ipl_write_format(out, "\n  ... and %zu more", chain.left_out);
        ipl_write_text(out, "\n  called from ");
        ipl_write_string(out, chain.calls[i]);
    }
}

void ipl_host_add_calls(IplJson *object, IplChainExcerpt chain) {
    if (chain.count == 0)
        return;
    ipl_json_begin_array(ipl_json_key(object, "calls"));
    for (size_t i = 0; i < chain.count; i++) {
        if (i == IPL_INNER_CALLS_SHOWN && chain.left_out > 0)
            ipl_json_text(object, "...");
        ipl_json_string(object, chain.calls[i]);
    }
    ipl_json_end_array(object);
}

// No text of unbounded size is formatted, since that could need the heap.
void ipl_host_write_error(IplWriter *out, const char *name, IplOutcome outcome) {
    assert(outcome.stopped && outcome.status != IPL_STATUS_OK);
    bool is_runtime_error = outcome.status == IPL_STATUS_RUNTIME_ERROR;
    IplChainExcerpt chain = ipl_call_chain_take();
    ipl_write_text(out, is_runtime_error && outcome.site ? outcome.site : name);
    ipl_write_text(out, is_runtime_error ? ": runtime error: " : ": error: ");
    ipl_write(out, outcome.message, outcome.message_size);
    if (is_runtime_error)
        ipl_host_write_calls(out, chain);
}

void ipl_host_report(const char *name, IplOutcome outcome) {
    if (outcome.status == IPL_STATUS_OK)
        return;
    IplWriter *out = ipl_error_output();
    ipl_host_write_error(out, name, outcome);
    ipl_write_byte(out, '\n');
    ipl_writer_flush(out);
}

IplOutcome ipl_host_no_stack(void) {
    static const char message[] = "out of memory for the stack";
    return (IplOutcome){true,    IPL_STATUS_RUNTIME_ERROR, NULL,
                        message, sizeof message - 1,       .is_limit = true};
}

static void work_and_report(void *context) {
    Run *run = context;
    run->stack_base = __builtin_frame_address(0);
    IplOutcome outcome = ipl_host_attempt(start_and_work, run);
    ipl_host_report(run->host.name, outcome);
    if (outcome.status != IPL_STATUS_OK)
        ipl_host_note_status(outcome.status);
    else if (outcome.exit_status != 0) // A status of 0 does not hide an earlier line's failure.
        ipl_host_note_status((IplStatus)outcome.exit_status);
}

IplStatus ipl_host_run(IplHost host) {
    ipl_ignore_write_signals();
    ipl_output_outlast_signals();
    ipl_host_note_status(IPL_STATUS_OK);
    Run run = {.host = host};
    if (ipl_run_on_large_stack(work_and_report, &run))
        return status_so_far;
    ipl_host_report(host.name, ipl_host_no_stack());
    return IPL_STATUS_RUNTIME_ERROR;
}

bool ipl_host_start(const IplProgram *program) {
    ipl_shapes = program->shapes;
    ipl_steps_left = program->max_steps;
    return ipl_call(program->start, NULL).integer;
}

void ipl_host_require_start(const IplProgram *program) {
    if (!ipl_host_start(program))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "the top level has returned, which ends the program");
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
