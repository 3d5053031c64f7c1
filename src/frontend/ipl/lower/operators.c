// Chains of binary operators. However long one is, the IR for it is shallow.
#include "frontend/ipl/lower/lowerer.h"
#include "support/number.h"

// After this many operators, the value so far goes into a variable.
enum {
    MAX_RUN = 16
};

static const IrOp operations[] = {
    [TOKEN_PLUS] = IR_ADD,
    [TOKEN_MINUS] = IR_SUBTRACT,
    [TOKEN_STAR] = IR_MULTIPLY,
    [TOKEN_SLASH] = IR_DIVIDE,
    [TOKEN_PERCENT] = IR_REMAINDER,
    [TOKEN_EQUAL] = IR_EQUAL,
    [TOKEN_NOT_EQUAL] = IR_NOT_EQUAL,
    [TOKEN_LESS] = IR_LESS,
    [TOKEN_LESS_EQUAL] = IR_LESS_EQUAL,
    [TOKEN_GREATER] = IR_GREATER,
    [TOKEN_GREATER_EQUAL] = IR_GREATER_EQUAL,
    [TOKEN_IFF] = IR_EQUAL, // It is associative, so grouping it to the left changes nothing.
};

static IrNode *lower_membership(IrBuilder b, IrNode *sought, IrNode *collection) {
    const IrType *item = collection->type->parts[0];
    if (sought->type->kind != TYPE_OPTION || item->kind == TYPE_OPTION)
        return builtin_contains(b, lower_conversion(b, sought, item), collection);
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, "option", sought);
    IrNode *held = ir_get(b, ir_bind(b, &setup, "collection", collection));
    IrNode *found = builtin_contains(b, lower_conversion(b, lower_content(b, option), item), held);
    return ir_then(b, &setup,
                   ir_if(b, ir_is_empty(b, ir_get(b, option)), ir_bool(b, false), found));
}

static IrNode *lower_binary(IrBuilder b, TokenKind token, IrNode *left, IrNode *right) {
    if (token == TOKEN_IN)
        return lower_membership(b, left, right);
    left = lower_conversion(b, left, right->type);
    IrOp op = operations[token];
    const IrType *type = left->type;
    if (ir_is_comparison(op))
        return ir_compare(b, op, left, right);
    if (type->kind == TYPE_STRING)
        return ir_call_runtime(b, &rt_string_concat, type, IR_OPERANDS(left, right));
    if (type->kind == TYPE_DECIMAL && (op == IR_MULTIPLY || op == IR_DIVIDE))
        return ir_call_runtime(
            b, op == IR_MULTIPLY ? &rt_decimal_multiply : &rt_decimal_divide, type,
            IR_OPERANDS(left, right, ir_int(b, ipl_decimal_scale(type->places))));
    return ir_binary(b, op, left, right);
}

// An implication holds once any of its premises does not.
static IrNode *lower_short_circuit(Lowerer *lowerer, const Node *node, TokenKind token) {
    IrBuilder b = builder_at(lowerer, node);
    IrNodes tests = {0};
    for (size_t i = 0; i < node->children.count; i++) {
        IrNode *test = lower_expression(lowerer, child(node, i));
        bool is_premise = token == TOKEN_IMPLIES && i + 1 < node->children.count;
        ir_append(b, &tests, is_premise ? ir_not(b, test) : test);
    }
    return (token == TOKEN_AND ? ir_all : ir_any)(b, ir_operands_of(&tests));
}

// `value` is that of the operand before number `next`, or of all the operands up to there.
static IrNode *lower_rest(Lowerer *lowerer, const Node *node, IrNode *value, size_t next) {
    IrBuilder b = builder_at(lowerer, node);
    IrNodes earlier = {0};
    for (size_t i = next; i < node->children.count; i++) {
        if (i % MAX_RUN == 0)
            value = ir_get(b, ir_bind(b, &earlier, "so_far", value));
        value = lower_binary(b, node->operators.items[i - 1]->kind, value,
                             lower_expression(lowerer, child(node, i)));
    }
    return ir_then(b, &earlier, value);
}

IrNode *lower_chain(Lowerer *lowerer, const Node *node) {
    TokenKind token = node->operators.items[0]->kind;
    if (token == TOKEN_AND || token == TOKEN_OR || token == TOKEN_IMPLIES)
        return lower_short_circuit(lowerer, node, token);
    IrNode *first = lower_expression(lowerer, child(node, 0));
    if (token != TOKEN_PLUS || first->type->kind != TYPE_STRING || node->children.count <= MAX_RUN)
        return lower_rest(lowerer, node, first, 1);
    // A variable in between would hide that the first string is being appended to.
    IrNode *rest = lower_rest(lowerer, node, lower_expression(lowerer, child(node, 1)), 2);
    return lower_binary(builder_at(lowerer, node), token, first, rest);
}
