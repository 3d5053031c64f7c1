#include "tools/repl/prompt.h"

#include <stdio.h>
#include <unistd.h>

#include "frontend/ipl/session.h"
#include "runtime/io/output.h"
#include "runtime/stack.h"
#include "tools/cli/pipeline.h"
#include "tools/cli/report.h"

// The code of each input takes three mappings for good, and Linux gives a process 65,530.
enum {
    MAX_RUNS = 20000
};

Prompt prompt_new(const Options *options) {
    return (Prompt){options, session_new(options->arena),
                    .jit.tells_debugger = options->codegen.has_debug_info,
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

static Compilation begin(Prompt *prompt, const Options *options, const Source *input, Goal goal) {
    arena_reset(&prompt->scratch);
    return (Compilation){options, input, goal, .session = prompt->session,
                         .module_arena = &prompt->scratch};
}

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

// The earlier values count as a part of the stack meanwhile, which keeps them alive.
static IplStatus run_or_restore(Prompt *prompt, const IrModule *module) {
    size_t count = module->globals.count;
    IplValue *before = ARENA_ARRAY(&prompt->scratch, IplValue, count);
    for (size_t i = 0; i < count; i++)
        before[i] = *module->globals.items[i]->home;
    prompt->saved = (IplSideStack){before, before + count};
    ipl_heap_set_side_stack(&prompt->saved);
    char name[] = "ipl";
    IplStatus status = (IplStatus)prompt->jit.main(1, (char *[]){name, NULL});
    ipl_heap_set_side_stack(NULL);
    for (size_t i = 0; i < count && status != IPL_STATUS_OK; i++)
        *module->globals.items[i]->home = before[i];
    return status;
}

static IplStatus load_and_run(Prompt *prompt, Compilation *compilation) {
    if (prompt->run_count++ >= MAX_RUNS)
        return report_error("one prompt can run only %d inputs; start another, or put many "
                            "statements in one file",
                            MAX_RUNS);
    prompt->jit.host = compilation->module->host;
    const char *problem =
        jit_load(&prompt->scratch, compilation->output, compilation->main_name, &prompt->jit);
    pipeline_end_phase(compilation, "load");
    if (problem)
        return report_error("cannot load the input: %s", problem);
    if (ipl_take_interrupt())
        return IPL_STATUS_INTERRUPTED;
    root_new_homes(prompt, compilation->module);
    IplStatus status = run_or_restore(prompt, compilation->module);
    pipeline_end_phase(compilation, "run");
    return status;
}

void prompt_run(Prompt *prompt, const Source *input) {
    Options options = *prompt->options;
    options.codegen.is_interruptible = true;
    Compilation compilation = begin(prompt, &options, input, GOAL_JIT);
    compilation.main_name = arena_format(&prompt->scratch, "input.%zu", prompt->run_count);
    IplStatus status = pipeline_compile(&compilation);
    if (status == IPL_STATUS_OK)
        status = load_and_run(prompt, &compilation);
    (status == IPL_STATUS_OK ? session_keep : session_forget)(prompt->session);
    if (status == IPL_STATUS_INTERRUPTED)
        fprintf(stderr, "%sinterrupted\n", isatty(STDERR_FILENO) ? "\n" : ""); // Past the `^C`.
    if (status == IPL_STATUS_NEGATIVE)
        fputs(
            "note: `return` has ended the input, so nothing that it declares or assigns is kept\n",
            stderr);
}

void prompt_inspect(Prompt *prompt, const Source *input, View view) {
    Options options = *prompt->options;
    options.emits_ir = view == VIEW_IR;
    options.codegen.output = OUTPUT_LLVM_FUNCTIONS;
    options.codegen.has_debug_info = false;
    Compilation compilation =
        begin(prompt, &options, input, view == VIEW_TYPE ? GOAL_DIAGNOSTICS : GOAL_OUTPUT);
    compilation.only_inspects = true;
    IplStatus status = pipeline_compile(&compilation);
    session_forget(prompt->session);
    if (status != IPL_STATUS_OK)
        return;
    if (view != VIEW_TYPE)
        prompt_write(compilation.output.bytes);
    else if (compilation.type_text)
        prompt_write(arena_format(&prompt->scratch, "%s\n", compilation.type_text));
    else
        report_error("`:type` takes one expression");
}
