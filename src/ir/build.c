// The constructors of nodes. They assert only what they need to compute a node's type. The verifier
// checks the typing rules.
#include "ir/build.h"

#include <assert.h>
#include <string.h>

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

IrNode *ir_if(IrBuilder b, IrNode *test, IrNode *then, IrNode *otherwise) {
    return ir_node(b, IR_IF, then->type, IR_OPERANDS(test, then, otherwise));
}

IrNode *ir_when(IrBuilder b, IrNode *test, IrNode *statement) {
    return ir_if(b, test, statement, ir_nothing(b));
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

IrNode *ir_binary(IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    return ir_node(b, op, left->type, IR_OPERANDS(left, right));
}

IrNode *ir_update(IrBuilder b, IrVar *var, IrOp op, IrNode *change) {
    return ir_set(b, var, ir_binary(b, op, ir_get(b, var), change));
}

// Returns a test that is cheaper than ordering the two values, or NULL if there is none.
static IrNode *quick_equality(IrBuilder b, IrNode *left, IrNode *right) {
    if (left->op == IR_EMPTY || right->op == IR_EMPTY)
        return ir_is_empty(b, left->op == IR_EMPTY ? right : left);
    if (left->type->kind == TYPE_STRING)
        return ir_call_runtime(b, &rt_string_equal, &ir_bool_type, IR_OPERANDS(left, right));
    return NULL;
}

static IrNode *order(IrBuilder b, IrNode *left, IrNode *right) {
    if (left->type->kind == TYPE_STRING)
        return ir_call_runtime(b, &rt_string_compare, &ir_int_type, IR_OPERANDS(left, right));
    return ir_call_runtime(b, &rt_compare, &ir_int_type,
                           IR_OPERANDS(ir_type_info(b, left->type), left, right));
}

IrNode *ir_compare(IrBuilder b, IrOp op, IrNode *left, IrNode *right) {
    if (ir_type_is_scalar(left->type))
        return ir_node(b, op, &ir_bool_type, IR_OPERANDS(left, right));
    IrNode *equal = ir_is_equality(op) ? quick_equality(b, left, right) : NULL;
    if (equal)
        return op == IR_EQUAL ? equal : ir_not(b, equal);
    return ir_compare(b, op, order(b, left, right), ir_int(b, 0));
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

IrNode *ir_call(IrBuilder b, IrFunction *function, IrOperands arguments) {
    IrNode *node = ir_node(b, IR_CALL, function->result, arguments);
    node->function = function;
    return node;
}

IrNode *ir_call_closure(IrBuilder b, IrNode *closure, IrOperands arguments) {
    assert(closure->type->kind == TYPE_FUNCTION);
    IrNodes operands = {0};
    ir_append(b, &operands, closure);
    for (size_t i = 0; i < arguments.count; i++)
        ir_append(b, &operands, arguments.items[i]);
    return ir_node(b, IR_CALL_CLOSURE, ir_result_type(closure->type), ir_operands_of(&operands));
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
