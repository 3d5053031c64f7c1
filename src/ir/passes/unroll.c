// Most calls of a recursive function are at or near its base case, where the call itself is most
// of the cost. LLVM never inlines a function into itself, so it is done here.
#include "ir/copy.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

enum {
    MAX_ROUNDS = 3,
    MAX_UNROLLED_SIZE = 400,  // In nodes.
    MAX_MODULE_GROWTH = 6000, // A large program would spend long compiling copies that never run.
};

static size_t count_own_calls(const IrFunction *function, const IrNode *node) {
    size_t count = ir_is_call_of(node, function);
    for (size_t i = 0; i < ir_child_count(node); i++)
        count += count_own_calls(function, node->operands[i]);
    return count;
}

static IrNode *inline_own_calls(IrModule *module, const IrFunction *function, IrCode code,
                                IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = inline_own_calls(module, function, code, node->operands[i]);
    return ir_is_call_of(node, function) ? ir_inline(module, code, node, 0) : node;
}

// The tail pass has put a check of the stack before the body. One serves for all the copies.
static void unroll(IrModule *module, IrFunction *function, size_t *growth) {
    IrNode *body = function->body;
    size_t size = ir_size(body, MAX_UNROLLED_SIZE);
    size_t calls = count_own_calls(function, body);
    if (calls == 0 || size > MAX_UNROLLED_SIZE / 2 || function->joins_tail_calls)
        return;
    IrCode code = ir_copy(module, (IrCode){function->params, ir_last(body)});
    size_t copies = calls;
    size_t total = size;
    for (int round = 0; round < MAX_ROUNDS; round++, copies *= calls) {
        total += copies * size;
        if (total > MAX_UNROLLED_SIZE)
            return;
        inline_own_calls(module, function, code, body);
        *growth += copies * size;
    }
}

void pass_unroll(IrModule *module) {
    if (module->is_for_debugger)
        return;
    size_t growth = 0;
    for (size_t i = 0; i < module->functions.count && growth < MAX_MODULE_GROWTH; i++)
        unroll(module, module->functions.items[i], &growth);
}
