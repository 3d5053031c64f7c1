// Tail-call elimination. A self tail call becomes a jump to the top of the
// function. Other tail calls within a cycle of the call graph are marked for the back end. The
// remaining tail calls cannot pile up, so they stay plain calls, which are cheaper and easier to
// inline. A function with any other recursive call gets a stack check.
#include <assert.h>

#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    IrFunction *function;
    IrLabel *again;              // NULL until a call becomes a jump.
    const IrNode *non_tail_call; // The first recursive call that is not a tail call.
} Tails;

static bool is_recursive_call(const Tails *tails, const IrNode *node) {
    return ir_call_is_recursive(tails->graph, tails->function, node);
}

static bool is_nothing(const IrNode *node) {
    return node->op == IR_BLOCK && node->count == 0;
}

// Notes, for each variable read under `node`, that this argument reads it.
static void note_reads(Arena *arena, Map *last_readers, const IrNode *node, IrNode *argument) {
    if (node->op == IR_GET)
        map_put(arena, last_readers, node->var, argument);
    for (size_t i = 0; i < ir_child_count(node); i++)
        note_reads(arena, last_readers, node->operands[i], argument);
}

// Assigns the arguments to the parameters, as a parallel move. A parameter is assigned at once if
// its own argument is the last to read it, and otherwise after all the arguments have been
// evaluated. A debugger can read any of them until then.
static IrNode *jump_to_top(Tails *tails, IrBuilder b, const IrNode *call) {
    assert(call->count == tails->function->params.count);
    Map last_readers = {0};
    for (size_t i = 0; i < call->count; i++)
        note_reads(b.module->arena, &last_readers, call->operands[i], call->operands[i]);
    IrNodes jump = {0};
    IrNodes delayed = {0};
    for (size_t i = 0; i < call->count; i++) {
        IrVar *param = tails->function->params.items[i];
        IrNode *argument = call->operands[i];
        if (argument->op == IR_GET && argument->var == param)
            continue;
        param->is_mutable = true;
        if (map_get(&last_readers, param) == argument && !b.module->is_for_debugger)
            ir_append(b, &jump, ir_set(b, param, argument));
        else
            ir_append(b, &delayed,
                      ir_set(b, param, ir_get(b, ir_bind(b, &jump, param->name, argument))));
    }
    ir_append(b, &jump, ir_block(b, NULL, ir_operands_of(&delayed)));
    if (!tails->again)
        tails->again = ir_label_new(b.module, "again");
    return ir_then(b, &jump, ir_break(b, tails->again));
}

static IrNode *make_tail_call(Tails *tails, IrNode *call) {
    assert(ir_is_call(call));
    IrBuilder b = {tails->module, call->span};
    if (call->op == IR_CALL && call->function == tails->function)
        return jump_to_top(tails, b, call);
    call->call_kind = IR_CALL_TAIL;
    tails->function->joins_tail_calls = true;
    if (call->op == IR_CALL)
        call->function->joins_tail_calls = true;
    return ir_return(b, call);
}

// Turns each BREAK of `label` into a RETURN. The block's value must be the function's result.
static IrNode *return_for_break(IrModule *module, IrNode *node, const IrLabel *label) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = return_for_break(module, node->operands[i], label);
    if (node->op != IR_BREAK || node->label != label)
        return node;
    IrBuilder b = {module, node->span};
    return ir_return(b, node->count > 0 ? ir_last(node) : ir_nothing(b));
}

static void drop_label(const Tails *tails, IrNode *node) {
    if (node->op != IR_BLOCK || !node->label)
        return;
    return_for_break(tails->module, node, node->label);
    node->label = NULL;
}

// Moves a RETURN inwards, until it stands on each value that can be the function's result.
static IrNode *push_return(Tails *tails, IrNode *value) {
    if (!ir_is_choice(value) && value->op != IR_BLOCK)
        return ir_return((IrBuilder){tails->module, value->span}, value);
    drop_label(tails, value);
    for (size_t i = 0; i < value->count; i++)
        if (ir_is_result(value, i))
            value->operands[i] = push_return(tails, value->operands[i]);
    value->type = &ir_unit_type;
    return value;
}

static bool returns_nothing(const IrNode *node) {
    return node->op == IR_RETURN && is_nothing(node->operands[0]);
}

// `is_last` says that the function returns nothing, and does so straight after this statement.
static IrNode *find_tail_calls(Tails *tails, IrNode *node, bool is_last) {
    IrBuilder b = {tails->module, node->span};
    if (node->op == IR_RETURN && node->operands[0]->type == &ir_unit_type) {
        if (returns_nothing(node))
            return node;
        node = ir_block(b, NULL, IR_OPERANDS(node->operands[0], ir_return(b, ir_nothing(b))));
    } else if (node->op == IR_RETURN) {
        node = push_return(tails, node->operands[0]);
    }
    if (node->op == IR_RETURN && is_recursive_call(tails, node->operands[0]))
        return make_tail_call(tails, node->operands[0]);
    if (node->type != &ir_unit_type)
        return node;
    if (is_last && is_recursive_call(tails, node))
        return make_tail_call(tails, node);
    if (node->op != IR_BLOCK && !ir_is_choice(node) && node->op != IR_LOOP)
        return node;
    if (is_last)
        drop_label(tails, node);
    for (size_t i = 0; i < node->count; i++) {
        bool stays_last = is_last && node->op != IR_LOOP;
        if (node->op == IR_BLOCK && i + 1 < node->count)
            stays_last = returns_nothing(node->operands[i + 1]);
        node->operands[i] = find_tail_calls(tails, node->operands[i], stays_last);
    }
    return node;
}

static void mark_non_tail_calls(Tails *tails, IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        mark_non_tail_calls(tails, node->operands[i]);
    if (node->call_kind == IR_CALL_PLAIN && is_recursive_call(tails, node)) {
        node->call_kind = IR_CALL_RECURSIVE;
        tails->non_tail_call = tails->non_tail_call ? tails->non_tail_call : node;
    }
}

static bool loads_capture(const IrNode *node) {
    return node->op == IR_LET && ir_last(node)->op == IR_CAPTURED;
}

// A debugger's breakpoint on a closure may be as early as its first branch. So for one, the
// captures are loaded before the check.
static IrNode *with_check(IrBuilder b, IrNode *body, IrNode *check) {
    size_t first = 0;
    while (b.module->is_for_debugger && body->op == IR_BLOCK && first + 1 < body->count &&
           loads_capture(body->operands[first]))
        first++;
    if (first == 0)
        return ir_block(b, NULL, IR_OPERANDS(check, body));
    IrNodes statements = {0};
    for (size_t i = 0; i < body->count; i++) {
        if (i == first)
            ir_append(b, &statements, check);
        ir_append(b, &statements, body->operands[i]);
    }
    return ir_block(b, body->label, ir_operands_of(&statements));
}

static void rewrite_function(Tails *tails) {
    IrBuilder b = {tails->module, tails->function->span};
    bool is_procedure = tails->function->result == &ir_unit_type;
    IrNode *body = find_tail_calls(tails, tails->function->body, is_procedure);
    mark_non_tail_calls(tails, body);
    if (tails->again) {
        IrOperands round = IR_OPERANDS(body, ir_return(b, ir_nothing(b)));
        round.count = is_procedure ? 2 : 1;
        body = ir_loop(b, IR_OPERANDS(ir_block(b, tails->again, round)));
    }
    if (tails->non_tail_call) {
        b.span = tails->non_tail_call->span;
        IrNode *check = ir_node(b, IR_CHECK_STACK, &ir_unit_type, IR_NO_OPERANDS);
        body = with_check(b, body, check);
    }
    tails->function->body = body;
}

void pass_tail(IrModule *module) {
    const IrCallGraph *graph = ir_call_graph_new(module);
    for (size_t i = 0; i < module->functions.count; i++)
        rewrite_function(&(Tails){module, graph, module->functions.items[i], NULL, NULL});
}
