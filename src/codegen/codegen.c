// Drives LLVM: chooses the target, runs the optimiser and asks for output.
#include "codegen/codegen.h"

#include <assert.h>
#include <string.h>

#include <llvm-c/Analysis.h>
#include <llvm-c/TargetMachine.h>

#include "base/text.h"
#include "codegen/emitter.h"
#include "codegen/messages.h"
#include "codegen/start.h"

struct Codegen {
    Arena *arena;
    CodegenOptions options;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMTargetMachineRef machine;
    Emitter *emitter;
};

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

Codegen *codegen_new(Arena *arena, CodegenOptions options) {
    assert(options.optimisation >= 0 && options.optimisation <= 3);
    assert(!options.cpu || codegen_knows_cpu(options.cpu));
    codegen_start_llvm();
    Codegen *codegen = ARENA_NEW(arena, Codegen);
    codegen->arena = arena;
    codegen->options = options;
    codegen->context = LLVMContextCreate();
    LLVMContextSetDiscardValueNames(codegen->context, !output_is_for_reading(options.output));
    codegen->module = LLVMModuleCreateWithNameInContext(options.source_path, codegen->context);
    return codegen;
}

void codegen_free(Codegen *codegen) {
    if (codegen->emitter)
        emitter_free(codegen->emitter);
    if (codegen->machine)
        LLVMDisposeTargetMachine(codegen->machine);
    LLVMDisposeModule(codegen->module);
    LLVMContextDispose(codegen->context);
}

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

static void choose_processor(const Codegen *codegen, const char **cpu, const char **features) {
    bool runs_here = codegen->options.output == OUTPUT_JIT;
    *cpu = codegen->options.cpu;
    bool is_host = *cpu ? strcmp(*cpu, "native") == 0 : runs_here;
    *features =
        is_host || runs_here ? emit_take_message(codegen->arena, LLVMGetHostCPUFeatures()) : "";
    if (is_host)
        *cpu = emit_take_message(codegen->arena, LLVMGetHostCPUName());
    else if (!*cpu)
        *cpu = "generic";
    else // Whatever processor is named, code that runs now can use only what this one has.
        *features = absent_features(codegen->arena, *features);
}

static const char *choose_target(Codegen *codegen) {
    static const LLVMCodeGenOptLevel levels[] = {LLVMCodeGenLevelNone, LLVMCodeGenLevelLess,
                                                 LLVMCodeGenLevelDefault,
                                                 LLVMCodeGenLevelAggressive};
    const char *triple = emit_take_message(codegen->arena, LLVMGetDefaultTargetTriple());
    LLVMTargetRef target = NULL;
    char *message = NULL;
    if (LLVMGetTargetFromTriple(triple, &target, &message))
        return emit_take_message(codegen->arena, message);
    const char *cpu = NULL;
    const char *features = NULL;
    choose_processor(codegen, &cpu, &features);
    bool is_quick = effort_needs_quick_back_end(codegen->emitter->effort);
    codegen->machine = LLVMCreateTargetMachine(target, triple, cpu, features,
                                               levels[is_quick ? 0 : codegen->options.optimisation],
                                               LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(codegen->machine);
    LLVMSetModuleDataLayout(codegen->module, layout);
    LLVMDisposeTargetData(layout);
    LLVMSetTarget(codegen->module, triple);
    return NULL;
}

const char *codegen_translate(Codegen *codegen, const IrModule *module) {
    codegen->emitter = emitter_new(module, codegen->module, &codegen->options);
    const char *problem = choose_target(codegen);
    if (problem)
        return problem;
    emit_program(codegen->emitter);
    char *message = NULL;
    bool is_broken = LLVMVerifyModule(codegen->module, LLVMReturnStatusAction, &message);
    problem = emit_take_message(codegen->arena, message);
    return is_broken ? problem : NULL;
}

const char *codegen_optimise(Codegen *codegen) {
    assert(codegen->machine);
    const char *problem = emit_optimise(codegen->emitter, codegen->machine);
    emit_keep_objects_alive(codegen->emitter);
    emit_suit_back_end(codegen->emitter);
    return problem;
}

static const char *print_own_functions(const Codegen *codegen) {
    Text text = {.arena = codegen->arena};
    for (LLVMValueRef function = LLVMGetFirstFunction(codegen->module); function;
         function = LLVMGetNextFunction(function))
        if (emit_is_worth_showing(codegen->emitter, function))
            text_format(&text, "%s%s", text.size > 0 ? "\n" : "",
                        emit_take_message(codegen->arena, LLVMPrintValueToString(function)));
    return text_string(&text);
}

// LLVM copies its output with plain `malloc`, so a failure there gives NULL and calls no handler.
static void *require_copy(const Codegen *codegen, void *copy) {
    if (!copy)
        codegen->arena->on_exhausted();
    return copy;
}

const char *codegen_emit(Codegen *codegen, Bytes *output) {
    assert(codegen->machine);
    OutputKind kind = codegen->options.output;
    if (kind == OUTPUT_LLVM || kind == OUTPUT_LLVM_FUNCTIONS) {
        *output =
            text_bytes(kind == OUTPUT_LLVM_FUNCTIONS
                           ? print_own_functions(codegen)
                           : emit_take_message(
                                 codegen->arena,
                                 require_copy(codegen, LLVMPrintModuleToString(codegen->module))));
        return NULL;
    }
    LLVMCodeGenFileType type = kind == OUTPUT_ASSEMBLY ? LLVMAssemblyFile : LLVMObjectFile;
    LLVMMemoryBufferRef buffer = NULL;
    char *message = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(codegen->machine, codegen->module, type, &message,
                                            &buffer))
        return emit_take_message(codegen->arena, message);
    output->size = LLVMGetBufferSize(require_copy(codegen, buffer));
    output->bytes = arena_copy(codegen->arena, LLVMGetBufferStart(buffer), output->size);
    LLVMDisposeMemoryBuffer(buffer);
    return NULL;
}
