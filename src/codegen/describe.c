// What a program tells its host about itself, as the constants of runtime/program.h.
#include "codegen/emitter.h"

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
static LLVMValueRef describe_parameters(Emitter *emitter, const IrFunction *function) {
    IrParams params = function->params;
    const char **type_names = function->type_names;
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

// An IplEntry. It goes by its own name, unless it is given another.
static LLVMValueRef describe_entry(Emitter *emitter, const IrFunction *entry, const char *name) {
    LLVMValueRef none = LLVMConstNull(emitter->pointer);
    if (!entry)
        return none;
    LLVMValueRef members[sizeof(IplEntry) / sizeof(IplValue)];
    members[WORD_OF(IplEntry, name)] = emit_c_string(emitter, name ? name : entry->name, "name");
    members[WORD_OF(IplEntry, function.code)] = define_adapter(emitter, entry);
    members[WORD_OF(IplEntry, function.data)] = none;
    members[WORD_OF(IplEntry, parameter_count)] = emit_word(emitter, (int64_t)entry->params.count);
    members[WORD_OF(IplEntry, parameters)] = describe_parameters(emitter, entry);
    members[WORD_OF(IplEntry, result_type)] =
        entry->result == &ir_unit_type ? none : emit_description(emitter, entry->result);
    members[WORD_OF(IplEntry, overload)] = describe_entry(emitter, entry->overload, NULL);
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

// An array of pointers to IplEntry.
static LLVMValueRef describe_exports(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    if (ir->exports.count == 0)
        return LLVMConstNull(emitter->pointer);
    LLVMValueRef *entries = ARENA_ARRAY(emitter->arena, LLVMValueRef, ir->exports.count);
    for (size_t i = 0; i < ir->exports.count; i++)
        entries[i] =
            describe_entry(emitter, ir->exports.items[i].function, ir->exports.items[i].name);
    return emit_static(emitter, "exports", entries, ir->exports.count);
}

LLVMValueRef emit_program_description(Emitter *emitter) {
    const IrModule *ir = emitter->ir;
    VEC(LLVMValueRef) roots = {0};
    for (size_t i = 0; i < ir->globals.count; i++)
        if (!ir_type_is_scalar(ir->globals.items[i]->type))
            VEC_PUSH(emitter->arena, &roots, emitter->vars[ir->globals.items[i]->id]);
    LLVMValueRef members[sizeof(IplProgram) / sizeof(IplValue)];
    members[WORD_OF(IplProgram, start.code)] = define_adapter(emitter, ir->start);
    members[WORD_OF(IplProgram, start.data)] = LLVMConstNull(emitter->pointer);
    members[WORD_OF(IplProgram, entry)] = describe_entry(emitter, ir->entry, NULL);
    members[WORD_OF(IplProgram, global_count)] = emit_word(emitter, (int64_t)roots.count);
    members[WORD_OF(IplProgram, globals)] = emit_static(emitter, "roots", roots.items, roots.count);
    members[WORD_OF(IplProgram, max_steps)] = emit_word(emitter, ir->max_steps);
    members[WORD_OF(IplProgram, shapes)] = describe_shapes(emitter);
    members[WORD_OF(IplProgram, callbacks)] = describe_callbacks(emitter);
    members[WORD_OF(IplProgram, export_count)] = emit_word(emitter, (int64_t)ir->exports.count);
    members[WORD_OF(IplProgram, exports)] = describe_exports(emitter);
    return emit_static(emitter, "program", members, COUNT_OF(members));
}
