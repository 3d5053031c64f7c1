// The one loop form behind every list builtin and `for` statement, so that one pass fuses them all.
//
// A PIPELINE's operands are a source, any number of stages, and a sink. Items flow through them one
// at a time. The type of a source or stage is that of the items it gives; a sink's is the result's.
//
//     FROM_LIST list            each element
//     FROM_PAIRS list list      two items at once; fails if the lengths differ
//     FROM_RANGE from to step   ints below `to`; none if the step is below 1
//
//     MAP body                  what the body makes of each item
//     FILTER body               the items for which the body is true
//     TAKE count                the first few items
//     FLATTEN                   the elements of each item
//
//     COLLECT rest              a list of the items, followed by the list `rest`
//     FOLD start body           the body takes the value so far and an item
//     EXISTS, FORALL, FIND body these stop at the first item that settles the answer
//     EACH body                 the body is a statement, and alone may assign or jump outwards
//
// A body is the last operand of its node, and receives its input in the node's `params`. LETs may
// come before it. All operands other than bodies run once, in order, before the first item.
#ifndef IPL_IR_PIPELINE_H
#define IPL_IR_PIPELINE_H

#include "ir/build.h"

static inline bool ir_has_body(const IrNode *node) {
    return node->op == IR_MAP || node->op == IR_FILTER || node->op >= IR_FOLD;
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
