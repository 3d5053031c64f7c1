// Walks that several passes need.
#ifndef IPL_IR_WALK_H
#define IPL_IR_WALK_H

#include "ir/build.h"

// Replaces each node of each function with what `rewrite` makes of it, operands first.
void ir_rewrite(IrModule *module, IrNode *(*rewrite)(void *context, IrNode *node), void *context);
// The same for one tree. Returns what its root becomes.
IrNode *ir_rewrite_tree(IrNode *node, IrNode *(*rewrite)(void *context, IrNode *node),
                        void *context);

// The number of nodes, with static data as one. It stops counting soon after `limit`. A BRANCH
// and its block count for nothing, so that a module for the prover takes the same shape as any.
size_t ir_size(const IrNode *node, size_t limit);

bool ir_contains(const IrNode *node, IrOp op);
bool ir_module_contains(const IrModule *module, IrOp op);

size_t ir_count_calls(const IrNode *node, const IrFunction *callee);

// Whether there is a GET or SET of this variable under the node.
bool ir_contains_use(const IrNode *node, IrOp op, const IrVar *var);

// Whether a BREAK or RETURN under the node can leave it.
bool ir_can_jump_out(const IrNode *node);

typedef VEC(IrNode **) IrPlaces;

// Appends the places of those jumps. One within the value of another comes before that.
void ir_find_jumps_out(Arena *arena, IrNode **place, IrPlaces *jumps);

// How many GETs there are of each variable, by id.
size_t *ir_count_reads(const IrModule *module);

// The place of the node that gives the value, inside any sequences around it.
IrNode **ir_value_place(IrNode **place);

#endif
