// The constructors of nodes. They assert only what they need to compute a node's type. The verifier
// checks the typing rules.
#include "ir/build.h"

#include <assert.h>
#include <string.h>

#include "runtime/values/floats.h"

enum {
    MAX_FIELDS_COMPARED_INLINE = 4
};

IrParams ir_params_of(IrBuilder b, IrVar *const *vars, size_t count) {
    IrParams params = ir_params_new(b.module, count);
    for (size_t i = 0; i < count; i++)
        params.items[i] = vars[i];
    return params;
}

IrNode *ir_node(IrBuilder b, IrOp op, const IrType *type, IrOperands operands) {
    IrNode *node = ARENA_NEW(b.module->arena, IrNode);
    node->op = op;
    node->type = type;
    node->span = b.span;
    node->count = operands.count;
    node->operands = ARENA_ARRAY(b.module->arena, IrNode *, operands.count);
    for (size_t i = 0; i < operands.count; i++)
        node->operands[i] = operands.items[i];
    return node;
}

IrNode *ir_scalar(IrBuilder b, const IrType *type, int64_t value) {
    IrNode *node = ir_node(b, IR_SCALAR, type, IR_NO_OPERANDS);
    node->scalar = value;
    return node;
}

IrNode *ir_int(IrBuilder b, int64_t value) {
    return ir_scalar(b, &ir_int_type, value);
}

IrNode *ir_real(IrBuilder b, double value) {
    return ir_scalar(b, &ir_float64_type, ipl_word_of_real(value));
}

IrNode *ir_bool(IrBuilder b, bool value) {
    return ir_scalar(b, &ir_bool_type, value);
}

IrNode *ir_string(IrBuilder b, const char *bytes, size_t size) {
    IrNode *node = ir_node(b, IR_STRING, &ir_string_type, IR_NO_OPERANDS);
    node->string.bytes = bytes;
    node->string.size = size;
    return node;
}

IrNode *ir_empty(IrBuilder b, const IrType *type) {
    return ir_node(b, IR_EMPTY, type, IR_NO_OPERANDS);
}

IrNode *ir_type_info(IrBuilder b, const IrType *type) {
    return ir_node(b, IR_TYPE_INFO, type, IR_NO_OPERANDS);
}

static IrNode *with_var(IrNode *node, IrVar *var) {
    node->var = var;
    return node;
}

IrNode *ir_get(IrBuilder b, IrVar *var) {
    return with_var(ir_node(b, IR_GET, var->type, IR_NO_OPERANDS), var);
}

IrNode *ir_ownership(IrBuilder b, IrVar *var) {
    return with_var(ir_node(b, IR_OWNERSHIP, var->type, IR_NO_OPERANDS), var);
}

IrNode *ir_let(IrBuilder b, IrVar *var, IrNode *value) {
    return with_var(ir_node(b, IR_LET, &ir_unit_type, IR_OPERANDS(value)), var);
}

IrNode *ir_set(IrBuilder b, IrVar *var, IrNode *value) {
    return with_var(ir_node(b, IR_SET, &ir_unit_type, IR_OPERANDS(value)), var);
}

void ir_append(IrBuilder b, IrNodes *statements, IrNode *statement) {
    VEC_PUSH(b.module->arena, statements, statement);
}

void ir_count_step(IrBuilder b, IrNodes *statements) {
    if (b.module->counts_steps)
        ir_append(b, statements, ir_node(b, IR_STEP, &ir_unit_type, IR_NO_OPERANDS));
}

IrVar *ir_bind(IrBuilder b, IrNodes *statements, const char *name, IrNode *value) {
    IrVar *var = ir_var_new(b.module, name, value->type);
    ir_append(b, statements, ir_let(b, var, value));
    return var;
}

IrVar *ir_bind_mutable(IrBuilder b, IrNodes *statements, const char *name, IrNode *value) {
    IrVar *var = ir_bind(b, statements, name, value);
    var->is_mutable = true;
    return var;
}

IrNode *ir_hold(IrBuilder b, IrNodes *statements, IrNode *value) {
    return ir_is_leaf(value) ? value : ir_get(b, ir_bind(b, statements, "value", value));
}

IrNode *ir_again(IrBuilder b, const IrNode *leaf) {
    IrNode *copy = ARENA_NEW(b.module->arena, IrNode);
    *copy = *leaf;
    copy->span = b.span;
    return copy;
}

void ir_append_let(IrBuilder b, IrNodes *statements, IrVar *var, IrNode *value) {
    for (; ir_is_sequence(value); value = ir_last(value))
        for (size_t i = 0; i + 1 < value->count; i++)
            ir_append(b, statements, value->operands[i]);
    ir_append(b, statements, ir_let(b, var, value));
}

IrNode *ir_then(IrBuilder b, IrNodes *statements, IrNode *result) {
    if (statements->count == 0)
        return result;
    ir_append(b, statements, result);
    return ir_node(b, IR_BLOCK, result->type, ir_operands_of(statements));
}

IrNode *ir_block(IrBuilder b, IrLabel *label, IrOperands statements) {
    IrNode *node = ir_node(b, IR_BLOCK, &ir_unit_type, statements);
    node->label = label;
    return node;
}

IrNode *ir_nothing(IrBuilder b) {
    return ir_block(b, NULL, IR_NO_OPERANDS);
}

IrNode *ir_diverging(IrBuilder b, IrLabel *label, const IrType *type, IrNode *statement) {
    IrNode *none =
        type == &ir_unit_type ? ir_nothing(b) : ir_node(b, IR_UNREACHABLE, type, IR_NO_OPERANDS);
    IrNode *block = ir_node(b, IR_BLOCK, type, IR_OPERANDS(statement, none));
    block->label = label;
    return block;
}

IrNode *ir_if(IrBuilder b, IrNode *test, IrNode *then, IrNode *otherwise) {
    return ir_node(b, IR_IF, then->type, IR_OPERANDS(test, then, otherwise));
}

IrNode *ir_when(IrBuilder b, IrNode *test, IrNode *statement) {
    return ir_if(b, test, statement, ir_nothing(b));
}

static IrNode *led_by(IrBuilder b, IrOp op, const IrType *type, IrNode *first, IrOperands rest) {
    IrNodes operands = {0};
    ir_append(b, &operands, first);
    for (size_t i = 0; i < rest.count; i++)
        ir_append(b, &operands, rest.items[i]);
    return ir_node(b, op, type, ir_operands_of(&operands));
}

IrNode *ir_switch(IrBuilder b, IrNode *selector, const int64_t *keys, IrOperands branches) {
    assert(branches.count > 0);
    int64_t *own_keys = ARENA_ARRAY(b.module->arena, int64_t, branches.count);
    for (size_t i = 0; i + 1 < branches.count; i++)
        own_keys[i] = keys[i];
    IrNode *node = led_by(b, IR_SWITCH, branches.items[0]->type, selector, branches);
    node->keys = own_keys;
    return node;
}

// Short-circuit evaluation, as one IF: each test but the last ends it if its value is `answer`.
static IrNode *stop_at(IrBuilder b, bool answer, IrOperands tests) {
    assert(tests.count > 0);
    IrNodes operands = {0};
    for (size_t i = 0; i + 1 < tests.count; i++) {
        ir_append(b, &operands, answer ? tests.items[i] : ir_not(b, tests.items[i]));
        ir_append(b, &operands, ir_bool(b, answer));
    }
    ir_append(b, &operands, tests.items[tests.count - 1]);
    return ir_node(b, IR_IF, &ir_bool_type, ir_operands_of(&operands));
}

IrNode *ir_all(IrBuilder b, IrOperands tests) {
    return stop_at(b, false, tests);
}

IrNode *ir_any(IrBuilder b, IrOperands tests) {
    return stop_at(b, true, tests);
}

IrNode *ir_loop(IrBuilder b, IrOperands statements) {
    return ir_node(b, IR_LOOP, &ir_unit_type, IR_OPERANDS(ir_block(b, NULL, statements)));
}

IrNode *ir_break(IrBuilder b, IrLabel *label) {
    return ir_break_with(b, label, NULL);
}

IrNode *ir_break_with(IrBuilder b, IrLabel *label, IrNode *value) {
    IrNode *node = ir_node(b, IR_BREAK, &ir_unit_type, value ? IR_OPERANDS(value) : IR_NO_OPERANDS);
    node->label = label;
    return node;
}

IrNode *ir_return(IrBuilder b, IrNode *value) {
    return ir_node(b, IR_RETURN, &ir_unit_type, IR_OPERANDS(value));
}

IrNode *ir_always_returning(IrBuilder b, const IrFunction *function, IrNode *body) {
    if (function->result != &ir_unit_type)
        return body;
    return ir_block(b, NULL, IR_OPERANDS(body, ir_return(b, ir_nothing(b))));
}

IrNode *ir_binary(IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    return ir_node(b, op, left->type, IR_OPERANDS(left, right));
}

// Subtraction from -0.0 changes the sign of both zeros.
IrNode *ir_negate(IrBuilder b, IrNode *value) {
    if (value->type == &ir_float64_type)
        return ir_binary(b, IR_RAW_SUB, ir_real(b, -0.0), value);
    return ir_binary(b, IR_SUBTRACT, ir_scalar(b, value->type, 0), value);
}

IrNode *ir_update(IrBuilder b, IrVar *var, IrOp op, IrNode *change) {
    return ir_set(b, var, ir_binary(b, op, ir_get(b, var), change));
}

// Each of these tests is cheaper than ordering the two values.
static IrNode *equality(IrBuilder b, IrNode *left, IrNode *right) {
    if (left->op == IR_EMPTY || right->op == IR_EMPTY)
        return ir_is_empty(b, left->op == IR_EMPTY ? right : left);
    if (ir_is_bare_case(left) || ir_is_bare_case(right))
        return ir_compare(b, IR_EQUAL, ir_case_of(b, left), ir_case_of(b, right));
    if (left->type->kind == TYPE_STRING)
        return ir_call_runtime(b, &rt_string_equal, &ir_bool_type, IR_OPERANDS(left, right));
    return ir_call_runtime(b, &rt_equal, &ir_bool_type,
                           IR_OPERANDS(ir_type_info(b, left->type), left, right));
}

// A string type with a name need not be in the order of its text.
static IrNode *order(IrBuilder b, IrNode *left, IrNode *right) {
    if (left->type == &ir_string_type)
        return ir_call_runtime(b, &rt_string_compare, &ir_int_type, IR_OPERANDS(left, right));
    return ir_call_runtime(b, &rt_compare, &ir_int_type,
                           IR_OPERANDS(ir_type_info(b, left->type), left, right));
}

// Floats are left to the runtime, which has its own rule for a NaN within a value.
static bool is_compared_inline(const IrType *type) {
    if (type->kind != TYPE_RECORD || type->part_count > MAX_FIELDS_COMPARED_INLINE)
        return false;
    for (size_t i = 0; i < type->part_count; i++) {
        const IrType *part = type->parts[i];
        if (ir_type_is_float(part) || !(ir_type_is_scalar(part) || part == &ir_string_type))
            return false;
    }
    return type->part_count > 0;
}

static IrNode *compare_field(IrBuilder b, IrOp op, IrVar *left, IrVar *right, size_t index) {
    return ir_compare(b, op, ir_field(b, ir_get(b, left), index),
                      ir_field(b, ir_get(b, right), index));
}

// The first field that differs decides, or else the last. The records then need no address.
static IrNode *compare_fields(IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    IrNodes out = {0};
    IrVar *first = ir_bind(b, &out, "left", left);
    IrVar *second = ir_bind(b, &out, "right", right);
    size_t index = left->type->part_count - 1;
    IrNode *result = compare_field(b, op, first, second, index);
    while (index-- > 0) {
        IrNode *decision = ir_is_equality(op) ? ir_bool(b, op == IR_NOT_EQUAL)
                                              : compare_field(b, op, first, second, index);
        result = ir_if(b, compare_field(b, IR_EQUAL, first, second, index), result, decision);
    }
    return ir_then(b, &out, result);
}

IrNode *ir_compare(IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    if (ir_type_is_scalar(left->type))
        return ir_node(b, op, &ir_bool_type, IR_OPERANDS(left, right));
    if (is_compared_inline(left->type))
        return compare_fields(b, op, left, right);
    if (!ir_is_equality(op))
        return ir_compare(b, op, order(b, left, right), ir_int(b, 0));
    return op == IR_EQUAL ? equality(b, left, right) : ir_not(b, equality(b, left, right));
}

IrNode *ir_not(IrBuilder b, IrNode *value) {
    static const IrOp opposites[] = {
        [IR_EQUAL] = IR_NOT_EQUAL,    [IR_NOT_EQUAL] = IR_EQUAL,    [IR_LESS] = IR_GREATER_EQUAL,
        [IR_GREATER_EQUAL] = IR_LESS, [IR_GREATER] = IR_LESS_EQUAL, [IR_LESS_EQUAL] = IR_GREATER,
    };
    if (value->op == IR_NOT)
        return value->operands[0];
    // With NaN, a comparison and its opposite can both be false.
    if (!ir_is_comparison(value->op) || ir_type_is_float(ir_last(value)->type))
        return ir_node(b, IR_NOT, &ir_bool_type, IR_OPERANDS(value));
    value->op = opposites[value->op];
    return value;
}

IrNode *ir_cast(IrBuilder b, const IrType *type, IrNode *value) {
    return ir_node(b, IR_CAST, type, IR_OPERANDS(value));
}

IrNode *ir_convert(IrBuilder b, const IrType *type, IrNode *value) {
    if (value->type == type)
        return value;
    bool changes_word = ir_type_is_scalar(type) || ir_type_is_scalar(value->type);
    return ir_node(b, changes_word ? IR_CONVERT : IR_CAST, type, IR_OPERANDS(value));
}

IrNode *ir_cons(IrBuilder b, IrNode *head, IrNode *tail) {
    return ir_node(b, IR_CONS, tail->type, IR_OPERANDS(head, tail));
}

IrNode *ir_is_empty(IrBuilder b, IrNode *value) {
    return ir_node(b, IR_IS_EMPTY, &ir_bool_type, IR_OPERANDS(value));
}

IrNode *ir_head(IrBuilder b, IrNode *list) {
    assert(list->type->kind == TYPE_LIST);
    return ir_node(b, IR_HEAD, list->type->parts[0], IR_OPERANDS(list));
}

IrNode *ir_tail(IrBuilder b, IrNode *list) {
    return ir_node(b, IR_TAIL, list->type, IR_OPERANDS(list));
}

IrNode *ir_set_tail(IrBuilder b, IrNode *cell, IrNode *tail) {
    return ir_node(b, IR_SET_TAIL, &ir_unit_type, IR_OPERANDS(cell, tail));
}

IrNode *ir_field(IrBuilder b, IrNode *record, size_t index) {
    assert(index < record->type->part_count);
    IrNode *node = ir_node(b, IR_FIELD, record->type->parts[index], IR_OPERANDS(record));
    node->index = index;
    return node;
}

IrNode *ir_variant(IrBuilder b, const IrType *type, size_t case_index, IrOperands data) {
    assert(case_index < type->member_count);
    if (type->kind == TYPE_ENUM)
        return ir_scalar(b, type, (int64_t)case_index);
    IrNode *node = ir_node(b, IR_VARIANT, type, data);
    node->case_index = case_index;
    node->is_static = data.count == 0 && !type->boxed;
    return node;
}

IrNode *ir_case_of(IrBuilder b, IrNode *value) {
    IrOp op = value->type->kind == TYPE_ENUM ? IR_CAST : IR_CASE_OF;
    return ir_node(b, op, &ir_int_type, IR_OPERANDS(value));
}

IrNode *ir_case_field(IrBuilder b, IrNode *value, size_t case_index, size_t index) {
    assert(case_index < value->type->part_count);
    const IrType *data = value->type->parts[case_index];
    assert(index < data->part_count);
    IrNode *node = ir_node(b, IR_CASE_FIELD, data->parts[index], IR_OPERANDS(value));
    node->case_index = case_index;
    node->index = index;
    return node;
}

// The items go by way of a list, which is static data if they are all constants.
IrNode *ir_vector_of(IrBuilder b, const IrType *type, IrOperands items) {
    assert(type->kind == TYPE_VECTOR);
    IrNode *item = ir_type_info(b, type->parts[0]);
    if (items.count == 0)
        return ir_call_runtime(b, &rt_vector_new, type, IR_OPERANDS(item));
    IrNode *list = ir_node(b, IR_LIST, ir_list_type(b.module->types, item->type), items);
    return ir_call_runtime(b, &rt_vector_from_list, type, IR_OPERANDS(item, list));
}

IrNode *ir_vector_length(IrBuilder b, IrNode *vector) {
    return ir_node(b, IR_LENGTH, &ir_int_type, IR_OPERANDS(vector));
}

IrNode *ir_get_item(IrBuilder b, IrNode *vector, IrNode *index) {
    assert(vector->type->kind == TYPE_VECTOR);
    return ir_node(b, IR_GET_ITEM, vector->type->parts[0], IR_OPERANDS(vector, index));
}

IrNode *ir_set_item(IrBuilder b, IrNode *vector, IrNode *index, IrNode *value) {
    return ir_node(b, IR_SET_ITEM, &ir_unit_type, IR_OPERANDS(vector, index, value));
}

IrNode *ir_push(IrBuilder b, IrNode *vector, IrNode *value) {
    return ir_node(b, IR_PUSH, &ir_unit_type, IR_OPERANDS(vector, value));
}

IrNode *ir_call(IrBuilder b, IrFunction *function, IrOperands arguments) {
    IrNode *node = ir_node(b, IR_CALL, function->result, arguments);
    node->function = function;
    return node;
}

IrNode *ir_call_closure(IrBuilder b, IrNode *closure, IrOperands arguments) {
    assert(closure->type->kind == TYPE_FUNCTION);
    return led_by(b, IR_CALL_CLOSURE, ir_result_type(closure->type), closure, arguments);
}

IrNode *ir_call_runtime(IrBuilder b, const IplFunction *function, const IrType *result,
                        IrOperands arguments) {
    IrNode *node = ir_node(b, IR_CALL_RUNTIME, result, arguments);
    node->runtime = function;
    return node;
}

IrNode *ir_lambda(IrBuilder b, IrParams params, IrNode *body) {
    const IrType **parts = ARENA_ARRAY(b.module->arena, const IrType *, params.count + 1);
    for (size_t i = 0; i < params.count; i++)
        parts[i] = params.items[i]->type;
    parts[params.count] = body->type;
    const IrType *type = ir_compound_type(b.module->types, TYPE_FUNCTION, parts, params.count + 1);
    IrNode *node = ir_node(b, IR_LAMBDA, type, IR_OPERANDS(body));
    node->params = params;
    return node;
}

IrOperands ir_get_all(IrBuilder b, IrParams vars) {
    IrNodes values = {0};
    for (size_t i = 0; i < vars.count; i++)
        ir_append(b, &values, ir_get(b, vars.items[i]));
    return ir_operands_of(&values);
}

IrNode *ir_fail(IrBuilder b, const IrType *type, const char *message) {
    return ir_call_runtime(b, &rt_fail, type, IR_OPERANDS(ir_string(b, message, strlen(message))));
}
