// Runs the phases in order: the front end, the passes, and then LLVM. Each function for a phase
// returns whether the next one should run.
#include "driver/driver.h"

#include <assert.h>
#include <string.h>

#include "driver/files.h"
#include "driver/guard.h"
#include "driver/selection.h"
#include "ir/passes/passes.h"
#include "ir/print.h"
#include "support/machine.h"

typedef struct {
    const CompileRequest *request;
    CompileResult result;
    IrModule *module;
    Selection shown;
    double phase_start;
} Compilation;

CompileRequest driver_new_request(Arena *arena) {
    return (CompileRequest){
        .arena = arena,
        .goal = GOAL_CODE,
        .routine.max_int = MAX_INT_BY_PROGRAM,
        .codegen = {.output = OUTPUT_EXECUTABLE, .optimisation = 2},
    };
}

const Language *driver_language_of_path(const char *path) {
    const char *extension = strrchr(files_base_name(path), '.');
    return extension ? frontend_find_language(extension + 1) : NULL;
}

const Language *driver_language(const CompileRequest *request) {
    const Language *language = request->language;
    if (!language)
        language = driver_language_of_path(request->source->path);
    return language ? language : &frontend_languages[0];
}

const char *driver_check_target(const CompileRequest *request) {
    return !request->codegen.cpu || codegen_knows_cpu(request->codegen.cpu)
               ? NULL
               : "--cpu takes a 64-bit processor that LLVM knows, or `native`";
}

static bool fail(Compilation *compilation, CompileStatus status, const char *problem) {
    compilation->result.status = status;
    compilation->result.problem = problem;
    return false;
}

static void add_phase(CompileResult *result, const char *name, double milliseconds) {
    assert(result->phase_count < DRIVER_MAX_PHASES);
    result->phases[result->phase_count++] = (PhaseTime){name, milliseconds};
}

// A problem here is the compiler's own mistake, since only the front end judges the source.
static bool end_phase(Compilation *compilation, const char *name, const char *problem) {
    if (problem)
        return fail(compilation, COMPILE_INTERNAL_ERROR, problem);
    double now = ipl_milliseconds();
    add_phase(&compilation->result, name, now - compilation->phase_start);
    compilation->phase_start = now;
    return true;
}

static FrontendJob job_for(Compilation *compilation, Imports *imports) {
    const CompileRequest *request = compilation->request;
    return (FrontendJob){
        .source = request->source,
        .entry_name = request->entry_name,
        .arguments = request->arguments,
        .argument_count = request->argument_count,
        .only_checks = request->goal == GOAL_DIAGNOSTICS,
        .wants_final_form = request->goal == GOAL_FINAL_FORM,
        .wants_exports = request->library_prefix != NULL,
        .wants_claims = request->goal == GOAL_CLAIMS,
        .wants_tests = request->wants_tests,
        .wants_properties = request->wants_properties,
        .session = request->session,
        .only_inspects = request->only_inspects,
        .routine = request->routine,
        .method = request->method,
        .sizes = request->sizes.items,
        .size_count = request->sizes.count,
        .diagnostics = &compilation->result.diagnostics,
        .headings = request->headings,
        .index = request->index,
        .module = compilation->module,
        .import = imports_find,
        .import_context = imports,
    };
}

// Returns whether any is left.
static bool choose_tests(IrModule *module, const char *filter) {
    size_t count = 0;
    for (size_t i = 0; i < module->exports.count; i++)
        if (!filter || strstr(module->exports.items[i].name, filter))
            module->exports.items[count++] = module->exports.items[i];
    module->exports.count = count;
    return count > 0;
}

static bool run_front_end(Compilation *compilation) {
    const CompileRequest *request = compilation->request;
    CompileResult *result = &compilation->result;
    Imports imports = imports_new(request->arena, request->search_folders, request->open_files);
    FrontendJob job = job_for(compilation, &imports);
    if (!diagnostics_check_encoding(job.diagnostics, job.source))
        driver_language(request)->compile(&job);
    end_phase(compilation, "front end", NULL);
    result->imported_paths = imports.paths;
    result->import_cites = imports.cites;
    result->type_text = job.type_text;
    if (result->diagnostics.error_count > 0)
        return fail(compilation, COMPILE_SOURCE_ERROR, NULL);
    if (job.usage_problem)
        return fail(compilation, COMPILE_BAD_REQUEST, job.usage_problem);
    if (job.wants_final_form && !job.final_form)
        return fail(compilation, COMPILE_BAD_REQUEST, "this language has no final form");
    if (job.final_form)
        result->output = text_bytes(job.final_form);
    if (job.wants_tests && !choose_tests(job.module, request->test_filter))
        return false;
    if (job.wants_claims && !job.module->claims)
        return fail(compilation, COMPILE_BAD_REQUEST, "only IPL has claims and flows");
    if (job.wants_claims)
        result->module = job.module;
    return !job.only_checks && !job.wants_final_form && !job.wants_claims;
}

static Dumps *dumps_of(Compilation *compilation) {
    return compilation->request->goal == GOAL_DUMPS ? &compilation->result.dumps : NULL;
}

// `--only` may name a function that a pass makes, so it is judged after them.
static bool run_passes(Compilation *compilation) {
    const CompileRequest *request = compilation->request;
    IrModule *module = compilation->module;
    compilation->shown = selection_new(module, request->only);
    PassOptions options = {request->codegen.optimisation > 0,
                           request->skipped_passes,
                           request->goal == GOAL_IR_TEXT ? request->stops_before : NULL,
                           request->verifies_each_pass,
                           dumps_of(compilation),
                           selection_filter(&compilation->shown)};
    if (!end_phase(compilation, "passes", passes_run(module, options)))
        return false;
    const char *problem = selection_check(module, compilation->shown, request->source);
    if (problem)
        return fail(compilation, COMPILE_BAD_REQUEST, problem);
    compilation->result.module = module;
    if (request->goal == GOAL_IR_TEXT)
        compilation->result.output = text_bytes(ir_print_only(module, options.dumped));
    return request->goal == GOAL_CODE || request->goal == GOAL_DUMPS;
}

// A library gets no `main`. Even a weak one could be linked in place of one from a later archive.
static const char *main_name(const Compilation *compilation) {
    const CompileRequest *request = compilation->request;
    if (request->codegen.main_name)
        return request->codegen.main_name;
    bool is_library = request->codegen.output == OUTPUT_SHARED || request->omits_main ||
                      compilation->module->is_only_library;
    return is_library ? NULL : "main";
}

// These phases overlap on several threads, so each is given its share of the time that has passed.
static void end_back_end_phases(Compilation *compilation, const double *work) {
    static const char *const names[] = {[CODEGEN_TRANSLATE] = "translate",
                                        [CODEGEN_OPTIMISE] = "optimise",
                                        [CODEGEN_EMIT] = "emit"};
    double elapsed = ipl_milliseconds() - compilation->phase_start;
    double total = work[CODEGEN_TRANSLATE] + work[CODEGEN_OPTIMISE] + work[CODEGEN_EMIT];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        add_phase(&compilation->result, names[i], total > 0 ? elapsed * work[i] / total : 0);
}

static bool run_back_end(Compilation *compilation) {
    const CompileRequest *request = compilation->request;
    IrModule *module = compilation->module;
    CompileResult *result = &compilation->result;
    const char *problem = driver_check_target(request);
    if (problem)
        return fail(compilation, COMPILE_BAD_REQUEST, problem);
    if (request->library_prefix)
        result->interface = interface_new(module, request->library_prefix);
    CodegenOptions options = request->codegen;
    options.source_path = request->source->path;
    options.main_name = main_name(compilation);
    options.interface = result->interface;
    options.verifies = request->verifies_each_pass;
    options.shown = compilation->shown;
    options.dumps = dumps_of(compilation);
    if (options.dumps)
        options.output = OUTPUT_ASSEMBLY;
    CodegenResult generated;
    problem = codegen_compile(module, &options, &generated);
    if (problem)
        return fail(compilation, COMPILE_INTERNAL_ERROR, problem);
    end_back_end_phases(compilation, generated.milliseconds);
    if (!output_is_for_reading(options.output))
        result->objects = generated.outputs;
    else if (!options.dumps)
        result->output = listing_text(module->arena, generated.listing, request->source,
                                      output_syntax(options.output));
    return true;
}

static Arena *module_arena(const CompileRequest *request) {
    return request->module_arena ? request->module_arena : request->arena;
}

static void run_phases(void *context) {
    Compilation *compilation = context;
    const CompileRequest *request = compilation->request;
    IrModule *module = compilation->module = ir_module_new(module_arena(request));
    module->counts_steps = request->counts_steps;
    module->is_tiered = request->goal == GOAL_TIERS;
    module->max_steps = request->max_steps;
    module->is_for_debugger = request->codegen.has_debug_info || request->wants_tests;
    if (run_front_end(compilation) && run_passes(compilation))
        run_back_end(compilation);
}

// The phases walk trees by recursion, so they need room for the deepest that a parser lets through.
CompileResult driver_compile(const CompileRequest *request) {
    assert(request->arena && request->source);
    Compilation compilation = {request, .result.diagnostics.arena = request->arena,
                               .phase_start = ipl_milliseconds()};
    if (!guard_run(request->arena, module_arena(request), run_phases, &compilation))
        fail(&compilation, COMPILE_OUT_OF_MEMORY, NULL);
    return compilation.result;
}
