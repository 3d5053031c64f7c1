#include "runtime/hosts/call.h"

#include "runtime/error.h"
#include "runtime/hosts/arguments.h"
#include "runtime/hosts/batch.h"
#include "runtime/hosts/host.h"
#include "runtime/print.h"

typedef struct {
    const IplProgram *program;
    char **argv;
} Run;

static void call_entry(const IplEntry *entry, const IplValue *arguments) {
    IplValue result = ipl_call(entry->function, arguments);
    if (entry->result_type)
        ipl_print_result(entry->result_type, result);
}

static IplStatus run_program(void *context) {
    const Run *run = context;
    const IplProgram *program = run->program;
    IplCommandLine command = ipl_parse_command_line(program->entry, run->argv);
    if (command.help) {
        ipl_print_help(program->entry, run->argv[0]);
        return IPL_STATUS_OK;
    }
    ipl_result_notation = command.json || command.batch ? IPL_NOTATION_JSON : IPL_NOTATION_LITERAL;
    ipl_steps_left = program->max_steps;
    if (!ipl_call(program->start, NULL).integer || !program->entry)
        return IPL_STATUS_OK;
    if (command.batch)
        return ipl_run_batch(program);
    call_entry(program->entry, command.arguments);
    return IPL_STATUS_OK;
}

int ipl_call_host(const IplProgram *program, int argc, char **argv) {
    if (argc < 1)
        return IPL_STATUS_USAGE_ERROR;
    Run run = {program, argv};
    return (int)ipl_host_run(
        (IplHost){argv[0], run_program, &run, program->global_count, program->globals});
}
