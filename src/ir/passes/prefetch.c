// Prefetching for walks over a whole tree. A node is allocated just after its children, so a walk
// goes backwards through memory, in jumps that the processor does not foresee. An arm that recurses
// more than once therefore asks for the memory a little before its node. A search recurses only
// once, and would gain nothing.
#include "ir/links.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    const IrFunction *function;
} Walker;

// The most calls of the function that one run of the node can make, not counting loops.
static size_t most_calls(const IrFunction *function, const IrNode *node) {
    size_t always = ir_is_call_of(node, function);
    size_t most = 0;
    for (size_t i = 0; i < ir_child_count(node); i++) {
        size_t calls = most_calls(function, node->operands[i]);
        if (ir_is_choice(node) && ir_is_branch(node, i))
            most = calls > most ? calls : most;
        else
            always += calls;
    }
    return always + most;
}

static bool is_parameter(const IrFunction *function, const IrNode *node) {
    for (size_t i = 0; i < function->params.count && node->op == IR_GET; i++)
        if (function->params.items[i] == node->var)
            return true;
    return false;
}

static IrNode *prefetch_in_arms(void *context, IrNode *node) {
    const Walker *walker = context;
    if (node->op != IR_SWITCH || node->operands[0]->op != IR_CASE_OF)
        return node;
    const IrNode *tree = ir_last(node->operands[0]);
    if (!is_parameter(walker->function, tree) || !ir_is_tree(tree->type))
        return node;
    for (size_t i = 1; i < node->count; i++) {
        if (most_calls(walker->function, node->operands[i]) < 2)
            continue;
        IrBuilder b = {walker->module, node->operands[i]->span};
        IrNodes out = {0};
        ir_append(b, &out,
                  ir_node(b, IR_PREFETCH, &ir_unit_type, IR_OPERANDS(ir_get(b, tree->var))));
        node->operands[i] = ir_then(b, &out, node->operands[i]);
    }
    return node;
}

void pass_prefetch(IrModule *module) {
    for (size_t i = 0; i < module->functions.count && module->types->variants.count > 0; i++) {
        IrFunction *function = module->functions.items[i];
        function->body =
            ir_rewrite_tree(function->body, prefetch_in_arms, &(Walker){module, function});
    }
}
