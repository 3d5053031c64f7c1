// The ways into a program from outside: its `main`, a C function for each export, and the adapters
// through which a host calls compiled functions. The first two only pass their arguments to a host,
// along with the program's description.
#include <assert.h>

#include "codegen/emitter.h"
#include "hosts/library/schema.h"

// A host knows no signatures, so it calls a function through an adapter that takes an array of
// words.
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
    emit_mark_call(emitter, result, "noinline");
    bool has_result = function->result != &ir_unit_type;
    LLVMBuildRet(emitter->builder,
                 has_result ? emit_to_word(emitter, result) : emit_word(emitter, 0));
    return adapter;
}

// A function with no parameters and no result already has a signature that a host can call.
LLVMValueRef emit_host_code(Emitter *emitter, const IrFunction *function) {
    bool needs_adapter = function->params.count > 0 || function->result != &ir_unit_type ||
                         function->joins_tail_calls;
    return (needs_adapter ? define_adapter : emit_function)(emitter, function);
}

static LLVMTypeRef c_int(const Emitter *emitter) {
    return LLVMInt32TypeInContext(emitter->context);
}

static LLVMValueRef begin_entry(Emitter *emitter, const char *name, LLVMTypeRef *params,
                                size_t count) {
    LLVMValueRef function = emit_add_function(
        emitter, name, LLVMFunctionType(c_int(emitter), params, (unsigned)count, false));
    LLVMSetLinkage(function, LLVMExternalLinkage);
    emit_begin_function(emitter, function);
    return function;
}

static void hand_to_host(Emitter *emitter, const char *name, LLVMValueRef *arguments,
                         size_t count) {
    LLVMValueRef host = LLVMGetNamedFunction(emitter->module, name);
    if (!host) {
        LLVMTypeRef *params = ARENA_ARRAY(emitter->arena, LLVMTypeRef, count);
        for (size_t i = 0; i < count; i++)
            params[i] = LLVMTypeOf(arguments[i]);
        host = LLVMAddFunction(emitter->module, name,
                               LLVMFunctionType(c_int(emitter), params, (unsigned)count, false));
    }
    LLVMBuildRet(emitter->builder, emit_call_to(emitter, host, arguments, count));
}

// In an object file `main` is weak, so that a C program's own takes precedence.
static void define_main(Emitter *emitter, LLVMValueRef program) {
    assert(emitter->ir->host);
    const CodegenOptions *options = emitter->options;
    LLVMTypeRef params[] = {c_int(emitter), emitter->pointer};
    LLVMValueRef function = begin_entry(emitter, options->main_name, params, COUNT_OF(params));
    if (options->output == OUTPUT_OBJECT)
        LLVMSetLinkage(function, LLVMWeakAnyLinkage);
    LLVMValueRef arguments[] = {program, LLVMGetParam(function, 0), LLVMGetParam(function, 1)};
    hand_to_host(emitter, emitter->ir->host->name, arguments, COUNT_OF(arguments));
}

static LLVMTypeRef c_type(Emitter *emitter, const IrType *type) {
    switch (ipl_c_form(type->kind)) {
    case IPL_C_INT64:
        return emitter->word;
    case IPL_C_DOUBLE:
        return emit_type(emitter, &ir_float64_type);
    case IPL_C_BOOL:
        return emit_type(emitter, &ir_bool_type);
    case IPL_C_ENUM:
        return c_int(emitter);
    default:
        return emitter->pointer;
    }
}

// The program's description names every export. If each of them named it in turn, LLVM's call graph
// would take quadratic time.
static LLVMValueRef define_gateway(Emitter *emitter, LLVMValueRef program) {
    LLVMTypeRef params[] = {emitter->word, emitter->pointer, emitter->pointer, emitter->pointer};
    LLVMValueRef gateway = begin_entry(emitter, "host.call", params, COUNT_OF(params));
    LLVMSetLinkage(gateway, LLVMInternalLinkage);
    emit_mark(emitter, gateway, "noinline");
    LLVMValueRef arguments[1 + COUNT_OF(params)] = {program};
    LLVMGetParams(gateway, arguments + 1);
    hand_to_host(emitter, "ipl_library_call", arguments, COUNT_OF(arguments));
    return gateway;
}

static void define_export(Emitter *emitter, LLVMValueRef gateway, size_t index) {
    assert(emitter->options->interface);
    const IrFunction *function = emitter->ir->exports.items[index].function;
    unsigned count = (unsigned)function->params.count;
    unsigned has_result = function->result != &ir_unit_type;
    LLVMTypeRef *params = ARENA_ARRAY(emitter->arena, LLVMTypeRef, count + 2);
    for (unsigned i = 0; i < count + 2; i++)
        params[i] = i < count ? c_type(emitter, function->params.items[i]->type) : emitter->pointer;
    LLVMValueRef entry = begin_entry(emitter, emitter->options->interface->functions[index], params,
                                     count + has_result + 1);
    LLVMValueRef words =
        LLVMBuildAlloca(emitter->builder, LLVMArrayType2(emitter->word, count), "arguments");
    for (unsigned i = 0; i < count; i++)
        LLVMBuildStore(emitter->builder, emit_to_word(emitter, LLVMGetParam(entry, i)),
                       emit_word_address(emitter, words, i));
    LLVMValueRef arguments[] = {
        emit_word(emitter, (int64_t)index),
        words,
        has_result ? LLVMGetParam(entry, count) : LLVMConstNull(emitter->pointer),
        LLVMGetParam(entry, count + has_result),
    };
    LLVMBuildRet(emitter->builder, emit_call_to(emitter, gateway, arguments, COUNT_OF(arguments)));
}

static void define_json_function(Emitter *emitter, LLVMValueRef program, const char *name) {
    LLVMTypeRef params[] = {emitter->pointer, emitter->pointer, emitter->pointer, emitter->pointer};
    LLVMValueRef arguments[1 + COUNT_OF(params)] = {program};
    LLVMGetParams(begin_entry(emitter, name, params, COUNT_OF(params)), arguments + 1);
    hand_to_host(emitter, "ipl_library_call_json", arguments, COUNT_OF(arguments));
}

void emit_entries(Emitter *emitter) {
    LLVMValueRef program =
        emit_description(emitter, ir_describe_program(&emitter->describer, emitter->ir));
    const Interface *interface = emitter->options->interface;
    if (emitter->options->main_name)
        define_main(emitter, program);
    size_t count = interface ? emitter->ir->exports.count : 0;
    LLVMValueRef gateway = count > 0 ? define_gateway(emitter, program) : NULL;
    for (size_t i = 0; i < count; i++)
        define_export(emitter, gateway, i);
    if (interface && interface->json_function)
        define_json_function(emitter, program, interface->json_function);
}
