// Decides which calls LLVM may inline, and which functions it optimises. LLVM inlines almost any
// function that has one caller, and then optimises the result again. Left alone, it would merge a
// long chain of calls into one function, at great cost and for no gain.
#include "codegen/effort.h"

#include "ir/calls.h"

// Sizes are in nodes.
enum {
    ALLOCATION_SIZE = 8,
    TINY_SIZE = 16,             // No more than the call that it would replace.
    MAX_INLINED_SIZE = 400,     // Of a callee.
    MAX_INLINING_SIZE = 2000,   // Of a caller.
    MAX_OPTIMISED_SIZE = 8000,  // Of any function, as it is written.
    MAX_INLINING_DEPTH = 6,     // In calls. The innermost code is optimised once for each.
    MAX_LOOP_DEPTH = 12,        // LLVM's time grows with about its fourth power.
    MAX_INLINED_CYCLE = 16,     // In functions. LLVM goes over a whole cycle again at each change.
    MAX_ALLOCATED_SIZE = 40000, // Of the largest function, for LLVM's good register allocator.
};

typedef struct {
    size_t own;
    size_t inlined;    // What its callees may add.
    size_t depth;      // Of the calls inside calls that may add it.
    size_t loop_depth; // With what its callees may add.
} Size;

struct Effort {
    Arena *arena;
    const IrCallGraph *graph;
    size_t largest;
    Size *sizes;    // By function id.
    Map kept_calls; // From a CALL that must not be inlined to its callee.
};

static size_t allocation_count(const IrNode *node) {
    if (node->op == IR_LIST)
        return node->count;
    return node->op == IR_CONS || node->op == IR_SOME || node->op == IR_RECORD ||
           node->op == IR_VARIANT || node->op == IR_PUSH || node->op == IR_UPDATE ||
           node->op == IR_CLOSURE || node->op == IR_NEW;
}

static size_t own_size(const IrNode *node) {
    if (node->is_static)
        return 1;
    size_t size = 1 + ALLOCATION_SIZE * allocation_count(node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        size += own_size(node->operands[i]);
    return size;
}

static size_t total(const Size *size) {
    return size->own + size->inlined;
}

static bool has_room_for(const Size *caller, const Size *callee, size_t loop_depth) {
    if (callee->loop_depth > 0 && loop_depth + callee->loop_depth > MAX_LOOP_DEPTH)
        return false;
    if (total(callee) <= TINY_SIZE)
        return true;
    return total(callee) <= MAX_INLINED_SIZE && total(caller) <= MAX_INLINING_SIZE &&
           callee->depth < MAX_INLINING_DEPTH;
}

static size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}

static void plan_calls(Effort *effort, Size *caller, const IrNode *node, size_t loop_depth) {
    loop_depth += node->op == IR_LOOP;
    caller->loop_depth = larger(caller->loop_depth, loop_depth);
    for (size_t i = 0; i < ir_child_count(node); i++)
        plan_calls(effort, caller, node->operands[i], loop_depth);
    if (node->op != IR_CALL)
        return;
    Size callee = effort->sizes[node->function->id];
    if (node->function->is_out_of_line || !has_room_for(caller, &callee, loop_depth) ||
        ir_cycle_size(effort->graph, node->function) > MAX_INLINED_CYCLE) {
        map_put(effort->arena, &effort->kept_calls, node, node->function);
        return;
    }
    caller->inlined += total(&callee);
    caller->depth = larger(caller->depth, callee.depth + 1);
    caller->loop_depth = larger(caller->loop_depth, loop_depth + callee.loop_depth);
}

const Effort *effort_plan(const IrModule *module) {
    Effort *effort = ARENA_NEW(module->arena, Effort);
    effort->arena = module->arena;
    effort->sizes = ARENA_ARRAY(module->arena, Size, module->functions.count);
    for (size_t i = 0; i < module->functions.count; i++) {
        size_t size = effort->sizes[i].own = own_size(module->functions.items[i]->body);
        effort->largest = larger(effort->largest, size);
    }
    effort->graph = ir_call_graph_new(module);
    const IrFunction *const *functions = ir_callees_first(effort->graph);
    for (size_t i = 0; i < module->functions.count; i++)
        plan_calls(effort, &effort->sizes[functions[i]->id], functions[i]->body, 0);
    return effort;
}

bool effort_is_too_large(const Effort *effort, const IrFunction *function) {
    const Size *size = &effort->sizes[function->id];
    return size->own > MAX_OPTIMISED_SIZE || size->loop_depth > MAX_LOOP_DEPTH;
}

bool effort_needs_quick_back_end(const Effort *effort) {
    return effort->largest > MAX_ALLOCATED_SIZE;
}

bool effort_may_inline(const Effort *effort, const IrNode *call) {
    return !map_get(&effort->kept_calls, call);
}
