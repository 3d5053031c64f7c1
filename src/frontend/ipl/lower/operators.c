// The conversions that check/convert.c allows, and chains of binary operators. However long a chain
// is, the IR for it is shallow.
#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"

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

static const IrOp real_operations[] = {
    [TOKEN_PLUS] = IR_RAW_ADD,
    [TOKEN_MINUS] = IR_RAW_SUB,
    [TOKEN_STAR] = IR_RAW_MUL,
    [TOKEN_SLASH] = IR_RAW_DIV,
};

static IrNode *convert_decimal(IrBuilder b, IrNode *value, const IrType *type) {
    int gained = type->places - value->type->places;
    IrNode *scale = ir_int(b, ipl_decimal_scale(gained > 0 ? gained : -gained));
    IrNode *units = ir_cast(b, &ir_int_type, value);
    return ir_cast(b, type, ir_binary(b, gained > 0 ? IR_MULTIPLY : IR_DIVIDE, units, scale));
}

IrNode *lower_mapping(IrBuilder b, IrNode *list, IrVar *item, IrNode *body) {
    assert(list->type->kind == TYPE_LIST && list->type->parts[0] == item->type);
    return ir_apply_over(b, ir_from_list(b, list), IR_MAP,
                         ir_list_type(b.module->types, body->type),
                         ir_lambda(b, IR_PARAMS(b, item), body));
}

static IrNode *convert_list(IrBuilder b, IrNode *list, const IrType *item_type) {
    IrVar *item = ir_var_new(b.module, "item", list->type->parts[0]);
    return lower_mapping(b, list, item, lower_conversion(b, ir_get(b, item), item_type));
}

// A field that the source lacks is an option.
static IrNode *convert_record(IrBuilder b, IrNode *value, const IrType *type) {
    IrNodes setup = {0};
    IrNodes fields = {0};
    IrVar *source = ir_bind(b, &setup, "source", value);
    for (size_t i = 0; i < type->member_count; i++) {
        size_t index = 0;
        while (index < value->type->member_count && value->type->members[index] != type->members[i])
            index++;
        ir_append(b, &fields,
                  index == value->type->member_count
                      ? ir_empty(b, type->parts[i])
                      : lower_conversion(b, ir_field(b, ir_get(b, source), index), type->parts[i]));
    }
    return ir_then(b, &setup, ir_node(b, IR_RECORD, type, ir_operands_of(&fields)));
}

IrNode *lower_content(IrBuilder b, IrVar *option) {
    return ir_node(b, IR_UNWRAP, option->type->parts[0], IR_OPERANDS(ir_get(b, option)));
}

IrNode *lower_or_else(IrBuilder b, IrNode *value, IrNode *fallback) {
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, "option", value);
    IrNode *content = lower_conversion(b, lower_content(b, option), fallback->type);
    return ir_then(b, &setup, ir_if(b, ir_is_empty(b, ir_get(b, option)), fallback, content));
}

static size_t option_depth(const IrType *type) {
    return type->kind == TYPE_OPTION ? 1 + option_depth(type->parts[0]) : 0;
}

IrNode *lower_conversion(IrBuilder b, IrNode *value, const IrType *type) {
    if (value->type == type)
        return value;
    switch (type->kind) {
    case TYPE_DECIMAL:
        return convert_decimal(b, value, type);
    case TYPE_RECORD:
        return convert_record(b, value, type);
    case TYPE_LIST:
        return convert_list(b, value, type->parts[0]);
    case TYPE_SET:
        return ir_call_runtime(
            b, &rt_set_of_list, type,
            IR_OPERANDS(ir_type_info(b, type),
                        convert_list(b, builtin_items(b, value), type->parts[0])));
    default:
        break;
    }
    if (option_depth(value->type) < option_depth(type))
        return ir_node(b, IR_SOME, type, IR_OPERANDS(lower_conversion(b, value, type->parts[0])));
    return lower_or_else(b, value, ir_empty(b, type));
}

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

// The coarser operand may lie beyond the range of the finer, and then its sign decides.
static IrNode *compare_decimals(IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    bool is_left_coarser = left->type->places < right->type->places;
    IrNodes setup = {0};
    IrVar *first = ir_bind(b, &setup, "left", left);
    IrVar *second = ir_bind(b, &setup, "right", right);
    IrVar *coarse = is_left_coarser ? first : second;
    const IrType *fine = (is_left_coarser ? second : first)->type;
    int64_t most = INT64_MAX / ipl_decimal_scale(fine->places - coarse->type->places);
    IrNode *fits = ir_binary(
        b, IR_AND,
        ir_compare(b, IR_GREATER_EQUAL, ir_get(b, coarse), ir_scalar(b, coarse->type, -most)),
        ir_compare(b, IR_LESS_EQUAL, ir_get(b, coarse), ir_scalar(b, coarse->type, most)));
    IrNode *widened = ir_compare(b, op, lower_conversion(b, ir_get(b, first), fine),
                                 lower_conversion(b, ir_get(b, second), fine));
    IrNode *zero = ir_scalar(b, coarse->type, 0);
    IrNode *by_sign = is_left_coarser ? ir_compare(b, op, ir_get(b, coarse), zero)
                                      : ir_compare(b, op, zero, ir_get(b, coarse));
    return ir_then(b, &setup, ir_if(b, fits, widened, by_sign));
}

// The result has the finer type, or `least` places if that is more. Only a sum widens the other
// operand first, which may overflow.
static IrNode *lower_decimals(IrBuilder b, IrOp op, IrNode *left, IrNode *right, int least) {
    const IrType *type = left->type->places > right->type->places ? left->type : right->type;
    if (least > type->places)
        type = ir_decimal_type(b.module->types, least);
    int own = left->type->places;
    int other = right->type->places;
    if (op == IR_MULTIPLY)
        return ir_call_runtime(
            b, &rt_decimal_multiply, type,
            IR_OPERANDS(left, right, ir_int(b, ipl_decimal_scale(own + other - type->places))));
    if (op == IR_DIVIDE)
        return ir_call_runtime(
            b, &rt_decimal_divide, type,
            IR_OPERANDS(left, right, ir_int(b, ipl_decimal_scale(type->places + other - own))));
    if (ir_is_comparison(op))
        return (own == other ? ir_compare : compare_decimals)(b, op, left, right);
    return ir_binary(b, op, lower_conversion(b, left, type), lower_conversion(b, right, type));
}

// Two times of one kind give a duration, and a timestamp with a duration gives a timestamp.
static IrNode *lower_times(Lowerer *lowerer, IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    IplTimeKind kind = left->type == right->type ? IPL_DURATION : IPL_TIMESTAMP;
    return ir_call_runtime(b, op == IR_ADD ? &rt_time_add : &rt_time_subtract,
                           lower_type(lowerer, lowerer->program->types->times[kind]),
                           IR_OPERANDS(left, right));
}

static IrNode *lower_binary(Lowerer *lowerer, IrBuilder b, TypedLink link, IrNode *left,
                            IrNode *right) {
    TokenKind token = link.token;
    if (token == TOKEN_IN)
        return lower_membership(b, left, right);
    IrOp op = operations[token];
    if (left->type->kind == TYPE_STRING && left->type->name && !ir_is_comparison(op))
        return lower_times(lowerer, b, op, left, right);
    if (right->type->kind == TYPE_DECIMAL)
        return lower_decimals(b, op, left, right, link.places);
    left = lower_conversion(b, left, right->type);
    const IrType *type = left->type;
    if (ir_is_comparison(op))
        return ir_compare(b, op, left, right);
    if (type == &ir_float64_type)
        return ir_binary(b, real_operations[token], left, right);
    if (type->kind == TYPE_STRING)
        return ir_call_runtime(b, &rt_string_concat, type, IR_OPERANDS(left, right));
    return ir_binary(b, op, left, right);
}

static const Typed *operand_at(const Typed *chain, size_t index) {
    return index == 0 ? chain->chain.first : chain->chain.links.items[index - 1].operand;
}

// An implication holds once any of its premises does not.
static IrNode *lower_short_circuit(Lowerer *lowerer, const Typed *node, TokenKind token) {
    IrBuilder b = lower_at(lowerer, node->span);
    IrNodes tests = {0};
    for (size_t i = 0; i <= node->chain.links.count; i++) {
        IrNode *test = lower_expression(lowerer, operand_at(node, i));
        bool is_premise = token == TOKEN_IMPLIES && i < node->chain.links.count;
        ir_append(b, &tests, is_premise ? ir_not(b, test) : test);
    }
    return (token == TOKEN_AND ? ir_all : ir_any)(b, ir_operands_of(&tests));
}

// A float is left with its own places, for lower_decimals.
static IrNode *lower_right(Lowerer *lowerer, const Typed *operand) {
    bool is_widened = operand->kind == TYPED_CONVERT && term_is(operand->type, FORM_FLOAT);
    return lower_expression(lowerer, is_widened ? operand->operand : operand);
}

// `value` is that of the operand before number `next`, or of all the operands up to there.
static IrNode *lower_rest(Lowerer *lowerer, const Typed *node, IrNode *value, size_t next) {
    IrBuilder b = lower_at(lowerer, node->span);
    IrNodes earlier = {0};
    for (size_t i = next; i <= node->chain.links.count; i++) {
        if (i % MAX_RUN == 0)
            value = ir_get(b, ir_bind(b, &earlier, "so_far", value));
        value = lower_binary(lowerer, b, node->chain.links.items[i - 1], value,
                             lower_right(lowerer, operand_at(node, i)));
    }
    return ir_then(b, &earlier, value);
}

IrNode *lower_chain(Lowerer *lowerer, const Typed *node) {
    TokenKind token = node->chain.links.items[0].token;
    if (token == TOKEN_AND || token == TOKEN_OR || token == TOKEN_IMPLIES)
        return lower_short_circuit(lowerer, node, token);
    IrNode *first = lower_expression(lowerer, operand_at(node, 0));
    if (token != TOKEN_PLUS || first->type != &ir_string_type || node->chain.links.count < MAX_RUN)
        return lower_rest(lowerer, node, first, 1);
    // A variable in between would hide that the first string is being appended to.
    IrNode *rest = lower_rest(lowerer, node, lower_expression(lowerer, operand_at(node, 1)), 2);
    return lower_binary(lowerer, lower_at(lowerer, node->span), node->chain.links.items[0], first,
                        rest);
}
