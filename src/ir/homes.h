// Calls through a function's home (runtime/tiers.h), which run whatever code it has by then.
#ifndef IPL_IR_HOMES_H
#define IPL_IR_HOMES_H

#include "ir/build.h"

// The type of a closure that calls the function.
const IrType *ir_closure_type_of(IrModule *module, const IrFunction *function);

// Returns a call through a closure, in place of the direct one. If the callee is not a closure's
// code, the closure is made of `handle`, which has the callee's home.
IrNode *ir_call_through_home(IrModule *module, const IrNode *call, IrFunction *handle);

#endif
