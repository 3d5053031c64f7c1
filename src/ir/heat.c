// Heat flows from callers to callees. A function takes that of its hottest call, less a little, so
// that of all that a loop reaches, what is nearest to it comes first.
#include "ir/heat.h"

#include <assert.h>

#include "ir/pipeline.h"

// A module may grow by this many nodes, or by this fraction of its size if that is more.
enum {
    LEAST_GROWTH = 3000,
    GROWTH_DIVISOR = 12,
};

typedef struct {
    const IrCallGraph *graph;
    const IrFunction *caller;
    IrHeat *arriving; // By id: the heat of the function's hottest call from outside its cycle.
} Flow;

static IrHeat repeated(IrHeat heat) {
    return heat + IR_LOOP_HEAT < IR_MAX_HEAT ? heat + IR_LOOP_HEAT : IR_MAX_HEAT;
}

IrHeat ir_heat_of_operand(const IrNode *node, size_t index, IrHeat heat) {
    bool repeats = node->op == IR_LOOP || node->op == IR_LAMBDA ||
                   (ir_has_body(node) && index + 1 == node->count);
    return repeats ? repeated(heat) : heat;
}

static void spread(const Flow *flow, const IrNode *node, IrHeat heat) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        spread(flow, node->operands[i], ir_heat_of_operand(node, i, heat));
    if (node->op != IR_CALL && node->op != IR_CLOSURE)
        return;
    if (ir_call_is_recursive(flow->graph, flow->caller, node))
        heat = flow->arriving[flow->caller->id];
    else if (heat > 0)
        heat--;
    IrHeat *arriving = &flow->arriving[node->function->id];
    *arriving = heat > *arriving ? heat : *arriving;
}

// The calls of a closure or a callback cannot be seen, and there are usually many.
IrHeat *ir_heats_of_functions(const IrModule *module, const IrCallGraph *graph) {
    size_t count = module->functions.count;
    IrHeat *heats = ARENA_ARRAY(module->arena, IrHeat, count);
    Flow flow = {graph, .arriving = ARENA_ARRAY(module->arena, IrHeat, count)};
    while (count > 0) {
        const IrFunction *function = flow.caller = ir_callees_first(graph)[--count];
        bool repeats = function->closure_type || function->is_called_by_host ||
                       ir_function_is_recursive(graph, function);
        IrHeat arriving = flow.arriving[function->id];
        heats[function->id] = repeats ? repeated(arriving) : arriving;
        spread(&flow, function->body, heats[function->id]);
    }
    return heats;
}

static size_t rank_of(IrHeat heat, size_t size) {
    assert(heat <= IR_MAX_HEAT);
    size_t rank = heat + IR_RANK_COUNT - IR_MAX_HEAT - 1;
    for (; size > 1 && rank > 0; size /= 2)
        rank--;
    return rank;
}

bool ir_ration_ask(IrRation *ration, IrHeat heat, size_t size) {
    size_t rank = rank_of(heat, size);
    if (!ration->is_settled) {
        ration->demand[rank] += size;
        return false;
    }
    if (rank != ration->lowest_rank)
        return rank > ration->lowest_rank;
    if (size > ration->room)
        return false;
    ration->room -= size;
    return true;
}

void ir_ration_settle(IrRation *ration, size_t module_size) {
    size_t share = module_size / GROWTH_DIVISOR;
    size_t room = share > LEAST_GROWTH ? share : LEAST_GROWTH;
    size_t rank = IR_RANK_COUNT - 1;
    for (; rank > 0 && ration->demand[rank] <= room; rank--)
        room -= ration->demand[rank];
    ration->is_settled = true;
    ration->lowest_rank = rank;
    ration->room = room;
}
