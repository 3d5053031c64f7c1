// A whole module: its functions and globals, and the `main` that hands them to the host.
#include "codegen/emitter.h"

// The prefix keeps a function called `memcpy` or `main` from meeting the C library's.
static const char *symbol(Emitter *emitter, const char *name) {
    return arena_format(emitter->arena, "ipl.%s", name);
}

LLVMValueRef emit_add_function(Emitter *emitter, const char *name, LLVMTypeRef signature) {
    enum {
        ASYNCHRONOUS_TABLES = 2
    };
    LLVMValueRef function = LLVMAddFunction(emitter->module, name, signature);
    LLVMSetLinkage(function, LLVMInternalLinkage);
    emit_mark(emitter, function, "nounwind");
    if (emitter->options->output != OUTPUT_JIT) // Debuggers and profilers walk the stack by these.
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

static void keep_for_reading(Emitter *emitter, const IrFunction *function) {
    LLVMValueRef declared = emit_function(emitter, function);
    LLVMSetLinkage(declared, LLVMExternalLinkage);
    LLVMSetVisibility(declared, LLVMHiddenVisibility);
}

static void declare_global(Emitter *emitter, const IrVar *var) {
    LLVMTypeRef type = emit_type(emitter, var->type);
    LLVMValueRef global = LLVMAddGlobal(emitter->module, type, symbol(emitter, var->name));
    LLVMSetLinkage(global, LLVMInternalLinkage);
    LLVMSetInitializer(global, LLVMConstNull(type));
    emitter->vars[var->id] = global;
}

void emit_begin_function(Emitter *emitter, LLVMValueRef function) {
    emitter->function = function;
    emitter->shortcut_count = 0;
    emit_start_block(emitter, emit_new_block(emitter, "entry"));
}

static void define_function(Emitter *emitter, const IrFunction *function) {
    LLVMValueRef declared = emitter->functions[function->id];
    bool is_huge = effort_is_too_large(emitter->effort, function);
    emitter->is_optimised = emitter->options->optimisation > 0 && !is_huge;
    if (is_huge) {
        emit_mark(emitter, declared, "optnone");
        emit_mark(emitter, declared, "noinline");
    }
    emit_begin_function(emitter, declared);
    emit_debug_function(emitter, function);
    LLVMBasicBlockRef body = emit_new_block(emitter, "body");
    LLVMPositionBuilderBefore(emitter->locals, LLVMBuildBr(emitter->builder, body));
    emit_start_block(emitter, body);
    for (unsigned i = 0; i < function->params.count; i++)
        emit_bind(emitter, function->params.items[i], LLVMGetParam(declared, i));
    emit_node(emitter, function->body);
    if (emit_has_jumped(emitter))
        return;
    if (function->result == &ir_unit_type)
        LLVMBuildRetVoid(emitter->builder);
    else
        LLVMBuildUnreachable(emitter->builder);
}

// The host knows no signatures. It calls a function through one that takes an array of words.
static LLVMValueRef define_adapter(Emitter *emitter, const IrFunction *function) {
    LLVMTypeRef params[] = {emitter->pointer, emitter->pointer};
    LLVMValueRef adapter =
        emit_add_function(emitter, arena_format(emitter->arena, "host.%s", function->name),
                          LLVMFunctionType(emitter->word, params, COUNT_OF(params), false));
    emit_begin_function(emitter, adapter);
    size_t count = function->params.count;
    LLVMValueRef *arguments = ARENA_ARRAY(emitter->arena, LLVMValueRef, count);
    for (size_t i = 0; i < count; i++) {
        const IrVar *param = function->params.items[i];
        arguments[i] = emit_load(emitter, LLVMGetParam(adapter, 0), i, param->type, param->name);
    }
    LLVMValueRef result = emit_call_to(emitter, emit_function(emitter, function), arguments, count);
    // Inlined, the function would be compiled a second time here, or lose its name.
    emit_forbid_inlining(emitter, result);
    bool has_result = function->result != &ir_unit_type;
    LLVMBuildRet(emitter->builder,
                 has_result ? emit_to_word(emitter, result) : emit_word(emitter, 0));
    return adapter;
}

// An array of IplParameter.
static LLVMValueRef describe_parameters(Emitter *emitter, IrParams params) {
    const char **type_names = emitter->ir->entry_type_names;
    VEC(LLVMValueRef) words = {0};
    for (size_t i = 0; i < params.count; i++) {
        VEC_PUSH(emitter->arena, &words, emit_c_string(emitter, params.items[i]->name, "name"));
        VEC_PUSH(emitter->arena, &words,
                 type_names ? emit_c_string(emitter, type_names[i], "name")
                            : LLVMConstNull(emitter->pointer));
        VEC_PUSH(emitter->arena, &words, emit_description(emitter, params.items[i]->type));
    }
    return emit_static(emitter, "parameters", words.items, words.count);
}

// An IplEntry.
static LLVMValueRef describe_entry(Emitter *emitter, const IrFunction *entry) {
    LLVMValueRef none = LLVMConstNull(emitter->pointer);
    if (!entry)
        return none;
    LLVMValueRef members[sizeof(IplEntry) / sizeof(IplValue)];
    members[0] = emit_c_string(emitter, entry->name, "name");
    members[1] = define_adapter(emitter, entry);
    members[2] = none;
    members[3] = emit_word(emitter, (int64_t)entry->params.count);
    members[4] = describe_parameters(emitter, entry->params);
    members[5] = entry->result == &ir_unit_type ? none : emit_description(emitter, entry->result);
    members[6] = describe_entry(emitter, entry->overload);
    return emit_static(emitter, "entry", members, COUNT_OF(members));
}

static LLVMValueRef describe_shapes(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    if (ir->shapes.count == 0)
        return LLVMConstNull(emitter->pointer);
    LLVMValueRef *shapes = ARENA_ARRAY(emitter->arena, LLVMValueRef, ir->shapes.count);
    for (size_t i = 0; i < ir->shapes.count; i++)
        shapes[i] = emit_description(emitter, ir->shapes.items[i]);
    return emit_static(emitter, "shapes", shapes, ir->shapes.count);
}

static bool needs_adapter(const IrFunction *function) {
    return function->params.count > 0 || function->result != &ir_unit_type ||
           function->joins_tail_calls;
}

// An array of IplCallable.
static LLVMValueRef describe_callbacks(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    LLVMValueRef none = LLVMConstNull(emitter->pointer);
    VEC(LLVMValueRef) words = {0};
    for (size_t i = 0; i < ir->callbacks.count; i++) {
        const IrFunction *function = ir->callbacks.items[i];
        VEC_PUSH(emitter->arena, &words,
                 (needs_adapter(function) ? define_adapter : emit_function)(emitter, function));
        VEC_PUSH(emitter->arena, &words, none);
    }
    return words.count > 0 ? emit_static(emitter, "callbacks", words.items, words.count) : none;
}

// An IplProgram.
static LLVMValueRef describe_program(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    VEC(LLVMValueRef) roots = {0};
    for (size_t i = 0; i < ir->globals.count; i++)
        if (!ir_type_is_scalar(ir->globals.items[i]->type))
            VEC_PUSH(emitter->arena, &roots, emitter->vars[ir->globals.items[i]->id]);
    LLVMValueRef members[sizeof(IplProgram) / sizeof(IplValue)];
    members[0] = define_adapter(emitter, ir->start);
    members[1] = LLVMConstNull(emitter->pointer);
    members[2] = describe_entry(emitter, ir->entry);
    members[3] = emit_word(emitter, (int64_t)roots.count);
    members[4] = emit_static(emitter, "roots", roots.items, roots.count);
    members[5] = emit_word(emitter, ir->max_steps);
    members[6] = describe_shapes(emitter);
    members[7] = describe_callbacks(emitter);
    return emit_static(emitter, "program", members, COUNT_OF(members));
}

static void define_main(Emitter *emitter, LLVMValueRef program) {
    LLVMTypeRef c_int = LLVMInt32TypeInContext(emitter->context);
    LLVMTypeRef params[] = {emitter->pointer, c_int, emitter->pointer};
    LLVMValueRef host = LLVMAddFunction(emitter->module, ipl_hosts[emitter->ir->host].name,
                                        LLVMFunctionType(c_int, params, 3, false));
    LLVMValueRef function =
        emit_add_function(emitter, "main", LLVMFunctionType(c_int, params + 1, 2, false));
    LLVMSetLinkage(function, LLVMExternalLinkage);
    emit_begin_function(emitter, function);
    LLVMValueRef arguments[] = {program, LLVMGetParam(function, 0), LLVMGetParam(function, 1)};
    LLVMBuildRet(emitter->builder, emit_call_to(emitter, host, arguments, COUNT_OF(arguments)));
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
    };
    return emitter;
}

void emitter_free(Emitter *emitter) {
    LLVMDisposeBuilder(emitter->builder);
    LLVMDisposeBuilder(emitter->locals);
}

void emit_program(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    for (size_t i = 0; i < ir->functions.count; i++)
        if (emitter->options->output >= OUTPUT_OBJECT && ir->functions.items[i]->is_from_source)
            keep_for_reading(emitter, ir->functions.items[i]);
    for (size_t i = 0; i < ir->globals.count; i++)
        declare_global(emitter, ir->globals.items[i]);
    define_main(emitter, describe_program(emitter));
    emit_debug_start(emitter);
    for (size_t i = 0; i < emitter->to_define.count; i++)
        define_function(emitter, emitter->to_define.items[i]);
    emit_debug_finish(emitter);
}
