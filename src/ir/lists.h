// The usual operations on lists, as IR, for any front end. A `function` is any expression of a
// function type.
#ifndef IPL_IR_LISTS_H
#define IPL_IR_LISTS_H

#include "ir/pipeline.h"

// Finishes a pipeline whose last step applies `function`: a stage to be collected, or a sink.
IrNode *ir_apply_over(IrBuilder b, IrNode *source, IrOp op, const IrType *result, IrNode *function);

// The same over a list, with a body that compares each item with `sought`, which runs first.
IrNode *ir_compare_over(IrBuilder b, IrOp op, const IrType *result, IrOp comparison, IrNode *sought,
                        IrNode *list);

IrNode *ir_fold(IrBuilder b, IrNode *list, IrNode *start, IrNode *function);
IrNode *ir_length(IrBuilder b, IrNode *list);
IrNode *ir_reverse(IrBuilder b, IrNode *list);
IrNode *ir_concat(IrBuilder b, IrNode *list, IrNode *rest);
IrNode *ir_flatten(IrBuilder b, IrNode *lists);
IrNode *ir_take(IrBuilder b, IrNode *count, IrNode *list);
IrNode *ir_indexed(IrBuilder b, IrNode *list);
IrNode *ir_zip(IrBuilder b, IrNode *list, IrNode *other);

// How many items a set has, or entries a map.
IrNode *ir_tree_size(IrBuilder b, IrNode *tree);

// Calls a runtime function that takes the keys' type, the items and their keys. Each key is worked
// out once. With no `function`, an item is its own key.
IrNode *ir_by_keys(IrBuilder b, const IplFunction *runtime, const IrType *result, IrNode *list,
                   IrNode *function);

// A statement that fails if the list is empty. The message blames the operation called `name`.
IrNode *ir_require_items(IrBuilder b, IrNode *list, const char *name);

#endif
