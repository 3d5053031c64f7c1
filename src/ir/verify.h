// Checks that a module keeps the IR's rules. A front end or pass that breaks one is caught here,
// before the mistake can become wrong machine code.
#ifndef IPL_IR_VERIFY_H
#define IPL_IR_VERIFY_H

#include "ir/ir.h"

// Describes the first broken rule, or returns NULL.
const char *ir_verify(const IrModule *module);

#endif
