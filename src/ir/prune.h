// Pruning leaves out of a unit the branches that have never run. A *trap* takes the place of each,
// and hands the live variables to the evaluator, which goes on from the start of that branch.
#ifndef IPL_IR_PRUNE_H
#define IPL_IR_PRUNE_H

#include "ir/build.h"

typedef struct {
    IrParams variables;  // Those that are live there, and belong to the region.
    const void *address; // What the evaluator knows the trap by.
} IrTrap;

// The traps of one function or loop.
typedef struct {
    // By the operand of a choice. One for an IF's test stands for the rest of that IF too.
    Map traps;
    // It is called with a record: the trap's address, and then its variables, boxed.
    IplCode *resume;
    IrLabel *exit; // Of a loop: it breaks to this after that call.
    // Of a function: how often it has been compiled again, and where to find the same count for the
    // code in its home. An older copy passes each call on to that.
    int64_t edition;
    IplValue *latest_edition;
} IrPruning;

// A tail call could not unbox the result that the evaluator gives.
static inline bool ir_can_prune(const IrFunction *function) {
    return !(function->joins_tail_calls && function->result->boxed);
}

// These return a statement to be copied in place of the original, with which it shares nodes. The
// evaluator runs the rest of a function's call, and gives its result.
IrNode *ir_prune_function(IrModule *module, IrFunction *function, const IrPruning *pruning);
IrNode *ir_prune_loop(IrModule *module, IrNode *loop, const IrPruning *pruning);

#endif
