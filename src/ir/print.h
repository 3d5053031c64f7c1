// The IR as text, for `--emit=ir`, for the page of `--emit=html` and for tests of the passes.
#ifndef IPL_IR_PRINT_H
#define IPL_IR_PRINT_H

#include "base/listing.h"
#include "ir/ir.h"

// Chooses the functions to print, and leaves out the globals. A zeroed one lets everything through.
typedef struct {
    bool (*accepts)(const IrFunction *function, const void *context);
    const void *context;
} IrFilter;

// It also breaks a line where the code passes from one line of source to another.
Listing ir_listing(const IrModule *module, IrFilter filter);

// These give the same code as one text, without those breaks.
const char *ir_print_only(const IrModule *module, IrFilter filter);
const char *ir_print(const IrModule *module);

#endif
