// Decides which calls LLVM may inline, and which functions, loops and variables it optimises. LLVM
// inlines almost any function that has one caller, and then optimises the result again. Left alone,
// it would merge a long chain of calls into one function, at great cost and for no gain.
#include "codegen/effort.h"

#include "ir/heat.h"

// Sizes are in nodes.
enum {
    ALLOCATION_SIZE = 8,
    FUNCTION_WEIGHT = 10,     // What even an empty function costs.
    TINY_SIZE = 16,           // No more than the call that it would replace.
    SMALL_SIZE = 48,          // Of a callee that always pays in a loop.
    MAX_INLINED_SIZE = 400,   // Of a callee.
    MAX_INLINING_SIZE = 2000, // Of a caller.
    MAX_INLINING_DEPTH = 6,   // In calls. The innermost code is optimised once for each.
    RATION_BONUS = 8000,      // See ir_ration_settle.
    MAX_INLINED_CYCLE = 16,   // In functions. LLVM goes over a whole cycle again at each change.
    LONG_ROUND_SIZE = 800,    // Of a loop's round, beside which going round costs nothing.
    MAX_VARIABLES = 256,      // Of one block. More are a crowd.
    // This leaves the largest piece of a split function room for its ways in and out.
    MAX_OPTIMISED_SIZE = EFFORT_MAX_LOOP_SIZE + EFFORT_MAX_WHOLE_SIZE,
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
    const IrFunction *start;
    Size *sizes; // By function id.
    IrRation ration;
    Map inlined_calls; // The set of those that have been allowed for.
    Map crowded_vars;
    Map busy_vars; // Those of the crowded ones that a loop uses.
};

static size_t allocation_count(const IrNode *node) {
    if (node->op == IR_LIST)
        return node->count;
    return node->op == IR_CONS || node->op == IR_SOME || node->op == IR_RECORD ||
           node->op == IR_VARIANT || node->op == IR_PUSH || node->op == IR_UPDATE ||
           node->op == IR_CLOSURE || node->op == IR_NEW;
}

size_t effort_own_size(const IrNode *node) {
    return node->is_static ? 1 : 1 + ALLOCATION_SIZE * allocation_count(node);
}

size_t effort_size(const IrNode *node) {
    size_t size = effort_own_size(node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        size += effort_size(node->operands[i]);
    return size;
}

// Leaves out what may be skipped: the branches of a choice, and a block that a BREAK can leave.
static size_t unavoidable_size(const IrNode *node) {
    if (node->op == IR_BLOCK && node->label)
        return 0;
    size_t size = effort_own_size(node);
    size_t count = ir_is_choice(node) ? 1 : ir_child_count(node);
    for (size_t i = 0; i < count; i++)
        size += unavoidable_size(node->operands[i]);
    return size;
}

bool effort_is_long_loop(const IrNode *loop) {
    return unavoidable_size(loop) > LONG_ROUND_SIZE;
}

static size_t total(const Size *size) {
    return size->own + size->inlined;
}

static bool has_room_for(const Size *caller, const Size *callee, size_t loop_depth) {
    if (callee->loop_depth > 0 && loop_depth + callee->loop_depth > EFFORT_MAX_LOOP_DEPTH)
        return false;
    if (total(callee) <= TINY_SIZE)
        return true;
    return total(callee) <= MAX_INLINED_SIZE && total(caller) <= MAX_INLINING_SIZE &&
           callee->depth < MAX_INLINING_DEPTH;
}

static size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}

// Where a node is.
typedef struct {
    const IrFunction *function;
    size_t loop_depth;
    IrHeat heat;
} Site;

// If the callee has a loop of its own, the call is a small part of its cost.
static bool is_granted(Effort *effort, const Size *callee, Site site) {
    bool has_loop = callee->loop_depth > 0;
    if (total(callee) <= (site.loop_depth > 0 && !has_loop ? SMALL_SIZE : TINY_SIZE))
        return true;
    IrHeat discount = has_loop ? IR_LOOP_HEAT : 0;
    IrHeat heat = site.heat > discount ? site.heat - discount : 0;
    return ir_ration_ask(&effort->ration, ir_rank_of_copy(heat, total(callee)), total(callee));
}

static void plan_call(Effort *effort, const IrNode *call, Site site) {
    Size *caller = &effort->sizes[site.function->id];
    Size callee = effort->sizes[call->function->id];
    if (call->function == site.function || call->function->is_out_of_line ||
        site.function->is_thunk || !has_room_for(caller, &callee, site.loop_depth) ||
        ir_cycle_size(effort->graph, call->function) > MAX_INLINED_CYCLE ||
        !is_granted(effort, &callee, site) || !effort->ration.is_settled)
        return;
    set_add(effort->arena, &effort->inlined_calls, call);
    caller->inlined += total(&callee);
    caller->depth = larger(caller->depth, callee.depth + 1);
    caller->loop_depth = larger(caller->loop_depth, site.loop_depth + callee.loop_depth);
}

static void plan_calls(Effort *effort, const IrNode *node, Site site) {
    Size *caller = &effort->sizes[site.function->id];
    site.loop_depth += node->op == IR_LOOP;
    caller->loop_depth = larger(caller->loop_depth, site.loop_depth);
    for (size_t i = 0; i < ir_child_count(node); i++)
        plan_calls(effort, node->operands[i],
                   (Site){site.function, site.loop_depth, ir_heat_of_operand(node, i, site.heat)});
    if (node->op == IR_CALL)
        plan_call(effort, node, site);
}

static void plan_functions(Effort *effort, size_t count, const IrHeat *heats) {
    for (size_t i = 0; i < count; i++) {
        const IrFunction *function = effort_callees_first(effort)[i];
        plan_calls(effort, function->body, (Site){function, 0, heats[function->id]});
    }
}

static bool binds_scalar_variable(const IrNode *node) {
    return node->op == IR_LET && node->var->is_mutable && !node->var->is_global &&
           ir_type_is_scalar(node->var->type);
}

// Registers could hold few of a crowd, and each join of paths would need a `phi` for all of it.
static void find_crowd(Effort *effort, const IrNode *block) {
    size_t count = 0;
    for (size_t i = 0; i < block->count; i++)
        count += binds_scalar_variable(block->operands[i]);
    for (size_t i = 0; count > MAX_VARIABLES && i < block->count; i++)
        if (binds_scalar_variable(block->operands[i]))
            set_add(effort->arena, &effort->crowded_vars, block->operands[i]->var);
}

static void plan_variables(Effort *effort, const IrNode *node, bool is_in_loop) {
    if (node->op == IR_BLOCK)
        find_crowd(effort, node);
    else if (is_in_loop && ir_is_in(node->op, IR_GROUP_VARIABLE) &&
             set_has(&effort->crowded_vars, node->var))
        set_add(effort->arena, &effort->busy_vars, node->var);
    for (size_t i = 0; i < ir_child_count(node); i++)
        plan_variables(effort, node->operands[i], is_in_loop || node->op == IR_LOOP);
}

const Effort *effort_plan(const IrModule *module) {
    size_t count = module->functions.count;
    Effort *effort = ARENA_NEW(module->arena, Effort);
    effort->arena = module->arena;
    effort->start = module->start;
    effort->sizes = ARENA_ARRAY(module->arena, Size, count);
    size_t module_size = 0;
    for (size_t i = 0; i < count; i++)
        module_size += effort->sizes[i].own = effort_size(module->functions.items[i]->body);
    effort->graph = ir_call_graph_new(module);
    const IrHeat *heats = ir_guess_profile(module, effort->graph).heats;
    plan_functions(effort, count, heats);
    ir_ration_settle(&effort->ration, module_size, RATION_BONUS);
    plan_functions(effort, count, heats);
    for (size_t i = 0; i < count; i++)
        if (effort_optimises(effort, module->functions.items[i]))
            plan_variables(effort, module->functions.items[i]->body, false);
    return effort;
}

const IrFunction *const *effort_callees_first(const Effort *effort) {
    return ir_callees_first(effort->graph);
}

size_t effort_weight(const Effort *effort, const IrFunction *function) {
    return FUNCTION_WEIGHT + total(&effort->sizes[function->id]);
}

// A function that is still large after it has been split is only glue.
bool effort_optimises(const Effort *effort, const IrFunction *function) {
    const Size *size = &effort->sizes[function->id];
    size_t limit = function == effort->start ? EFFORT_MAX_WHOLE_SIZE : MAX_OPTIMISED_SIZE;
    return size->own <= limit && size->loop_depth <= EFFORT_MAX_LOOP_DEPTH;
}

bool effort_keeps_in_memory(const Effort *effort, const IrVar *var) {
    return set_has(&effort->crowded_vars, var) && !set_has(&effort->busy_vars, var);
}

bool effort_may_inline(const Effort *effort, const IrNode *call) {
    return call->op != IR_CALL || set_has(&effort->inlined_calls, call);
}
