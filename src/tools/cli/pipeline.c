#include "tools/cli/pipeline.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ir/passes/passes.h"
#include "ir/print.h"
#include "support/machine.h"
#include "tools/cli/files.h"
#include "tools/cli/report.h"

void pipeline_begin(Compilation *compilation) {
    compilation->phase_start = ipl_milliseconds();
}

void pipeline_end_phase(Compilation *compilation, const char *name) {
    double now = ipl_milliseconds();
    if (compilation->options->shows_times)
        fprintf(stderr, "%-10s %10.2f ms\n", name, now - compilation->phase_start);
    compilation->phase_start = now;
}

// Ends a phase that can go wrong only through a mistake of the compiler's own.
static void finish(Compilation *compilation, const char *phase, const char *problem) {
    if (problem)
        report_internal_error(problem);
    pipeline_end_phase(compilation, phase);
}

const Language *pipeline_language_of(const char *path) {
    const char *extension = strrchr(files_base_name(path), '.');
    return extension ? frontend_find_language(extension + 1) : NULL;
}

static const Language *choose_language(const Compilation *compilation) {
    const Language *language = compilation->options->language;
    if (!language)
        language = pipeline_language_of(compilation->source->path);
    return language ? language : &frontend_languages[0];
}

void pipeline_print_diagnostics(const Options *options, const Diagnostics *diagnostics) {
    RenderStyle text_style = options->uses_color ? RENDER_COLORED : RENDER_PLAIN;
    fputs(render_diagnostics(diagnostics, options->uses_json ? RENDER_JSON : text_style), stderr);
}

static IplStatus run_front_end(Compilation *compilation, IrModule *module) {
    const Options *options = compilation->options;
    const Language *language = choose_language(compilation);
    if (options_check_language(options, language, compilation->source->path) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    Diagnostics diagnostics = {.arena = options->arena};
    FrontendJob job = {
        .source = compilation->source,
        .entry_name = options->entry,
        .arguments = compilation->arguments,
        .argument_count = compilation->argument_count,
        .only_checks = compilation->goal == GOAL_DIAGNOSTICS,
        .wants_final_form = options->emits_final_form,
        .wants_exports = compilation->library_prefix != NULL,
        .session = compilation->session,
        .only_inspects = compilation->only_inspects,
        .routine.max_int = options->max_int,
        .method = options->method,
        .sizes = options->sizes.items,
        .size_count = options->sizes.count,
        .diagnostics = &diagnostics,
        .module = module,
        .import = imports_find,
        .import_context = &compilation->imports,
    };
    module->counts_steps = options->has_max_steps;
    module->max_steps = options->max_steps;
    module->is_for_debugger = options->codegen.has_debug_info;
    compilation->imports.options = options;
    if (!diagnostics_check_encoding(&diagnostics, job.source))
        language->compile(&job);
    compilation->type_text = job.type_text;
    if (job.final_form)
        compilation->output = (Bytes){job.final_form, strlen(job.final_form)};
    pipeline_print_diagnostics(options, &diagnostics);
    if (diagnostics.error_count > 0)
        return IPL_STATUS_SOURCE_ERROR;
    return job.usage_problem ? report_error("%s", job.usage_problem) : IPL_STATUS_OK;
}

// LLVM falls back on a 32-bit processor for a name that it does not know, and complains of that.
static void reject_processor(const char *message) {
    if (!strstr(message, "64-bit"))
        report_internal_error(message);
    _Exit((int)report_error("--cpu takes a 64-bit processor that LLVM knows, or `native`"));
}

// The front end may know that a program is brief, or the passes may find it out.
static int level_of(const Compilation *compilation, const IrModule *module) {
    bool is_hasty =
        compilation->goal == GOAL_JIT && module->is_brief && !compilation->options->has_level;
    return is_hasty ? 0 : compilation->options->codegen.optimisation;
}

// A weak `main` that no one wants could still be linked in place of one from a later archive.
static const char *main_name_of(const Compilation *compilation, const IrModule *module) {
    if (compilation->main_name)
        return compilation->main_name;
    const Options *options = compilation->options;
    bool is_library =
        options->codegen.output == OUTPUT_SHARED || options->omits_main || module->is_only_library;
    return is_library ? NULL : "main";
}

static void run_back_end(Compilation *compilation, const IrModule *module) {
    CodegenOptions options = compilation->options->codegen;
    options.output = compilation->goal == GOAL_JIT ? OUTPUT_JIT : options.output;
    options.optimisation = level_of(compilation, module);
    options.source_path = compilation->source->path;
    options.main_name = main_name_of(compilation, module);
    if (compilation->library_prefix)
        options.interface = compilation->interface =
            interface_new(module, compilation->library_prefix);
    options.on_fatal_error = options.cpu ? reject_processor : report_internal_error;
    Codegen *codegen = codegen_new(module->arena, options);
    finish(compilation, "translate", codegen_translate(codegen, module));
    finish(compilation, "optimise", codegen_optimise(codegen));
    finish(compilation, "emit", codegen_emit(codegen, &compilation->output));
    codegen_free(codegen);
}

static void compile(void *context) {
    Compilation *compilation = context;
    Arena *arena = compilation->module_arena;
    IrModule *module = ir_module_new(arena ? arena : compilation->options->arena);
    compilation->status = run_front_end(compilation, module);
    pipeline_end_phase(compilation, "front end");
    if (compilation->status != IPL_STATUS_OK || compilation->goal == GOAL_DIAGNOSTICS ||
        compilation->output.bytes)
        return;
    PassOptions passes = {level_of(compilation, module) > 0, getenv("IPL_SKIP_PASSES"),
                          compilation->options->emits_ir ? getenv("IPL_STOP_BEFORE") : NULL};
    finish(compilation, "passes", passes_run(module, passes));
    compilation->module = module;
    if (compilation->options->emits_ir) {
        const char *text = ir_print(module);
        compilation->output = (Bytes){text, strlen(text)};
    } else if (compilation->goal != GOAL_MODULE) {
        run_back_end(compilation, module);
    }
}

// The phases walk trees by recursion, so they need room for the deepest that a parser lets through.
IplStatus pipeline_compile(Compilation *compilation) {
    pipeline_begin(compilation);
    report_exhaustion_in(compile, compilation);
    return compilation->status;
}
