// Arithmetic that wraps or rounds, and conversions.
#include "codegen/emitter.h"
#include "runtime/dynamic/dynamic.h"

static LLVMValueRef float_remainder(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    LLVMValueRef words[] = {emit_to_word(emitter, operands[0]), emit_to_word(emitter, operands[1])};
    return emit_from_word(
        emitter, emit_runtime_call(emitter, &rt_float_remainder, node->span, words), node->type);
}

// The processor traps on the least int divided by -1. Negating both sides changes no answer.
static void make_division_safe(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    LLVMBuilderRef builder = emitter->builder;
    emit_fail_if(emitter, LLVMBuildIsNull(builder, operands[1], ""), &rt_fail_division, node->span);
    LLVMValueRef by_minus_one = LLVMBuildICmp(builder, LLVMIntEQ, operands[1],
                                              LLVMConstAllOnes(LLVMTypeOf(operands[1])), "");
    for (size_t i = node->op == IR_RAW_REM; i < 2 && !LLVMIsNull(by_minus_one); i++)
        operands[i] = LLVMBuildSelect(builder, by_minus_one, LLVMBuildNeg(builder, operands[i], ""),
                                      operands[i], "");
}

LLVMValueRef emit_raw_operation(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    static const LLVMOpcode opcodes[][2] = {
        [IR_RAW_ADD] = {LLVMAdd, LLVMFAdd},  [IR_RAW_SUB] = {LLVMSub, LLVMFSub},
        [IR_RAW_MUL] = {LLVMMul, LLVMFMul},  [IR_RAW_DIV] = {LLVMSDiv, LLVMFDiv},
        [IR_RAW_REM] = {LLVMSRem, LLVMFRem},
    };
    bool is_float = ir_type_is_float(node->type);
    if (is_float && node->op == IR_RAW_REM)
        return float_remainder(emitter, node, operands);
    if (!is_float && ir_is_raw_division(node->op))
        make_division_safe(emitter, node, operands);
    return LLVMBuildBinOp(emitter->builder, opcodes[node->op][is_float], operands[0], operands[1],
                          "");
}

static LLVMValueRef narrow(Emitter *emitter, const IrNode *node, LLVMValueRef word) {
    LLVMValueRef half = emit_from_word(emitter, word, node->type);
    emit_fail_if(emitter,
                 LLVMBuildICmp(emitter->builder, LLVMIntNE, emit_to_word(emitter, half), word, ""),
                 &rt_fail_overflow32, node->span);
    return half;
}

LLVMValueRef emit_conversion(Emitter *emitter, const IrNode *node, LLVMValueRef value) {
    LLVMBuilderRef builder = emitter->builder;
    const IrType *from = ir_last(node)->type;
    if (from == &ir_int32_type && node->type == &ir_float32_type)
        return LLVMBuildSIToFP(builder, value, emit_type(emitter, node->type), "");
    LLVMValueRef word = emit_to_word(emitter, value);
    LLVMValueRef shift = emit_word(emitter, IPL_PAYLOAD_SHIFT);
    if (node->op == IR_TAG)
        return LLVMBuildAnd(builder, word, emit_word(emitter, IPL_TAG_MASK), "tag");
    if (from == &ir_dynamic_type)
        return emit_from_word(emitter, LLVMBuildLShr(builder, word, shift, ""), node->type);
    if (node->type != &ir_dynamic_type)
        return ir_narrows(node) ? narrow(emitter, node, word) : word;
    LLVMValueRef tag = emit_word(emitter, ipl_tag_for(from->kind));
    return emit_from_word(
        emitter, LLVMBuildOr(builder, LLVMBuildShl(builder, word, shift, ""), tag, ""), node->type);
}

static bool fits_int32(const IrNode *node) {
    return node->op == IR_SCALAR ? node->scalar == (int32_t)node->scalar
                                 : node->op == IR_CONVERT && ir_last(node)->type == &ir_int32_type;
}

bool emit_is_checked_int32(const IrNode *node) {
    const IrNode *wide = ir_narrows(node) ? ir_last(node) : NULL;
    return wide && ir_is_raw(wide->op) && wide->op != IR_RAW_REM && fits_int32(wide->operands[0]) &&
           fits_int32(wide->operands[1]);
}

static LLVMValueRef equals(Emitter *emitter, LLVMValueRef value, int64_t constant) {
    return LLVMBuildICmp(emitter->builder, LLVMIntEQ, value,
                         LLVMConstInt(LLVMTypeOf(value), (uint64_t)constant, true), "");
}

static LLVMValueRef checked_quotient(Emitter *emitter, const LLVMValueRef *operands, Span span) {
    emit_fail_if(emitter, equals(emitter, operands[1], 0), &rt_fail_division, span);
    LLVMValueRef by_minus_one = equals(emitter, operands[1], -1);
    if (!LLVMIsNull(by_minus_one))
        emit_fail_if(emitter,
                     LLVMBuildAnd(emitter->builder, by_minus_one,
                                  equals(emitter, operands[0], INT32_MIN), ""),
                     &rt_fail_overflow32, span);
    return LLVMBuildSDiv(emitter->builder, operands[0], operands[1], "");
}

LLVMValueRef emit_checked_int32(Emitter *emitter, const IrNode *node) {
    static const char *const intrinsics[] = {[IR_RAW_ADD] = "llvm.sadd.with.overflow",
                                             [IR_RAW_SUB] = "llvm.ssub.with.overflow",
                                             [IR_RAW_MUL] = "llvm.smul.with.overflow"};
    const IrNode *wide = ir_last(node);
    LLVMValueRef operands[2];
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        const IrNode *operand = wide->operands[i];
        operands[i] = operand->op == IR_SCALAR
                          ? emit_from_word(emitter, emit_word(emitter, operand->scalar), node->type)
                          : emit_node(emitter, ir_last(operand));
    }
    return wide->op == IR_RAW_DIV
               ? checked_quotient(emitter, operands, node->span)
               : emit_checked(emitter, intrinsics[wide->op], operands, node->span);
}
