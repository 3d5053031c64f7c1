// Fusion of a single tree, for a pass that brings pipelines together as it goes.
#ifndef IPL_IR_PASSES_FUSE_H
#define IPL_IR_PASSES_FUSE_H

#include "ir/calls.h"

// Returns what the root becomes.
IrNode *fuse_tree(IrModule *module, const IrCallGraph *graph, IrNode *node);

#endif
