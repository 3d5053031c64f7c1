// A reversal cannot be fused with what follows it, so it is moved later, where it may cancel out or
// cease to matter. Stages then see the items in the other order, which only an effect could show.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

static bool is_bare(const IrNode *node, IrOp source, IrOp sink) {
    return ir_only_gathers(node, sink) && node->count == 2 && node->operands[0]->op == source;
}

static bool ignores_order(const IrCallGraph *graph, const IrNode *pipeline) {
    for (size_t i = 1; i + 1 < pipeline->count; i++)
        if (pipeline->operands[i]->op != IR_MAP && pipeline->operands[i]->op != IR_FILTER)
            return false;
    IrEffects effects = ir_item_effects(graph, pipeline);
    if (ir_ends_in(pipeline, IR_EXISTS) || ir_ends_in(pipeline, IR_FORALL))
        return effects == 0;
    return (ir_makes_list(pipeline) || ir_ends_in(pipeline, IR_COUNT)) &&
           (effects & ~(IrEffects)IR_EFFECT_OVERFLOWS) == 0;
}

static void flip_sink(IrNode *pipeline) {
    IrNode *sink = ir_last(pipeline);
    if (ir_makes_list(pipeline))
        sink->op = sink->op == IR_COLLECT ? IR_REVERSE : IR_COLLECT;
}

static bool is_plain_range(const IrNode *node) {
    if (!is_bare(node, IR_FROM_RANGE, IR_COLLECT))
        return false;
    const IrNode *step = ir_last(node->operands[0]);
    return step->op == IR_SCALAR && step->scalar == 1;
}

static IrNode *move_reversal(void *graph, IrNode *node) {
    if (node->op != IR_PIPELINE || node->operands[0]->op != IR_FROM_LIST)
        return node;
    IrNode **list = ir_value_place(&node->operands[0]->operands[0]);
    if (is_bare(*list, IR_FROM_LIST, IR_REVERSE) && ignores_order(graph, node)) {
        *list = ir_last((*list)->operands[0]);
        flip_sink(node);
    } else if (is_plain_range(*list) && ir_ends_in(node, IR_REVERSE) && node->count == 2) {
        (*list)->operands[0]->op = IR_FROM_COUNTDOWN;
        (*list)->operands[0]->count = 2;
        flip_sink(node);
    }
    return node;
}

void pass_reverse(IrModule *module) {
    ir_rewrite(module, move_reversal, ir_call_graph_new(module));
}
