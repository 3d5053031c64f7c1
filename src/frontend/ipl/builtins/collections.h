// What the lowering of literals and loops needs from the builtins for collections.
#ifndef IPL_FRONTEND_IPL_BUILTINS_COLLECTIONS_H
#define IPL_FRONTEND_IPL_BUILTINS_COLLECTIONS_H

#include "ir/build.h"

// A map of `type` from a list of tuples of a key and a value. `fallback` is NULL for no default.
IrNode *builtin_map_of(IrBuilder b, const IrType *type, IrNode *entries, IrNode *fallback);

// The pipeline source of `for x in collection`. A map gives tuples of a key and a value. An array
// is read by index, against its length at the time, so the loop's body may change it.
IrNode *builtin_source(IrBuilder b, IrNode *collection);

#endif
