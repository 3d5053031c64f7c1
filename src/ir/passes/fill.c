// Tail recursion modulo cons. The function's body moves to a helper, which is also given the last
// cell of the list so far, and hangs its result there instead of returning it. An item that was put
// before a recursive call then becomes the new last cell, and the call becomes a tail call.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

// Endless recursion must still end in a stack overflow, and not take all the memory there is. So a
// list may be as long as the calls that it replaces could have been deep.
enum {
    MAX_DEPTH = 1 << 25
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    const IrFunction *function;
    IrFunction *helper;
    IrVar *last;
    IrVar *depth;
    bool conses_onto_itself;
    bool has_other_tail_calls; // In the helper they would be tail calls no longer.
} Filler;

static void survey_result(Filler *filler, const IrNode *value, bool is_under_cons) {
    if (ir_is_call_of(value, filler->function))
        filler->conses_onto_itself |= is_under_cons;
    else if (value->op == IR_CONS)
        survey_result(filler, ir_last(value), true);
    else if (!is_under_cons && (ir_call_is_recursive(filler->graph, filler->function, value) ||
                                (value->op == IR_BLOCK && value->label)))
        filler->has_other_tail_calls = true;
    for (size_t i = 0; i < value->count; i++)
        if (ir_is_result(value, i))
            survey_result(filler, value->operands[i], is_under_cons);
}

static void survey(Filler *filler, const IrNode *node) {
    if (node->op == IR_RETURN)
        survey_result(filler, ir_last(node), false);
    for (size_t i = 0; i < ir_child_count(node); i++)
        survey(filler, node->operands[i]);
}

static IrNode *call_helper(const Filler *filler, IrBuilder b, IrOperands arguments, IrVar *last,
                           IrNode *depth) {
    IrNodes operands = {0};
    for (size_t i = 0; i < arguments.count; i++)
        ir_append(b, &operands, arguments.items[i]);
    ir_append(b, &operands, ir_get(b, last));
    ir_append(b, &operands, depth);
    return ir_call(b, filler->helper, ir_operands_of(&operands));
}

static IrNode *go_on(const Filler *filler, IrBuilder b, const IrNode *call, IrVar *last) {
    IrNodes out = {0};
    IrNode *depth = ir_get(b, filler->depth);
    if (last != filler->last) {
        IrNode *is_too_deep =
            ir_compare(b, IR_GREATER_EQUAL, ir_get(b, filler->depth), ir_int(b, MAX_DEPTH));
        IrNode *fail = ir_call_runtime(b, &rt_fail_stack, &ir_unit_type, IR_NO_OPERANDS);
        ir_append(b, &out, ir_when(b, is_too_deep, fail));
        depth = ir_binary(b, IR_ADD_IN_RANGE, depth, ir_int(b, 1));
    }
    IrOperands arguments = {call->operands, call->count};
    return ir_then(b, &out, call_helper(filler, b, arguments, last, depth));
}

// A statement that makes `value` the tail of `last`.
static IrNode *hang(const Filler *filler, IrNode *value, IrVar *last) {
    IrBuilder b = {filler->module, value->span};
    if (ir_is_call_of(value, filler->function))
        return go_on(filler, b, value, last);
    if (value->op == IR_CONS) {
        IrNodes out = {0};
        IrVar *cell =
            ir_bind(b, &out, "cell", ir_cons(b, value->operands[0], ir_empty(b, last->type)));
        ir_append(b, &out, ir_set_tail(b, ir_get(b, last), ir_get(b, cell)));
        return ir_then(b, &out, hang(filler, ir_last(value), cell));
    }
    if (value->op != IR_IF && !ir_is_sequence(value))
        return ir_set_tail(b, ir_get(b, last), value);
    for (size_t i = 0; i < value->count; i++)
        if (ir_is_result(value, i))
            value->operands[i] = hang(filler, value->operands[i], last);
    value->type = &ir_unit_type;
    return value;
}

static void hang_results(const Filler *filler, IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        hang_results(filler, node->operands[i]);
    if (node->op == IR_RETURN)
        node->operands[0] = hang(filler, ir_last(node), filler->last);
}

// The helper takes over the function's parameters along with its body.
static void make_helper(Filler *filler, IrFunction *function) {
    IrModule *module = filler->module;
    size_t count = function->params.count;
    IrParams params = ir_params_new(module, count + 2);
    for (size_t i = 0; i < count; i++) {
        params.items[i] = function->params.items[i];
        function->params.items[i] =
            ir_var_new(module, params.items[i]->name, params.items[i]->type);
    }
    filler->last = params.items[count] = ir_var_new(module, "last", function->result);
    filler->depth = params.items[count + 1] = ir_var_new(module, "depth", &ir_int_type);
    filler->helper = ir_function_new(module, arena_format(module->arena, "%s.fill", function->name),
                                     function->span, params, &ir_unit_type);
    filler->helper->body = function->body;
    hang_results(filler, filler->helper->body);
}

static IrNode *start_filling(const Filler *filler) {
    const IrType *type = filler->function->result;
    IrBuilder b = {filler->module, filler->function->span};
    IrNodes out = {0};
    IrVar *anchor = ir_bind(b, &out, "anchor", ir_node(b, IR_ANCHOR, type, IR_NO_OPERANDS));
    ir_append(
        b, &out,
        call_helper(filler, b, ir_get_all(b, filler->function->params), anchor, ir_int(b, 0)));
    return ir_then(b, &out,
                   ir_return(b, ir_node(b, IR_DETACH, type, IR_OPERANDS(ir_get(b, anchor)))));
}

void pass_fill(IrModule *module) {
    const IrCallGraph *graph = ir_call_graph_new(module);
    for (size_t i = 0, count = module->functions.count; i < count; i++) {
        IrFunction *function = module->functions.items[i];
        if (function->result->kind != TYPE_LIST || function->closure_type)
            continue;
        Filler filler = {.module = module, .graph = graph, .function = function};
        survey(&filler, function->body);
        if (!filler.conses_onto_itself || filler.has_other_tail_calls)
            continue;
        make_helper(&filler, function);
        function->body = start_filling(&filler);
    }
}
