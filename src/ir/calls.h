// Who can call whom, and what follows from it: which calls are recursive, and what effects a piece
// of code can have. Until lambdas have become closures, only the direct calls are known.
#ifndef IPL_IR_CALLS_H
#define IPL_IR_CALLS_H

#include "ir/ir.h"

// A set of bits. Running out of memory is not among them, so an optimisation may avoid it.
typedef unsigned Effects;
enum {
    EFFECT_OVERFLOWS = 1 << 0,
    EFFECT_RAISES = 1 << 1,   // Any other error that the program can ask for or cause.
    EFFECT_DIVERGES = 1 << 2, // It may never end, or end only when the stack does.
    EFFECT_FAILS = EFFECT_OVERFLOWS | EFFECT_RAISES | EFFECT_DIVERGES,
    EFFECT_READS = 1 << 3,  // Its result depends on a mutable variable or object.
    EFFECT_WRITES = 1 << 4, // Input, output, or a change to a global or an object.
};

typedef struct CallGraph CallGraph;

CallGraph *call_graph_new(const IrModule *module);

// All the module's functions, each after those that it calls, except within a cycle.
const IrFunction *const *call_graph_callees_first(const CallGraph *graph);

// About how many functions a call of this one can go through and come back to it; 0 if none can.
size_t function_cycle_size(const CallGraph *graph, const IrFunction *function);

static inline bool function_is_recursive(const CallGraph *graph, const IrFunction *function) {
    return function_cycle_size(graph, function) > 0;
}

// Whether a node in `caller` is a call that can lead to another call of `caller`.
bool call_is_recursive(const CallGraph *graph, const IrFunction *caller, const IrNode *call);

// The effects of the node's own operation, apart from those of its operands.
Effects operation_effects(const CallGraph *graph, const IrNode *node);

// The effects of the node and everything under it.
Effects node_effects(const CallGraph *graph, const IrNode *node);

// The effects of the work that a pipeline does for its items, which leaves out its set-up.
Effects pipeline_item_effects(const CallGraph *graph, const IrNode *pipeline);

#endif
