// Heat flows from callers to callees. A function takes that of its hottest call, less a little,
// since any call may be skipped. So of all that a loop or the top level reaches, what is nearest to
// it comes first.
#include "ir/heat.h"

#include <assert.h>

#include "ir/pipeline.h"

enum {
    ROOT_HEAT = IR_LOOP_HEAT - 1, // Of the top level and the entries, which are sure to run.
    // The guess is poorer at each call, so a deep nest must not far outweigh a loop in plain sight.
    MAX_ARRIVING_HEAT = ROOT_HEAT + IR_LOOP_HEAT,
    GROWTH_DIVISOR = 16, // Of a module's size, to give its ration.
    BONUS_DIVISOR = 3,   // Of the same, to give what is taken off the bonus.
    // Copies of copies were not among the first requests, so the ration may be overrun this much.
    OVERRUN_FACTOR = 2,
};

typedef struct {
    const IrCallGraph *graph;
    const IrFunction *caller;
    IrHeat *arriving; // By id: the heat of the function's hottest call from outside its cycle.
    IrProfile profile;
} Flow;

static IrHeat repeated(IrHeat heat) {
    return heat + IR_LOOP_HEAT < IR_MAX_HEAT ? heat + IR_LOOP_HEAT : IR_MAX_HEAT;
}

IrHeat ir_heat_of_operand(const IrNode *node, size_t index, IrHeat heat) {
    bool repeats = node->op == IR_LOOP || node->op == IR_LAMBDA ||
                   (index + 1 == node->count && ir_has_body(node));
    return repeats ? repeated(heat) : heat;
}

static void warm(const Flow *flow, const IrFunction *function, IrHeat heat) {
    IrHeat *arriving = &flow->arriving[function->id];
    *arriving = heat > *arriving ? heat : *arriving;
}

static void spread(Flow *flow, const IrNode *node, IrHeat heat) {
    flow->profile.size++;
    for (size_t i = 0; i < ir_child_count(node); i++)
        spread(flow, node->operands[i], ir_heat_of_operand(node, i, heat));
    if (node->op != IR_CALL && node->op != IR_CLOSURE)
        return;
    flow->profile.call_counts[node->function->id] += node->op == IR_CALL;
    if (ir_call_is_recursive(flow->graph, flow->caller, node))
        warm(flow, node->function, flow->arriving[flow->caller->id]);
    else if (heat > 0)
        warm(flow, node->function, heat > MAX_ARRIVING_HEAT ? MAX_ARRIVING_HEAT : heat - 1);
}

// The calls of a closure or a callback cannot be seen, and there are usually many.
static IrHeat heat_of_body(const IrModule *module, const Flow *flow, const IrFunction *function) {
    if (function == module->start || function->is_called_by_host || ir_is_entry(module, function))
        warm(flow, function, ROOT_HEAT);
    bool repeats = function->closure_type || function->is_called_by_host ||
                   ir_function_is_recursive(flow->graph, function);
    IrHeat arriving = flow->arriving[function->id];
    return repeats ? repeated(arriving) : arriving;
}

IrProfile ir_guess_profile(const IrModule *module, const IrCallGraph *graph) {
    size_t count = module->functions.count;
    Flow flow = {graph, .arriving = ARENA_ARRAY(module->arena, IrHeat, count),
                 .profile.heats = ARENA_ARRAY(module->arena, IrHeat, count),
                 .profile.call_counts = ARENA_ARRAY(module->arena, size_t, count)};
    while (count > 0) {
        const IrFunction *function = flow.caller = ir_callees_first(graph)[--count];
        flow.profile.heats[function->id] = heat_of_body(module, &flow, function);
        spread(&flow, function->body, flow.profile.heats[function->id]);
    }
    return flow.profile;
}

size_t ir_rank_of_copy(IrHeat heat, size_t size) {
    size_t rank = heat + IR_RANK_COUNT - IR_MAX_HEAT - 1;
    for (; size > 1 && rank > 0; size /= 2)
        rank--;
    return rank;
}

bool ir_ration_ask(IrRation *ration, size_t rank, size_t size) {
    assert(rank < IR_RANK_COUNT);
    if (!ration->is_settled) {
        ration->demand[rank] += size;
        return false;
    }
    size_t *room = rank > ration->lowest_rank ? &ration->reserve : &ration->room;
    if (rank < ration->lowest_rank || size > *room)
        return false;
    *room -= size;
    return true;
}

bool ir_ration_settle(IrRation *ration, size_t module_size, size_t bonus) {
    size_t spent = module_size / BONUS_DIVISOR;
    size_t whole = module_size / GROWTH_DIVISOR + (bonus > spent ? bonus - spent : 0);
    size_t room = whole;
    size_t rank = IR_RANK_COUNT - 1;
    for (; rank > 0 && ration->demand[rank] <= room; rank--)
        room -= ration->demand[rank];
    ration->is_settled = true;
    ration->lowest_rank = rank;
    ration->room = room;
    bool is_exhausted = ration->demand[rank] > room;
    ration->reserve = OVERRUN_FACTOR * (is_exhausted ? whole - room : whole);
    return room < whole || ration->demand[rank] > 0;
}
