// Loads a compiled program, and times that and its run for `--time`.
#include "tools/launch.h"

#include <stdlib.h>
#include <string.h>

#include "tools/compile.h"
#include "tools/report.h"

static bool evaluates(void) {
    const char *setting = getenv("IPL_EVALUATE");
    return setting && strcmp(setting, "1") == 0;
}

CompileRequest launch_request(const Options *options) {
    CompileRequest request = options->request;
    request.goal = evaluates() ? GOAL_MODULE : GOAL_CODE;
    request.codegen.output = OUTPUT_JIT;
    return request;
}

static IplStatus run_compiled(Launch *launch, const Options *options, const CompileResult *compiled,
                              int argc, char **argv) {
    Stopwatch stopwatch = stopwatch_start(options);
    launch->jit = (Jit){.host = compiled->module->host,
                        .tells_debugger = options->request.codegen.has_debug_info};
    const char *problem =
        jit_load(compiled->module->arena, compiled->objects, "main", &launch->jit);
    stopwatch_end_phase(&stopwatch, "load");
    IplStatus status = problem ? report_error("cannot load the program: %s", problem)
                               : (IplStatus)launch->jit.main(argc, argv);
    stopwatch_end_phase(&stopwatch, "run");
    return status;
}

static IplStatus run_evaluated(Launch *launch, const Options *options,
                               const CompileResult *compiled, int argc, char **argv) {
    Stopwatch stopwatch = stopwatch_start(options);
    const IrModule *module = compiled->module;
    launch->evaluator = evaluator_new(module->arena);
    int status = module->host->run(evaluator_program(launch->evaluator, module), argc, argv);
    stopwatch_end_phase(&stopwatch, "evaluate");
    return (IplStatus)status;
}

IplStatus launch_run(Launch *launch, const Options *options, const CompileResult *compiled,
                     int argc, char **argv) {
    return (evaluates() ? run_evaluated : run_compiled)(launch, options, compiled, argc, argv);
}

void launch_free(Launch *launch) {
    jit_free(&launch->jit);
    if (launch->evaluator)
        evaluator_free(launch->evaluator);
}
