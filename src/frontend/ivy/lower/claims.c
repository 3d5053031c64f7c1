// A claim works out an IplTruth, for the host to judge.
#include "frontend/ivy/lower/lowerer.h"

static IrNode *lower_whole(Lowerer *l, const Expr *formula) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *start = formula->is_temporal ? ir_bind(b, &statements, "step", ir_int(b, 0)) : NULL;
    return ir_then(b, &statements, ivy_lower_truth(l, formula, start));
}

// The host has it worked out again and again, with fewer values of its variables, to find a
// witness.
IrNode *ivy_lower_claim(Lowerer *l, const Claim *claim) {
    IrBuilder b = l->b;
    IrLabel *judged = ir_label_new(b.module, "judged");
    IrNodes round = {0};
    IrVar *truth = ir_bind(b, &round, "truth", lower_whole(l, claim->formula));
    IrNode *is_news = ir_binary(b, IR_OR, ir_not(b, ivy_truth_is(b, truth, IPL_TRUE)),
                                ivy_register_is_set(l, IPL_IS_SEEKING));
    IrNode *judge =
        ir_call_runtime(b, &rt_judge, &ir_bool_type,
                        IR_OPERANDS(ir_int(b, (int64_t)claim->index), ir_get(b, truth)));
    ir_append(
        b, &round,
        ir_when(b, ir_not(b, ir_if(b, is_news, judge, ir_bool(b, false))), ir_break(b, judged)));
    return ir_block(b, judged, IR_OPERANDS(ir_loop(b, ir_operands_of(&round))));
}
