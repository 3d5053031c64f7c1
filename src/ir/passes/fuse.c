// Unfused, the inner pipeline runs to its end before the outer one starts. Fused, their work is
// interleaved, and the outer one could stop the inner one early. Neither may change what the
// program prints or whether it fails, though of two errors either may be the one reported. Nor may
// an endless loop take the place of an error, except of an overflow: nearly every stage can
// overflow, so that would keep any stage with a loop in it apart.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// Past this, one more list is little beside the rest, and joining would take quadratic time.
enum {
    MAX_STAGES = 64
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
} Fuser;

// The body of an EACH can also assign anything, and can jump out.
static bool can_interleave(const Fuser *fuser, IrEffects inner, const IrNode *outer) {
    if (inner == 0)
        return true;
    const IrNode *sink = ir_last(outer);
    if (sink->op == IR_EACH && (inner & ~(IrEffects)IR_EFFECT_FAILS || ir_can_jump_out(sink)))
        return false;
    IrEffects effects = 0;
    for (size_t i = 1; i < outer->count; i++)
        effects |= ir_node_effects(fuser->graph, outer->operands[i]);
    if (inner & IR_EFFECT_RAISES && effects & IR_EFFECT_DIVERGES)
        return false;
    return inner & IR_EFFECT_WRITES ? effects == 0 : !(effects & IR_EFFECT_WRITES);
}

static bool stops_early(const IrNode *stage) {
    return stage->op == IR_TAKE || stage->op == IR_EXISTS || stage->op == IR_FORALL ||
           stage->op == IR_FIND;
}

// Readies `outer` to take turns with work that has these effects. Returns false if it cannot.
static bool admit(const Fuser *fuser, IrEffects effects, IrNode *outer) {
    if (!can_interleave(fuser, effects, outer))
        return false;
    bool must_finish = effects & (IR_EFFECT_FAILS | IR_EFFECT_WRITES);
    for (size_t i = 1; i < outer->count; i++)
        outer->operands[i]->drains |= must_finish && stops_early(outer->operands[i]);
    return true;
}

static IrNode *join(const Fuser *fuser, const IrNode *inner, IrNode *outer) {
    size_t stages = inner->count - 2; // All but the source and the sink.
    if (stages > MAX_STAGES || !admit(fuser, ir_item_effects(fuser->graph, inner), outer))
        return outer;
    IrBuilder b = {fuser->module, outer->span};
    IrNodes parts = {0};
    for (size_t i = 0; i + 1 < inner->count; i++)
        ir_append(b, &parts, inner->operands[i]);
    for (size_t i = 1; i < outer->count; i++)
        ir_append(b, &parts, outer->operands[i]);
    return ir_pipeline(b, ir_operands_of(&parts));
}

static bool gains_from_stream(const IrNode *list) {
    bool makes_cells =
        list->op == IR_IF || list->op == IR_CONS
            ? ir_contains(list, IR_COLLECT)
            : ir_ends_in(list, IR_COLLECT) || (list->op == IR_LIST && !list->is_static);
    return makes_cells && !ir_can_jump_out(list);
}

static IrNode *fuse_with_source(const Fuser *fuser, IrNode *pipeline) {
    IrNode *source = pipeline->operands[0];
    IrNode *list = source->operands[0];
    if (ir_only_gathers(list, IR_COLLECT))
        return join(fuser, list, pipeline);
    if (gains_from_stream(list) && admit(fuser, ir_node_effects(fuser->graph, list), pipeline))
        source->op = IR_FROM_STREAM;
    if (!ir_is_sequence(list))
        return pipeline;
    // The block's statements run first either way, so the pipeline can move inside it.
    source->operands[0] = ir_last(list);
    list->operands[list->count - 1] = fuse_with_source(fuser, pipeline);
    list->type = pipeline->type;
    return list;
}

// Comparing two lengths first would be a second walk. It is needed only if the work on the
// items could print, or never end.
static IrNode *fuse(void *context, IrNode *node) {
    const Fuser *fuser = context;
    if (node->op != IR_PIPELINE)
        return node;
    IrNode *source = node->operands[0];
    if (source->op == IR_FROM_PAIRS)
        source->checks_late =
            !(ir_item_effects(fuser->graph, node) & (IR_EFFECT_WRITES | IR_EFFECT_DIVERGES));
    return source->op == IR_FROM_LIST ? fuse_with_source(fuser, node) : node;
}

void pass_fuse(IrModule *module) {
    ir_rewrite(module, fuse, &(Fuser){module, ir_call_graph_new(module)});
}
