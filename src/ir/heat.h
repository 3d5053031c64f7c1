// A static guess at how often code runs, and the rationing of inlining by it. Every copy of a body
// costs compile time, so a large program can afford only those that are most likely to pay.
#ifndef IPL_IR_HEAT_H
#define IPL_IR_HEAT_H

#include "ir/calls.h"

// Heat is roughly the logarithm of a count. Code that runs once has none.
typedef unsigned IrHeat;

enum {
    IR_LOOP_HEAT = 4, // What a loop or a recursion adds.
    IR_MAX_HEAT = 5 * IR_LOOP_HEAT,
    IR_RANK_COUNT = 2 * IR_MAX_HEAT,
};

// The heat of each function's body, by id.
IrHeat *ir_heats_of_functions(const IrModule *module, const IrCallGraph *graph);

// The heat of the operand at `index`, given that of the node.
IrHeat ir_heat_of_operand(const IrNode *node, size_t index, IrHeat heat);

// A pass asks for every copy twice. The first time, a zeroed ration only records the demand. Once
// it is settled, it grants the copies with the most heat for their size, as far as they fit.
typedef struct {
    bool is_settled;
    size_t demand[IR_RANK_COUNT]; // In nodes.
    size_t lowest_rank;           // Of those that get anything.
    size_t room;                  // What is left for that rank.
} IrRation;

// Returns whether a call with this heat may be replaced by `size` nodes: never, until settled.
bool ir_ration_ask(IrRation *ration, IrHeat heat, size_t size);

// `module_size` is in nodes. A small module gets all that it asks for.
void ir_ration_settle(IrRation *ration, size_t module_size);

#endif
