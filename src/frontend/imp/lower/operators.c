// Arithmetic, comparisons and the joining of strings.
#include "frontend/imp/lower/lowerer.h"

// A longer chain is worked out in pieces, so that its length is no depth in the IR either.
enum {
    MAX_NESTED_OPERATORS = 32
};

static const IrOp operations[TOKEN_COUNT] = {
    [TOKEN_PLUS] = IR_RAW_ADD,    [TOKEN_MINUS] = IR_RAW_SUB,
    [TOKEN_STAR] = IR_RAW_MUL,    [TOKEN_SLASH] = IR_RAW_DIV,
    [TOKEN_PERCENT] = IR_RAW_REM, [TOKEN_EQUAL] = IR_EQUAL,
    [TOKEN_LESS] = IR_LESS,       [TOKEN_LESS_EQUAL] = IR_LESS_EQUAL,
    [TOKEN_GREATER] = IR_GREATER, [TOKEN_GREATER_EQUAL] = IR_GREATER_EQUAL,
};

// For two ints or two floats. To trap, ints are worked out in 64 bits, which cannot overflow.
static IrNode *calculate(const Draft *draft, IrOp op, IrNode *left, IrNode *right) {
    IrBuilder b = draft->b;
    if (ir_is_comparison(op))
        return ir_compare(b, op, left, right);
    if (left->type != &ir_int32_type || draft->lowerer->job->method.wraps_on_overflow ||
        op == IR_RAW_REM)
        return ir_binary(b, op, left, right);
    return ir_convert(
        b, &ir_int32_type,
        ir_binary(b, op, ir_convert(b, &ir_int_type, left), ir_convert(b, &ir_int_type, right)));
}

static IrNode *is_a(IrBuilder b, Value held, Basics basics) {
    return imp_test(b, held, basic_types(basics));
}

// For a held value that has been found to be a number.
static IrNode *as_float(IrBuilder b, Value held) {
    held.types = basic_types(held.types.basics & BASIC_NUMBER);
    if (held.types.basics == BASIC_FLOAT)
        return imp_use(b, held, &ir_float32_type);
    IrNode *converted = ir_convert(b, &ir_float32_type, imp_use(b, held, &ir_int32_type));
    return held.types.basics == BASIC_INT
               ? converted
               : ir_if(b, is_a(b, held, BASIC_INT), converted, imp_use(b, held, &ir_float32_type));
}

IrNode *imp_as_text(IrBuilder b, Value value) {
    if (is_within(value.types, BASIC_STRING))
        return imp_as(b, value, &ir_string_type);
    if (value.node->type == &ir_int32_type)
        return ir_call_runtime(b, &rt_string_of_int, &ir_string_type,
                               IR_OPERANDS(ir_convert(b, &ir_int_type, value.node)));
    return ir_call_runtime(b, &rt_to_string, &ir_string_type,
                           IR_OPERANDS(ir_type_info(b, value.node->type), value.node));
}

static IrNode *join(IrBuilder b, Value left, Value right) {
    return ir_call_runtime(b, &rt_string_concat, &ir_string_type,
                           IR_OPERANDS(imp_as_text(b, left), imp_as_text(b, right)));
}

static Value again(IrBuilder b, Value held) {
    return (Value){ir_again(b, held.node), held.types};
}

// Of two held values.
static void add_number_cases(const Draft *draft, Cases *cases, IrOp op, const Value *operands,
                             const IrType *type) {
    IrBuilder b = draft->b;
    Value left = operands[0];
    Value right = operands[1];
    Basics result = imp_operator_result(TOKEN_MINUS, left.types, right.types);
    if (result & BASIC_INT)
        imp_add_case(b, cases, imp_both(b, is_a(b, left, BASIC_INT), is_a(b, right, BASIC_INT)),
                     ir_convert(b, type,
                                calculate(draft, op, imp_use(b, left, &ir_int32_type),
                                          imp_use(b, right, &ir_int32_type))));
    if (result & BASIC_FLOAT)
        imp_add_case(
            b, cases, imp_both(b, is_a(b, left, BASIC_NUMBER), is_a(b, right, BASIC_NUMBER)),
            ir_convert(b, type, calculate(draft, op, as_float(b, left), as_float(b, right))));
}

// Apart from floats and strings, two values are equal when their words are.
static IrNode *equal_in_general(Draft *draft, const Value *operands) {
    IrBuilder b = draft->b;
    Cases cases = {0};
    if (imp_operator_result(TOKEN_MINUS, operands[0].types, operands[1].types) & BASIC_FLOAT)
        add_number_cases(draft, &cases, IR_EQUAL, operands, &ir_bool_type);
    if (operands[0].types.basics & operands[1].types.basics & BASIC_STRING)
        imp_add_case(
            b, &cases,
            imp_both(b, is_a(b, operands[0], BASIC_STRING), is_a(b, operands[1], BASIC_STRING)),
            ir_compare(b, IR_EQUAL, imp_use(b, operands[0], &ir_string_type),
                       imp_use(b, operands[1], &ir_string_type)));
    return imp_end_cases(b, &cases,
                         imp_is_same(b, imp_use(b, operands[0], &ir_dynamic_type),
                                     imp_use(b, operands[1], &ir_dynamic_type)));
}

static IrNode *operate_in_general(Draft *draft, TokenKind token, const Value *operands,
                                  const IrType *type) {
    IrBuilder b = draft->b;
    Cases cases = {0};
    add_number_cases(draft, &cases, operations[token], operands, type);
    if (imp_operator_result(token, operands[0].types, operands[1].types) & BASIC_STRING)
        imp_add_case(
            b, &cases,
            imp_either(b, is_a(b, operands[0], BASIC_STRING), is_a(b, operands[1], BASIC_STRING)),
            ir_convert(b, type, join(b, again(b, operands[0]), again(b, operands[1]))));
    const char *message =
        arena_format(b.module->arena, "`%s` needs two numbers%s, but got {} and {}",
                     imp_lexicon.spellings[token], token == TOKEN_PLUS ? " or a string" : "");
    return imp_end_cases(b, &cases, imp_fail_about(b, type, message, operands[0], operands[1]));
}

// Returns NULL unless the types settle what is to be done. An array or object on the left of `+`
// is not turned into text before the right has had its chance to change it.
static IrNode *operate_directly(const Draft *draft, TokenKind token, Value left, Value right) {
    const IrType *type = left.node->type;
    bool are_alike = type == right.node->type && type != &ir_dynamic_type;
    if (token == TOKEN_PLUS &&
        (type == &ir_string_type || (left.types.count == 0 && right.node->type == &ir_string_type)))
        return join(draft->b, left, right);
    if (are_alike && (token == TOKEN_EQUAL || is_within(left.types, BASIC_NUMBER)))
        return calculate(draft, operations[token], left.node, right.node);
    return NULL;
}

static IrNode *operate(Draft *draft, TokenKind token, Value left, Value right, const IrType *type) {
    if (token == TOKEN_NOT_EQUAL)
        return ir_not(draft->b, operate(draft, TOKEN_EQUAL, left, right, type));
    IrNode *direct = operate_directly(draft, token, left, right);
    if (direct)
        return direct;
    Value operands[2];
    operands[0] = imp_hold(draft, left);
    operands[1] = imp_hold(draft, right);
    return token == TOKEN_EQUAL ? equal_in_general(draft, operands)
                                : operate_in_general(draft, token, operands, type);
}

IrNode *imp_lower_chain(Lowerer *lowerer, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    Value left = imp_lower_expression(lowerer, child(node, 0));
    for (size_t i = 1; i < node->children.count; i++) {
        TokenKind token = node->operators.items[i - 1]->kind;
        Value right = imp_lower_expression(lowerer, child(node, i));
        Types types = basic_types(imp_operator_result(token, left.types, right.types));
        if (is_never(left.types) || is_never(right.types)) {
            emit(&draft, left.node);
            left = (Value){imp_as(draft.b, (Value){right.node, types}, &ir_dynamic_type), types};
            continue;
        }
        left = (Value){operate(&draft, token, left, right, imp_ir_type(types)), types};
        if (i % MAX_NESTED_OPERATORS == 0)
            left = imp_hold(&draft, left);
    }
    return complete(&draft, imp_as(draft.b, left, imp_ir_type(types_of(lowerer, node))));
}

// Taking a float from minus zero changes its sign, even if it is zero.
IrNode *imp_lower_negation(Lowerer *lowerer, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Value operand = imp_require(&draft, imp_hold_operand(&draft, child(node, 0)),
                                basic_types(BASIC_NUMBER), "`-` needs a number, but got {}");
    const IrType *type = imp_ir_type(operand.types);
    Cases cases = {0};
    if (operand.types.basics & BASIC_INT)
        imp_add_case(b, &cases, is_a(b, operand, BASIC_INT),
                     ir_convert(b, type,
                                calculate(&draft, IR_RAW_SUB, ir_scalar(b, &ir_int32_type, 0),
                                          imp_use(b, operand, &ir_int32_type))));
    if (operand.types.basics & BASIC_FLOAT)
        imp_add_case(
            b, &cases, ir_bool(b, true),
            ir_convert(b, type,
                       calculate(&draft, IR_RAW_SUB, ir_scalar(b, &ir_float32_type, INT32_MIN),
                                 imp_use(b, operand, &ir_float32_type))));
    return complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}
