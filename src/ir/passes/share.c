// The share pass calls the runtime for the length or the sum of a list that fusion has left whole.
// Such a loop gains nothing from being compiled in place but the saving of a call, and in a large
// program its copies can be a third of all the code. Within another loop, the call still matters.
#include "ir/passes/passes.h"
#include "ir/pipeline.h"

enum {
    MAX_SMALL_MODULE = 64 // In functions. It compiles quickly with every loop in place.
};

static bool is_read_of(const IrNode *node, const IrVar *var) {
    return node->op == IR_GET && node->var == var;
}

static bool is_sum_of_ints(const IrNode *sink) {
    if (sink->op != IR_FOLD || sink->count != 2 || sink->params.count != 2)
        return false;
    const IrNode *start = sink->operands[0];
    const IrNode *body = ir_last(sink);
    return start->op == IR_SCALAR && start->scalar == 0 && body->op == IR_ADD &&
           body->type == &ir_int_type && is_read_of(body->operands[0], sink->params.items[0]) &&
           is_read_of(body->operands[1], sink->params.items[1]);
}

// An overflow cites the addition.
static IrNode *share_pipeline(IrModule *module, IrNode *pipeline) {
    const IrNode *source = pipeline->operands[0];
    const IrNode *sink = ir_last(pipeline);
    if (pipeline->count != 2 || source->op != IR_FROM_LIST || source->is_lazy)
        return pipeline;
    if (sink->op == IR_COUNT)
        return ir_call_runtime((IrBuilder){module, pipeline->span}, &rt_list_count, &ir_int_type,
                               IR_OPERANDS(ir_last(source)));
    if (is_sum_of_ints(sink))
        return ir_call_runtime((IrBuilder){module, ir_last(sink)->span}, &rt_list_sum, &ir_int_type,
                               IR_OPERANDS(ir_last(source)));
    return pipeline;
}

static IrNode *share_outside_loops(IrModule *module, IrNode *node) {
    size_t count = ir_child_count(node) - (node->op == IR_LOOP || ir_has_body(node));
    for (size_t i = 0; i < count; i++)
        node->operands[i] = share_outside_loops(module, node->operands[i]);
    return node->op == IR_PIPELINE ? share_pipeline(module, node) : node;
}

void pass_share(IrModule *module) {
    if (module->functions.count <= MAX_SMALL_MODULE)
        return;
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        function->body = share_outside_loops(module, function->body);
    }
}
