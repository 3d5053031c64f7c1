// Drives LLVM: chooses the target, and takes each part of a module through translation, the
// optimiser and the back end. The parts share nothing that changes, so they can run at once.
#include "codegen/codegen.h"

#include <assert.h>
#include <setjmp.h>
#include <string.h>

#include <llvm-c/Analysis.h>
#include <llvm-c/TargetMachine.h>

#include "base/text.h"
#include "codegen/emitter.h"
#include "codegen/messages.h"
#include "codegen/split.h"
#include "codegen/start.h"
#include "codegen/workers.h"
#include "ir/verify.h"
#include "support/machine.h"

typedef struct {
    LLVMTargetRef family;
    const char *triple;
    const char *cpu;
    const char *features;
} Target;

// The work on one part.
typedef struct {
    const Part *part;
    Arena arena;
    LLVMContextRef context;
    LLVMTargetMachineRef machine;
    Emitter *emitter;

    LLVMMemoryBufferRef outcome; // The output, or the problem. NULL if memory has run out.
    Listing listing;             // If the output is for reading. It is in the module's arena.
    bool is_listed;              // That is complete, and there is no outcome.
    bool has_problem;
    double milliseconds[CODEGEN_PHASE_COUNT];
} Job;

typedef struct {
    const IrModule *module;
    const CodegenOptions *options;
    const Effort *effort;
    Conventions conventions;
    Target target;
    Job *jobs;
} Codegen;

// LLVM's C API lacks these public functions of its C++ API, so they are declared by their mangled
// names. Those spell out the parameters, so a release that changes one fails to link.
typedef struct {
    const char *bytes;
    size_t size;
} StringRef;
int llvm_x86_parse_arch(StringRef name,
                        bool only_64_bit) __asm__("_ZN4llvm3X8612parseArchX86ENS_9StringRefEb");
bool llvm_x86_is_dispatch_name(StringRef name) __asm__(
    "_ZN4llvm3X8630validateCPUSpecificCPUDispatchENS_9StringRefE");

#ifdef __x86_64__

// LLVM also takes Intel's aliases, such as `core_4th_gen_avx`, but does not say which of those
// have 64 bits. All do but the Pentiums.
bool codegen_knows_cpu(const char *name) {
    StringRef text = {name, strlen(name)};
    if (strcmp(name, "native") == 0 || strcmp(name, "generic") == 0)
        return true;
    codegen_start_llvm();
    if (llvm_x86_parse_arch(text, false) != 0)
        return llvm_x86_parse_arch(text, true) != 0;
    return llvm_x86_is_dispatch_name(text) && strncmp(name, "pentium", strlen("pentium")) != 0;
}

#else

// Other back ends warn of a name that they do not know, and use their baseline.
bool codegen_knows_cpu(const char *name) {
    (void)name;
    return true;
}

#endif

// From a list such as "+avx2,-sse4a", keeps the features that are marked as absent.
static const char *absent_features(Arena *arena, const char *features) {
    Text absent = {.arena = arena};
    while (*features) {
        int size = (int)strcspn(features, ",");
        if (*features == '-')
            text_format(&absent, "%s%.*s", absent.size > 0 ? "," : "", size, features);
        features += size + (features[size] == ',');
    }
    return text_string(&absent);
}

static void choose_processor(Arena *arena, const CodegenOptions *options, Target *target) {
    bool runs_here = options->output == OUTPUT_JIT;
    bool is_host = options->cpu ? strcmp(options->cpu, "native") == 0 : runs_here;
    target->cpu = options->cpu;
    target->features =
        is_host || runs_here ? emit_take_message(arena, LLVMGetHostCPUFeatures()) : "";
    if (is_host)
        target->cpu = emit_take_message(arena, LLVMGetHostCPUName());
    else if (!options->cpu)
        target->cpu = "generic";
    else // Whatever processor is named, code that runs now can use only what this one has.
        target->features = absent_features(arena, target->features);
}

static const char *choose_target(Arena *arena, const CodegenOptions *options, Target *target) {
    codegen_start_llvm();
    target->triple = emit_take_message(arena, LLVMGetDefaultTargetTriple());
    char *message = NULL;
    if (LLVMGetTargetFromTriple(target->triple, &target->family, &message))
        return emit_take_message(arena, message);
    choose_processor(arena, options, target);
    return NULL;
}

static LLVMModuleRef new_module(const Codegen *codegen, Job *job) {
    static const LLVMCodeGenOptLevel levels[] = {LLVMCodeGenLevelNone, LLVMCodeGenLevelLess,
                                                 LLVMCodeGenLevelDefault,
                                                 LLVMCodeGenLevelAggressive};
    const CodegenOptions *options = codegen->options;
    const Target *target = &codegen->target;
    bool is_quick = job->part->is_quick || job->part->has_huge_glue;
    job->machine = LLVMCreateTargetMachine(
        target->family, target->triple, target->cpu, target->features,
        levels[is_quick ? 0 : options->optimisation], LLVMRelocPIC, LLVMCodeModelSmall);
    job->context = LLVMContextCreate();
    LLVMContextSetDiscardValueNames(job->context, !output_is_for_reading(options->output));
    LLVMModuleRef module = LLVMModuleCreateWithNameInContext(options->source_path, job->context);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(job->machine);
    LLVMSetModuleDataLayout(module, layout);
    LLVMDisposeTargetData(layout);
    LLVMSetTarget(module, target->triple);
    return module;
}

static const char *translate(const Codegen *codegen, Job *job) {
    job->emitter = emitter_new(&job->arena, codegen->module, new_module(codegen, job));
    job->emitter->options = codegen->options;
    job->emitter->effort = codegen->effort;
    job->emitter->conventions = &codegen->conventions;
    job->emitter->part = job->part;
    emit_program(job->emitter);
    emit_dump(job->emitter, "translated");
    if (!codegen->options->verifies)
        return NULL;
    char *message = NULL;
    bool is_broken = LLVMVerifyModule(job->emitter->module, LLVMReturnStatusAction, &message);
    const char *problem = emit_take_message(&job->arena, message);
    return is_broken ? problem : NULL;
}

static const char *optimise(const Codegen *codegen, Job *job) {
    (void)codegen;
    const char *problem = job->part->is_quick ? NULL : emit_optimise(job->emitter, job->machine);
    emit_debug_settle(job->emitter);
    emit_keep_objects_alive(job->emitter);
    emit_suit_back_end(job->emitter);
    emit_dump(job->emitter, "keep objects alive");
    return problem;
}

// LLVM copies with plain `malloc`, so a failure here gives NULL and calls no handler.
static LLVMMemoryBufferRef keep(const char *text) {
    return text ? LLVMCreateMemoryBufferWithMemoryRangeCopy(text, strlen(text), "") : NULL;
}

static void list_assembly(const Codegen *codegen, Job *job) {
    Bytes text = {LLVMGetBufferStart(job->outcome), LLVMGetBufferSize(job->outcome)};
    LLVMMemoryBufferRef buffer = job->outcome;
    job->outcome = NULL;
    job->listing = emit_assembly_listing(job->emitter, text);
    job->is_listed = true;
    LLVMDisposeMemoryBuffer(buffer);
    if (codegen->options->dumps)
        VEC_PUSH(codegen->module->arena, codegen->options->dumps,
                 ((Dump){DUMP_ASSEMBLY, "assembly", job->listing}));
}

static const char *emit(const Codegen *codegen, Job *job) {
    OutputKind kind = codegen->options->output;
    if (kind == OUTPUT_LLVM || kind == OUTPUT_LLVM_FUNCTIONS) {
        job->listing = emit_llvm_listing(job->emitter);
        job->is_listed = true;
        return NULL;
    }
    LLVMCodeGenFileType type = kind == OUTPUT_ASSEMBLY ? LLVMAssemblyFile : LLVMObjectFile;
    char *message = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(job->machine, job->emitter->module, type, &message,
                                            &job->outcome))
        return emit_take_message(&job->arena, message);
    if (kind == OUTPUT_ASSEMBLY && job->outcome)
        list_assembly(codegen, job);
    return NULL;
}

static void run_phases(const Codegen *codegen, Job *job) {
    static const char *(*const phases[])(const Codegen *, Job *) = {
        [CODEGEN_TRANSLATE] = translate, [CODEGEN_OPTIMISE] = optimise, [CODEGEN_EMIT] = emit};
    const char *problem = NULL;
    for (size_t i = 0; i < COUNT_OF(phases) && !problem; i++) {
        double start = ipl_milliseconds();
        problem = phases[i](codegen, job);
        job->milliseconds[i] = ipl_milliseconds() - start;
    }
    job->has_problem = problem != NULL;
    if (problem)
        job->outcome = keep(problem);
}

// An arena's handler is handed nothing, so each thread keeps its way out of the job here.
static _Thread_local jmp_buf *escape;

static void abandon_job(void) {
    longjmp(*escape, 1);
}

static void run_job(void *context, size_t index) {
    const Codegen *codegen = context;
    Job *job = &codegen->jobs[index];
    jmp_buf way_out;
    escape = &way_out;
    job->arena.on_exhausted = abandon_job;
    if (setjmp(way_out) == 0)
        run_phases(codegen, job);
    escape = NULL;
    if (job->emitter)
        emitter_free(job->emitter);
    LLVMDisposeTargetMachine(job->machine);
    LLVMContextDispose(job->context); // It owns the module.
    arena_free(&job->arena);
}

static Bytes take_outcome(Arena *arena, const Job *job) {
    if (!job->outcome)
        arena->on_exhausted();
    size_t size = LLVMGetBufferSize(job->outcome);
    Bytes copy = {arena_copy(arena, LLVMGetBufferStart(job->outcome), size), size};
    LLVMDisposeMemoryBuffer(job->outcome);
    return copy;
}

static const char *gather(Arena *arena, const Job *jobs, CodegenResult *result) {
    const char *problem = NULL;
    result->listing = jobs[0].listing;
    for (size_t i = 0; i < result->outputs.count; i++) {
        if (!jobs[i].is_listed)
            result->outputs.items[i] = take_outcome(arena, &jobs[i]);
        if (jobs[i].has_problem && !problem)
            problem = result->outputs.items[i].bytes;
        for (size_t phase = 0; phase < CODEGEN_PHASE_COUNT; phase++)
            result->milliseconds[phase] += jobs[i].milliseconds[phase];
    }
    return problem;
}

static const char *split_functions(IrModule *module, const CodegenOptions *options) {
    bool has_changed = options->optimisation > 0 && split_large_functions(module);
    const char *problem = has_changed && options->verifies ? ir_verify(module) : NULL;
    return problem ? arena_format(module->arena, "bad IR after splitting: %s", problem) : NULL;
}

const char *codegen_compile(IrModule *module, const CodegenOptions *options,
                            CodegenResult *result) {
    assert(options->optimisation >= 0 && options->optimisation <= 3);
    assert(!options->cpu || codegen_knows_cpu(options->cpu));
    assert(!options->dumps || options->output == OUTPUT_ASSEMBLY);
    Arena *arena = module->arena;
    Codegen codegen = {.module = module, .options = options};
    const char *problem = split_functions(module, options);
    if (!problem)
        problem = choose_target(arena, options, &codegen.target);
    if (problem)
        return problem;
    codegen.effort = effort_plan(module);
    codegen.conventions = conventions_plan(module);
    Parts parts = parts_plan(module, codegen.effort, options);
    codegen.jobs = ARENA_ARRAY(arena, Job, parts.count);
    for (size_t i = 0; i < parts.count; i++)
        codegen.jobs[i].part = &parts.items[i];
    *result = (CodegenResult){.outputs = {ARENA_ARRAY(arena, Bytes, parts.count), parts.count}};
    if (options->has_debug_info) // See debug_anchors.c.
        codegen_keep_block_order(true);
    workers_run(parts.count, run_job, &codegen);
    if (options->has_debug_info)
        codegen_keep_block_order(false);
    return gather(arena, codegen.jobs, result);
}
