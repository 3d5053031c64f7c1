// Escape analysis for the unbox pass. A place is a variable or a function's result. It is worth
// unboxing if values are made to go into it, and none that comes out of it needs an address.
#ifndef IPL_IR_PASSES_PLACES_H
#define IPL_IR_PASSES_PLACES_H

#include "ir/ir.h"

// Gives each such place its unboxed type. The nodes are left for the caller to put right.
void places_unbox(IrModule *module);

// Whether a SOME or UNWRAP only changes the type: the option is the same pointer as its record.
static inline bool places_passes_through(const IrNode *node) {
    const IrNode *content = node->op == IR_SOME ? ir_last(node) : node;
    return (node->op == IR_SOME || node->op == IR_UNWRAP) && content->type->kind == TYPE_RECORD;
}

// Whether the node reads parts of its first operand, and has no use for the whole.
static inline bool places_reads_parts(const IrNode *node) {
    return node->op == IR_FIELD || node->op == IR_IS_EMPTY || node->op == IR_UPDATE ||
           node->op == IR_UNWRAP;
}

bool places_can_unbox(const IrType *type);

#endif
