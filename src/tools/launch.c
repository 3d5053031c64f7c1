// Loads a compiled program, and times that and its run for `--time`.
#include "tools/launch.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hosts/test/schema.h"
#include "tools/compile.h"
#include "tools/report.h"

static bool evaluates(void) {
    const char *setting = getenv("IPL_EVALUATE");
    return setting && strcmp(setting, "1") == 0;
}

// A debugger needs all the code to be native from the start.
CompileRequest launch_request(const Options *options, bool may_tier) {
    CompileRequest request = options->request;
    request.codegen.output = OUTPUT_JIT;
    if (evaluates())
        request.goal = GOAL_MODULE;
    else if (may_tier && !request.is_level_fixed && !request.codegen.has_debug_info)
        request.goal = GOAL_TIERS;
    else
        request.goal = GOAL_CODE;
    return request;
}

CompileRequest launch_trial_request(const Options *options, Arena *arena, const Source *source) {
    CompileRequest request = launch_request(options, false);
    request.arena = arena;
    request.source = source;
    if (!request.is_level_fixed)
        request.codegen.optimisation = 0;
    return request;
}

static const char *load_compiled(Launch *launch, const Options *options,
                                 const CompileResult *compiled, const IplHostSchema *host) {
    Stopwatch stopwatch = stopwatch_start(options);
    launch->jit = (Jit){.host = host, .tells_debugger = options->request.codegen.has_debug_info};
    const char *problem = jit_load(compiled->module, compiled->objects, "main", &launch->jit);
    stopwatch_end_phase(&stopwatch, "load");
    return problem ? arena_format(compiled->module->arena, "cannot load the program: %s", problem)
                   : NULL;
}

static const IplProgram *load_evaluated(Launch *launch, const IrModule *module) {
    launch->evaluator = evaluator_new(module->arena);
    evaluator_load(launch->evaluator, module->arena, module);
    return evaluator_program(launch->evaluator);
}

// Compiled code shows its program only to its host, so it is linked to one that just keeps that.
const char *launch_load(Launch *launch, const Options *options, const CompileResult *compiled,
                        const IplProgram **program) {
    const IrModule *module = compiled->module;
    assert(!module->is_tiered);
    if (evaluates()) {
        *program = load_evaluated(launch, module);
        return NULL;
    }
    IplHostSchema *keeper = ARENA_NEW(module->arena, IplHostSchema);
    *keeper = *module->host;
    keeper->run = ipl_test_host;
    const char *problem = load_compiled(launch, options, compiled, keeper);
    if (problem)
        return problem;
    launch->jit.main(0, NULL);
    *program = ipl_test_program();
    return NULL;
}

static IplStatus run_compiled(Launch *launch, const Options *options, const CompileResult *compiled,
                              int argc, char **argv) {
    const char *problem = load_compiled(launch, options, compiled, compiled->module->host);
    if (problem)
        return report_error("%s", problem);
    Stopwatch stopwatch = stopwatch_start(options);
    IplStatus status = (IplStatus)launch->jit.main(argc, argv);
    stopwatch_end_phase(&stopwatch, "run");
    return status;
}

static IplStatus run_evaluated(Launch *launch, const Options *options,
                               const CompileResult *compiled, int argc, char **argv) {
    Stopwatch stopwatch = stopwatch_start(options);
    const IrModule *module = compiled->module;
    int status = module->host->run(load_evaluated(launch, module), argc, argv);
    stopwatch_end_phase(&stopwatch, "evaluate");
    return (IplStatus)status;
}

static void print_unit(const char *regions, double milliseconds) {
    compile_print_time((PhaseTime){"jit", milliseconds}, regions);
}

static IplStatus run_tiered(Launch *launch, const Options *options, const CompileResult *compiled,
                            int argc, char **argv) {
    const char *problem = driver_check_target(&options->request);
    if (problem)
        return report_error("%s", problem);
    Stopwatch stopwatch = stopwatch_start(options);
    const char *switch_at = getenv("IPL_SWITCH_AT");
    TierOptions tier_options = {options->request.codegen,
                                switch_at ? strtoull(switch_at, NULL, 10) : 0,
                                report_internal_error, options->shows_times ? print_unit : NULL};
    tier_options.codegen.output = OUTPUT_JIT;
    tier_options.codegen.verifies = options->request.verifies_each_pass;
    tier_options.codegen.source_path = argv[0];
    launch->tiers = tiers_new(compiled->module, tier_options);
    stopwatch_end_phase(&stopwatch, "load");
    int status = tiers_run(launch->tiers, argc, argv);
    stopwatch_end_phase(&stopwatch, "run");
    return (IplStatus)status;
}

IplStatus launch_run(Launch *launch, const Options *options, const CompileResult *compiled,
                     int argc, char **argv) {
    if (compiled->module->is_tiered)
        return run_tiered(launch, options, compiled, argc, argv);
    return (evaluates() ? run_evaluated : run_compiled)(launch, options, compiled, argc, argv);
}

// Nobody should wait for code that will never run.
void launch_free(Launch *launch, IplStatus status) {
    if (launch->tiers && !tiers_free(launch->tiers)) {
        fflush(NULL);
        _Exit((int)status);
    }
    jit_free(&launch->jit);
    if (launch->evaluator)
        evaluator_free(launch->evaluator);
}
