// How much LLVM is asked to do. Its time grows faster than the size of a function or a block, so
// these limits keep compilation in proportion to the source. Ordinary code is far below them.
#ifndef IPL_CODEGEN_EFFORT_H
#define IPL_CODEGEN_EFFORT_H

#include "ir/ir.h"

enum {
    EFFORT_MAX_BLOCK_NODES = 200
};

typedef struct Effort Effort;

const Effort *effort_plan(const IrModule *module);

// Such a function is left unoptimised.
bool effort_is_too_large(const Effort *effort, const IrFunction *function);

// Whether some function is so large that the whole module must use the back end of -O0.
bool effort_needs_quick_back_end(const Effort *effort);

// Whether LLVM is free to inline the call.
bool effort_may_inline(const Effort *effort, const IrNode *call);

#endif
