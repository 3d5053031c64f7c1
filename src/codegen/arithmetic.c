// Operations on scalars. Checked and bounded arithmetic, comparisons and bit operations come first.
#include <assert.h>
#include <string.h>

#include "codegen/emitter.h"
#include "ir/maths.h"
#include "runtime/dynamic/dynamic.h"

enum {
    SIGN_BIT = 63
};

static bool is_positive_constant(const IrNode *node) {
    return node->op == IR_SCALAR && node->scalar > 0;
}

LLVMValueRef emit_intrinsic(Emitter *emitter, const char *name, LLVMValueRef *operands) {
    LLVMTypeRef type = LLVMTypeOf(operands[0]);
    LLVMValueRef intrinsic = LLVMGetIntrinsicDeclaration(
        emitter->module, LLVMLookupIntrinsicID(name, strlen(name)), &type, 1);
    return emit_call_to(emitter, intrinsic, operands, LLVMCountParams(intrinsic));
}

// Calls an intrinsic that reports overflow, which becomes a run-time error.
static LLVMValueRef checked(Emitter *emitter, const char *name, LLVMValueRef *operands, Span span) {
    LLVMValueRef outcome = emit_intrinsic(emitter, name, operands);
    emit_fail_if(emitter, LLVMBuildExtractValue(emitter->builder, outcome, 1, "overflowed"),
                 LLVMTypeOf(operands[0]) == emitter->word ? &rt_fail_overflow : &rt_fail_overflow32,
                 span);
    return LLVMBuildExtractValue(emitter->builder, outcome, 0, "");
}

static LLVMValueRef test(Emitter *emitter, LLVMValueRef value, LLVMIntPredicate relation,
                         int64_t constant) {
    return LLVMBuildICmp(emitter->builder, relation, value, emit_word(emitter, constant), "");
}

// The comparison with the bound is unsigned, so it catches a negative result too.
static LLVMValueRef bounded(Emitter *emitter, const char *name, LLVMValueRef *operands,
                            int64_t bound) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef outcome = emit_intrinsic(emitter, name, operands);
    LLVMValueRef result = LLVMBuildExtractValue(builder, outcome, 0, "");
    LLVMValueRef is_nan = LLVMBuildExtractValue(builder, outcome, 1, "overflowed");
    is_nan = LLVMBuildOr(builder, is_nan, test(emitter, result, LLVMIntUGT, bound), "");
    for (size_t i = 0; i < 2; i++)
        is_nan = LLVMBuildOr(builder, is_nan, test(emitter, operands[i], LLVMIntEQ, IPL_NAN), "");
    return LLVMBuildSelect(builder, is_nan, emit_word(emitter, IPL_NAN), result, "");
}

// The processor's remainder has the sign of the dividend. A negative one is moved up by the size
// of the divisor, and the quotient takes the matching step.
static LLVMValueRef quotient(Emitter *emitter, LLVMValueRef left, LLVMValueRef right, Span span) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef by_minus_one = test(emitter, right, LLVMIntEQ, -1);
    if (!LLVMIsNull(by_minus_one))
        emit_fail_if(
            emitter,
            LLVMBuildAnd(builder, by_minus_one, test(emitter, left, LLVMIntEQ, INT64_MIN), ""),
            &rt_fail_overflow, span);
    LLVMValueRef truncated = LLVMBuildSDiv(builder, left, right, "");
    LLVMValueRef too_high = test(emitter, LLVMBuildSRem(builder, left, right, ""), LLVMIntSLT, 0);
    LLVMValueRef step = LLVMBuildSelect(builder, test(emitter, right, LLVMIntSGT, 0),
                                        emit_word(emitter, -1), emit_word(emitter, 1), "");
    step = LLVMBuildSelect(builder, too_high, step, emit_word(emitter, 0), "");
    return LLVMBuildAdd(builder, truncated, step, "");
}

// Only the divisor's magnitude matters here. Using that avoids -1, on which the processor can trap.
static LLVMValueRef remainder_of(Emitter *emitter, LLVMValueRef left, LLVMValueRef right) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef size = LLVMBuildSelect(builder, test(emitter, right, LLVMIntSLT, 0),
                                        LLVMBuildNeg(builder, right, ""), right, "");
    LLVMValueRef truncated = LLVMBuildSRem(builder, left, size, "");
    LLVMValueRef is_negative = test(emitter, truncated, LLVMIntSLT, 0);
    return LLVMBuildSelect(builder, is_negative, LLVMBuildAdd(builder, truncated, size, ""),
                           truncated, "");
}

// Flipping the bits of a negative number, before and after, makes an unsigned division round down.
LLVMValueRef emit_floor_divide(Emitter *emitter, LLVMValueRef dividend, LLVMValueRef divisor) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef sign = LLVMBuildAShr(builder, dividend, emit_word(emitter, SIGN_BIT), "");
    LLVMValueRef size = LLVMBuildXor(builder, dividend, sign, "");
    return LLVMBuildXor(builder, LLVMBuildUDiv(builder, size, divisor, ""), sign, "");
}

// This form shows LLVM that the result is below the divisor and not negative. That drops the checks
// and the tests of the sign in what follows, as in `seed = seed * 48271 % 2147483647`. It must not
// multiply a quotient back: LLVM would make that a `urem` of a `freeze`, and move each `freeze` up
// the whole chain of operations before it, which takes quadratic time.
static LLVMValueRef floor_remainder(Emitter *emitter, LLVMValueRef dividend, int64_t divisor) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef sign = LLVMBuildAShr(builder, dividend, emit_word(emitter, SIGN_BIT), "");
    LLVMValueRef size = LLVMBuildXor(builder, dividend, sign, "");
    LLVMValueRef rest = LLVMBuildURem(builder, size, emit_word(emitter, divisor), "");
    return LLVMBuildSelect(builder, test(emitter, dividend, LLVMIntSLT, 0),
                           LLVMBuildNUWSub(builder, emit_word(emitter, divisor - 1), rest, ""),
                           rest, "");
}

static LLVMValueRef divide_by_constant(Emitter *emitter, IrOp op, LLVMValueRef left,
                                       int64_t right) {
    assert(right > 0);
    LLVMBuilderRef builder = emitter->builder;
    if ((right & (right - 1)) == 0)
        return op == IR_DIVIDE
                   ? LLVMBuildAShr(builder, left,
                                   emit_word(emitter, __builtin_ctzll((uint64_t)right)), "")
                   : LLVMBuildAnd(builder, left, emit_word(emitter, right - 1), "");
    return op == IR_DIVIDE ? emit_floor_divide(emitter, left, emit_word(emitter, right))
                           : floor_remainder(emitter, left, right);
}

typedef LLVMValueRef Division(Emitter *emitter, const IrNode *node, LLVMValueRef *operands);

// One of two copies of a division, for the divisors that pass a test.
typedef struct {
    LLVMValueRef test;
    LLVMValueRef divisor;
    Division *emit_division;
} FastPath;

static LLVMValueRef divide_either_way(Emitter *emitter, const IrNode *node,
                                      const LLVMValueRef *operands, FastPath fast) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMBasicBlockRef paths[] = {emit_new_block(emitter, "by_usual"),
                                 emit_new_block(emitter, "by_other")};
    LLVMBasicBlockRef divided = emit_new_block(emitter, "divided");
    emit_likely_branch(emitter, fast.test, paths[0], paths[1]);
    LLVMValueRef divisors[] = {fast.divisor, operands[1]};
    LLVMValueRef results[COUNT_OF(paths)];
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        emit_start_block(emitter, paths[i]);
        results[i] = fast.emit_division(emitter, node, (LLVMValueRef[]){operands[0], divisors[i]});
        paths[i] = LLVMGetInsertBlock(builder);
        LLVMBuildBr(builder, divided);
    }
    emit_start_block(emitter, divided);
    LLVMValueRef result = LLVMBuildPhi(builder, LLVMTypeOf(operands[1]), "");
    LLVMAddIncoming(result, results, paths, COUNT_OF(paths));
    return result;
}

// A divisor is nearly always positive. That case gets a copy of the division, from which LLVM drops
// the handling of the others, so that the processor need not wait for it. A unit cannot see the
// constants that its callers pass, so there the copy is for the one divisor that has been seen.
static LLVMValueRef favour_usual(Emitter *emitter, const IrNode *node, LLVMValueRef *operands,
                                 Division *emit_division) {
    if (!emitter->is_optimised || LLVMIsConstant(operands[1]))
        return emit_division(emitter, node, operands);
    bool is_known = emitter->ir->is_tiered && node->usual_divisor > 0;
    if (!is_known && ++emitter->copied_divisions > EFFORT_MAX_COPIED_DIVISIONS)
        return emit_division(emitter, node, operands);
    LLVMValueRef bound =
        LLVMConstInt(LLVMTypeOf(operands[1]), is_known ? (uint64_t)node->usual_divisor : 0, true);
    LLVMValueRef is_usual =
        LLVMBuildICmp(emitter->builder, is_known ? LLVMIntEQ : LLVMIntSGT, operands[1], bound, "");
    return divide_either_way(emitter, node, operands,
                             (FastPath){is_usual, is_known ? bound : operands[1], emit_division});
}

static LLVMValueRef divide(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    int64_t known = LLVMIsAConstantInt(operands[1]) ? LLVMConstIntGetSExtValue(operands[1]) : 0;
    if (known > 0)
        return divide_by_constant(emitter, node->op, operands[0], known);
    emit_fail_if(emitter, test(emitter, operands[1], LLVMIntEQ, 0), &rt_fail_division, node->span);
    return node->op == IR_DIVIDE ? quotient(emitter, operands[0], operands[1], node->span)
                                 : remainder_of(emitter, operands[0], operands[1]);
}

// As a signed i1, true would be -1 and come before false.
static LLVMValueRef compare(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    assert(ir_is_comparison(node->op));
    static const LLVMIntPredicate relations[][2] = {
        [IR_EQUAL] = {LLVMIntEQ, LLVMIntEQ},     [IR_NOT_EQUAL] = {LLVMIntNE, LLVMIntNE},
        [IR_LESS] = {LLVMIntSLT, LLVMIntULT},    [IR_LESS_EQUAL] = {LLVMIntSLE, LLVMIntULE},
        [IR_GREATER] = {LLVMIntSGT, LLVMIntUGT}, [IR_GREATER_EQUAL] = {LLVMIntSGE, LLVMIntUGE},
    };
    static const LLVMRealPredicate float_relations[] = {
        [IR_EQUAL] = LLVMRealOEQ,   [IR_NOT_EQUAL] = LLVMRealUNE,
        [IR_LESS] = LLVMRealOLT,    [IR_LESS_EQUAL] = LLVMRealOLE,
        [IR_GREATER] = LLVMRealOGT, [IR_GREATER_EQUAL] = LLVMRealOGE,
    };
    if (ir_type_is_float(node->operands[0]->type))
        return LLVMBuildFCmp(emitter->builder, float_relations[node->op], operands[0], operands[1],
                             "");
    bool is_unsigned = node->operands[0]->type == &ir_bool_type;
    return LLVMBuildICmp(emitter->builder, relations[node->op][is_unsigned], operands[0],
                         operands[1], "");
}

// Without the metadata, LLVM may turn the select back into the branch that it replaced.
static LLVMValueRef select_without_branch(Emitter *emitter, const LLVMValueRef *operands) {
    LLVMValueRef chosen =
        LLVMBuildSelect(emitter->builder, operands[0], operands[1], operands[2], "");
    if (LLVMIsASelectInst(chosen))
        emit_metadata(emitter, chosen, "unpredictable", NULL, 0);
    return chosen;
}

static LLVMValueRef combine_bits(Emitter *emitter, IrOp op, LLVMValueRef left, LLVMValueRef right) {
    static const LLVMOpcode opcodes[] = {[IR_AND] = LLVMAnd,          [IR_OR] = LLVMOr,
                                         [IR_XOR] = LLVMXor,          [IR_SHIFT_LEFT] = LLVMShl,
                                         [IR_SHIFT_RIGHT] = LLVMLShr, [IR_SHIFT_SIGNED] = LLVMAShr};
    if (!ir_is_in(op, IR_GROUP_LOGIC))
        right = LLVMBuildAnd(emitter->builder, right, emit_word(emitter, SIGN_BIT), "");
    return LLVMBuildBinOp(emitter->builder, opcodes[op], left, right, "");
}

static bool tests_divisibility(const IrNode *node) {
    const IrNode *left = node->operands[0];
    return ir_is_equality(node->op) && left->op == IR_REMAINDER &&
           is_positive_constant(ir_last(left)) && ir_last(node)->op == IR_SCALAR &&
           ir_last(node)->scalar == 0;
}

// A Euclidean remainder is zero exactly when a truncating one is, and LLVM can test the latter with
// no division.
static LLVMValueRef test_divisibility(Emitter *emitter, const IrNode *node) {
    LLVMValueRef *operands = emit_operands(emitter, node->operands[0], 0);
    return test(emitter, LLVMBuildSRem(emitter->builder, operands[0], operands[1], ""),
                node->op == IR_EQUAL ? LLVMIntEQ : LLVMIntNE, 0);
}

// Raw arithmetic, which wraps or rounds, and conversions.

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

static LLVMValueRef raw_operation(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    static const LLVMOpcode opcodes[][2] = {
        [IR_RAW_ADD] = {LLVMAdd, LLVMFAdd},  [IR_RAW_SUB] = {LLVMSub, LLVMFSub},
        [IR_RAW_MUL] = {LLVMMul, LLVMFMul},  [IR_RAW_DIV] = {LLVMSDiv, LLVMFDiv},
        [IR_RAW_REM] = {LLVMSRem, LLVMFRem},
    };
    assert(node->op < COUNT_OF(opcodes) && opcodes[node->op][0] != 0);
    bool is_float = ir_type_is_float(node->type);
    if (is_float && node->op == IR_RAW_REM)
        return float_remainder(emitter, node, operands);
    if (!is_float && ir_is_raw_division(node->op))
        make_division_safe(emitter, node, operands);
    return LLVMBuildBinOp(emitter->builder, opcodes[node->op][is_float], operands[0], operands[1],
                          "");
}

// With `nobuiltin`, LLVM does not rewrite a call into something that might round differently.
static LLVMValueRef maths(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    const IrMathsFunction *applied = &ir_maths_functions[node->index];
    if (applied->kind != IR_MATHS_APPROXIMATE)
        return emit_intrinsic(emitter, arena_format(emitter->arena, "llvm.%s", applied->name),
                              operands);
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, applied->name);
    if (!function) {
        LLVMTypeRef real = emit_type(emitter, node->type);
        function = LLVMAddFunction(
            emitter->module, applied->name,
            LLVMFunctionType(real, (LLVMTypeRef[]){real, real}, (unsigned)node->count, false));
        emit_mark(emitter, function, "nobuiltin");
        emit_mark(emitter, function, "nounwind");
        emit_mark(emitter, function, "willreturn");
        emit_mark(emitter, function, "memory"); // It touches none that the program reads.
    }
    return emit_call_to(emitter, function, operands, node->count);
}

static LLVMValueRef narrow(Emitter *emitter, const IrNode *node, LLVMValueRef word) {
    LLVMValueRef half = emit_from_word(emitter, word, node->type);
    emit_fail_if(emitter,
                 LLVMBuildICmp(emitter->builder, LLVMIntNE, emit_to_word(emitter, half), word, ""),
                 &rt_fail_overflow32, node->span);
    return half;
}

static LLVMValueRef conversion(Emitter *emitter, const IrNode *node, LLVMValueRef value) {
    LLVMBuilderRef builder = emitter->builder;
    const IrType *from = ir_last(node)->type;
    if (from == &ir_float64_type)
        return LLVMBuildFPToSI(builder, value, emitter->word, "");
    if (from != &ir_dynamic_type && ir_type_is_float(node->type))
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

// The IR checks int32 arithmetic by widening its operands and narrowing the result. That pattern is
// done in 32 bits instead, with the processor's overflow flag.
static bool is_checked_int32(const IrNode *node) {
    const IrNode *wide = ir_narrows(node) ? ir_last(node) : NULL;
    return wide && ir_is_raw(wide->op) && wide->op != IR_RAW_REM && fits_int32(wide->operands[0]) &&
           fits_int32(wide->operands[1]);
}

static LLVMValueRef equals(Emitter *emitter, LLVMValueRef value, int64_t constant) {
    return LLVMBuildICmp(emitter->builder, LLVMIntEQ, value,
                         LLVMConstInt(LLVMTypeOf(value), (uint64_t)constant, true), "");
}

static LLVMValueRef checked_quotient(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    Span span = node->span;
    emit_fail_if(emitter, equals(emitter, operands[1], 0), &rt_fail_division, span);
    LLVMValueRef by_minus_one = equals(emitter, operands[1], -1);
    if (!LLVMIsNull(by_minus_one))
        emit_fail_if(emitter,
                     LLVMBuildAnd(emitter->builder, by_minus_one,
                                  equals(emitter, operands[0], INT32_MIN), ""),
                     &rt_fail_overflow32, span);
    return LLVMBuildSDiv(emitter->builder, operands[0], operands[1], "");
}

static LLVMValueRef checked_int32(Emitter *emitter, const IrNode *node) {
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
    return wide->op == IR_RAW_DIV ? favour_usual(emitter, wide, operands, checked_quotient)
                                  : checked(emitter, intrinsics[wide->op], operands, node->span);
}

static LLVMValueRef sum_or_product(Emitter *emitter, const IrNode *node, LLVMValueRef *operands) {
    static const struct {
        const char *checked;
        LLVMValueRef (*in_range)(LLVMBuilderRef, LLVMValueRef, LLVMValueRef, const char *);
    } forms[] = {
        [IR_ADD] = {"llvm.sadd.with.overflow", LLVMBuildNSWAdd},
        [IR_SUBTRACT] = {"llvm.ssub.with.overflow", LLVMBuildNSWSub},
        [IR_MULTIPLY] = {"llvm.smul.with.overflow", LLVMBuildNSWMul},
    };
    return node->is_in_range
               ? forms[node->op].in_range(emitter->builder, operands[0], operands[1], "")
               : checked(emitter, forms[node->op].checked, operands, node->span);
}

LLVMValueRef emit_scalar_operation(Emitter *emitter, const IrNode *node) {
    assert(ir_is_scalar_operation(node->op));
    if (tests_divisibility(node))
        return test_divisibility(emitter, node);
    if (is_checked_int32(node))
        return checked_int32(emitter, node);
    LLVMValueRef *operands = emit_operands(emitter, node, 0);
    switch (node->op) {
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
        return sum_or_product(emitter, node, operands);
    case IR_DIVIDE:
    case IR_REMAINDER:
        return favour_usual(emitter, node, operands, divide);
    case IR_ADD_IN_RANGE:
    case IR_ADD_SATURATING:
        return node->op == IR_ADD_IN_RANGE || node->is_in_range
                   ? LLVMBuildNSWAdd(emitter->builder, operands[0], operands[1], "")
                   : emit_intrinsic(emitter, "llvm.sadd.sat", operands);
    case IR_BOUNDED_ADD:
        return bounded(emitter, "llvm.sadd.with.overflow", operands, node->bound);
    case IR_BOUNDED_SUB:
        return bounded(emitter, "llvm.ssub.with.overflow", operands, node->bound);
    case IR_BOUNDED_MUL:
        return bounded(emitter, "llvm.smul.with.overflow", operands, node->bound);
    case IR_NOT:
        return LLVMBuildNot(emitter->builder, operands[0], "");
    case IR_AND:
    case IR_OR:
    case IR_XOR:
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
    case IR_SHIFT_SIGNED:
        return combine_bits(emitter, node->op, operands[0], operands[1]);
    case IR_MATHS:
        return maths(emitter, node, operands);
    case IR_SELECT:
        return select_without_branch(emitter, operands);
    case IR_CAST:
        return operands[0];
    case IR_CONVERT:
    case IR_TAG:
        return conversion(emitter, node, operands[0]);
    case IR_RAW_DIV:
    case IR_RAW_REM:
        return ir_type_is_float(node->type) ? raw_operation(emitter, node, operands)
                                            : favour_usual(emitter, node, operands, raw_operation);
    default:
        return (ir_is_raw(node->op) ? raw_operation : compare)(emitter, node, operands);
    }
}
