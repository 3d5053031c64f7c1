// Translates one part of a module: its globals, its entries, the functions that other parts use,
// and each function of its own that those reach.
#include <assert.h>
#include <string.h>

#include "codegen/emitter.h"
#include "codegen/jit.h"

enum {
    CACHE_LINE_SIZE = 64
};

// The prefix keeps a function called `memcpy` or `main` from meeting the C library's.
static const char PREFIX[] = "ipl.";

// LLVM tells apart two names that are alike within one part. Between parts the id does, and the
// name of `main` too if the process may have other modules.
static const char *symbol(Emitter *emitter, const char *prefix, const char *name, bool is_shared,
                          const char *kind, size_t id) {
    if (!is_shared)
        return arena_format(emitter->arena, "%s%s", prefix, name);
    const char *module =
        emitter->options->output == OUTPUT_JIT ? emitter->options->main_name : NULL;
    return arena_format(emitter->arena, "%s%s#%s%zu%s", prefix, name, kind, id,
                        module ? module : "");
}

// Hidden visibility lets code reach a symbol without the GOT. Under the JIT, another part's may be
// too far away for that.
static void share(const Emitter *emitter, LLVMValueRef symbol, bool is_defined_here) {
    LLVMSetLinkage(symbol, LLVMExternalLinkage);
    if (is_defined_here || emitter->options->output != OUTPUT_JIT)
        LLVMSetVisibility(symbol, LLVMHiddenVisibility);
}

static const char *name_of(LLVMValueRef function) {
    size_t size = 0;
    return LLVMGetValueName2(function, &size);
}

bool emit_is_own(LLVMValueRef function) {
    return strncmp(name_of(function), PREFIX, strlen(PREFIX)) == 0;
}

bool emit_lists_excerpt(const Emitter *emitter) {
    return emitter->options->shown.name || emitter->options->output == OUTPUT_LLVM_FUNCTIONS;
}

bool emit_is_listed(const Emitter *emitter, LLVMValueRef function) {
    if (!emit_lists_excerpt(emitter))
        return true;
    if (!emit_is_own(function))
        return false;
    const IrFunction *start = emitter->ir->start;
    const char *name = name_of(function) + strlen(PREFIX);
    return selection_has(emitter->options->shown, name) &&
           !(strcmp(name, start->name) == 0 && ir_is_idle_start(emitter->ir, start));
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
    const Part *home = map_get(&emitter->part->shared, function);
    *declared = emit_add_function(
        emitter, symbol(emitter, PREFIX, function->name, home != NULL, "", function->id),
        emit_signature(emitter, function));
    LLVMSetFunctionCallConv(*declared, emit_convention(emitter, function));
    if (home)
        share(emitter, *declared, home == emitter->part);
    bool is_copied = set_has(&emitter->part->copied, function);
    if (is_copied)
        LLVMSetLinkage(*declared, LLVMAvailableExternallyLinkage);
    if (!home || home == emitter->part || is_copied)
        VEC_PUSH(emitter->arena, &emitter->to_define, function);
    return *declared;
}

LLVMValueRef emit_global(Emitter *emitter, const char *prefix, const IrVar *var, LLVMTypeRef type) {
    const Part *part = emitter->part;
    LLVMValueRef global = LLVMAddGlobal(
        emitter->module, type, symbol(emitter, prefix, var->name, !part->is_alone, "v", var->id));
    if (part->is_first)
        LLVMSetInitializer(global, LLVMConstNull(type));
    if (part->is_alone)
        LLVMSetLinkage(global, LLVMInternalLinkage);
    else
        share(emitter, global, part->is_first);
    return global;
}

static LLVMValueRef declare_global(Emitter *emitter, const IrVar *var) {
    LLVMTypeRef type = emit_variable_type(emitter, var);
    if (!var->home)
        return emit_global(emitter, PREFIX, var, type);
    const CodegenOptions *options = emitter->options;
    return LLVMAddGlobal(emitter->module, type,
                         options->output == OUTPUT_JIT
                             ? jit_home_name(emitter->arena, options->main_name, var)
                             : symbol(emitter, PREFIX, var->name, false, "", 0));
}

void emit_begin_function(Emitter *emitter, LLVMValueRef function) {
    emitter->function = function;
    emitter->shortcut_count = 0;
    emitter->copied_divisions = 0;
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

static void use_spare_names(Emitter *emitter) {
    for (size_t i = 0; i < emitter->spare_names.count; i++) {
        SpareName spare = emitter->spare_names.items[i];
        if (!*name_of(spare.value))
            LLVMSetValueName2(spare.value, spare.name, strlen(spare.name));
    }
    emitter->spare_names.count = 0;
}

static void define_function(Emitter *emitter, const IrFunction *function) {
    assert(function->body);
    LLVMValueRef declared = emitter->functions[function->id];
    emitter->is_optimised = !emitter->part->is_quick && effort_optimises(emitter->effort, function);
    emitter->is_cold = function->is_out_of_line && emitter->part->is_one_of_many;
    emitter->is_chosen = selection_has(emitter->options->shown, function->name);
    // A tight loop can take half as long again, depending on where it lies in a cache line.
    // Aligning the function makes that independent of whatever the linker puts before it.
    if (emitter->is_optimised)
        LLVMSetAlignment(declared, CACHE_LINE_SIZE);
    if (!emitter->is_optimised && !emitter->part->is_quick) {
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
    use_spare_names(emitter);
    if (emit_has_jumped(emitter))
        return;
    if (function->result == &ir_unit_type)
        LLVMBuildRetVoid(emitter->builder);
    else
        LLVMBuildUnreachable(emitter->builder);
}

Emitter *emitter_new(Arena *arena, const IrModule *ir, LLVMModuleRef module) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    Emitter *emitter = ARENA_NEW(arena, Emitter);
    *emitter = (Emitter){
        .arena = arena,
        .ir = ir,
        .context = context,
        .module = module,
        .builder = LLVMCreateBuilderInContext(context),
        .locals = LLVMCreateBuilderInContext(context),
        .word = LLVMInt64TypeInContext(context),
        .pointer = LLVMPointerTypeInContext(context, 0),
        .functions = ARENA_ARRAY(arena, LLVMValueRef, ir->functions.count),
        .vars = ARENA_ARRAY(arena, LLVMValueRef, ir->var_count),
        .exits = ARENA_ARRAY(arena, Exit, ir->label_count),
        .texts.arena = arena,
        .describer.arena = arena,
    };
    return emitter;
}

void emitter_free(Emitter *emitter) {
    LLVMDisposeBuilder(emitter->builder);
    LLVMDisposeBuilder(emitter->locals);
}

static bool shows_source_function(const Emitter *emitter) {
    for (size_t i = 0; i < emitter->ir->functions.count; i++) {
        const IrFunction *function = emitter->ir->functions.items[i];
        if (function->is_from_source && selection_has(emitter->options->shown, function->name))
            return true;
    }
    return false;
}

// LLVM drops an internal function that it has inlined everywhere, or that nothing calls. A reader
// still wants to see those of the source, and any other that has been asked for by name.
static void keep_for_reading(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    Selection shown = emitter->options->shown;
    bool keeps_chosen = shown.name && !shows_source_function(emitter);
    if (emitter->options->output == OUTPUT_LLVM_FUNCTIONS)
        share(emitter, emit_function(emitter, ir->start), true);
    for (size_t i = 0; i < ir->functions.count; i++) {
        const IrFunction *function = ir->functions.items[i];
        if (function->is_from_source || (keeps_chosen && selection_has(shown, function->name)))
            share(emitter, emit_function(emitter, function), true);
    }
}

void emit_program(Emitter *emitter) {
    const Part *part = emitter->part;
    if (output_is_for_reading(emitter->options->output))
        keep_for_reading(emitter);
    for (size_t i = 0; i < part->offered.count; i++)
        emit_function(emitter, part->offered.items[i]);
    for (size_t i = 0; i < part->globals.count; i++)
        emitter->vars[part->globals.items[i]->id] = declare_global(emitter, part->globals.items[i]);
    if (part->is_first)
        (emitter->ir->is_tiered ? emit_entrances : emit_entries)(emitter);
    emit_debug_start(emitter);
    for (size_t i = 0; i < emitter->to_define.count; i++)
        define_function(emitter, emitter->to_define.items[i]);
    emit_bridges(emitter);
    emit_debug_finish(emitter);
}
