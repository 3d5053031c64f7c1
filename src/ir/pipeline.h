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
//     FROM_KEYS tree descending a set's items or a map's keys, in order; `descending` is a constant
//     FROM_ENTRIES map descending   the same, but tuples of a key and its value
//     FROM_CHARS string descending  the same, but strings of one character
//     FROM_VECTOR vector        its items by index, until the index reaches its length at that time
//     FROM_LINES handle         the lines of a handle of runtime/io/files.h, which it then closes
//
//     MAP body                  what the body makes of each item
//     FILTER body               the items for which the body is true
//     TAKE count                the first few items
//     DROP count                all but the first few
//     TAKE_WHILE body           the items before the first for which the body is false
//     DROP_WHILE body           that item and those after it
//     INDEXED                   tuples of an index, from 0, and the item
//     ZIP list                  tuples of an item and the list's next element, while both last
//     ZIP handle                the same with the next line, as for FROM_LINES
//     NONEMPTY message          the items; fails at the end, with this constant, if there were none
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
//
// A list of lines may be endless, or too long to hold. So the COLLECT of a pipeline that draws on
// one may be *lazy*: its reader then runs between its items, so their errors and output may come
// later than written. A body that can fail or has an effect still runs for every line. Otherwise,
// the lines that the reader does not ask for are never read.
#ifndef IPL_IR_PIPELINE_H
#define IPL_IR_PIPELINE_H

#include "ir/build.h"

static inline bool ir_has_body(const IrNode *node) {
    switch (node->op) {
    case IR_MAP:
    case IR_FILTER:
    case IR_TAKE_WHILE:
    case IR_DROP_WHILE:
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

static inline bool ir_is_lazy(const IrNode *node) {
    return ir_ends_in(node, IR_COLLECT) && ir_last(node)->is_lazy;
}

static inline bool ir_zips_lines(const IrNode *node) {
    return node->op == IR_ZIP && ir_last(node)->type == &ir_dynamic_type;
}

static inline bool ir_walks_tree(const IrNode *source) {
    return source->op == IR_FROM_KEYS || source->op == IR_FROM_ENTRIES;
}

// Whether the node looks at no more than the first item of its operand.
static inline bool ir_is_peek(const IrNode *node) {
    return node->op == IR_IS_EMPTY || node->op == IR_HEAD;
}

IrNode *ir_pipeline(IrBuilder b, IrOperands parts);

IrNode *ir_from_list(IrBuilder b, IrNode *list);
IrNode *ir_from_range(IrBuilder b, IrNode *from, IrNode *to, IrNode *step);
IrNode *ir_from_lazy_list(IrBuilder b, IrNode *list);
// These three go in ascending order.
IrNode *ir_from_keys(IrBuilder b, IrNode *tree);
IrNode *ir_from_entries(IrBuilder b, IrNode *map);
IrNode *ir_from_chars(IrBuilder b, IrNode *string);
IrNode *ir_from_vector(IrBuilder b, IrNode *vector);
IrNode *ir_from_lines(IrBuilder b, IrNode *handle);

// The sink that makes a list of type `list_type` from the items alone.
IrNode *ir_collect(IrBuilder b, const IrType *list_type);

// A list of the items that come out of a source and any stages.
IrNode *ir_list_from(IrBuilder b, IrOperands parts);

// A statement that runs `body` with `item` bound to each of the first few items of a lazy list.
IrNode *ir_each_of_first(IrBuilder b, IrNode *count, IrNode *list, IrVar *item, IrNode *body);

// A stage or sink whose body applies `function`, any expression of a function type. A lambda
// becomes the body itself, so no closure is made. `start` is FOLD's, and otherwise NULL.
IrNode *ir_stage(IrBuilder b, IrOp op, const IrType *type, IrNode *start, IrNode *function);

// By id: how many reads of each variable might look past the first item of a list.
size_t *ir_count_deep_reads(IrModule *module);

// The most such reads of a variable on any one path through its scope. One that may be repeated
// counts as several. A peek at a tail, as a pattern makes, does not count.
size_t ir_most_deep_reads(const IrNode *scope, const IrVar *var);

// Moves all of a pipeline's operands but its bodies to `setup`, so that what is left can run later.
void ir_detach_setup(IrBuilder b, IrNodes *setup, IrNode *pipeline);

#endif
