// The chain pass makes a program keep the call chain (runtime/dynamic/call_chain.h), so that a
// run-time error can list the calls that led to it.
//
// It runs last. Its bookkeeping is an effect, which would keep the other passes from fusing lists
// and from taking recursion off the stack, and so change how much memory a program needs. For the
// same reason a tail call within a recursion is not recorded.
#include <string.h>

#include "ir/build.h"
#include "ir/passes/passes.h"

// A call that the compiler has made up, such as that of a helper which has taken over the body, has
// the span of the function that makes it.
static bool is_written_call(const IrFunction *caller, const IrNode *node) {
    Span span = node->span;
    bool is_made_up = span.source == caller->span.source && span.start == caller->span.start &&
                      span.end == caller->span.end;
    return ir_is_call(node) && span.source && !is_made_up;
}

static IrNode *describe_place(IrBuilder b, const IrFunction *caller) {
    const char *place = span_site(b.module->arena, b.span);
    if (caller->source_name)
        place = arena_format(b.module->arena, "%s in %s", place, caller->source_name);
    return ir_string(b, place, strlen(place));
}

// An error in an argument comes before the call, so the arguments are evaluated first.
static IrNode *record_call(IrModule *module, const IrFunction *caller, IrNode *call) {
    IrBuilder b = {module, call->span};
    IrNodes out = {0};
    for (size_t i = 0; i < call->count; i++)
        call->operands[i] = ir_hold(b, &out, call->operands[i]);
    IrNode *push = ir_call_runtime(b, &rt_call_chain_push, &ir_int_type,
                                   IR_OPERANDS(describe_place(b, caller)));
    IrVar *displaced = ir_bind(b, &out, "displaced", push);
    IrNode *pop =
        ir_call_runtime(b, &rt_call_chain_pop, &ir_unit_type, IR_OPERANDS(ir_get(b, displaced)));
    if (call->type == &ir_unit_type) {
        ir_append(b, &out, call);
        return ir_then(b, &out, pop);
    }
    IrVar *result = ir_bind(b, &out, "result", call);
    ir_append(b, &out, pop);
    return ir_then(b, &out, ir_get(b, result));
}

static IrNode *record_calls(IrModule *module, const IrFunction *caller, IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = record_calls(module, caller, node->operands[i]);
    bool is_recorded = is_written_call(caller, node) && node->call_kind != IR_CALL_TAIL;
    return is_recorded ? record_call(module, caller, node) : node;
}

void pass_chain(IrModule *module) {
    for (size_t i = 0; module->lists_calls && i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        function->body = record_calls(module, function, function->body);
    }
}
