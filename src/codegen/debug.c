// DWARF debug information, for `-g`. Without that option, nothing here has any effect. This file
// has the files, functions, scopes and lines, and debug_values.c the types and variables.
#include <assert.h>
#include <string.h>
#include <unistd.h>

#include <llvm-c/DebugInfo.h>

#include "codegen/emitter.h"
#include "ipl.h"

enum {
    DWARF_VERSION = 4,
    MAX_FOLDER_SIZE = 4096,
    // Past this, a variable joins the scope that is open. Debuggers are slow on very deep ones.
    MAX_SCOPE_DEPTH = 200,
};

static void add_flag(Emitter *emitter, const char *name, unsigned value) {
    LLVMValueRef number = LLVMConstInt(LLVMInt32TypeInContext(emitter->context), value, false);
    LLVMAddModuleFlag(emitter->module, LLVMModuleFlagBehaviorWarning, name, strlen(name),
                      LLVMValueAsMetadata(number));
}

static LLVMMetadataRef new_file(Emitter *emitter, const char *path) {
    char folder[MAX_FOLDER_SIZE] = ".";
    size_t folder_size = getcwd(folder, sizeof folder) ? strlen(folder) : 0;
    return LLVMDIBuilderCreateFile(emitter->debug.builder, path, strlen(path), folder, folder_size);
}

LLVMMetadataRef emit_debug_file(Emitter *emitter, const Source *source) {
    LLVMMetadataRef file = map_get(&emitter->debug.files, source);
    if (!file) {
        file = new_file(emitter, source->path);
        map_put(emitter->arena, &emitter->debug.files, source, file);
    }
    return file;
}

void emit_debug_start(Emitter *emitter) {
    static const char producer[] = "ipl " IPL_VERSION;
    if (!emitter->options->has_debug_info)
        return;
    emitter->debug.builder = LLVMCreateDIBuilder(emitter->module);
    emitter->debug.unit = LLVMDIBuilderCreateCompileUnit(
        emitter->debug.builder, LLVMDWARFSourceLanguageC,
        new_file(emitter, emitter->options->source_path), producer, strlen(producer),
        emitter->options->optimisation > 0, "", 0, 0, "", 0, LLVMDWARFEmissionFull, 0, false, false,
        "", 0, "", 0);
    add_flag(emitter, "Debug Info Version", LLVMDebugMetadataVersion());
    add_flag(emitter, "Dwarf Version", DWARF_VERSION);
    for (size_t i = 0; i < emitter->part->globals.count; i++)
        emit_debug_global(emitter, emitter->part->globals.items[i]);
}

// With frame pointers, a profiler can follow the calls without reading any tables.
static void keep_frame_pointer(Emitter *emitter) {
    static const char key[] = "frame-pointer";
    LLVMAddAttributeAtIndex(
        emitter->function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
        LLVMCreateStringAttribute(emitter->context, key, sizeof key - 1, "all", sizeof "all" - 1));
}

void emit_debug_function(Emitter *emitter, const IrFunction *function) {
    if (!emitter->debug.builder)
        return;
    unsigned line = source_position(function->span.source, function->span.start).line;
    LLVMMetadataRef file = emit_debug_file(emitter, function->span.source);
    LLVMMetadataRef subprogram = LLVMDIBuilderCreateFunction(
        emitter->debug.builder, file, function->name, strlen(function->name), "", 0, file, line,
        emit_debug_signature(emitter, function), true, true, line, LLVMDIFlagPrototyped,
        emitter->is_optimised);
    LLVMSetSubprogram(emitter->function, subprogram);
    keep_frame_pointer(emitter);
    if (function->is_from_source)
        emit_mark(emitter, emitter->function, "noinline");
    emitter->debug.scope = (DebugScope){subprogram, function->span.source, 0};
    // Code with no position is the prologue, so a debugger stops once the parameters are stored.
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
}

// The scope lasts until the emitter is given back an earlier one.
void emit_debug_open_scope(Emitter *emitter, Span span) {
    assert(emitter->debug.builder);
    DebugScope *scope = &emitter->debug.scope;
    if (scope->depth == MAX_SCOPE_DEPTH)
        return;
    Position position = source_position(span.source, span.start);
    LLVMMetadataRef block = LLVMDIBuilderCreateLexicalBlock(emitter->debug.builder, scope->metadata,
                                                            emit_debug_file(emitter, span.source),
                                                            position.line, position.column);
    *scope = (DebugScope){block, span.source, scope->depth + 1};
}

// A top level holds the statements of its imports too.
LLVMMetadataRef emit_debug_location(Emitter *emitter, Span span) {
    LLVMMetadataRef scope = emitter->debug.scope.metadata;
    if (span.source != emitter->debug.scope.source)
        scope = LLVMDIBuilderCreateLexicalBlockFile(emitter->debug.builder, scope,
                                                    emit_debug_file(emitter, span.source), 0);
    Position position = source_position(span.source, span.start);
    return LLVMDIBuilderCreateDebugLocation(emitter->context, position.line, position.column, scope,
                                            NULL);
}

LLVMMetadataRef emit_debug_move(Emitter *emitter, Span span) {
    if (!emitter->debug.builder)
        return NULL;
    LLVMMetadataRef before = LLVMGetCurrentDebugLocation2(emitter->builder);
    LLVMSetCurrentDebugLocation2(emitter->builder, emit_debug_location(emitter, span));
    return before;
}

void emit_debug_finish(Emitter *emitter) {
    if (!emitter->debug.builder)
        return;
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    LLVMDIBuilderFinalize(emitter->debug.builder);
    LLVMDisposeDIBuilder(emitter->debug.builder);
}
