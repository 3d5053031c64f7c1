// How much LLVM is asked to do. Its time grows faster than the size of a function or a block, so
// these limits keep compilation in proportion to the source.
#ifndef IPL_CODEGEN_EFFORT_H
#define IPL_CODEGEN_EFFORT_H

#include "ir/ir.h"

enum {
    EFFORT_MAX_BLOCK_NODES = 200,
    EFFORT_MAX_COPIED_DIVISIONS = 64, // In a function. Each tests what earlier ones have tested.
    EFFORT_MAX_WHOLE_SIZE = 4000,     // Of a function that is not split.
    EFFORT_MAX_LOOP_SIZE = 8000,      // Of a loop that is not, since a cut would slow each round.
    EFFORT_MAX_LOOP_DEPTH = 12,       // LLVM's time grows with about its fourth power.
};

// Sizes are in nodes, with an allocation as several. The first leaves out the node's operands.
size_t effort_own_size(const IrNode *node);
size_t effort_size(const IrNode *node);

// Whether every round of the loop does so much that LLVM's passes for loops cannot pay.
bool effort_is_long_loop(const IrNode *loop);

typedef struct Effort Effort;

// Any number of threads may then read the plan.
const Effort *effort_plan(const IrModule *module);

// All of the module's functions, each after those that it calls, except within a cycle.
const IrFunction *const *effort_callees_first(const Effort *effort);

// An estimate of the time that the function takes to compile, in nodes. It is never 0.
size_t effort_weight(const Effort *effort, const IrFunction *function);

// False for a function that is to be left as it is, at any level.
bool effort_optimises(const Effort *effort, const IrFunction *function);

// Whether the variable is one of so many that LLVM is not to seek registers for them.
bool effort_keeps_in_memory(const Effort *effort, const IrVar *var);

// Whether LLVM is free to inline the call.
bool effort_may_inline(const Effort *effort, const IrNode *call);

#endif
