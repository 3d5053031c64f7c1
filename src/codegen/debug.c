// DWARF debug information, for `-g`. This file has the files, functions, scopes and lines, and
// debug_values.c the types and variables.
//
// A listing needs the lines too, since LLVM carries nothing else through its passes. Without `-g`
// it gets those alone, which changes no code. Otherwise nothing here has any effect.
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
    // The kind of unit for which the back end writes `.loc`, but no sections. The C API has no name
    // for it.
    EMISSION_DIRECTIVES_ONLY = 3,
};

typedef struct {
    LLVMMetadataRef metadata;
    const Source *source;
} DebugFile;

static void add_flag(Emitter *emitter, const char *name, unsigned value) {
    LLVMValueRef number = LLVMConstInt(LLVMInt32TypeInContext(emitter->context), value, false);
    LLVMAddModuleFlag(emitter->module, LLVMModuleFlagBehaviorWarning, name, strlen(name),
                      LLVMValueAsMetadata(number));
}

static LLVMMetadataRef new_file(Emitter *emitter, const char *path) {
    char folder[MAX_FOLDER_SIZE] = ".";
    size_t folder_size = getcwd(folder, sizeof folder) ? strlen(folder) : 0;
    return LLVMDIBuilderCreateFile(emitter->debug.positions, path, strlen(path), folder,
                                   folder_size);
}

// A prompt's inputs all have one path, so where no debugger will read it a file's name is a number.
LLVMMetadataRef emit_debug_file(Emitter *emitter, const Source *source) {
    Debug *debug = &emitter->debug;
    LLVMMetadataRef file = map_get(&debug->files, source);
    if (!file) {
        file = new_file(emitter, debug->builder
                                     ? source->path
                                     : arena_format(emitter->arena, "%zu", debug->files.count));
        map_put(emitter->arena, &debug->files, source, file);
        DebugFile *described = ARENA_NEW(emitter->arena, DebugFile);
        *described = (DebugFile){file, source};
        map_put(emitter->arena, &debug->sources, file, described);
    }
    return file;
}

void emit_debug_start(Emitter *emitter) {
    static const char producer[] = "ipl " IPL_VERSION;
    const CodegenOptions *options = emitter->options;
    if (!options->has_debug_info && !output_is_for_reading(options->output))
        return;
    unsigned kind = options->has_debug_info ? LLVMDWARFEmissionFull : EMISSION_DIRECTIVES_ONLY;
    emitter->debug.positions = LLVMCreateDIBuilder(emitter->module);
    emitter->debug.unit = LLVMDIBuilderCreateCompileUnit(
        emitter->debug.positions, LLVMDWARFSourceLanguageC, new_file(emitter, options->source_path),
        // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange)
        producer, strlen(producer), options->optimisation > 0, "", 0, 0, "", 0, kind, 0, false,
        false, "", 0, "", 0);
    if (!options->has_debug_info)
        return;
    emitter->debug.builder = emitter->debug.positions;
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

// Code that the compiler adds of itself has an empty span, or in the top level the span of that.
// A listing shows no source for it. A debugger needs some line for a frame, but a breakpoint on a
// file's first line is not meant for the top level.
static Position position_of(const Emitter *emitter, Span span) {
    const IrFunction *start = emitter->ir->start;
    bool is_of_start = emitter->function == emitter->functions[start->id] &&
                       span.source == start->span.source && span.start == start->span.start &&
                       span.end == start->span.end;
    if (is_of_start || (!emitter->debug.builder && span.end == 0))
        return (Position){0};
    return source_position(span.source, span.start);
}

// The first node that has a line, or NULL.
static const IrNode *first_with_line(const Emitter *emitter, const IrNode *node) {
    if (node->op != IR_BLOCK && position_of(emitter, node->span).line > 0)
        return node;
    const IrNode *found = NULL;
    for (size_t i = 0; i < ir_child_count(node) && !found; i++)
        found = first_with_line(emitter, node->operands[i]);
    return found;
}

// A top level has no heading, so for a debugger it starts at its first statement.
static Span heading_of(const Emitter *emitter, const IrFunction *function) {
    bool has_none = emitter->debug.builder && function == emitter->ir->start;
    const IrNode *first = has_none ? first_with_line(emitter, function->body) : NULL;
    return first ? first->span : function->span;
}

static void push_scope(Emitter *emitter, DebugScope scope) {
    DebugScope *pushed = ARENA_NEW(emitter->arena, DebugScope);
    *pushed = scope;
    pushed->earlier = emitter->debug.scope;
    emitter->debug.scope = pushed;
}

// Code with no position is the prologue, so a debugger stops once the parameters are stored. A
// function that is only scaffolding gets no positions at all, and so passes for the runtime's.
void emit_debug_function(Emitter *emitter, const IrFunction *function) {
    LLVMDIBuilderRef positions = emitter->debug.positions;
    if (!positions)
        return;
    bool is_for_debugger = emitter->debug.builder != NULL;
    emitter->debug.scope = NULL;
    emitter->debug.last_anchor = NULL;
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    if (is_for_debugger) {
        emit_debug_prepare(emitter, function);
        keep_frame_pointer(emitter);
        if (function->is_scaffolding)
            return;
    }
    const char *name = function->shared_name ? function->shared_name : function->name;
    Span heading = heading_of(emitter, function);
    unsigned line = position_of(emitter, heading).line;
    LLVMMetadataRef file = emit_debug_file(emitter, heading.source);
    LLVMMetadataRef signature =
        is_for_debugger
            ? emit_debug_signature(emitter, function)
            : LLVMDIBuilderCreateSubroutineType(positions, NULL, NULL, 0, LLVMDIFlagZero);
    LLVMMetadataRef subprogram = LLVMDIBuilderCreateFunction(
        positions, file, name, strlen(name), "", 0, file, line, signature, true, true, line,
        LLVMDIFlagPrototyped, emitter->is_optimised);
    LLVMSetSubprogram(emitter->function, subprogram);
    if (is_for_debugger && function->is_from_source)
        emit_mark(emitter, emitter->function, "noinline");
    push_scope(emitter, (DebugScope){.metadata = subprogram, .source = heading.source});
}

static bool covers(const Span *extent, const Span *span) {
    return !extent || (span && span->source == extent->source && span->start >= extent->start &&
                       span->end <= extent->end);
}

// The latest scope that applies to this part of the source. NULL stands for the whole function.
static const DebugScope *scope_around(const Emitter *emitter, const Span *span) {
    const DebugScope *scope = emitter->debug.scope;
    while (!covers(scope->extent, span))
        scope = scope->earlier;
    return scope;
}

// The scope lasts until the emitter is given back an earlier one.
void emit_debug_open_scope(Emitter *emitter, const IrVar *var, Span span) {
    assert(emitter->debug.builder);
    const DebugScope *outer = scope_around(emitter, var->extent);
    if (outer->depth >= MAX_SCOPE_DEPTH && outer->extent == var->extent) {
        if (outer != emitter->debug.scope)
            push_scope(emitter, *outer);
        return;
    }
    Position position = source_position(span.source, span.start);
    LLVMMetadataRef block = LLVMDIBuilderCreateLexicalBlock(emitter->debug.builder, outer->metadata,
                                                            emit_debug_file(emitter, span.source),
                                                            position.line, position.column);
    push_scope(emitter, (DebugScope){block, span.source, outer->depth + 1, .extent = var->extent});
}

// A top level holds the statements of its imports too.
LLVMMetadataRef emit_debug_location(Emitter *emitter, const DebugScope *within, Span span) {
    LLVMMetadataRef scope = within->metadata;
    if (span.source != within->source)
        scope = LLVMDIBuilderCreateLexicalBlockFile(emitter->debug.positions, scope,
                                                    emit_debug_file(emitter, span.source), 0);
    Position position = position_of(emitter, span);
    return LLVMDIBuilderCreateDebugLocation(emitter->context, position.line, position.column, scope,
                                            NULL);
}

LLVMMetadataRef emit_debug_move(Emitter *emitter, Span span) {
    if (!emitter->debug.scope)
        return NULL;
    LLVMMetadataRef before = LLVMGetCurrentDebugLocation2(emitter->builder);
    LLVMSetCurrentDebugLocation2(emitter->builder,
                                 emit_debug_location(emitter, scope_around(emitter, &span), span));
    return before;
}

// A closure's prologue includes the loads of its captures, so that those are in place at any
// breakpoint.
static bool is_in_prologue(const IrNode *node) {
    return (node->op == IR_LET ? ir_last(node) : node)->op == IR_CAPTURED;
}

LLVMMetadataRef emit_debug_enter(Emitter *emitter, const IrNode *node) {
    LLVMMetadataRef before = emit_debug_move(emitter, node->span);
    if (emitter->debug.builder && is_in_prologue(node))
        LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    return before;
}

void emit_debug_finish(Emitter *emitter) {
    if (!emitter->debug.positions)
        return;
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    LLVMDIBuilderFinalize(emitter->debug.positions);
    LLVMDisposeDIBuilder(emitter->debug.positions);
}

// When LLVM merges code from two lines, it gives the result line 0.
static ListingLine origin(const Emitter *emitter, LLVMMetadataRef scope, unsigned line) {
    const DebugFile *file = map_get(&emitter->debug.sources, LLVMDIScopeGetFile(scope));
    return listing_origin(file ? file->source : NULL, line);
}

ListingLine emit_origin_of_instruction(const Emitter *emitter, LLVMValueRef instruction) {
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    return location
               ? origin(emitter, LLVMDILocationGetScope(location), LLVMDILocationGetLine(location))
               : (ListingLine){0};
}

ListingLine emit_origin_of_function(const Emitter *emitter, LLVMValueRef function) {
    LLVMMetadataRef subprogram = LLVMGetSubprogram(function);
    return subprogram ? origin(emitter, subprogram, LLVMDISubprogramGetLine(subprogram))
                      : (ListingLine){0};
}

// The back end may have put the folder before a file's name, so the longest name that ends the path
// is the one.
const Source *emit_debug_source_at(const Emitter *emitter, const char *path) {
    const Source *best = NULL;
    size_t best_size = 0;
    size_t path_size = strlen(path);
    for (size_t i = 0; i < emitter->debug.sources.capacity; i++) {
        const DebugFile *file = emitter->debug.sources.entries[i].value;
        unsigned size = 0;
        const char *name = file ? LLVMDIFileGetFilename(file->metadata, &size) : "";
        if (size <= best_size || size > path_size)
            continue;
        const char *ending = path + path_size - size;
        if (memcmp(ending, name, size) == 0 && (ending == path || ending[-1] == '/')) {
            best = file->source;
            best_size = size;
        }
    }
    return best;
}
