// Copies code. Whatever a copy binds, variable or label, is new; what it only uses is the same.
#ifndef IPL_IR_COPY_H
#define IPL_IR_COPY_H

#include "ir/build.h"

// Code that takes inputs: that of a function, a lambda or a stage.
typedef struct {
    IrParams params;
    IrNode *body;
} IrCode;

IrCode ir_copy(IrModule *module, IrCode code);

// An expression that binds the parameters to the operands of `call` from `first` on, and then does
// what a copy of the body does. The value of a RETURN in it becomes that of the expression.
IrNode *ir_inline(IrModule *module, IrCode code, const IrNode *call, size_t first);

#endif
