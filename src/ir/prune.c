// Each trap breaks with its record to one block around the region, so there is only one call of the
// evaluator. The program's own nodes are never changed, since the evaluator is running them.
#include "ir/prune.h"

#include <assert.h>

#include "ir/boxing.h"
#include "ir/homes.h"

typedef struct {
    IrBuilder b;
    const IrPruning *pruning;
    IrLabel *trapped;
} Pruner;

static IrNode *trap_for(const Pruner *pruner, const IrTrap *trap, const IrType *type) {
    IrBuilder b = pruner->b;
    IrNodes fields = {0};
    ir_append(b, &fields, ir_int(b, (intptr_t)trap->address));
    for (size_t i = 0; i < trap->variables.count; i++)
        ir_append(b, &fields, ir_get(b, trap->variables.items[i]));
    IrNode *record = ir_cast(b, &ir_opaque_type, ir_boxed_tuple(b, ir_operands_of(&fields)));
    return ir_diverging(b, NULL, type, ir_break_with(b, pruner->trapped, record));
}

static IrNode *prune(const Pruner *pruner, IrNode *node, bool *goes_on);

static IrNode *without_operands(const Pruner *pruner, const IrNode *node) {
    IrNode *copy = ARENA_NEW(pruner->b.module->arena, IrNode);
    *copy = *node;
    copy->operands = ARENA_ARRAY(pruner->b.module->arena, IrNode *, node->count);
    return copy;
}

static IrNode *prune_choice(const Pruner *pruner, const IrNode *node, bool *goes_on) {
    IrNode *copy = without_operands(pruner, node);
    *goes_on = false;
    for (size_t i = 0; i < copy->count; i++) {
        const IrTrap *trap = map_get(&pruner->pruning->traps, node->operands[i]);
        bool has_end = false;
        copy->operands[i] =
            trap ? trap_for(pruner, trap, node->type) : prune(pruner, node->operands[i], &has_end);
        *goes_on |= has_end && ir_is_branch(node, i);
        if (trap && !ir_is_branch(node, i))
            copy->count = i + 1;
    }
    return copy;
}

// A trap may have been the only way to the later statements, as it is after an early return.
static IrNode *prune_block(const Pruner *pruner, const IrNode *node, bool *goes_on) {
    IrNode *copy = without_operands(pruner, node);
    size_t count = 0;
    for (; count < node->count && *goes_on; count++)
        copy->operands[count] = prune(pruner, node->operands[count], goes_on);
    *goes_on |= node->label != NULL;
    if (count == node->count)
        return copy;
    IrNode *reached = ir_block(pruner->b, NULL, (IrOperands){copy->operands, count});
    return ir_diverging(pruner->b, node->label, node->type, reached);
}

// Also says whether the result may run past its end.
static IrNode *prune(const Pruner *pruner, IrNode *node, bool *goes_on) {
    *goes_on = node->op != IR_BREAK && node->op != IR_RETURN;
    if (ir_child_count(node) == 0)
        return node;
    if (ir_is_choice(node) || node->op == IR_BLOCK)
        return (node->op == IR_BLOCK ? prune_block : prune_choice)(pruner, node, goes_on);
    IrNode *copy = without_operands(pruner, node);
    for (size_t i = 0; i < node->count; i++)
        copy->operands[i] = prune(pruner, node->operands[i], &(bool){false});
    return copy;
}

// Appends the pruned statement, and returns the call that follows any of its traps.
static IrNode *run_until_trap(IrBuilder b, IrNodes *out, IrNode *statement,
                              const IrPruning *pruning, const IrType *result) {
    Pruner pruner = {b, pruning, ir_label_new(b.module, "trapped")};
    IrNode *pruned = prune(&pruner, statement, &(bool){false});
    IrVar *record =
        ir_bind(b, out, "trap", ir_diverging(b, pruner.trapped, &ir_opaque_type, pruned));
    IrFunction *resume = ARENA_NEW(b.module->arena, IrFunction);
    *resume = (IrFunction){"resume", .span = b.span, .params = IR_PARAMS(b, record),
                           .result = result, .home = pruning->resume};
    return ir_call(b, resume, IR_OPERANDS(ir_get(b, record)));
}

static IrNode *return_through_home(IrBuilder b, const IrFunction *caller, IrNode *call) {
    call->call_kind = caller->joins_tail_calls ? IR_CALL_TAIL : IR_CALL_PLAIN;
    return ir_return(b, ir_call_through_home(b.module, call, call->function));
}

// A caller that is in the middle of a long loop would otherwise keep running into the same trap.
static IrNode *pass_on_if_outdated(IrBuilder b, IrFunction *function, const IrPruning *pruning) {
    IrVar *latest = ir_var_new(b.module, "edition", &ir_int_type);
    latest->is_global = latest->is_mutable = true;
    latest->home = pruning->latest_edition;
    IrNode *call = ir_call(b, function, ir_get_all(b, function->params));
    return ir_when(b, ir_compare(b, IR_GREATER, ir_get(b, latest), ir_int(b, pruning->edition)),
                   return_through_home(b, function, call));
}

IrNode *ir_prune_function(IrModule *module, IrFunction *function, const IrPruning *pruning) {
    assert(ir_can_prune(function));
    IrBuilder b = {module, function->span};
    IrNode *body = ir_always_returning(b, function, function->body);
    IrNodes out = {0};
    ir_append(b, &out, pass_on_if_outdated(b, function, pruning));
    IrNode *call = run_until_trap(b, &out, body, pruning, function->result);
    return ir_then(b, &out, return_through_home(b, function, call));
}

IrNode *ir_prune_loop(IrModule *module, IrNode *loop, const IrPruning *pruning) {
    IrBuilder b = {module, loop->span};
    IrNodes out = {0};
    IrNode *call = run_until_trap(b, &out, loop, pruning, &ir_unit_type);
    ir_append(b, &out, ir_call_through_home(module, call, call->function));
    return ir_then(b, &out, ir_break(b, pruning->exit));
}
