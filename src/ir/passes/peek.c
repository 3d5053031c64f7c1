// The cut is a TAKE, which fusion then joins to the pipeline that makes the list.
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    size_t *deep_reads; // By id: the reads of a variable that might look past its first item.
} Peeker;

static bool is_peek(const IrNode *node) {
    return node->op == IR_IS_EMPTY || node->op == IR_HEAD;
}

static IrNode *discount_peek(void *context, IrNode *node) {
    const Peeker *peeker = context;
    if (is_peek(node) && ir_last(node)->op == IR_GET)
        peeker->deep_reads[ir_last(node)->var->id]--;
    return node;
}

static IrNode *take_only(IrBuilder b, int64_t count, IrNode *source, IrNode *sink) {
    IrNode *take = ir_node(b, IR_TAKE, source->type, IR_OPERANDS(ir_int(b, count)));
    return ir_pipeline(b, IR_OPERANDS(source, take, sink));
}

// One item more than a constant settles any comparison with it.
static void cut_count(IrBuilder b, IrNode **length, const IrNode *other) {
    if (ir_ends_in(*length, IR_COUNT) && (*length)->count == 2 && other->op == IR_SCALAR &&
        other->scalar >= 0 && other->scalar < INT64_MAX)
        *length = take_only(b, other->scalar + 1, (*length)->operands[0], ir_last(*length));
}

static IrNode *cut(void *context, IrNode *node) {
    const Peeker *peeker = context;
    IrBuilder b = {peeker->module, node->span};
    for (size_t i = 0; i < 2 && ir_is_comparison(node->op); i++)
        cut_count(b, ir_value_place(&node->operands[i]), node->operands[1 - i]);
    if (!is_peek(node) && (node->op != IR_LET || peeker->deep_reads[node->var->id] > 0))
        return node;
    IrNode **list = ir_value_place(&node->operands[0]);
    if (ir_ends_in(*list, IR_COLLECT))
        *list = take_only(b, 1, ir_from_list(b, *list), ir_collect(b, (*list)->type));
    return node;
}

void pass_peek(IrModule *module) {
    Peeker peeker = {module, ir_count_reads(module)};
    ir_rewrite(module, discount_peek, &peeker);
    ir_rewrite(module, cut, &peeker);
}
