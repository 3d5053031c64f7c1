// Who can call whom, and what follows from it: which calls are recursive, and what effects a piece
// of code can have. Lambdas must already have become closures.
#ifndef IPL_IR_CALLS_H
#define IPL_IR_CALLS_H

#include "ir/ir.h"

// A set of bits. Running out of memory is not among them, so an optimisation may avoid it.
typedef unsigned Effects;
enum {
    EFFECT_FAILS = 1 << 0,  // Or never ends.
    EFFECT_READS = 1 << 1,  // Its result depends on a mutable variable.
    EFFECT_WRITES = 1 << 2, // Input, output, or a change to a global.
};

typedef struct CallGraph CallGraph;

CallGraph *call_graph_new(const IrModule *module);

// All the module's functions, each after those that it calls, except within a cycle.
const IrFunction *const *call_graph_callees_first(const CallGraph *graph);

// Whether a CALL or CALL_CLOSURE in `caller` can lead to another call of `caller`.
bool call_is_recursive(const CallGraph *graph, const IrFunction *caller, const IrNode *call);

// The effects of the node's own operation, apart from those of its operands.
Effects operation_effects(const CallGraph *graph, const IrNode *node);

// The effects of the node and everything under it.
Effects node_effects(const CallGraph *graph, const IrNode *node);

#endif
