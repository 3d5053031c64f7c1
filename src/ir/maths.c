// Constant folding and the evaluator call the same functions of the C library as compiled code.
#include "ir/maths.h"

#include <math.h>

const IrMathsFunction ir_maths_functions[] = {
    [IR_MATHS_ABS] = {"fabs", IR_MATHS_INSTRUCTION, .of_one = fabs},
    [IR_MATHS_SQRT] = {"sqrt", IR_MATHS_INSTRUCTION, .of_one = sqrt},
    [IR_MATHS_FLOOR] = {"floor", IR_MATHS_EXACT, .of_one = floor},
    [IR_MATHS_CEIL] = {"ceil", IR_MATHS_EXACT, .of_one = ceil},
    [IR_MATHS_TRUNCATE] = {"trunc", IR_MATHS_EXACT, .of_one = trunc},
    [IR_MATHS_EXP] = {"exp", IR_MATHS_APPROXIMATE, .of_one = exp},
    [IR_MATHS_LOG] = {"log", IR_MATHS_APPROXIMATE, .of_one = log},
    [IR_MATHS_SIN] = {"sin", IR_MATHS_APPROXIMATE, .of_one = sin},
    [IR_MATHS_COS] = {"cos", IR_MATHS_APPROXIMATE, .of_one = cos},
    [IR_MATHS_TAN] = {"tan", IR_MATHS_APPROXIMATE, .of_one = tan},
    [IR_MATHS_POW] = {"pow", IR_MATHS_APPROXIMATE, .of_two = pow},
    [IR_MATHS_ATAN2] = {"atan2", IR_MATHS_APPROXIMATE, .of_two = atan2},
};

IrNode *ir_maths(IrBuilder b, IrMathsId id, IrOperands operands) {
    IrNode *node = ir_node(b, IR_MATHS, &ir_float64_type, operands);
    node->index = id;
    return node;
}

static bool calls_library(const IrNode *node) {
    bool is_found =
        node->op == IR_MATHS && ir_maths_functions[node->index].kind != IR_MATHS_INSTRUCTION;
    for (size_t i = 0; i < ir_child_count(node) && !is_found; i++)
        is_found = calls_library(node->operands[i]);
    return is_found;
}

bool ir_needs_maths_library(const IrModule *module) {
    bool is_needed = module->host->needs_maths;
    for (size_t i = 0; i < module->functions.count && !is_needed; i++)
        is_needed = calls_library(module->functions.items[i]->body);
    return is_needed;
}
