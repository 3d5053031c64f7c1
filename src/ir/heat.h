// A static guess at how often code runs, and the rationing of compile time by it. A large program
// can afford only the inlining and the effort that are most likely to pay.
#ifndef IPL_IR_HEAT_H
#define IPL_IR_HEAT_H

#include "ir/calls.h"

// Heat is roughly the logarithm of how often code runs.
typedef unsigned IrHeat;

enum {
    IR_LOOP_HEAT = 4, // What a loop or a recursion adds.
    IR_MAX_HEAT = 6 * IR_LOOP_HEAT,
    IR_RANK_COUNT = 2 * IR_MAX_HEAT,
};

// The arrays are by function id.
typedef struct {
    IrHeat *heats;       // Of the body, outside its loops.
    size_t *call_counts; // Of the CALL nodes that name it.
    size_t size;         // Of the module, in nodes.
} IrProfile;

IrProfile ir_guess_profile(const IrModule *module, const IrCallGraph *graph);

// The heat of the operand at `index`, given that of the node.
IrHeat ir_heat_of_operand(const IrNode *node, size_t index, IrHeat heat);

// Every request is made twice. The first time, a zeroed ration only records the demand. Once it is
// settled, it grants the requests of the highest ranks, as far as they fit. Sizes are in nodes.
typedef struct {
    bool is_settled;
    size_t demand[IR_RANK_COUNT];
    size_t lowest_rank; // Of those that get anything.
    size_t room;        // What is left for that rank.
    size_t reserve;     // What is left for those above it.
} IrRation;

// The rank of inlining `size` nodes at a call with this heat.
size_t ir_rank_of_copy(IrHeat heat, size_t size);

// Returns whether the request is granted: never, until the ration is settled.
bool ir_ration_ask(IrRation *ration, size_t rank, size_t size);

// The ration is a fraction of the module's size. A small module compiles quickly anyway, so it also
// gets a `bonus`, which dwindles as the module grows. Returns whether there was any demand.
bool ir_ration_settle(IrRation *ration, size_t module_size, size_t bonus);

#endif
