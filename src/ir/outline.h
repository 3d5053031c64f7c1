// Outlining: what a piece of a function shares with the rest, and a loop as a function of its own.
#ifndef IPL_IR_OUTLINE_H
#define IPL_IR_OUTLINE_H

#include "ir/ir.h"

// The locals that are bound outside a node and used within it, in the order of their first uses.
typedef struct {
    IrParams used;
    IrParams assigned; // Those of them that the node may change.
} IrFreeVariables;

// No lambda or pipeline may be left in the node.
IrFreeVariables ir_free_variables(Arena *arena, const IrNode *node);

// A place to which a loop can jump: the end of a block around it, or with no label its function's.
typedef struct {
    IrLabel *label;
    const IrType *type; // Of the value that goes there.
} IrLoopExit;

// A function that runs a loop from the start of any round until it jumps out. Its parameters are
// the `used` variables. It returns an opaque record: the index of the exit, each `assigned`
// variable, and then the exit's value if it has one. All of those are boxed.
typedef struct {
    IrFunction *function;
    IrFreeVariables variables;
    VEC(IrLoopExit) exits;
} IrOutline;

// Adds that function to `module`, which need not be the loop's own. The loop is left as it is.
// Any other statement that never runs past its end may stand in for a loop.
IrOutline ir_outline_loop(IrModule *module, const IrFunction *owner, const IrNode *loop);

#endif
