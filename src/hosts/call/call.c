// The usual host, which runs a program's top level and calls its entry once or for each line of a
// batch, and the host for one input at a prompt.
#include "hosts/call/schema.h"

#include "hosts/arguments.h"
#include "hosts/batch.h"
#include "hosts/host.h"
#include "runtime/dynamic/collect.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/io/print.h"
#include "runtime/stack.h"

typedef struct {
    const IplProgram *program;
    IplCommandLine command;
    IplStatus status;
} Run;

static void call_entry(const IplEntry *entry, const IplValue *arguments) {
    IplValue result = ipl_host_call(entry, arguments);
    if (entry->result_type)
        ipl_print_result(entry->result_type, result);
}

static void serve_call(void *context, IplReader *line, IplWriter *answer) {
    const IplProgram *program = ((const Run *)context)->program;
    IplJsonArguments call = {program->entry, line, IPL_STATUS_RUNTIME_ERROR, "a line"};
    const IplValue *arguments = ipl_read_json_arguments(&call);
    const IplEntry *entry = call.entry;
    ipl_steps_left = program->max_steps;
    IplValue result = ipl_host_call(entry, arguments);
    IplJson json = ipl_json_new(answer);
    ipl_json_begin_object(&json);
    ipl_json_value(ipl_json_key(&json, "value"), entry->result_type, result);
    ipl_json_end_object(&json);
}

static void start_and_call(void *context) {
    Run *run = context;
    const IplProgram *program = run->program;
    if (!ipl_host_start(program) || !program->entry)
        return;
    if (!run->command.options.batch)
        call_entry(run->command.entry, run->command.arguments);
    else
        run->status = ipl_serve_lines((IplService){serve_call, .context = run});
}

// The values that were collected are reported even after an error, which they may well explain.
static IplStatus run_program(const IplProgram *program, char **argv) {
    ipl_shapes = program->shapes; // The arguments may hold arrays.
    Run run = {program, ipl_parse_command_line(program->entry, argv), IPL_STATUS_OK};
    IplCommonOptions options = run.command.options;
    if (options.help) {
        ipl_print_help(program->entry, argv[0]);
        return IPL_STATUS_OK;
    }
    ipl_result_notation = options.json || options.batch ? IPL_NOTATION_JSON : IPL_NOTATION_LITERAL;
    IplOutcome outcome = ipl_protect(start_and_call, &run);
    if (outcome.status != IPL_STATUS_OK)
        ipl_host_note_status(outcome.status);
    if (!outcome.stopped || outcome.status == IPL_STATUS_RUNTIME_ERROR)
        ipl_collect_report();
    if (outcome.stopped)
        ipl_rethrow(outcome);
    return run.status;
}

int ipl_call_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, run_program);
}

const IplHostSchema ipl_call_schema = {.name = "ipl_call_host", .run = ipl_call_host};

typedef struct {
    const IplProgram *program;
    bool has_finished;
} Input;

static void run_top_level(void *context) {
    Input *input = context;
    input->has_finished = ipl_host_start(input->program);
}

int ipl_prompt_host(const IplProgram *program, int argc, char **argv) {
    (void)argc;
    Input input = {program, false};
    IplOutcome outcome = ipl_host_attempt(run_top_level, &input);
    if (!outcome.stopped)
        return input.has_finished ? IPL_STATUS_OK : IPL_STATUS_NEGATIVE;
    if (outcome.status == IPL_STATUS_RUNTIME_ERROR)
        ipl_host_report(argv[0], outcome);
    else if (outcome.status != IPL_STATUS_INTERRUPTED)
        ipl_rethrow(outcome);
    ipl_call_chain_take(); // An interrupt lists no calls, but the next error must not inherit them.
    ipl_release_dead_frames();
    return (int)outcome.status;
}

const IplHostSchema ipl_prompt_schema = {.name = "ipl_prompt_host", .run = ipl_prompt_host};
