#include "runtime/hosts/call.h"

#include <stdio.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/hosts/arguments.h"
#include "runtime/hosts/batch.h"
#include "runtime/machine.h"
#include "runtime/print.h"
#include "runtime/stack.h"

// A million nested calls fit if their frames average under a thousand bytes.
static const size_t PROGRAM_STACK_SIZE = (size_t)1 << 30;

typedef struct {
    const IplProgram *program;
    char **argv;
    void *stack_base;
    IplStatus status;
} Run;

static void call_entry(const IplEntry *entry, const IplValue *arguments) {
    IplValue result = ipl_call(entry->function, arguments);
    if (entry->result_type)
        ipl_print_result(entry->result_type, result);
}

static void run_program(void *context) {
    Run *run = context;
    const IplProgram *program = run->program;
    ipl_heap_start(run->stack_base, program->globals, program->global_count);
    IplCommandLine command = ipl_parse_command_line(program->entry, run->argv);
    if (command.help) {
        ipl_print_help(program->entry, run->argv[0]);
        return;
    }
    ipl_result_notation = command.json || command.batch ? IPL_NOTATION_JSON : IPL_NOTATION_LITERAL;
    ipl_steps_left = program->max_steps;
    if (!ipl_call(program->start, NULL).integer || !program->entry)
        return;
    if (command.batch)
        run->status = ipl_run_batch(program);
    else
        call_entry(program->entry, command.arguments);
}

static void flush_output(void *context) {
    (void)context;
    ipl_output_flush();
}

static void report(const Run *run, IplOutcome outcome) {
    if (outcome.status == IPL_STATUS_OK)
        return;
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR)
        fprintf(stderr, "%s: runtime error: ", outcome.site ? outcome.site : run->argv[0]);
    else
        fprintf(stderr, "%s: error: ", run->argv[0]);
    fwrite(outcome.message, 1, outcome.message_size, stderr);
    fputc('\n', stderr);
}

static void run_and_report(void *context) {
    Run *run = context;
    run->stack_base = __builtin_frame_address(0);
    IplOutcome outcome = ipl_protect(run_program, run);
    // Earlier output goes before the error. If it cannot, that is the first thing that went wrong.
    IplOutcome flushed = ipl_protect(flush_output, NULL);
    if (flushed.stopped)
        outcome = flushed;
    report(run, outcome);
    if (outcome.stopped)
        run->status = outcome.status;
}

int ipl_call_host(const IplProgram *program, int argc, char **argv) {
    if (argc < 1)
        return IPL_STATUS_USAGE_ERROR;
    ipl_ignore_write_signals();
    Run run = {.program = program, .argv = argv};
    if (ipl_run_on_large_stack(PROGRAM_STACK_SIZE, run_and_report, &run))
        return (int)run.status;
    fprintf(stderr, "%s: runtime error: out of memory for the stack\n", argv[0]);
    return IPL_STATUS_RUNTIME_ERROR;
}
