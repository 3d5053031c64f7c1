// If-conversion: both sides of a small IF are executed, and a SELECT keeps one result. LLVM does
// this itself, but never speculates arithmetic that can fail. Here such arithmetic is given a zero
// operand on the side that is not taken, so it cannot overflow. Where that would lengthen a loop's
// critical path, one predictable test that the variables are small rules overflow out instead.
#include <assert.h>

#include "ir/copy.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

enum {
    MAX_OPERATIONS = 5,         // On the two sides together.
    MAX_SIZE = 80,              // In nodes.
    MAX_EVEN_ODDS_DIVISOR = 16, // Equality with a larger remainder is predictably false.
    MAX_SMALL_CONSTANT = 64,    // So that all the operations together add at most 30 bits.
};

typedef struct {
    size_t operations;
    bool can_overflow;
} Cost;

// One side of an IF. It is taken when the test has this value.
typedef struct {
    IrModule *module;
    IrVar *test;
    bool when;
} Side;

static bool is_checked(const IrNode *node) {
    return (node->op == IR_ADD || node->op == IR_SUBTRACT || node->op == IR_MULTIPLY) &&
           !node->is_in_range;
}

static bool divides_by_constant(const IrNode *node, int64_t most) {
    return (node->op == IR_DIVIDE || node->op == IR_REMAINDER) && ir_last(node)->op == IR_SCALAR &&
           ir_last(node)->scalar > 0 && ir_last(node)->scalar <= most;
}

// Adds the node's cost, and returns whether it is safe to execute speculatively.
static bool add_cost(Cost *cost, const IrNode *node) {
    bool is_division = node->op == IR_DIVIDE || node->op == IR_REMAINDER;
    if (node->op == IR_LET || node->op == IR_SET) {
        if (!ir_type_is_scalar(node->var->type) || node->var->is_global)
            return false;
    } else if (ir_is_scalar_operation(node->op)) {
        if ((is_division && !divides_by_constant(node, INT64_MAX)) || ir_is_raw(node->op) ||
            ir_narrows(node) || node->op == IR_MATHS)
            return false;
        cost->operations += node->op != IR_SELECT;
        cost->can_overflow |= is_checked(node);
    } else if (node->op != IR_SCALAR && node->op != IR_GET && !ir_is_sequence(node)) {
        return false;
    }
    for (size_t i = 0; i < node->count; i++)
        if (!add_cost(cost, node->operands[i]))
            return false;
    return true;
}

// Two numbers are seldom equal, so an equality test predicts well, and a branch is then faster.
static bool is_unpredictable(const IrNode *test) {
    if (ir_is_equality(test->op))
        return test->operands[0]->type != &ir_int_type ||
               divides_by_constant(test->operands[0], MAX_EVEN_ODDS_DIVISOR);
    return ir_is_comparison(test->op);
}

static IrNode *either(const Side *side, IrNode *if_taken, IrNode *otherwise) {
    IrBuilder b = {side->module, if_taken->span};
    return ir_node(b, IR_SELECT, if_taken->type,
                   IR_OPERANDS(ir_get(b, side->test), side->when ? if_taken : otherwise,
                               side->when ? otherwise : if_taken));
}

static void zero_unless_taken(const Side *side, IrNode **operand) {
    IrBuilder b = {side->module, (*operand)->span};
    *operand = either(side, *operand, ir_scalar(b, (*operand)->type, 0));
}

static bool is_running_total(const IrNode *set) {
    const IrNode *value = ir_last(set);
    bool adds = value->op == IR_ADD || value->op == IR_SUBTRACT || value->op == IR_ADD_IN_RANGE;
    return adds && value->operands[0]->op == IR_GET && value->operands[0]->var == set->var;
}

// Makes a side harmless when it is not taken: its arithmetic cannot overflow, and its assignments
// keep the old values. A constant operand is kept where possible, since it allows cheaper
// instructions.
static void predicate_side(const Side *side, IrNode *node) {
    bool is_total = node->op == IR_SET && is_running_total(node);
    IrNode *inner = is_total ? ir_last(node) : node;
    for (size_t i = 0; i < inner->count; i++)
        predicate_side(side, inner->operands[i]);
    if (is_total || is_checked(node) || node->op == IR_ADD_IN_RANGE) {
        const IrNode *right = ir_last(inner);
        bool keeps_right = !is_total && right->op == IR_SCALAR && right->scalar != INT64_MIN;
        zero_unless_taken(side, &inner->operands[!keeps_right]);
    } else if (node->op == IR_SET) {
        IrBuilder b = {side->module, node->span};
        node->operands[0] = either(side, ir_last(node), ir_get(b, node->var));
    }
}

// Whether the node sets a variable that the test reads.
static bool feeds(const IrNode *node, const IrNode *test) {
    bool is_found = node->op == IR_SET && ir_contains_use(test, IR_GET, node->var);
    for (size_t i = 0; i < node->count && !is_found; i++)
        is_found = feeds(node->operands[i], test);
    return is_found;
}

static bool is_worth_converting(const IrNode *node) {
    if (node->op != IR_IF || node->count != 3 || ir_size(node, MAX_SIZE) > MAX_SIZE ||
        !is_unpredictable(node->operands[0]))
        return false;
    Cost cost = {0};
    return add_cost(&cost, node->operands[1]) && add_cost(&cost, node->operands[2]) &&
           cost.can_overflow && cost.operations <= MAX_OPERATIONS &&
           (node->type == &ir_unit_type || ir_type_is_scalar(node->type));
}

static IrNode *convert(IrModule *module, IrNode *node) {
    assert(node->op == IR_IF && node->count == 3);
    IrBuilder b = {module, node->span};
    IrNodes out = {0};
    Side then = {module, ir_bind(b, &out, "test", node->operands[0]), true};
    predicate_side(&then, node->operands[1]);
    predicate_side(&(Side){module, then.test, false}, node->operands[2]);
    if (node->type != &ir_unit_type)
        return ir_then(b, &out, either(&then, node->operands[1], node->operands[2]));
    ir_append(b, &out, node->operands[1]);
    return ir_then(b, &out, node->operands[2]);
}

// Returns the most by which the code can multiply the size of its numbers, or 0 if that is unknown.
static int64_t growth(const IrNode *node) {
    if (node->op == IR_SCALAR)
        return node->scalar >= -MAX_SMALL_CONSTANT && node->scalar <= MAX_SMALL_CONSTANT;
    int64_t factor = 1;
    for (size_t i = 0; i < node->count; i++)
        factor *= growth(node->operands[i]);
    if (factor == 0 || node->type != &ir_int_type)
        return 0;
    if (node->op == IR_ADD || node->op == IR_SUBTRACT)
        return 2 * factor;
    if (node->op == IR_MULTIPLY)
        return node->operands[0]->op == IR_SCALAR || ir_last(node)->op == IR_SCALAR
                   ? MAX_SMALL_CONSTANT * factor
                   : 0;
    return !ir_is_scalar_operation(node->op) || divides_by_constant(node, INT64_MAX) ? factor : 0;
}

// Marks the arithmetic as safe, and adds tests that each variable that it reads is below `limit`.
static void assume_small(IrBuilder b, IrNode *node, int64_t limit, IrNodes *tests) {
    node->is_in_range |= is_checked(node);
    for (size_t i = 0; i < node->count; i++)
        assume_small(b, node->operands[i], limit, tests);
    if (node->op != IR_GET)
        return;
    ir_append(b, tests, ir_compare(b, IR_GREATER_EQUAL, ir_again(b, node), ir_int(b, 0)));
    ir_append(b, tests, ir_compare(b, IR_LESS, ir_again(b, node), ir_int(b, limit)));
}

// The outcome feeds the next round's test, so a SELECT puts the test on the loop's critical path,
// where even a branch that is often mispredicted lets the processor run ahead. That is worth it
// only if the test is of a variable's remainder, which is as good as random, and the path is short.
static IrNode *convert_on_critical_path(IrModule *module, IrNode *node) {
    const IrNode *test = node->operands[0];
    const IrNode *tested = test->operands[0];
    int64_t factor = growth(node->operands[1]) * growth(node->operands[2]);
    if (!divides_by_constant(tested, MAX_EVEN_ODDS_DIVISOR) || tested->operands[0]->op != IR_GET ||
        !ir_is_leaf(ir_last(test)) || factor == 0)
        return node;
    IrBuilder b = {module, node->span};
    IrNode *unchecked = ir_copy(module, (IrCode){.body = node}).body;
    IrNodes tests = {0};
    for (size_t i = 1; i < node->count; i++)
        assume_small(b, unchecked->operands[i], INT64_MAX / factor, &tests);
    return tests.count > 0
               ? ir_if(b, ir_all(b, ir_operands_of(&tests)), convert(module, unchecked), node)
               : node;
}

static IrNode *lone_statement(IrNode *node) {
    while (ir_is_sequence(node) && node->count == 1)
        node = node->operands[0];
    return node;
}

// Turns `if t then x = a else x = b` into `x = if t then a else b`, if `t` reads `x`.
// The critical path then has one SELECT, and not two.
static IrNode *merge_assignments(IrModule *module, IrNode *node) {
    if (node->op != IR_IF || node->count != 3)
        return node;
    const IrNode *then = lone_statement(node->operands[1]);
    const IrNode *otherwise = lone_statement(node->operands[2]);
    if (then->op != IR_SET || otherwise->op != IR_SET || then->var != otherwise->var ||
        !is_worth_converting(node) || !feeds(node, node->operands[0]))
        return node;
    IrBuilder b = {module, node->span};
    return ir_set(b, then->var, ir_if(b, node->operands[0], ir_last(then), ir_last(otherwise)));
}

// `target` is the variable whose new value the node is part of, if any.
static IrNode *visit(IrModule *module, IrNode *node, const IrVar *target) {
    node = merge_assignments(module, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] =
            visit(module, node->operands[i], node->op == IR_SET ? node->var : target);
    if (!is_worth_converting(node))
        return node;
    const IrNode *test = node->operands[0];
    bool is_critical = feeds(node, test) || (target && ir_contains_use(test, IR_GET, target));
    return (is_critical ? convert_on_critical_path : convert)(module, node);
}

void pass_select(IrModule *module) {
    for (size_t i = 0; i < module->functions.count; i++)
        module->functions.items[i]->body = visit(module, module->functions.items[i]->body, NULL);
}
