// Unfused, the inner pipeline runs to its end before the outer one starts. Fused, their work is
// interleaved, and the outer one could stop the inner one early. Neither may change what the
// program prints or whether it fails, though of two errors either may be the one reported.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"

typedef struct {
    IrModule *module;
    const CallGraph *graph;
} Fuser;

// The effects of the work that a pipeline does for its items. Its set-up stays where it is.
static Effects item_effects(const Fuser *fuser, const IrNode *pipeline) {
    Effects effects = operation_effects(fuser->graph, pipeline->operands[0]);
    for (size_t i = 1; i < pipeline->count; i++)
        if (ir_has_body(pipeline->operands[i]))
            effects |= node_effects(fuser->graph, ir_last(pipeline->operands[i]));
    return effects;
}

// The body of an EACH can assign anything and can jump out, so only pure work may mix with it.
static bool can_interleave(const Fuser *fuser, Effects inner, const IrNode *outer) {
    if (inner == 0)
        return true;
    if (ir_last(outer)->op == IR_EACH)
        return false;
    Effects effects = 0;
    for (size_t i = 1; i < outer->count; i++)
        effects |= node_effects(fuser->graph, outer->operands[i]);
    return inner & EFFECT_WRITES ? effects == 0 : !(effects & EFFECT_WRITES);
}

static bool only_collects(const IrNode *node) {
    return node->op == IR_PIPELINE && ir_last(node)->op == IR_COLLECT &&
           ir_last(node)->operands[0]->op == IR_EMPTY;
}

static bool stops_early(const IrNode *stage) {
    return stage->op == IR_TAKE || stage->op == IR_EXISTS || stage->op == IR_FORALL ||
           stage->op == IR_FIND;
}

static IrNode *join(const Fuser *fuser, const IrNode *inner, IrNode *outer) {
    Effects effects = item_effects(fuser, inner);
    if (!can_interleave(fuser, effects, outer))
        return outer;
    IrBuilder b = {fuser->module, outer->span};
    bool must_finish = effects & (EFFECT_FAILS | EFFECT_WRITES);
    IrNodes parts = {0};
    for (size_t i = 0; i + 1 < inner->count; i++)
        ir_append(b, &parts, inner->operands[i]);
    for (size_t i = 1; i < outer->count; i++) {
        outer->operands[i]->drains |= must_finish && stops_early(outer->operands[i]);
        ir_append(b, &parts, outer->operands[i]);
    }
    return ir_pipeline(b, ir_operands_of(&parts));
}

static IrNode *fuse_with_source(const Fuser *fuser, IrNode *pipeline) {
    IrNode *source = pipeline->operands[0];
    if (source->op != IR_FROM_LIST)
        return pipeline;
    IrNode *list = source->operands[0];
    if (list->op != IR_BLOCK)
        return only_collects(list) ? join(fuser, list, pipeline) : pipeline;
    // The block's statements run first either way, so the pipeline can move inside it.
    source->operands[0] = ir_last(list);
    list->operands[list->count - 1] = fuse_with_source(fuser, pipeline);
    list->type = pipeline->type;
    return list;
}

static IrNode *fuse(const Fuser *fuser, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        node->operands[i] = fuse(fuser, node->operands[i]);
    return node->op == IR_PIPELINE ? fuse_with_source(fuser, node) : node;
}

void pass_fuse(IrModule *module) {
    Fuser fuser = {module, call_graph_new(module)};
    for (size_t i = 0; i < module->functions.count; i++)
        module->functions.items[i]->body = fuse(&fuser, module->functions.items[i]->body);
}
