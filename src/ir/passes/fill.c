// Tail recursion modulo constructors, in destination-passing style. The function's body moves to a
// helper, which is also given a hole, and stores its result there instead of returning it. A cell,
// record or case that was built around a recursive call is then built first, with a hole in place
// of the call's result, and the call becomes a tail call.
#include <assert.h>

#include "ir/calls.h"
#include "ir/links.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

// Endless recursion must still end in a stack overflow, and not take all the memory there is. So
// the loop may have as many rounds as the calls that it replaces could have been deep.
enum {
    MAX_DEPTH = 1 << 25
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    const IrFunction *function;
    IrFunction *helper;
    IrVar *hole;
    IrVar *depth;
    bool builds_on_itself;
    bool has_other_tail_calls; // In the helper they would be tail calls no longer.
    bool reuses;               // A hole may be in an old object.
} Filler;

static IrNode **open_operand(const Filler *filler, IrNode *value);

static IrNode *constructor_of(IrNode *value) {
    return value->op == IR_REUSE ? ir_last(value) : value;
}

// Such an option is the same word as its content, so the two have the same hole.
static bool passes_through(const IrNode *value) {
    return value->op == IR_SOME && !ipl_option_has_box(ir_last(value)->type->kind);
}

// Whether the last thing that is left to compute, on some path, is a call of the function.
static bool ends_in_recursion(const Filler *filler, IrNode *value) {
    if (ir_is_call_of(value, filler->function) || open_operand(filler, value))
        return true;
    for (size_t i = 0; i < ir_child_count(value); i++)
        if ((ir_is_result(value, i) || passes_through(value)) &&
            ends_in_recursion(filler, value->operands[i]))
            return true;
    return false;
}

static bool can_run_early(const Filler *filler, const IrNode *node) {
    return ir_shared_effects(filler->graph, node) == 0 && !ir_contains(node, IR_SET) &&
           !ir_contains(node, IR_REUSE) && !ir_contains(node, IR_CALL) && !ir_can_jump_out(node);
}

static bool recurses_before(const Filler *filler, const IrNode *node, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (ir_count_calls(node->operands[i], filler->function) > 0)
            return true;
    return false;
}

// The operand of a constructor that can be left as a hole, or NULL. Those after it will be
// evaluated before it, so they must have no effect, and read nothing that it assigns. If
// another operand recurses too, the stack is needed anyway, and the unroll pass does more good.
static IrNode **open_operand(const Filler *filler, IrNode *value) {
    IrNode *node = constructor_of(value);
    if (node->op == IR_CONS)
        return ends_in_recursion(filler, ir_last(node)) ? &node->operands[1] : NULL;
    bool reads_variables = false;
    for (size_t i = ir_is_constructor(node) ? ir_child_count(node) : 0; i-- > 0;) {
        IrNode *operand = node->operands[i];
        if (ends_in_recursion(filler, operand)) {
            bool is_disturbed = reads_variables && ir_contains(operand, IR_SET);
            return is_disturbed || recurses_before(filler, node, i) ? NULL : &node->operands[i];
        }
        if (!can_run_early(filler, operand))
            break;
        reads_variables |= ir_node_effects(filler->graph, operand) != 0;
    }
    return NULL;
}

static void survey_result(Filler *filler, IrNode *value) {
    if (ir_is_choice(value) || ir_is_sequence(value)) {
        for (size_t i = 0; i < value->count; i++)
            if (ir_is_result(value, i))
                survey_result(filler, value->operands[i]);
    } else if (!ir_is_call_of(value, filler->function)) {
        filler->builds_on_itself |= ends_in_recursion(filler, value);
        filler->has_other_tail_calls |=
            value->op == IR_BLOCK || ir_call_is_recursive(filler->graph, filler->function, value);
    }
}

static void survey(Filler *filler, const IrNode *node) {
    if (node->op == IR_RETURN)
        survey_result(filler, ir_last(node));
    filler->reuses |= node->op == IR_REUSE;
    for (size_t i = 0; i < ir_child_count(node); i++)
        survey(filler, node->operands[i]);
}

static IrNode *call_helper(const Filler *filler, IrBuilder b, IrOperands arguments, IrVar *hole,
                           IrNode *depth) {
    IrNodes operands = {0};
    for (size_t i = 0; i < arguments.count; i++)
        ir_append(b, &operands, arguments.items[i]);
    ir_append(b, &operands, ir_get(b, hole));
    ir_append(b, &operands, depth);
    return ir_call(b, filler->helper, ir_operands_of(&operands));
}

// A round that has built nothing was a tail call, and adds no depth.
static IrNode *recurse(const Filler *filler, const IrNode *call, IrVar *hole, bool has_built) {
    IrBuilder b = {filler->module, call->span};
    IrNodes out = {0};
    IrNode *depth = ir_get(b, filler->depth);
    if (has_built) {
        IrNode *is_too_deep =
            ir_compare(b, IR_GREATER_EQUAL, ir_get(b, filler->depth), ir_int(b, MAX_DEPTH));
        IrNode *fail = ir_call_runtime(b, &rt_fail_stack, &ir_unit_type, IR_NO_OPERANDS);
        ir_append(b, &out, ir_when(b, is_too_deep, fail));
        depth = ir_binary(b, IR_ADD_IN_RANGE, depth, ir_int(b, 1));
    }
    IrOperands arguments = {call->operands, call->count};
    return ir_then(b, &out, call_helper(filler, b, arguments, hole, depth));
}

static IrNode *set_hole(IrBuilder b, IrVar *hole, IrNode *value, bool is_noted) {
    IrNode *node = ir_set_tail(b, ir_get(b, hole), value);
    node->is_noted = is_noted;
    return node;
}

// Until something has been built, the hole is the anchor, which the collector need not be told of.
static IrNode *store(const Filler *filler, IrNode *value, IrVar *hole) {
    IrBuilder b = {filler->module, value->span};
    if (!filler->reuses || hole != filler->hole)
        return set_hole(b, hole, value, filler->reuses);
    IrNodes out = {0};
    IrVar *result = value->op == IR_GET ? value->var : ir_bind(b, &out, "result", value);
    IrNode *is_first = ir_compare(b, IR_EQUAL, ir_get(b, filler->depth), ir_int(b, 0));
    return ir_then(b, &out,
                   ir_if(b, is_first, set_hole(b, hole, ir_get(b, result), false),
                         set_hole(b, hole, ir_get(b, result), true)));
}

// Moves into `out` all that the value computes, but for its constructors and its recursive call.
// Returns false if it meets a choice, and so has to stop.
static bool evaluate_early(const Filler *filler, IrNodes *out, IrNode **place) {
    IrBuilder b = {filler->module, (*place)->span};
    for (; ir_is_sequence(*place); *place = ir_last(*place))
        for (size_t i = 0; i + 1 < (*place)->count; i++)
            ir_append(b, out, (*place)->operands[i]);
    if (ir_is_choice(*place))
        return false;
    IrNode *node = constructor_of(*place);
    IrNode **open = passes_through(node) ? node->operands : open_operand(filler, node);
    for (IrNode **operand = node->operands; operand < node->operands + node->count; operand++)
        if (operand != open)
            *operand = ir_hold(b, out, *operand);
    return !open || evaluate_early(filler, out, open);
}

static IrNode *hole_in(IrBuilder b, IrVar *object, const IrNode *constructor, size_t index) {
    IrNode *hole = ir_node(b, IR_HOLE, &ir_hole_type, IR_OPERANDS(ir_get(b, object)));
    hole->index = constructor->op == IR_CONS ? IPL_TAIL_WORD : index;
    hole->case_index = ir_case_index(constructor);
    return hole;
}

static IrNode *fill(const Filler *filler, IrNode *value, IrVar *hole, bool has_built);

// A node may be written over only once nothing is left that could read it. Its old field then
// stays in the hole, since the result is often the same.
static IrNode *build_first(const Filler *filler, IrNode *value, IrVar *hole) {
    IrBuilder b = {filler->module, value->span};
    IrNodes out = {0};
    IrNode *constructor = constructor_of(value);
    IrNode **open = open_operand(filler, value);
    size_t index = (size_t)(open - constructor->operands);
    if (value->op == IR_REUSE && evaluate_early(filler, &out, &value))
        value->unchanged |= UINT64_C(1) << index;
    else
        value = constructor;
    IrNode *rest = *open;
    *open = ir_empty(b, rest->type);
    IrVar *object = ir_bind(b, &out, "built", value);
    ir_append(b, &out, store(filler, ir_get(b, object), hole));
    IrVar *next = ir_bind(b, &out, "hole", hole_in(b, object, constructor, index));
    object->is_unfinished = next->is_unfinished = true;
    return ir_then(b, &out, fill(filler, rest, next, true));
}

// A statement that puts `value` in the hole.
static IrNode *fill(const Filler *filler, IrNode *value, IrVar *hole, bool has_built) {
    if (ir_is_call_of(value, filler->function))
        return recurse(filler, value, hole, has_built);
    if (open_operand(filler, value))
        return build_first(filler, value, hole);
    if (passes_through(value) && ends_in_recursion(filler, value))
        return fill(filler, ir_last(value), hole, has_built);
    if (!ir_is_choice(value) && !ir_is_sequence(value))
        return store(filler, value, hole);
    for (size_t i = 0; i < value->count; i++)
        if (ir_is_result(value, i))
            value->operands[i] = fill(filler, value->operands[i], hole, has_built);
    value->type = &ir_unit_type;
    return value;
}

static void fill_with_results(const Filler *filler, IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        fill_with_results(filler, node->operands[i]);
    if (node->op == IR_RETURN)
        node->operands[0] = fill(filler, ir_last(node), filler->hole, false);
}

// The helper takes over the function's parameters along with its body.
static void make_helper(Filler *filler, IrFunction *function) {
    assert(!ir_type_is_scalar(function->result));
    IrModule *module = filler->module;
    size_t count = function->params.count;
    IrParams params = ir_params_new(module, count + 2);
    for (size_t i = 0; i < count; i++) {
        params.items[i] = function->params.items[i];
        function->params.items[i] =
            ir_var_new(module, params.items[i]->name, params.items[i]->type);
        function->params.items[i]->is_from_source =
            module->is_for_debugger && params.items[i]->is_from_source;
    }
    filler->hole = params.items[count] = ir_var_new(module, "hole", &ir_hole_type);
    filler->depth = params.items[count + 1] = ir_var_new(module, "depth", &ir_int_type);
    filler->helper = ir_function_new(module, arena_format(module->arena, "%s.fill", function->name),
                                     function->span, params, &ir_unit_type);
    filler->helper->source_name = function->source_name;
    filler->helper->body = function->body;
    fill_with_results(filler, filler->helper->body);
}

static IrNode *start_filling(const Filler *filler) {
    const IrType *type = filler->function->result;
    IrBuilder b = {filler->module, filler->function->span};
    IrNodes out = {0};
    IrVar *anchor =
        ir_bind(b, &out, "anchor", ir_node(b, IR_ANCHOR, &ir_hole_type, IR_NO_OPERANDS));
    anchor->is_unfinished = true;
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
        if (ir_type_is_scalar(function->result) || function->closure_type ||
            !ir_function_is_recursive(graph, function))
            continue;
        Filler filler = {.module = module, .graph = graph, .function = function};
        survey(&filler, function->body);
        if (!filler.builds_on_itself || filler.has_other_tail_calls)
            continue;
        make_helper(&filler, function);
        function->body = start_filling(&filler);
    }
}
