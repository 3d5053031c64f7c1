// Copies the nodes into the order in which a walk visits them, each beside its operands.
//
// A tree is built from its leaves up, and passes then graft on parts from elsewhere. Once a module
// outgrows the processor's cache, a walk over such a tree waits for memory at nearly every node.
// The processor can prefetch a packed tree, which makes each later walk several times as quick.
#include "ir/passes/passes.h"

// Static data is never walked, and may be shared.
static IrNode *pack(Arena *arena, IrNode *node) {
    if (node->is_static)
        return node;
    IrNode *copy = ARENA_NEW(arena, IrNode);
    *copy = *node;
    copy->operands = ARENA_ARRAY(arena, IrNode *, node->count);
    for (size_t i = 0; i < node->count; i++)
        copy->operands[i] = pack(arena, node->operands[i]);
    return copy;
}

void pass_pack(IrModule *module) {
    for (size_t i = 0; i < module->functions.count; i++)
        module->functions.items[i]->body = pack(module->arena, module->functions.items[i]->body);
}
