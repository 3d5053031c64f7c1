// Only the pipeline's loop moves. Its set-up stays behind, so what that reads cannot have changed.
// The loop may pass other code only if nobody could tell which ran first, except that of two
// overflows either may be the one reported.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// How far ahead the use is looked for, in nodes. It keeps a long block from taking quadratic time.
enum {
    MAX_DISTANCE = 500
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    const size_t *reads;
    size_t counted_vars;
} Forwarder;

typedef struct {
    const IrCallGraph *graph;
    const IrVar *var;
    IrEffects effects; // Of the loop.
    size_t distance;
    IrNode *source; // The FROM_LIST that reads the variable, once it is found.
} Search;

static bool commute(IrEffects first, IrEffects second) {
    if ((first | second) & IR_EFFECT_WRITES)
        return first == 0 || second == 0;
    return !(first & IR_EFFECT_FAILS) || !(second & IR_EFFECT_FAILS) ||
           ((first | second) & IR_EFFECT_FAILS) == IR_EFFECT_OVERFLOWS;
}

static bool can_pass(Search *search, const IrNode *node) {
    search->distance += ir_size(node, MAX_DISTANCE);
    return search->distance <= MAX_DISTANCE &&
           commute(search->effects, ir_node_effects(search->graph, node)) &&
           !(search->effects & IR_EFFECT_READS && ir_contains(node, IR_SET)) &&
           (search->effects == 0 || !ir_can_jump_out(node));
}

// How many of a node's operands, from the first on, are sure to run exactly once.
static size_t sure_operands(const IrNode *node) {
    if (node->op == IR_LOOP || node->is_static)
        return 0;
    return node->op == IR_IF || node->op == IR_PIPELINE ? 1 : node->count;
}

// Goes through the node in the order that it runs. Returns whether the search should go on.
static bool look_in(Search *search, IrNode *node) {
    if (node->op == IR_FROM_LIST && ir_last(node)->op == IR_GET &&
        ir_last(node)->var == search->var) {
        search->source = node;
        return false;
    }
    if (++search->distance > MAX_DISTANCE)
        return false;
    size_t sure = sure_operands(node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (!(i < sure ? look_in(search, node->operands[i]) : can_pass(search, node->operands[i])))
            return false;
    bool interferes = node->op == IR_BREAK || node->op == IR_RETURN ||
                      (node->op == IR_SET && search->effects & IR_EFFECT_READS);
    return !interferes && commute(search->effects, ir_operation_effects(search->graph, node));
}

// Leaves in `setup` all of a source or stage but its body.
static void detach_setup(IrBuilder b, IrNodes *setup, IrNode *part) {
    if (ir_has_body(part)) {
        for (size_t i = 0; i + 1 < part->count; i++)
            ir_append(b, setup, part->operands[i]);
        part->operands[0] = ir_last(part);
        part->count = 1;
        return;
    }
    for (size_t i = 0; i < part->count; i++) {
        IrNode *operand = part->operands[i];
        if (ir_is_constant(operand) || (operand->op == IR_GET && !operand->var->is_mutable))
            continue;
        IrVar *var = ir_var_new(b.module, "operand", operand->type);
        ir_append_let(b, setup, var, operand);
        part->operands[i] = ir_get(b, var);
    }
}

// The variables that this pass makes are all read once.
static bool is_candidate(const Forwarder *forwarder, const IrNode *node) {
    return node->op == IR_LET && ir_makes_list(ir_last(node)) && !node->var->is_mutable &&
           !node->var->is_global &&
           (node->var->id >= forwarder->counted_vars || forwarder->reads[node->var->id] == 1);
}

// `later` holds the statements after the LET, the last one first.
static IrNode *find_use(const Forwarder *forwarder, const IrNode *let, const IrNodes *later) {
    IrEffects effects = ir_item_effects(forwarder->graph, ir_last(let));
    Search search = {forwarder->graph, let->var, effects, 0, NULL};
    size_t i = later->count;
    while (i > 0 && look_in(&search, later->items[i - 1]))
        i--;
    return search.source;
}

// Going backwards, a chain of lists moves link by link, each to where the next has already gone.
static IrNode *forward_in_block(void *context, IrNode *block) {
    const Forwarder *forwarder = context;
    if (block->op != IR_BLOCK)
        return block;
    IrNodes earlier = {block->operands, block->count, block->count};
    IrNodes later = {0};
    while (earlier.count > 0) {
        IrNode *node = VEC_POP(&earlier);
        IrBuilder b = {forwarder->module, node->span};
        IrNode *source = is_candidate(forwarder, node) ? find_use(forwarder, node, &later) : NULL;
        if (!source) {
            ir_append(b, &later, node);
            continue;
        }
        IrNode *pipeline = source->operands[0] = ir_last(node);
        for (size_t i = 0; i < pipeline->count; i++)
            detach_setup(b, &earlier, pipeline->operands[i]);
    }
    while (later.count > 0)
        VEC_PUSH(forwarder->module->arena, &earlier, VEC_POP(&later));
    block->operands = earlier.items;
    block->count = earlier.count;
    return block;
}

void pass_forward(IrModule *module) {
    Forwarder forwarder = {module, ir_call_graph_new(module), ir_count_reads(module),
                           module->var_count};
    ir_rewrite(module, forward_in_block, &forwarder);
}
