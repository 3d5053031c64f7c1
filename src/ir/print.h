// The IR as text, for `--emit=ir` and for tests of the passes.
#ifndef IPL_IR_PRINT_H
#define IPL_IR_PRINT_H

#include "ir/ir.h"

const char *ir_print(const IrModule *module);

#endif
