// DWARF line tables and function names, for `-g`. Without it, nothing here does anything.
#include <string.h>
#include <unistd.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/emitter.h"

enum {
    DWARF_VERSION = 4,
    MAX_FOLDER_SIZE = 4096,
};

static void add_flag(Emitter *emitter, const char *name, unsigned value) {
    LLVMValueRef number = LLVMConstInt(LLVMInt32TypeInContext(emitter->context), value, false);
    LLVMAddModuleFlag(emitter->module, LLVMModuleFlagBehaviorWarning, name, strlen(name),
                      LLVMValueAsMetadata(number));
}

void emit_debug_start(Emitter *emitter) {
    static const char producer[] = "ipl";
    if (!emitter->options->has_debug_info)
        return;
    char folder[MAX_FOLDER_SIZE] = ".";
    const char *path = emitter->options->source_path;
    size_t folder_size = getcwd(folder, sizeof folder) ? strlen(folder) : 0;
    emitter->debug = LLVMCreateDIBuilder(emitter->module);
    emitter->debug_file =
        LLVMDIBuilderCreateFile(emitter->debug, path, strlen(path), folder, folder_size);
    LLVMDIBuilderCreateCompileUnit(emitter->debug, LLVMDWARFSourceLanguageC, emitter->debug_file,
                                   producer, strlen(producer), emitter->options->optimisation > 0,
                                   "", 0, 0, "", 0, LLVMDWARFEmissionFull, 0, false, false, "", 0,
                                   "", 0);
    add_flag(emitter, "Debug Info Version", LLVMDebugMetadataVersion());
    add_flag(emitter, "Dwarf Version", DWARF_VERSION);
}

void emit_debug_function(Emitter *emitter, const IrFunction *function) {
    if (!emitter->debug)
        return;
    unsigned line = source_position(function->span.source, function->span.start).line;
    LLVMMetadataRef file = emitter->debug_file;
    LLVMMetadataRef type =
        LLVMDIBuilderCreateSubroutineType(emitter->debug, file, NULL, 0, LLVMDIFlagZero);
    LLVMSetSubprogram(emitter->function,
                      LLVMDIBuilderCreateFunction(
                          emitter->debug, file, function->name, strlen(function->name), "", 0, file,
                          line, type, true, true, line, LLVMDIFlagZero, emitter->is_optimised));
    emit_debug_move(emitter, function->span);
}

LLVMMetadataRef emit_debug_move(Emitter *emitter, Span span) {
    if (!emitter->debug)
        return NULL;
    LLVMMetadataRef before = LLVMGetCurrentDebugLocation2(emitter->builder);
    Position position = source_position(span.source, span.start);
    LLVMSetCurrentDebugLocation2(
        emitter->builder,
        LLVMDIBuilderCreateDebugLocation(emitter->context, position.line, position.column,
                                         LLVMGetSubprogram(emitter->function), NULL));
    return before;
}

void emit_debug_finish(Emitter *emitter) {
    if (!emitter->debug)
        return;
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    LLVMDIBuilderFinalize(emitter->debug);
    LLVMDisposeDIBuilder(emitter->debug);
}
