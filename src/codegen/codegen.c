// Drives LLVM: chooses the target, runs the optimiser and asks for output.
#include "codegen/codegen.h"

#include <string.h>

#include <llvm-c/Analysis.h>
#include <llvm-c/ErrorHandling.h>
#include <llvm-c/TargetMachine.h>

#include "base/text.h"
#include "codegen/emitter.h"
#include "codegen/messages.h"

struct Codegen {
    Arena *arena;
    CodegenOptions options;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMTargetMachineRef machine;
    Emitter *emitter;
};

Codegen *codegen_new(Arena *arena, CodegenOptions options) {
    LLVMInstallFatalErrorHandler(options.on_fatal_error);
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    Codegen *codegen = ARENA_NEW(arena, Codegen);
    codegen->arena = arena;
    codegen->options = options;
    codegen->context = LLVMContextCreate();
    LLVMContextSetDiscardValueNames(codegen->context, options.output < OUTPUT_ASSEMBLY);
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
    *features = is_host || runs_here ? take_message(codegen->arena, LLVMGetHostCPUFeatures()) : "";
    if (is_host)
        *cpu = take_message(codegen->arena, LLVMGetHostCPUName());
    else if (!*cpu)
        *cpu = "generic";
    else // Whatever processor is named, code that runs now can use only what this one has.
        *features = absent_features(codegen->arena, *features);
}

static const char *choose_target(Codegen *codegen) {
    static const LLVMCodeGenOptLevel levels[] = {LLVMCodeGenLevelNone, LLVMCodeGenLevelLess,
                                                 LLVMCodeGenLevelDefault,
                                                 LLVMCodeGenLevelAggressive};
    const char *triple = take_message(codegen->arena, LLVMGetDefaultTargetTriple());
    LLVMTargetRef target = NULL;
    char *message = NULL;
    if (LLVMGetTargetFromTriple(triple, &target, &message))
        return take_message(codegen->arena, message);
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
    problem = take_message(codegen->arena, message);
    return is_broken ? problem : NULL;
}

const char *codegen_optimise(Codegen *codegen) {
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
                        take_message(codegen->arena, LLVMPrintValueToString(function)));
    return text_string(&text);
}

const char *codegen_emit(Codegen *codegen, Bytes *output) {
    if (codegen->options.output >= OUTPUT_LLVM) {
        output->bytes =
            codegen->options.output == OUTPUT_LLVM_FUNCTIONS
                ? print_own_functions(codegen)
                : take_message(codegen->arena, LLVMPrintModuleToString(codegen->module));
        output->size = strlen(output->bytes);
        return NULL;
    }
    LLVMCodeGenFileType type =
        codegen->options.output == OUTPUT_ASSEMBLY ? LLVMAssemblyFile : LLVMObjectFile;
    LLVMMemoryBufferRef buffer = NULL;
    char *message = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(codegen->machine, codegen->module, type, &message,
                                            &buffer))
        return take_message(codegen->arena, message);
    output->size = LLVMGetBufferSize(buffer);
    output->bytes = arena_copy(codegen->arena, LLVMGetBufferStart(buffer), output->size);
    LLVMDisposeMemoryBuffer(buffer);
    return NULL;
}
