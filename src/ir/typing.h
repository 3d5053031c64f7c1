// The rule that each operation sets for its own type and the types of its operands.
#ifndef IPL_IR_TYPING_H
#define IPL_IR_TYPING_H

#include "ir/ir.h"

// Checks one node of `function`, taking its operands' types on trust.
bool ir_is_well_typed(const IrFunction *function, const IrNode *node);

#endif
