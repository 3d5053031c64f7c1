// Works out which of a module's functions `--only NAME` means.
#ifndef IPL_DRIVER_SELECTION_H
#define IPL_DRIVER_SELECTION_H

#include "ir/print.h"

// `name` is NULL for all of them.
Selection selection_new(const IrModule *module, const char *name);

// The filter points to the selection.
IrFilter selection_filter(const Selection *selection);

// Returns NULL, or a message if the selection has none of the functions that came of `source`.
const char *selection_check(const IrModule *module, Selection selection, const Source *source);

#endif
