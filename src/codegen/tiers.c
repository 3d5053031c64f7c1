// What is particular to a unit of a tiered program (ir/unit.h): the table of its entrances, and
// calls through closures, whose code may still be the evaluator's.
#include <assert.h>

#include "codegen/emitter.h"

// A bridge stands in for the native code of any closure that has its signature.
static LLVMValueRef bridge_for(Emitter *emitter, LLVMTypeRef signature) {
    LLVMValueRef bridge = map_get(&emitter->bridges, signature);
    if (bridge)
        return bridge;
    bridge = emit_add_function(emitter, "bridge", signature);
    LLVMSetFunctionCallConv(bridge, EMIT_TAIL_CONVENTION);
    emit_mark(emitter, bridge, "noinline");
    map_put(emitter->arena, &emitter->bridges, signature, bridge);
    VEC_PUSH(emitter->arena, &emitter->bridges_to_define, bridge);
    return bridge;
}

static LLVMValueRef load_pointer(Emitter *emitter, LLVMValueRef object, size_t index) {
    return LLVMBuildLoad2(emitter->builder, emitter->pointer,
                          emit_word_address(emitter, object, index), "");
}

LLVMValueRef emit_tiered_code(Emitter *emitter, LLVMValueRef home, LLVMTypeRef signature) {
    LLVMValueRef native = load_pointer(emitter, home, WORD_OF(IplCode, native));
    return LLVMBuildSelect(emitter->builder, LLVMBuildIsNull(emitter->builder, native, ""),
                           bridge_for(emitter, signature), native, "code");
}

static void return_word(Emitter *emitter, LLVMValueRef word, LLVMTypeRef type) {
    LLVMBuilderRef builder = emitter->builder;
    if (LLVMGetTypeKind(type) == LLVMVoidTypeKind)
        LLVMBuildRetVoid(builder);
    else if (type == emitter->pointer)
        LLVMBuildRet(builder, LLVMBuildIntToPtr(builder, word, type, ""));
    else if (LLVMGetTypeKind(type) == LLVMFloatTypeKind)
        LLVMBuildRet(builder, emit_from_word(emitter, word, &ir_float32_type));
    else
        LLVMBuildRet(builder, LLVMBuildTruncOrBitCast(builder, word, type, ""));
}

static void define_bridge(Emitter *emitter, LLVMValueRef bridge) {
    LLVMBuilderRef builder = emitter->builder;
    emit_begin_function(emitter, bridge);
    unsigned count = LLVMCountParams(bridge);
    LLVMValueRef words = LLVMBuildAlloca(builder, LLVMArrayType2(emitter->word, count), "words");
    for (unsigned i = 0; i < count; i++)
        emit_store(emitter, words, i, LLVMGetParam(bridge, i));
    LLVMValueRef home = load_pointer(emitter, LLVMGetParam(bridge, 0), 0);
    LLVMValueRef result =
        LLVMBuildCall2(builder, LLVMFunctionType(emitter->word, &emitter->pointer, 1, false),
                       load_pointer(emitter, home, WORD_OF(IplCode, evaluate)), &words, 1, "");
    return_word(emitter, result, LLVMGetReturnType(LLVMGlobalGetValueType(bridge)));
}

void emit_bridges(Emitter *emitter) {
    for (size_t i = 0; i < emitter->bridges_to_define.count; i++)
        define_bridge(emitter, emitter->bridges_to_define.items[i]);
}

void emit_entrances(Emitter *emitter) {
    enum {
        WORDS = sizeof(IplEntrance) / sizeof(IplValue)
    };
    const IrUnit *unit = emitter->options->unit;
    assert(unit && unit->module == emitter->ir);
    LLVMValueRef none = LLVMConstNull(emitter->pointer);
    LLVMValueRef *table = ARENA_ARRAY(emitter->arena, LLVMValueRef, unit->entrances.count * WORDS);
    for (size_t i = 0; i < unit->entrances.count; i++) {
        const IrEntrance *entrance = &unit->entrances.items[i];
        LLVMValueRef *words = table + i * WORDS;
        words[WORD_OF(IplEntrance, native)] =
            entrance->native ? emit_function(emitter, entrance->native) : none;
        words[WORD_OF(IplEntrance, from_evaluator.code)] =
            emit_host_code(emitter, entrance->from_evaluator);
        words[WORD_OF(IplEntrance, from_evaluator.data)] = none;
    }
    LLVMValueRef global =
        emit_static(emitter, emitter->options->main_name, table, unit->entrances.count * WORDS);
    LLVMSetLinkage(global, LLVMExternalLinkage);
}
