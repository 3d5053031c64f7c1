// Cloning and inlining. Each local and label that the code binds is renamed in the copy. The free
// ones stay as they are, and so do globals.
#ifndef IPL_IR_COPY_H
#define IPL_IR_COPY_H

#include "ir/build.h"

// Code that takes inputs: that of a function, a lambda or a stage.
typedef struct {
    IrParams params;
    IrNode *body;
} IrCode;

IrCode ir_copy(IrModule *module, IrCode code);

// Returns an expression that binds the parameters to the operands of `call` from `first` on, and
// then runs a copy of the body. A RETURN in the body gives the expression its value.
IrNode *ir_inline(IrModule *module, IrCode code, const IrNode *call, size_t first);

#endif
