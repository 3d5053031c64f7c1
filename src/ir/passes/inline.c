// LLVM inlines for the sake of the call itself. This pass is for what LLVM cannot do afterwards:
// fusing a list that passes from one function to another, and applying a lambda in place.
#include "ir/calls.h"
#include "ir/copy.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// In nodes.
enum {
    MAX_CALLEE_SIZE = 200,
    MAX_CALLER_GROWTH = 1000,
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    Map values; // From an immutable local to the lambda or pipeline that it is bound to.
    size_t growth;
} Inliner;

static IrNode *visit(Inliner *inliner, IrNode *node);

static IrNode *known_value(const Inliner *inliner, IrNode *node) {
    node = *ir_value_place(&node);
    if (node->op == IR_GET)
        return map_get(&inliner->values, node->var);
    return node->op == IR_LAMBDA || ir_makes_list(node) ? node : NULL;
}

// What a sequence binds is out of scope after it, so its lambda could not be copied elsewhere.
static void note_binding(Inliner *inliner, const IrNode *let) {
    IrNode *value = known_value(inliner, ir_last(let));
    if (!value || let->var->is_mutable || let->var->is_global ||
        (value->op == IR_LAMBDA && ir_last(let)->op == IR_BLOCK))
        return;
    map_put(inliner->module->arena, &inliner->values, let->var, value);
}

static bool is_worth_inlining(const Inliner *inliner, const IrNode *call) {
    for (size_t i = 0; i < call->count; i++)
        if (known_value(inliner, call->operands[i]))
            return true;
    return call->type->kind == TYPE_LIST && (ir_contains(call->function->body, IR_COLLECT) ||
                                             ir_contains(call->function->body, IR_REVERSE));
}

static bool has_room_for(const Inliner *inliner, const IrNode *body) {
    return inliner->growth < MAX_CALLER_GROWTH && ir_size(body, MAX_CALLEE_SIZE) <= MAX_CALLEE_SIZE;
}

// The copy is visited in its turn, since more may be known about its parameters now.
static IrNode *expand(Inliner *inliner, IrCode code, const IrNode *call, size_t first) {
    inliner->growth += ir_size(code.body, MAX_CALLEE_SIZE);
    return visit(inliner, ir_inline(inliner->module, code, call, first));
}

static IrNode *inline_function(Inliner *inliner, IrNode *call) {
    const IrFunction *callee = call->function;
    if (inliner->module->is_for_debugger || ir_function_is_recursive(inliner->graph, callee) ||
        !has_room_for(inliner, callee->body) || !is_worth_inlining(inliner, call))
        return call;
    return expand(inliner, (IrCode){callee->params, callee->body}, call, 0);
}

static IrNode *inline_lambda(Inliner *inliner, IrNode *call) {
    IrNode *callee = call->operands[0];
    const IrNode *lambda = callee->op == IR_BLOCK ? NULL : known_value(inliner, callee);
    if (!lambda || !has_room_for(inliner, ir_last(lambda)))
        return call;
    return expand(inliner, (IrCode){lambda->params, ir_last(lambda)}, call, 1);
}

static IrNode *visit(Inliner *inliner, IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = visit(inliner, node->operands[i]);
    if (node->op == IR_LET)
        note_binding(inliner, node);
    if (node->op == IR_CALL)
        return inline_function(inliner, node);
    return node->op == IR_CALL_CLOSURE ? inline_lambda(inliner, node) : node;
}

void pass_inline(IrModule *module) {
    Inliner inliner = {.module = module, .graph = ir_call_graph_new(module)};
    const IrFunction *const *order = ir_callees_first(inliner.graph);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[order[i]->id];
        inliner.growth = 0;
        function->body = visit(&inliner, function->body);
    }
}
