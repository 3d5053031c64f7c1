// The one loop form behind every list builtin and `for` statement, so that one pass fuses them all.
//
// A PIPELINE's operands are a source, any number of stages, and a sink. Items flow through them one
// at a time. The type of a source or stage is that of the items it gives; a sink's is the result's.
//
//     FROM_LIST list            each element
//     FROM_STREAM list          the same, but the list may be worked out as its items are needed
//     FROM_PAIRS list list      two items at once; fails if the lengths differ
//     FROM_SERIES from n step   `n` ints, each `step` more than the last; all must fit in a word
//     FROM_COUNTDOWN from to    the ints from `from` to below `to`, the highest first
//     FROM_RANGE from to step   ints below `to`; none if the step is below 1
//
//     MAP body                  what the body makes of each item
//     FILTER body               the items for which the body is true
//     TAKE count                the first few items
//     FLATTEN                   the elements of each item
//
//     COLLECT rest              a list of the items, followed by the list `rest`
//     REVERSE rest              the same, with the items in the opposite order
//     COUNT                     how many there are
//     FOLD start body           the body takes the value so far and an item
//     EXISTS, FORALL, FIND body these stop at the first item that settles the answer
//     EACH body                 the body is a statement, and alone may assign or jump outwards
//
// A body is the last operand of its node, and receives its input in the node's `params`. LETs may
// come before it. Other operands run once, in order, before the first item, except a stream.
#ifndef IPL_IR_PIPELINE_H
#define IPL_IR_PIPELINE_H

#include "ir/build.h"

static inline bool ir_has_body(const IrNode *node) {
    switch (node->op) {
    case IR_MAP:
    case IR_FILTER:
    case IR_FOLD:
    case IR_EXISTS:
    case IR_FORALL:
    case IR_FIND:
    case IR_EACH:
        return true;
    default:
        return false;
    }
}

// Whether the node is a pipeline that ends in this sink.
static inline bool ir_ends_in(const IrNode *node, IrOp sink) {
    return node->op == IR_PIPELINE && ir_last(node)->op == sink;
}

// The same, for a COLLECT or REVERSE that has nothing to put after the items.
static inline bool ir_only_gathers(const IrNode *node, IrOp sink) {
    return ir_ends_in(node, sink) && ir_last(node)->operands[0]->op == IR_EMPTY;
}

static inline bool ir_makes_list(const IrNode *node) {
    return ir_ends_in(node, IR_COLLECT) || ir_ends_in(node, IR_REVERSE);
}

IrNode *ir_pipeline(IrBuilder b, IrOperands parts);

IrNode *ir_from_list(IrBuilder b, IrNode *list);
IrNode *ir_from_range(IrBuilder b, IrNode *from, IrNode *to, IrNode *step);

// The sink that makes a list of type `list_type` from the items alone.
IrNode *ir_collect(IrBuilder b, const IrType *list_type);

// A stage or sink whose body applies `function`, any expression of a function type. A lambda
// becomes the body itself, so no closure is made. `start` is FOLD's, and otherwise NULL.
IrNode *ir_stage(IrBuilder b, IrOp op, const IrType *type, IrNode *start, IrNode *function);

#endif
