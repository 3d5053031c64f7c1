// Sets up ORC's LLJIT as a linker only, with the runtime's functions and variables as absolute
// symbols.
#include "codegen/jit.h"

#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/OrcEE.h>

#include "codegen/messages.h"
#include "codegen/start.h"

static LLVMOrcCSymbolMapPair symbol(const Jit *jit, const char *name, uintptr_t address) {
    return (LLVMOrcCSymbolMapPair){
        .Name = LLVMOrcLLJITMangleAndIntern(jit->engine, name),
        .Sym = {.Address = address, .Flags.GenericFlags = LLVMJITSymbolGenericFlagsExported},
    };
}

typedef VEC(LLVMOrcCSymbolMapPair) Symbols;

static void add_functions(Arena *arena, const Jit *jit, Symbols *symbols,
                          const IplFunction *const *functions) {
    for (; functions && *functions; functions++)
        VEC_PUSH(arena, symbols, symbol(jit, (*functions)->name, (uintptr_t)(*functions)->address));
}

static LLVMErrorRef define_symbols(const Jit *jit, Symbols symbols) {
    if (symbols.count == 0)
        return NULL;
    LLVMOrcMaterializationUnitRef unit = LLVMOrcAbsoluteSymbols(symbols.items, symbols.count);
    LLVMErrorRef error = LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit->engine), unit);
    if (error)
        LLVMOrcDisposeMaterializationUnit(unit);
    return error;
}

static LLVMErrorRef define_runtime(Arena *arena, const Jit *jit) {
    Symbols symbols = {0};
    add_functions(arena, jit, &symbols, ipl_functions);
    add_functions(arena, jit, &symbols, jit->host->functions);
    VEC_PUSH(arena, &symbols, symbol(jit, jit->host->name, (uintptr_t)jit->host->run));
    for (size_t i = 0; i < RT_VARIABLE_COUNT; i++)
        VEC_PUSH(arena, &symbols,
                 symbol(jit, ipl_variables[i].name, (uintptr_t)ipl_variables[i].address));
    return define_symbols(jit, symbols);
}

// Given a bare address, LLVM could not tell two globals apart, or know that one is safe to load.
const char *jit_home_name(Arena *arena, const char *main_name, const IrVar *global) {
    return arena_format(arena, "%s.home.%zu", main_name, global->id);
}

static LLVMErrorRef define_homes(const IrModule *module, const char *main_name, const Jit *jit) {
    Symbols symbols = {0};
    for (size_t i = 0; i < module->globals.count; i++) {
        const IrVar *global = module->globals.items[i];
        if (global->home)
            VEC_PUSH(module->arena, &symbols,
                     symbol(jit, jit_home_name(module->arena, main_name, global),
                            (uintptr_t)global->home));
    }
    return define_symbols(jit, symbols);
}

static LLVMErrorRef add_object(const Jit *jit, Bytes object) {
    LLVMMemoryBufferRef buffer =
        LLVMCreateMemoryBufferWithMemoryRangeCopy(object.bytes, object.size, "program");
    if (!buffer)
        return LLVMCreateStringError("out of memory");
    return LLVMOrcLLJITAddObjectFile(jit->engine, LLVMOrcLLJITGetMainJITDylib(jit->engine), buffer);
}

static LLVMOrcObjectLayerRef layer_for_debugger(void *context, LLVMOrcExecutionSessionRef session,
                                                const char *triple) {
    (void)context, (void)triple;
    LLVMOrcObjectLayerRef layer =
        LLVMOrcCreateRTDyldObjectLinkingLayerWithSectionMemoryManager(session);
    LLVMOrcRTDyldObjectLinkingLayerRegisterJITEventListener(layer,
                                                            LLVMCreateGDBRegistrationListener());
    return layer;
}

// The JIT only links, so any processor will do. By default it would detect the host's again.
static LLVMErrorRef create_engine(Arena *arena, Jit *jit) {
    codegen_start_llvm();
    const char *triple = emit_take_message(arena, LLVMGetDefaultTargetTriple());
    LLVMTargetRef target = NULL;
    char *message = NULL;
    if (LLVMGetTargetFromTriple(triple, &target, &message))
        return LLVMCreateStringError(emit_take_message(arena, message));
    LLVMTargetMachineRef machine = LLVMCreateTargetMachine(
        target, triple, "", "", LLVMCodeGenLevelNone, LLVMRelocPIC, LLVMCodeModelSmall);
    LLVMOrcLLJITBuilderRef builder = LLVMOrcCreateLLJITBuilder();
    LLVMOrcLLJITBuilderSetJITTargetMachineBuilder(
        builder, LLVMOrcJITTargetMachineBuilderCreateFromTargetMachine(machine));
    if (jit->tells_debugger)
        LLVMOrcLLJITBuilderSetObjectLinkingLayerCreator(builder, layer_for_debugger, NULL);
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&jit->engine, builder);
    return error ? error : define_runtime(arena, jit);
}

void jit_start(Arena *arena, Jit *jit) {
    if (!emit_take_error(arena, create_engine(arena, jit)))
        return;
    jit_free(jit);
    jit->engine = NULL;
}

const char *jit_load(const IrModule *module, Outputs objects, const char *main_name, Jit *jit) {
    Arena *arena = module->arena;
    LLVMOrcExecutorAddress address = 0;
    LLVMErrorRef error = jit->engine ? NULL : create_engine(arena, jit);
    if (!error)
        error = define_homes(module, main_name, jit);
    for (size_t i = 0; i < objects.count && !error; i++)
        error = add_object(jit, objects.items[i]);
    if (!error)
        error = LLVMOrcLLJITLookup(jit->engine, &address, main_name);
    jit->main = (int (*)(int, char **))address; // NOLINT(performance-no-int-to-ptr)
    return emit_take_error(arena, error);
}

void jit_free(Jit *jit) {
    if (jit->engine)
        LLVMConsumeError(LLVMOrcDisposeLLJIT(jit->engine));
}
