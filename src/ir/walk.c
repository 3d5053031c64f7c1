// Recursive walks over nodes. None of them enters static data.
#include "ir/walk.h"

#include <assert.h>

// The labelled blocks around a node, innermost first.
typedef struct Enclosure {
    const IrLabel *label;
    const struct Enclosure *outer;
} Enclosure;

IrNode *ir_rewrite_tree(IrNode *node, IrNode *(*rewrite)(void *, IrNode *), void *context) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = ir_rewrite_tree(node->operands[i], rewrite, context);
    return rewrite(context, node);
}

void ir_rewrite(IrModule *module, IrNode *(*rewrite)(void *context, IrNode *node), void *context) {
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        function->body = ir_rewrite_tree(function->body, rewrite, context);
    }
}

size_t ir_size(const IrNode *node, size_t limit) {
    if (node->op == IR_BLOCK && node->count == 2 && node->operands[0]->op == IR_BRANCH)
        return ir_size(ir_last(node), limit);
    size_t size = 1;
    for (size_t i = 0; i < ir_child_count(node) && size <= limit; i++)
        size += ir_size(node->operands[i], limit - size);
    return size;
}

bool ir_contains(const IrNode *node, IrOp op) {
    return ir_contains_use(node, op, NULL);
}

bool ir_contains_use(const IrNode *node, IrOp op, const IrVar *var) {
    assert(!var || ir_is_in(op, IR_GROUP_VARIABLE));
    bool is_found = node->op == op && (!var || node->var == var);
    for (size_t i = 0; i < ir_child_count(node) && !is_found; i++)
        is_found = ir_contains_use(node->operands[i], op, var);
    return is_found;
}

bool ir_module_contains(const IrModule *module, IrOp op) {
    for (size_t i = 0; i < module->functions.count; i++)
        if (ir_contains(module->functions.items[i]->body, op))
            return true;
    return false;
}

size_t ir_count_calls(const IrNode *node, const IrFunction *callee) {
    size_t count = ir_is_call_of(node, callee);
    for (size_t i = 0; i < ir_child_count(node); i++)
        count += ir_count_calls(node->operands[i], callee);
    return count;
}

static bool is_enclosed(const IrLabel *label, const Enclosure *around) {
    while (around && around->label != label)
        around = around->outer;
    return around != NULL;
}

static bool is_jump_past(const IrNode *node, const Enclosure *around) {
    return node->op == IR_RETURN || (node->op == IR_BREAK && !is_enclosed(node->label, around));
}

static bool jumps_past(const IrNode *node, const Enclosure *around) {
    if (is_jump_past(node, around))
        return true;
    Enclosure own = {node->op == IR_BLOCK ? node->label : NULL, around};
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (jumps_past(node->operands[i], own.label ? &own : around))
            return true;
    return false;
}

bool ir_can_jump_out(const IrNode *node) {
    return jumps_past(node, NULL);
}

static void find_jumps_past(Arena *arena, IrNode **place, const Enclosure *around,
                            IrPlaces *jumps) {
    IrNode *node = *place;
    Enclosure own = {node->op == IR_BLOCK ? node->label : NULL, around};
    for (size_t i = 0; i < ir_child_count(node); i++)
        find_jumps_past(arena, &node->operands[i], own.label ? &own : around, jumps);
    if (is_jump_past(node, around))
        VEC_PUSH(arena, jumps, place);
}

void ir_find_jumps_out(Arena *arena, IrNode **place, IrPlaces *jumps) {
    find_jumps_past(arena, place, NULL, jumps);
}

static void count_reads(const IrNode *node, size_t *reads) {
    if (node->op == IR_GET)
        reads[node->var->id]++;
    for (size_t i = 0; i < ir_child_count(node); i++)
        count_reads(node->operands[i], reads);
}

size_t *ir_count_reads(const IrModule *module) {
    size_t *reads = ARENA_ARRAY(module->arena, size_t, module->var_count);
    for (size_t i = 0; i < module->functions.count; i++)
        count_reads(module->functions.items[i]->body, reads);
    return reads;
}

IrNode **ir_value_place(IrNode **place) {
    while (ir_is_sequence(*place) && (*place)->count > 0)
        place = &(*place)->operands[(*place)->count - 1];
    return place;
}
