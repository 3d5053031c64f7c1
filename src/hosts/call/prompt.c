#include "hosts/call/schema.h"

#include "hosts/host.h"
#include "runtime/stack.h"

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
    ipl_release_dead_frames();
    return (int)outcome.status;
}

const IplHostSchema ipl_prompt_schema = {.name = "ipl_prompt_host", .run = ipl_prompt_host};
