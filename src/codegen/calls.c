// Calls: to the program's own functions, through closures, and into the runtime.
#include <assert.h>
#include <string.h>

#include "codegen/emitter.h"

LLVMTypeRef emit_signature(Emitter *emitter, const IrFunction *function) {
    LLVMTypeRef *params = ARENA_ARRAY(emitter->arena, LLVMTypeRef, function->params.count);
    for (size_t i = 0; i < function->params.count; i++)
        params[i] = emit_type(emitter, function->params.items[i]->type);
    return LLVMFunctionType(emit_type(emitter, function->result), params,
                            (unsigned)function->params.count, false);
}

static unsigned shared_convention(const Emitter *emitter, size_t argument_count) {
    return conventions_allow_c(emitter->conventions, argument_count) ? LLVMCCallConv
                                                                     : EMIT_TAIL_CONVENTION;
}

unsigned emit_convention(const Emitter *emitter, const IrFunction *function) {
    return function->joins_tail_calls || function->closure_type
               ? shared_convention(emitter, function->params.count)
               : LLVMCCallConv;
}

LLVMValueRef emit_call_to(Emitter *emitter, LLVMValueRef function, LLVMValueRef *arguments,
                          size_t count) {
    assert(count == LLVMCountParamTypes(LLVMGlobalGetValueType(function)));
    LLVMValueRef call = LLVMBuildCall2(emitter->builder, LLVMGlobalGetValueType(function), function,
                                       arguments, (unsigned)count, "");
    LLVMSetInstructionCallConv(call, LLVMGetFunctionCallConv(function));
    emit_debug_keep_apart(emitter, call);
    return call;
}

// A closure's first word is its code, which takes the closure as its first argument.
static LLVMValueRef call_closure(Emitter *emitter, const IrNode *node, LLVMValueRef *arguments) {
    LLVMTypeRef *params = ARENA_ARRAY(emitter->arena, LLVMTypeRef, node->count);
    for (size_t i = 0; i < node->count; i++)
        params[i] = LLVMTypeOf(arguments[i]);
    LLVMTypeRef signature =
        LLVMFunctionType(emit_type(emitter, node->type), params, (unsigned)node->count, false);
    LLVMValueRef code = LLVMBuildLoad2(emitter->builder, emitter->pointer, arguments[0], "code");
    if (emitter->ir->is_tiered)
        code = emit_tiered_code(emitter, code, signature);
    LLVMValueRef call =
        LLVMBuildCall2(emitter->builder, signature, code, arguments, (unsigned)node->count, "");
    LLVMSetInstructionCallConv(call, shared_convention(emitter, node->count));
    emit_debug_keep_apart(emitter, call);
    return call;
}

static bool is_passed_as_word(IplPassing passing) {
    return passing == IPL_PASS_ANY || passing == IPL_PASS_FLOAT;
}

static LLVMTypeRef passed_type(Emitter *emitter, IplPassing passing) {
    if (passing == IPL_PASS_INT || passing == IPL_PASS_DECIMAL || is_passed_as_word(passing))
        return emitter->word;
    if (passing == IPL_PASS_BOOL)
        return emit_type(emitter, &ir_bool_type);
    bool is_void = passing == IPL_PASS_NOTHING || passing == IPL_PASS_NEVER;
    return is_void ? emit_type(emitter, &ir_unit_type) : emitter->pointer;
}

// Hidden visibility lets code reach the runtime without the GOT. Under the JIT it may be too far
// away.
static LLVMValueRef in_runtime(const Emitter *emitter, LLVMValueRef symbol) {
    if (emitter->options->output != OUTPUT_JIT)
        LLVMSetVisibility(symbol, LLVMHiddenVisibility);
    return symbol;
}

LLVMValueRef emit_runtime_function(Emitter *emitter, const IplFunction *callee) {
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, callee->name);
    if (function)
        return function;
    size_t count = ipl_parameter_count(callee);
    LLVMTypeRef *params = ARENA_ARRAY(emitter->arena, LLVMTypeRef, count);
    for (size_t i = 0; i < count; i++)
        params[i] = passed_type(emitter, callee->parameters[i]);
    LLVMTypeRef result = passed_type(emitter, callee->result);
    function = LLVMAddFunction(emitter->module, callee->name,
                               LLVMFunctionType(result, params, (unsigned)count, false));
    emit_mark(emitter, function, "nounwind");
    if (callee->result == IPL_PASS_NEVER) {
        emit_mark(emitter, function, "noreturn");
        emit_mark(emitter, function, "cold");
    } else if (callee->traits == IPL_PURE) {
        emit_mark(emitter, function, "willreturn");
        emit_mark_with(emitter, function, "memory", emit_only_reads_memory());
    }
    return in_runtime(emitter, function);
}

LLVMValueRef emit_runtime_variable(Emitter *emitter, IplVariableId id) {
    const char *name = ipl_variables[id].name;
    LLVMValueRef variable = LLVMGetNamedGlobal(emitter->module, name);
    if (variable)
        return variable;
    // An array of no stated length, since one declaration serves variables of every size.
    return in_runtime(emitter,
                      LLVMAddGlobal(emitter->module, LLVMArrayType2(emitter->word, 0), name));
}

LLVMValueRef emit_site(Emitter *emitter, Span span) {
    return emit_c_string(emitter, span_site(emitter->arena, span), "site");
}

LLVMValueRef emit_runtime_call(Emitter *emitter, const IplFunction *callee, Span span,
                               LLVMValueRef *arguments) {
    if (callee->traits != IPL_PURE && callee->traits != IPL_CHANGES)
        LLVMBuildStore(emitter->builder, emit_site(emitter, span),
                       emit_runtime_variable(emitter, RT_SITE));
    LLVMValueRef function = emit_runtime_function(emitter, callee);
    return emit_call_to(emitter, function, arguments, LLVMCountParams(function));
}

// The checks in `a * b + c` all cite the place where it starts, so they can share a block.
static bool is_same_failure(const Emitter *emitter, const IplFunction *failure, Span span) {
    Failure last = emitter->last_failure;
    return last.function == failure && last.span.source == span.source &&
           last.span.start == span.start &&
           LLVMGetBasicBlockParent(last.block) == emitter->function;
}

void emit_fail_if(Emitter *emitter, LLVMValueRef test, const IplFunction *failure, Span span) {
    emit_fail_with_if(emitter, test, failure, span, NULL);
}

void emit_fail_with_if(Emitter *emitter, LLVMValueRef test, const IplFunction *failure, Span span,
                       LLVMValueRef *arguments) {
    assert(failure->result == IPL_PASS_NEVER);
    if (LLVMIsNull(test))
        return;
    bool is_new = arguments || !is_same_failure(emitter, failure, span);
    if (is_new)
        emitter->last_failure =
            (Failure){failure, span, emit_new_block(emitter, failure->name + strlen("ipl_"))};
    LLVMBasicBlockRef passed = emit_new_block(emitter, "ok");
    LLVMBuildCondBr(emitter->builder, test, emitter->last_failure.block, passed);
    if (is_new) {
        emit_start_block(emitter, emitter->last_failure.block);
        emit_runtime_call(emitter, failure, span, arguments);
        LLVMBuildUnreachable(emitter->builder);
    }
    emit_start_block(emitter, passed);
}

static LLVMValueRef call_runtime(Emitter *emitter, const IrNode *node) {
    assert(node->count <= IPL_MAX_PARAMETERS);
    LLVMValueRef *arguments = ARENA_ARRAY(emitter->arena, LLVMValueRef, node->count + 1);
    arguments[node->count] = LLVMConstNull(emitter->pointer); // For an omitted IplOwnership.
    for (size_t i = 0; i < node->count; i++) {
        arguments[i] = emit_node(emitter, node->operands[i]);
        if (is_passed_as_word(node->runtime->parameters[i]))
            arguments[i] = emit_to_word(emitter, arguments[i]);
    }
    LLVMValueRef result = emit_shortcut_or_call(emitter, node->runtime, node->span, arguments);
    if (node->runtime->result == IPL_PASS_VECTOR && LLVMIsACallInst(result))
        emit_hint_at_call(emitter, result, LLVMAttributeReturnIndex, node->type);
    if (is_passed_as_word(node->runtime->result))
        return emit_from_word(emitter, result, node->type);
    if (node->runtime->result == IPL_PASS_NEVER && node->type != &ir_unit_type)
        return LLVMGetPoison(emit_type(emitter, node->type));
    return result;
}

LLVMValueRef emit_call(Emitter *emitter, const IrNode *node) {
    if (node->op == IR_CALL_RUNTIME)
        return call_runtime(emitter, node);
    LLVMValueRef *arguments = emit_operands(emitter, node, 0);
    LLVMValueRef call =
        node->op == IR_CALL
            ? emit_call_to(emitter, emit_function(emitter, node->function), arguments, node->count)
            : call_closure(emitter, node, arguments);
    if (node->call_kind != IR_CALL_PLAIN)
        LLVMSetTailCallKind(call, node->call_kind == IR_CALL_TAIL ? LLVMTailCallKindMustTail
                                                                  : LLVMTailCallKindNoTail);
    if (node->call_kind != IR_CALL_TAIL)
        emit_hint_at_call(emitter, call, LLVMAttributeReturnIndex, node->type);
    if (!effort_may_inline(emitter->effort, node))
        emit_mark_call(emitter, call, "noinline");
    return call;
}
