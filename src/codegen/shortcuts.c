// The common cases of a few runtime functions, done without the call.
#include "codegen/emitter.h"
#include "runtime/strings.h"

enum {
    SIZE_WORD = offsetof(IplString, size) / sizeof(IplValue),
    LENGTH_WORD = offsetof(IplString, length) / sizeof(IplValue),
    FIRST_BYTES_WORD = offsetof(IplString, bytes) / sizeof(IplValue),
};

// The result is worked out whether or not it applies, so it must be safe for any arguments.
typedef struct {
    LLVMValueRef applies;
    LLVMValueRef result;
} Shortcut;

static LLVMValueRef word_of(Emitter *emitter, LLVMValueRef string, size_t index) {
    return emit_load(emitter, string, index, &ir_int_type, "");
}

static LLVMValueRef compare(Emitter *emitter, LLVMValueRef left, LLVMIntPredicate relation,
                            LLVMValueRef right) {
    return LLVMBuildICmp(emitter->builder, relation, left, right, "");
}

static LLVMValueRef agree_in(Emitter *emitter, const LLVMValueRef *strings, size_t index) {
    LLVMValueRef left = word_of(emitter, strings[0], index);
    return compare(emitter, left, LLVMIntEQ, word_of(emitter, strings[1], index));
}

// The sizes and the first word settle it, unless they agree and there is more.
static Shortcut string_equal(Emitter *emitter, const LLVMValueRef *strings) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef same_size = agree_in(emitter, strings, SIZE_WORD);
    LLVMValueRef agree =
        LLVMBuildAnd(builder, same_size, agree_in(emitter, strings, FIRST_BYTES_WORD), "");
    LLVMValueRef is_short = compare(emitter, word_of(emitter, strings[1], SIZE_WORD), LLVMIntULE,
                                    emit_word(emitter, IPL_STRING_PADDING));
    return (Shortcut){LLVMBuildOr(builder, is_short, LLVMBuildNot(builder, agree, ""), ""), agree};
}

static LLVMValueRef ascii_string(Emitter *emitter, LLVMValueRef code) {
    LLVMTypeRef entry = LLVMArrayType2(emitter->word, sizeof(IplAsciiString) / sizeof(IplValue));
    return LLVMBuildGEP2(emitter->builder, entry, emit_runtime_variable(emitter, RT_ASCII), &code,
                         1, "");
}

// One character of an ASCII string.
static Shortcut string_slice(Emitter *emitter, const LLVMValueRef *arguments) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef string = arguments[0];
    LLVMValueRef from = arguments[1];
    LLVMValueRef size = word_of(emitter, string, SIZE_WORD);
    LLVMValueRef is_inside = compare(emitter, from, LLVMIntULT, size);
    LLVMValueRef is_ascii =
        compare(emitter, size, LLVMIntEQ, word_of(emitter, string, LENGTH_WORD));
    LLVMValueRef is_one = compare(emitter, LLVMBuildSub(builder, arguments[2], from, ""), LLVMIntEQ,
                                  emit_word(emitter, 1));
    LLVMValueRef offset = LLVMBuildAdd(builder, LLVMBuildSelect(builder, is_inside, from, size, ""),
                                       emit_word(emitter, offsetof(IplString, bytes)), "");
    LLVMTypeRef byte = LLVMInt8TypeInContext(emitter->context);
    LLVMValueRef code =
        LLVMBuildLoad2(builder, byte, LLVMBuildGEP2(builder, byte, string, &offset, 1, ""), "");
    return (Shortcut){
        LLVMBuildAnd(builder, LLVMBuildAnd(builder, is_ascii, is_one, ""), is_inside, ""),
        ascii_string(emitter, LLVMBuildZExt(builder, code, emitter->word, ""))};
}

static Shortcut string_of_digit(Emitter *emitter, LLVMValueRef number) {
    LLVMValueRef code = LLVMBuildAdd(emitter->builder, number, emit_word(emitter, '0'), "");
    return (Shortcut){compare(emitter, number, LLVMIntULE, emit_word(emitter, '9' - '0')),
                      ascii_string(emitter, code)};
}

// A product that fits in a word, over a positive constant.
static Shortcut rescale(Emitter *emitter, LLVMValueRef left, LLVMValueRef right,
                        LLVMValueRef divisor) {
    if (!LLVMIsAConstantInt(divisor) || LLVMConstIntGetSExtValue(divisor) <= 0)
        return (Shortcut){0};
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef outcome =
        emit_intrinsic(emitter, "llvm.smul.with.overflow", (LLVMValueRef[]){left, right});
    return (Shortcut){
        LLVMBuildNot(builder, LLVMBuildExtractValue(builder, outcome, 1, ""), ""),
        emit_floor_divide(emitter, LLVMBuildExtractValue(builder, outcome, 0, ""), divisor)};
}

static Shortcut find_shortcut(Emitter *emitter, IplFunctionId id, LLVMValueRef *arguments) {
    switch (id) {
    case RT_STRING_LENGTH:
        return (Shortcut){NULL, word_of(emitter, arguments[0], LENGTH_WORD)};
    case RT_STRING_EQUAL:
        return string_equal(emitter, arguments);
    case RT_STRING_SLICE:
        return string_slice(emitter, arguments);
    case RT_STRING_OF_INT:
        return string_of_digit(emitter, arguments[0]);
    case RT_DECIMAL_MULTIPLY:
        return rescale(emitter, arguments[0], arguments[1], arguments[2]);
    case RT_DECIMAL_DIVIDE:
        return rescale(emitter, arguments[0], arguments[2], arguments[1]);
    default:
        return (Shortcut){0};
    }
}

LLVMValueRef emit_shortcut_or_call(Emitter *emitter, IplFunctionId id, Span span,
                                   LLVMValueRef *arguments) {
    Shortcut shortcut =
        emitter->is_optimised ? find_shortcut(emitter, id, arguments) : (Shortcut){0};
    if (!shortcut.applies)
        return shortcut.result ? shortcut.result : emit_runtime_call(emitter, id, span, arguments);
    LLVMBasicBlockRef paths[] = {LLVMGetInsertBlock(emitter->builder),
                                 emit_new_block(emitter, "in_general")};
    LLVMBasicBlockRef done = emit_new_block(emitter, "either_way");
    emit_likely_branch(emitter, shortcut.applies, done, paths[1]);
    emit_start_block(emitter, paths[1]);
    LLVMValueRef results[] = {shortcut.result, emit_runtime_call(emitter, id, span, arguments)};
    LLVMBuildBr(emitter->builder, done);
    emit_start_block(emitter, done);
    LLVMValueRef result = LLVMBuildPhi(emitter->builder, LLVMTypeOf(results[1]), "");
    LLVMAddIncoming(result, results, paths, 2);
    return result;
}
