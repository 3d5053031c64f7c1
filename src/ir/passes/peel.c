// Peels the base cases off a recursion over a variant. Half of the calls in a walk over a tree are
// for its leaves, and the call is most of their cost. So where the function calls itself, a copy of
// its shortest arms is tried first. Each copy also has branches of its own, which the processor
// predicts better than one switch that all the calls share. This serves the functions that are too
// large for the unroll pass, such as an interpreter's.
#include "ir/copy.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

// In nodes.
enum {
    MAX_ARM_SIZE = 16,
    MAX_PEELED_ARMS = 2,
    MAX_FUNCTION_GROWTH = 1000,
    MAX_MODULE_GROWTH = 4000,
};

typedef struct {
    IrModule *module;
    IrFunction *function;
    IrCode code; // The base cases, and otherwise the call.
} Peeler;

// The switch on a parameter's case with which the code starts, or NULL.
static const IrNode *opening_switch(const IrNode *node) {
    if (node->op == IR_LOOP || (node->op == IR_BLOCK && node->count > 0))
        return opening_switch(
            node->operands[node->count > 1 && node->operands[0]->op == IR_CHECK_STACK]);
    const IrNode *selector = node->op == IR_SWITCH ? node->operands[0] : NULL;
    bool is_on_local = selector && selector->op == IR_CASE_OF && ir_last(selector)->op == IR_GET &&
                       !ir_last(selector)->var->is_global;
    return is_on_local ? node : NULL;
}

static bool stays_simple(const IrNode *node) {
    bool is_simple = node->call_kind == IR_CALL_PLAIN && node->op != IR_BREAK && node->op != IR_SET;
    for (size_t i = 0; i < ir_child_count(node) && is_simple; i++)
        is_simple = stays_simple(node->operands[i]);
    return is_simple;
}

static bool is_base_case(IrNode *arm) {
    return (*ir_value_place(&arm))->op == IR_RETURN;
}

// Returns no body if there is no base case.
static IrCode peel_off(IrModule *module, IrFunction *function, const IrNode *choice) {
    IrBuilder b = {module, choice->span};
    IrNodes chain = {0};
    for (size_t i = 1; i + 1 < choice->count && chain.count < 2 * (size_t)MAX_PEELED_ARMS; i++) {
        IrNode *arm = choice->operands[i];
        if (ir_size(arm, MAX_ARM_SIZE) > MAX_ARM_SIZE || !is_base_case(arm) || !stays_simple(arm))
            continue;
        ir_append(b, &chain,
                  ir_compare(b, IR_EQUAL, choice->operands[0], ir_int(b, choice->keys[i - 1])));
        ir_append(b, &chain, arm);
    }
    if (chain.count == 0)
        return (IrCode){0};
    IrNode *call = ir_call(b, function, ir_get_all(b, function->params));
    call->call_kind = IR_CALL_RECURSIVE;
    ir_append(b, &chain, ir_return(b, call));
    IrNode *body = ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&chain));
    return ir_copy(module, (IrCode){function->params, body});
}

static IrNode *try_base_cases(void *context, IrNode *node) {
    const Peeler *peeler = context;
    return ir_is_call_of(node, peeler->function) ? ir_inline(peeler->module, peeler->code, node, 0)
                                                 : node;
}

// Returns how much the function has grown.
static size_t peel(IrModule *module, IrFunction *function) {
    const IrNode *choice = opening_switch(function->body);
    size_t calls = choice ? ir_count_calls(function->body, function) : 0;
    if (calls == 0 || function->result == &ir_unit_type)
        return 0;
    Peeler peeler = {module, function, peel_off(module, function, choice)};
    size_t growth = peeler.code.body ? calls * ir_size(peeler.code.body, MAX_FUNCTION_GROWTH) : 0;
    if (growth == 0 || growth > MAX_FUNCTION_GROWTH)
        return 0;
    function->body = ir_rewrite_tree(function->body, try_base_cases, &peeler);
    return growth;
}

void pass_peel(IrModule *module) {
    if (module->is_for_debugger || module->lists_calls)
        return;
    size_t growth = 0;
    for (size_t i = 0; i < module->functions.count && growth < MAX_MODULE_GROWTH; i++)
        growth += peel(module, module->functions.items[i]);
}
