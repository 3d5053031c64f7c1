// Translates a whole module: its globals, its entries, and each function that those reach.
#include <assert.h>
#include <string.h>

#include "codegen/emitter.h"

enum {
    CACHE_LINE_SIZE = 64
};

// The prefix keeps a function called `memcpy` or `main` from meeting the C library's.
static const char PREFIX[] = "ipl.";

static const char *symbol(Emitter *emitter, const char *name) {
    return arena_format(emitter->arena, "%s%s", PREFIX, name);
}

bool emit_is_worth_showing(const Emitter *emitter, LLVMValueRef function) {
    const IrFunction *start = emitter->ir->start;
    size_t size = 0;
    return !(function == emitter->functions[start->id] && ir_is_idle_start(emitter->ir, start)) &&
           strncmp(LLVMGetValueName2(function, &size), PREFIX, strlen(PREFIX)) == 0;
}

LLVMValueRef emit_add_function(Emitter *emitter, const char *name, LLVMTypeRef signature) {
    enum {
        ASYNCHRONOUS_TABLES = 2
    };
    LLVMValueRef function = LLVMAddFunction(emitter->module, name, signature);
    LLVMSetLinkage(function, LLVMInternalLinkage);
    emit_mark(emitter, function, "nounwind");
    // Debuggers and profilers walk the stack by these.
    if (emitter->options->output != OUTPUT_JIT || emitter->options->has_debug_info)
        emit_mark_with(emitter, function, "uwtable", ASYNCHRONOUS_TABLES);
    return function;
}

LLVMValueRef emit_function(Emitter *emitter, const IrFunction *function) {
    LLVMValueRef *declared = &emitter->functions[function->id];
    if (*declared)
        return *declared;
    *declared = emit_add_function(emitter, symbol(emitter, function->name),
                                  emit_signature(emitter, function));
    LLVMSetFunctionCallConv(*declared, emit_convention(function));
    VEC_PUSH(emitter->arena, &emitter->to_define, function);
    return *declared;
}

static bool is_for_reading(OutputKind output) {
    return output == OUTPUT_ASSEMBLY || output == OUTPUT_LLVM || output == OUTPUT_LLVM_FUNCTIONS;
}

static void keep_for_reading(Emitter *emitter, const IrFunction *function) {
    LLVMValueRef declared = emit_function(emitter, function);
    LLVMSetLinkage(declared, LLVMExternalLinkage);
    LLVMSetVisibility(declared, LLVMHiddenVisibility);
}

static LLVMValueRef declare_global(Emitter *emitter, const IrVar *var) {
    if (var->home && emitter->options->output == OUTPUT_JIT)
        return LLVMConstIntToPtr(emit_word(emitter, (intptr_t)var->home), emitter->pointer);
    LLVMTypeRef type = emit_type(emitter, var->type);
    LLVMValueRef global = LLVMAddGlobal(emitter->module, type, symbol(emitter, var->name));
    if (!var->home) {
        LLVMSetLinkage(global, LLVMInternalLinkage);
        LLVMSetInitializer(global, LLVMConstNull(type));
    }
    return global;
}

void emit_begin_function(Emitter *emitter, LLVMValueRef function) {
    emitter->function = function;
    emitter->shortcut_count = 0;
    emit_start_block(emitter, emit_new_block(emitter, "entry"));
}

static void bind_parameters(Emitter *emitter, const IrFunction *function) {
    unsigned position = 0;
    for (unsigned i = 0; i < function->params.count; i++) {
        IrVar *param = function->params.items[i];
        LLVMValueRef value = LLVMGetParam(emitter->function, i);
        emit_hint_at_call(emitter, emitter->function, i + 1, param->type);
        emit_bind(emitter, param, value);
        position += param->is_from_source;
        emit_debug_bind(emitter, param, value, function->span, position);
    }
    emit_debug_move(emitter, function->span);
}

static void define_function(Emitter *emitter, const IrFunction *function) {
    assert(function->body);
    LLVMValueRef declared = emitter->functions[function->id];
    bool is_huge = effort_is_too_large(emitter->effort, function);
    emitter->is_optimised = emitter->options->optimisation > 0 && !is_huge;
    emitter->is_cold = function->is_out_of_line;
    // A tight loop can take half as long again, depending on where it lies in a cache line.
    // Aligning the function makes that independent of whatever the linker puts before it.
    if (emitter->is_optimised)
        LLVMSetAlignment(declared, CACHE_LINE_SIZE);
    if (is_huge) {
        emit_mark(emitter, declared, "optnone");
        emit_mark(emitter, declared, "noinline");
    }
    emit_begin_function(emitter, declared);
    emit_debug_function(emitter, function);
    LLVMBasicBlockRef body = emit_new_block(emitter, "body");
    LLVMPositionBuilderBefore(emitter->locals, LLVMBuildBr(emitter->builder, body));
    emit_start_block(emitter, body);
    bind_parameters(emitter, function);
    emit_poll(emitter, function->span);
    emit_node(emitter, function->body);
    if (emit_has_jumped(emitter))
        return;
    if (function->result == &ir_unit_type)
        LLVMBuildRetVoid(emitter->builder);
    else
        LLVMBuildUnreachable(emitter->builder);
}

Emitter *emitter_new(const IrModule *ir, LLVMModuleRef module, const CodegenOptions *options) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    Emitter *emitter = ARENA_NEW(ir->arena, Emitter);
    *emitter = (Emitter){
        .arena = ir->arena,
        .ir = ir,
        .options = options,
        .effort = effort_plan(ir),
        .context = context,
        .module = module,
        .builder = LLVMCreateBuilderInContext(context),
        .locals = LLVMCreateBuilderInContext(context),
        .word = LLVMInt64TypeInContext(context),
        .pointer = LLVMPointerTypeInContext(context, 0),
        .functions = ARENA_ARRAY(ir->arena, LLVMValueRef, ir->functions.count),
        .vars = ARENA_ARRAY(ir->arena, LLVMValueRef, ir->var_count),
        .exits = ARENA_ARRAY(ir->arena, Exit, ir->label_count),
        .texts.arena = ir->arena,
        .describer.arena = ir->arena,
    };
    return emitter;
}

void emitter_free(Emitter *emitter) {
    LLVMDisposeBuilder(emitter->builder);
    LLVMDisposeBuilder(emitter->locals);
}

void emit_program(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    OutputKind output = emitter->options->output;
    if (output == OUTPUT_LLVM_FUNCTIONS)
        keep_for_reading(emitter, ir->start);
    for (size_t i = 0; i < ir->functions.count; i++)
        if (is_for_reading(output) && ir->functions.items[i]->is_from_source)
            keep_for_reading(emitter, ir->functions.items[i]);
    for (size_t i = 0; i < ir->globals.count; i++)
        emitter->vars[ir->globals.items[i]->id] = declare_global(emitter, ir->globals.items[i]);
    emit_entries(emitter);
    emit_debug_start(emitter);
    for (size_t i = 0; i < emitter->to_define.count; i++)
        define_function(emitter, emitter->to_define.items[i]);
    emit_debug_finish(emitter);
}
