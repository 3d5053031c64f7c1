// Lowers expressions, apart from calls and accesses to the heap.
#include <assert.h>

#include "frontend/imp/lower/lowerer.h"
#include "frontend/imp/program.h"

// Arithmetic, comparisons and the joining of strings.

// A longer chain is cut into temporaries, so that its length does not become depth in the IR.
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

// Operates on two ints or two floats. To trap on overflow, ints are computed in 64 bits and
// narrowed with a check.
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
    return imp_test(b, held, imp_basic_types(basics));
}

// For a held value that has been found to be a number.
static IrNode *as_float(IrBuilder b, Value held) {
    held.types = imp_basic_types(held.types.basics & BASIC_NUMBER);
    if (held.types.basics == BASIC_FLOAT)
        return imp_use(b, held, &ir_float32_type);
    IrNode *converted = ir_convert(b, &ir_float32_type, imp_use(b, held, &ir_int32_type));
    return held.types.basics == BASIC_INT
               ? converted
               : ir_if(b, is_a(b, held, BASIC_INT), converted, imp_use(b, held, &ir_float32_type));
}

IrNode *imp_as_text(IrBuilder b, Value value) {
    if (imp_is_within(value.types, BASIC_STRING))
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

// Adds the cases in which both held operands are numbers.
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

// Returns NULL unless the static types decide the operation. An array or object on the left of `+`
// must not become text before the right operand is evaluated, since that may change it.
static IrNode *operate_directly(const Draft *draft, TokenKind token, Value left, Value right) {
    const IrType *type = left.node->type;
    bool are_alike = type == right.node->type && type != &ir_dynamic_type;
    if (token == TOKEN_PLUS &&
        (type == &ir_string_type || (left.types.count == 0 && right.node->type == &ir_string_type)))
        return join(draft->b, left, right);
    if (are_alike && (token == TOKEN_EQUAL || imp_is_within(left.types, BASIC_NUMBER)))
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

static IrNode *lower_chain(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    Value left = imp_lower_expression(lowerer, imp_child(node, 0));
    for (size_t i = 1; i < node->children.count; i++) {
        TokenKind token = node->operators.items[i - 1]->kind;
        Value right = imp_lower_expression(lowerer, imp_child(node, i));
        Types types = imp_basic_types(imp_operator_result(token, left.types, right.types));
        if (imp_is_never(left.types) || imp_is_never(right.types)) {
            imp_emit(&draft, left.node);
            left = (Value){imp_as(draft.b, (Value){right.node, types}, &ir_dynamic_type), types};
            continue;
        }
        left = (Value){operate(&draft, token, left, right, imp_ir_type(types)), types};
        if (i % MAX_NESTED_OPERATORS == 0)
            left = imp_hold(&draft, left);
    }
    return imp_complete(&draft, imp_as(draft.b, left, imp_ir_type(imp_types_of(lowerer, node))));
}

// A float is negated by subtracting it from -0.0, which flips the sign of zero too.
static IrNode *lower_negation(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Value operand = imp_require(&draft, imp_hold_operand(&draft, imp_child(node, 0)),
                                imp_basic_types(BASIC_NUMBER), "`-` needs a number, but got {}");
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
    return imp_complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}

// The builtins, once their arguments have been checked, are the runtime's functions.

static IrNode *call_on_strings(Draft *draft, const Builtin *builtin, const Value *arguments) {
    IrBuilder b = draft->b;
    IrNodes operands = {0};
    for (size_t i = 0; i < builtin->parameter_count; i++) {
        bool is_position = builtin->function->parameters[i] == IPL_PASS_INT;
        Types wanted = imp_basic_types(is_position ? BASIC_INT : BASIC_STRING);
        Value checked =
            imp_require(draft, arguments[i], wanted,
                        arena_format(b.module->arena, "`%s` needs %s, but got {}", builtin->name,
                                     is_position ? "an int as a position" : "a string"));
        IrNode *operand = imp_use(b, checked, imp_ir_type(wanted));
        ir_append(b, &operands, is_position ? ir_convert(b, &ir_int_type, operand) : operand);
    }
    const IrType *type = imp_ir_type(imp_basic_types(builtin->result));
    return ir_convert(b, type,
                      ir_call_runtime(b, builtin->function,
                                      type == &ir_int32_type ? &ir_int_type : type,
                                      ir_operands_of(&operands)));
}

static IrNode *lower_builtin(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    const Value *arguments = imp_hold_children(&draft, node);
    if (node->builtin->kind == BUILTIN_ON_STRINGS)
        return imp_complete(&draft, call_on_strings(&draft, node->builtin, arguments));
    if (node->builtin->kind == BUILTIN_ARRAY_LENGTH)
        return imp_complete(&draft, imp_array_length(&draft, arguments[0]));
    IrNode *printed = ir_again(b, arguments[0].node);
    imp_emit(&draft, ir_call_runtime(b, &rt_print, &ir_unit_type,
                                     IR_OPERANDS(ir_type_info(b, printed->type), printed)));
    return imp_complete(&draft, imp_default_value(b, BASIC_NULL, &ir_dynamic_type));
}

// The walk over an expression.

Value imp_hold_operand(Draft *draft, const Node *node) {
    return imp_hold(draft, imp_lower_expression(draft->lowerer, node));
}

Value *imp_hold_children(Draft *draft, const Node *node) {
    Value *values = ARENA_ARRAY(draft->b.module->arena, Value, node->children.count);
    for (size_t i = 0; i < node->children.count; i++)
        values[i] = imp_hold_operand(draft, imp_child(node, i));
    return values;
}

IrNode *imp_lower_condition(Lowerer *lowerer, const Node *node, const char *role) {
    Value value = imp_lower_expression(lowerer, node);
    if (value.node->type == &ir_bool_type)
        return value.node;
    Draft draft = imp_draft_at(lowerer, node->span);
    value =
        imp_require(&draft, imp_hold(&draft, value), imp_basic_types(BASIC_BOOL),
                    arena_format(lowerer->module->arena, "%s must be a boolean, but is {}", role));
    return imp_complete(&draft, imp_use(draft.b, value, &ir_bool_type));
}

static IrNode *logic(Lowerer *lowerer, IrBuilder b, const Node *node) {
    bool is_or = node->operators.items[0]->kind == TOKEN_OR;
    const char *role = is_or ? "an operand of `||`" : "an operand of `&&`";
    IrNodes tests = {0};
    for (size_t i = 0; i < node->children.count; i++)
        ir_append(b, &tests, imp_lower_condition(lowerer, imp_child(node, i), role));
    return (is_or ? ir_any : ir_all)(b, ir_operands_of(&tests));
}

static IrNode *class_test(Draft *draft, const Node *node) {
    Arena *arena = draft->b.module->arena;
    Value operand = imp_hold_operand(draft, imp_child(node, 0));
    if (node->kind == NODE_IS)
        return imp_test_class(draft->lowerer, draft->b, operand, node->class, 0);
    imp_insist(draft, operand,
               imp_test_class(draft->lowerer, draft->b, operand, node->class, BASIC_NULL),
               arena_format(arena, "{} cannot be cast to `%s`", node->name));
    return imp_use(draft->b, operand, &ir_dynamic_type);
}

// The value is evaluated before the target. It is returned, held, if `is_wanted`.
static Value assign(Draft *draft, const Node *node, bool is_wanted) {
    Lowerer *lowerer = draft->lowerer;
    const Node *target = imp_child(node, 0);
    Value value = imp_lower_expression(lowerer, imp_child(node, 1));
    if (is_wanted || target->kind != NODE_VARIABLE)
        value = imp_hold(draft, value);
    if (target->kind == NODE_VARIABLE) {
        Value given = {is_wanted ? ir_again(draft->b, value.node) : value.node, value.types};
        imp_assign_variable(draft, node, imp_child(node, 1), given);
    } else {
        imp_emit(draft, (target->kind == NODE_FIELD ? imp_lower_field
                                                    : imp_lower_index)(lowerer, target, &value));
    }
    return value;
}

static IrNode *append_or_assign(Lowerer *lowerer, const Node *node) {
    Draft otherwise = imp_draft_at(lowerer, node->span);
    Cases cases = {0};
    imp_add_appending_case(lowerer, &cases, node);
    assign(&otherwise, node, false);
    return imp_end_cases(otherwise.b, &cases, imp_as_block(&otherwise, NULL));
}

void imp_lower_effects(Draft *draft, const Node *node) {
    if (node->appends)
        imp_emit(draft, append_or_assign(draft->lowerer, node));
    else if (node->kind == NODE_ASSIGN)
        assign(draft, node, false);
    else
        imp_emit(draft, imp_lower_expression(draft->lowerer, node).node);
}

static IrNode *fail_after_children(Draft *draft, const Node *node) {
    imp_hold_children(draft, node);
    return imp_complete(draft, ir_fail(draft->b, &ir_dynamic_type, node->failure));
}

static IrNode *lower(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    if (node->failure)
        return fail_after_children(&draft, node);
    switch (node->kind) {
    case NODE_LITERAL:
        return imp_literal(b, node->literal);
    case NODE_VARIABLE:
        return ir_get(b, lowerer->variables[node->variable->index]);
    case NODE_THIS:
    case NODE_SUPER:
        return ir_get(b, lowerer->self);
    case NODE_NOT:
        return ir_not(b, imp_lower_condition(lowerer, imp_child(node, 0), "the operand of `!`"));
    case NODE_NEGATE:
        return lower_negation(lowerer, node);
    case NODE_CHAIN:
        return lower_chain(lowerer, node);
    case NODE_LOGIC:
        return logic(lowerer, b, node);
    case NODE_IS:
    case NODE_AS:
        return imp_complete(&draft, class_test(&draft, node));
    case NODE_ASSIGN:
        return imp_complete(&draft, ir_again(b, assign(&draft, node, true).node));
    case NODE_FIELD:
        return imp_lower_field(lowerer, node, NULL);
    case NODE_INDEX:
        return imp_lower_index(lowerer, node, NULL);
    case NODE_CALL:
        return imp_lower_call(lowerer, node);
    case NODE_BUILTIN:
        return lower_builtin(lowerer, node);
    case NODE_NEW:
        return imp_lower_new(lowerer, node);
    default:
        return imp_lower_new_array(lowerer, node);
    }
}

Value imp_lower_expression(Lowerer *lowerer, const Node *node) {
    assert(imp_is_expression(node));
    Value value = {lower(lowerer, node), imp_types_of(lowerer, node)};
    value.node = imp_as((IrBuilder){lowerer->module, node->span}, value, imp_ir_type(value.types));
    return value;
}
