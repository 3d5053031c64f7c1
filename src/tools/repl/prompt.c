// Each input is compiled as a module of its own, and loaded into one JIT. The session holds the
// names that earlier inputs have declared.
#include "tools/repl/prompt.h"

#include <stdio.h>
#include <unistd.h>

#include "frontend/ipl/session.h"
#include "runtime/io/output.h"
#include "runtime/stack.h"
#include "support/machine.h"
#include "tools/compile.h"
#include "tools/report.h"

// The code of each input takes three mappings for good, and Linux gives a process 65,530.
enum {
    MAX_RUNS = 20000
};

static const double MILLISECONDS_IN_SECOND = 1000;

Prompt prompt_new(const Options *options) {
    return (Prompt){options, session_new(options->arena),
                    .jit.tells_debugger = options->request.codegen.has_debug_info,
                    .scratch.on_exhausted = options->arena->on_exhausted};
}

void prompt_free(Prompt *prompt) {
    jit_free(&prompt->jit);
    arena_free(&prompt->scratch);
}

void prompt_write(const char *text) {
    ipl_write_text(ipl_output(), text);
    ipl_output_flush();
}

static CompileRequest begin_input(Prompt *prompt, const Source *input) {
    arena_reset(&prompt->scratch);
    CompileRequest request = prompt->options->request;
    request.source = input;
    request.session = prompt->session;
    request.module_arena = &prompt->scratch;
    return request;
}

// A variable's home lies outside the heap and outlasts the input, so it must be a root.
static void root_new_homes(Prompt *prompt, const IrModule *module) {
    Arena *arena = prompt->options->arena;
    for (size_t i = 0; i < module->globals.count; i++) {
        const IrVar *global = module->globals.items[i];
        if (ir_type_is_scalar(global->type) || map_get(&prompt->rooted_homes, global->home))
            continue;
        IplRoot *root = ARENA_NEW(arena, IplRoot);
        root->variable = global->home;
        ipl_heap_add_root(root);
        map_put(arena, &prompt->rooted_homes, global->home, root);
    }
}

// If the input fails, each variable gets its earlier value back. The saved values are a side stack
// meanwhile, so that the collector keeps them.
static IplStatus run_or_restore(Prompt *prompt, const IrModule *module) {
    size_t count = module->globals.count;
    IplValue *before = ARENA_ARRAY(&prompt->scratch, IplValue, count);
    for (size_t i = 0; i < count; i++)
        before[i] = *module->globals.items[i]->home;
    prompt->saved = (IplSideStack){.base = before, .top = before + count};
    ipl_heap_set_side_stack(&prompt->saved);
    char name[] = "ipl";
    IplStatus status = (IplStatus)prompt->jit.main(1, (char *[]){name, NULL});
    ipl_heap_set_side_stack(NULL);
    for (size_t i = 0; i < count && status != IPL_STATUS_OK; i++)
        *module->globals.items[i]->home = before[i];
    return status;
}

static IplStatus load(Prompt *prompt, const CompileResult *compiled, const char *main_name) {
    Stopwatch stopwatch = stopwatch_start(prompt->options);
    if (prompt->run_count++ >= MAX_RUNS)
        return report_error("one prompt can run only %d inputs; start another, or put many "
                            "statements in one file",
                            MAX_RUNS);
    prompt->jit.host = compiled->module->host;
    const char *problem = jit_load(compiled->module, compiled->objects, main_name, &prompt->jit);
    stopwatch_end_phase(&stopwatch, "load");
    if (problem)
        return report_error("cannot load the input: %s", problem);
    if (ipl_take_interrupt())
        return IPL_STATUS_INTERRUPTED;
    root_new_homes(prompt, compiled->module);
    return IPL_STATUS_OK;
}

static void report_ending(IplStatus status) {
    if (status == IPL_STATUS_INTERRUPTED)
        fprintf(stderr, "%sinterrupted\n", isatty(STDERR_FILENO) ? "\n" : ""); // Past the `^C`.
    if (status == IPL_STATUS_NEGATIVE)
        fputs(
            "note: `return` has ended the input, so nothing that it declares or assigns is kept\n",
            stderr);
}

static const char *spell_duration(Arena *arena, double milliseconds) {
    if (milliseconds >= MILLISECONDS_IN_SECOND)
        return arena_format(arena, "%.2f s", milliseconds / MILLISECONDS_IN_SECOND);
    return arena_format(arena, "%.*f ms", milliseconds < 1 ? 3 : 1, milliseconds);
}

// An input that fails or is interrupted has its times too, since it may have run for long.
static void run_loaded(Prompt *prompt, const IrModule *module, double compile_start) {
    Stopwatch stopwatch = stopwatch_start(prompt->options);
    double run_start = ipl_milliseconds();
    IplStatus status = run_or_restore(prompt, module);
    double run_end = ipl_milliseconds();
    stopwatch_end_phase(&stopwatch, "run");
    if (status == IPL_STATUS_OK)
        session_keep(prompt->session);
    report_ending(status);
    Arena *arena = &prompt->scratch;
    if (prompt->is_timing)
        prompt_write(arena_format(arena, "time: %s to compile, %s to run\n",
                                  spell_duration(arena, run_start - compile_start),
                                  spell_duration(arena, run_end - run_start)));
}

void prompt_run(Prompt *prompt, const Source *input) {
    double start = ipl_milliseconds();
    CompileRequest request = begin_input(prompt, input);
    request.codegen.output = OUTPUT_JIT;
    request.codegen.is_interruptible = true;
    request.codegen.main_name = arena_format(&prompt->scratch, "input.%zu", prompt->run_count);
    CompileResult compiled;
    IplStatus status = compile_and_report(prompt->options, &request, &compiled);
    if (status == IPL_STATUS_OK)
        status = load(prompt, &compiled, request.codegen.main_name);
    if (status == IPL_STATUS_OK)
        run_loaded(prompt, compiled.module, start);
    else
        report_ending(status);
}

void prompt_inspect(Prompt *prompt, const Source *input, View view) {
    static const Goal goals[] = {
        [VIEW_TYPE] = GOAL_DIAGNOSTICS, [VIEW_IR] = GOAL_IR_TEXT, [VIEW_LLVM] = GOAL_CODE};
    CompileRequest request = begin_input(prompt, input);
    request.goal = goals[view];
    request.only_inspects = true;
    request.codegen.output = OUTPUT_LLVM_FUNCTIONS;
    request.codegen.has_debug_info = false;
    CompileResult compiled;
    IplStatus status = compile_and_report(prompt->options, &request, &compiled);
    if (status != IPL_STATUS_OK)
        return;
    if (view != VIEW_TYPE)
        prompt_write(compiled.output.bytes);
    else if (compiled.type_text)
        prompt_write(arena_format(&prompt->scratch, "%s\n", compiled.type_text));
    else
        report_error("`:type` takes one expression");
}
