// The call graph, and the analyses that follow from it: which calls are recursive, and what effects
// a piece of code can have. Before closure conversion, only direct calls are known.
#ifndef IPL_IR_CALLS_H
#define IPL_IR_CALLS_H

#include "ir/ir.h"

// A set of the bits below. Running out of memory is not an effect, so an optimisation may remove
// it.
typedef unsigned IrEffects;
enum {
    IR_EFFECT_OVERFLOWS = 1 << 0,
    IR_EFFECT_RAISES = 1 << 1,   // Any other error that the program can ask for or cause.
    IR_EFFECT_DIVERGES = 1 << 2, // It may never end, or end only when the stack does.
    IR_EFFECT_FAILS = IR_EFFECT_OVERFLOWS | IR_EFFECT_RAISES | IR_EFFECT_DIVERGES,
    IR_EFFECT_READS = 1 << 3,  // Its result depends on a mutable variable or object.
    IR_EFFECT_STORES = 1 << 4, // It changes a global, or makes or changes a mutable object.
    IR_EFFECT_DOES_IO =
        1 << 5,                // It uses the input, a file, or anything else that has no bit below.
    IR_EFFECT_PRINTS = 1 << 6, // It may write to standard output.
    IR_EFFECT_WARNS = 1 << 7,  // It writes to standard error.
    IR_EFFECT_COMMITS = 1 << 8, // It writes a file or exits, which an earlier error would prevent.
    IR_EFFECT_WRITES = IR_EFFECT_STORES | IR_EFFECT_DOES_IO | IR_EFFECT_PRINTS | IR_EFFECT_WARNS |
                       IR_EFFECT_COMMITS,
};

typedef struct IrCallGraph IrCallGraph;

IrCallGraph *ir_call_graph_new(const IrModule *module);

// All the module's functions, each after those that it calls, except within a cycle.
const IrFunction *const *ir_callees_first(const IrCallGraph *graph);

// The size of the function's strongly connected component, in vertices, or 0 if it is not
// recursive.
size_t ir_cycle_size(const IrCallGraph *graph, const IrFunction *function);

static inline bool ir_function_is_recursive(const IrCallGraph *graph, const IrFunction *function) {
    return ir_cycle_size(graph, function) > 0;
}

// Whether a node in `caller` is a call that can lead to another call of `caller`.
bool ir_call_is_recursive(const IrCallGraph *graph, const IrFunction *caller, const IrNode *call);

// The effects of the node's own operation, apart from those of its operands.
IrEffects ir_operation_effects(const IrCallGraph *graph, const IrNode *node);

// The effects of the node and everything under it.
IrEffects ir_node_effects(const IrCallGraph *graph, const IrNode *node);

// The effects of the work that a pipeline does for its items, which leaves out its set-up.
IrEffects ir_item_effects(const IrCallGraph *graph, const IrNode *pipeline);

// The effects of the node that other code could notice, or change the result of. Those on locals
// are left out.
IrEffects ir_shared_effects(const IrCallGraph *graph, const IrNode *node);

// The same for the bodies of a lazy pipeline, which read no local that can change but their own.
IrEffects ir_lazy_effects(const IrCallGraph *graph, const IrNode *pipeline);

// Whether the order of two pieces of code decides what they compute, or the order of the output.
bool ir_effects_conflict(IrEffects first, IrEffects second);

#endif
