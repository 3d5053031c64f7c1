// Cuts a function that is too large to optimise into pieces that are not.
#ifndef IPL_CODEGEN_SPLIT_H
#define IPL_CODEGEN_SPLIT_H

#include "ir/ir.h"

// The module must have been through the passes. Returns whether it has changed.
bool split_large_functions(IrModule *module);

#endif
