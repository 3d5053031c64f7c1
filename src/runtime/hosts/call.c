#include "runtime/hosts/call.h"

#include "runtime/collect.h"
#include "runtime/dynamic.h"
#include "runtime/error.h"
#include "runtime/hosts/arguments.h"
#include "runtime/hosts/batch.h"
#include "runtime/hosts/host.h"
#include "runtime/print.h"

typedef struct {
    const IplProgram *program;
    IplCommandLine command;
    IplStatus status;
} Run;

static void call_entry(const IplEntry *entry, const IplValue *arguments) {
    IplValue result = ipl_call(entry->function, arguments);
    if (entry->result_type)
        ipl_print_result(entry->result_type, result);
}

static void start_and_call(void *context) {
    Run *run = context;
    const IplProgram *program = run->program;
    ipl_steps_left = program->max_steps;
    if (!ipl_call(program->start, NULL).integer || !program->entry)
        return;
    if (run->command.batch)
        run->status = ipl_run_batch(program);
    else
        call_entry(run->command.entry, run->command.arguments);
}

// The values that were collected are reported even after an error, which they may well explain.
static IplStatus run_program(const IplProgram *program, char **argv) {
    ipl_shapes = program->shapes;
    Run run = {program, ipl_parse_command_line(program->entry, argv), IPL_STATUS_OK};
    if (run.command.help) {
        ipl_print_help(program->entry, argv[0]);
        return IPL_STATUS_OK;
    }
    ipl_result_notation =
        run.command.json || run.command.batch ? IPL_NOTATION_JSON : IPL_NOTATION_LITERAL;
    IplOutcome outcome = ipl_protect(start_and_call, &run);
    if (!outcome.stopped || outcome.status == IPL_STATUS_RUNTIME_ERROR)
        ipl_collect_report();
    if (outcome.stopped)
        ipl_rethrow(outcome);
    return run.status;
}

int ipl_call_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, run_program);
}
