// Expressions, apart from chains of operators and conversions.
#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"

static IrOperands lower_each(Lowerer *lowerer, IrBuilder b, Typeds nodes) {
    IrNodes values = {0};
    for (size_t i = 0; i < nodes.count; i++)
        ir_append(b, &values, lower_expression(lowerer, nodes.items[i]));
    return ir_operands_of(&values);
}

static IrNode *call_by_name(Lowerer *lowerer, IrBuilder b, const Symbol *callee,
                            IrOperands arguments, const IrType *result) {
    if (callee->builtin)
        return callee->builtin->lower((BuiltinCall){b, callee->builtin, arguments, result});
    return ir_call(b, lower_function(lowerer, callee->function), arguments);
}

// As a value, a function's name stands for a lambda that calls it.
static IrNode *lower_function_value(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    const IrType *type = lower_type(lowerer, node->type);
    IrParams params = ir_params_new(b.module, type->part_count - 1);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = ir_var_new(b.module, "argument", type->parts[i]);
    return ir_lambda(
        b, params,
        call_by_name(lowerer, b, node->symbol, ir_get_all(b, params), ir_result_type(type)));
}

static IrNode *lower_name(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    if (node->symbol->kind != SYMBOL_VARIABLE)
        return lower_function_value(lowerer, b, node);
    IrVar *var = lower_variable(lowerer, node->symbol);
    Snapshot *snapshot = lowerer->snapshot;
    if (!snapshot || !var->is_mutable)
        return ir_get(b, var);
    IrVar *copy = map_get(&snapshot->copies, var);
    if (!copy) {
        copy = ir_bind(b, &snapshot->lets, var->name, ir_get(b, var));
        copy->is_from_source = true;
        map_put(b.module->arena, &snapshot->copies, var, copy);
    }
    return ir_get(b, copy);
}

// Nothing inside an anonymous function can be assigned, so one within it needs no copies of its
// own.
static IrNode *lower_lambda(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    Snapshot snapshot = {0};
    Snapshot *outer = lowerer->snapshot;
    lowerer->snapshot = outer ? outer : &snapshot;
    IrParams params = lower_parameters(lowerer, node->lambda.parameters);
    IrNode *lambda = ir_lambda(b, params, lower_expression(lowerer, node->lambda.body));
    lowerer->snapshot = outer;
    return ir_then(b, &snapshot.lets, lambda);
}

static IrNode *lower_call(Lowerer *lowerer, IrBuilder b, const Typed *node, const IrType *type) {
    const Typed *callee = node->call.callee;
    if (callee->kind == TYPED_NAME && callee->symbol->kind != SYMBOL_VARIABLE)
        return call_by_name(lowerer, b, callee->symbol,
                            lower_each(lowerer, b, node->call.arguments), type);
    IrNode *closure = lower_expression(lowerer, callee);
    return ir_call_closure(b, closure, lower_each(lowerer, b, node->call.arguments));
}

static IrNode *make_list(IrBuilder b, const IrType *element, IrOperands items) {
    const IrType *type = ir_list_type(b.module->types, element);
    return items.count > 0 ? ir_node(b, IR_LIST, type, items) : ir_empty(b, type);
}

static IrNode *lower_set(Lowerer *lowerer, IrBuilder b, const Typed *node, const IrType *type) {
    if (node->items.count == 0)
        return ir_empty(b, type);
    IrNode *items = make_list(b, type->parts[0], lower_each(lowerer, b, node->items));
    return ir_call_runtime(b, &rt_set_of_list, type, IR_OPERANDS(ir_type_info(b, type), items));
}

static IrNode *lower_map(Lowerer *lowerer, IrBuilder b, const Typed *node, const IrType *type) {
    IrType *entry = ir_named_type(b.module->types, TYPE_RECORD, "entry", 2);
    for (size_t i = 0; i < 2; i++) {
        entry->members[i] = i == 0 ? "key" : "value";
        entry->parts[i] = type->parts[i];
    }
    IrNodes entries = {0};
    for (size_t i = 0; i < node->map.pairs.count; i++) {
        IrNode *key = lower_expression(lowerer, node->map.pairs.items[i].key);
        IrNode *value = lower_expression(lowerer, node->map.pairs.items[i].value);
        ir_append(b, &entries, ir_node(b, IR_RECORD, entry, IR_OPERANDS(key, value)));
    }
    IrNode *list = make_list(b, entry, ir_operands_of(&entries));
    IrNode *fallback = lower_expression(lowerer, node->map.fallback);
    return ir_call_runtime(b, &rt_map_of_list, type,
                           IR_OPERANDS(ir_type_info(b, type), list, fallback));
}

// The values run in the order written, which need not be the order of the fields.
static IrNode *lower_record(Lowerer *lowerer, IrBuilder b, const Typed *node, const IrType *type) {
    size_t count = node->fields.count;
    assert(count == type->member_count);
    bool is_in_order = true;
    for (size_t i = 0; i < count; i++)
        is_in_order &= node->fields.items[i].member->index == i;
    IrNodes setup = {0};
    IrNode **fields = ARENA_ARRAY(b.module->arena, IrNode *, count);
    for (size_t i = 0; i < count; i++) {
        const Member *field = node->fields.items[i].member;
        IrNode *value = lower_expression(lowerer, node->fields.items[i].value);
        fields[field->index] = is_in_order || ir_is_constant(value)
                                   ? value
                                   : ir_get(b, ir_bind(b, &setup, field->name.name, value));
    }
    return ir_then(b, &setup, ir_node(b, IR_RECORD, type, (IrOperands){fields, count}));
}

IrNode *lower_if(Lowerer *lowerer, const Typed *node, Lowering *lower_branch) {
    IrBuilder b = lower_at(lowerer, node->span);
    IrNodes operands = {0};
    for (size_t i = 0; i < node->choice.branches.count; i++) {
        ir_append(b, &operands, lower_expression(lowerer, node->choice.branches.items[i].test));
        ir_append(b, &operands, lower_branch(lowerer, node->choice.branches.items[i].body));
    }
    const Typed *otherwise = node->choice.otherwise;
    ir_append(b, &operands, otherwise ? lower_branch(lowerer, otherwise) : ir_nothing(b));
    return ir_node(b, IR_IF, VEC_LAST(&operands)->type, ir_operands_of(&operands));
}

IrNode *lower_case(Lowerer *lowerer, const Typed *node, Lowering *lower_branch) {
    IrBuilder b = lower_at(lowerer, node->span);
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, "option", lower_expression(lowerer, node->match.subject));
    IrVar *content = lower_binding(lowerer, node->match.content);
    IrNodes unwrap = {0};
    ir_append(b, &unwrap, ir_let(b, content, lower_content(b, option)));
    IrNode *some = ir_then(b, &unwrap, lower_branch(lowerer, node->match.some));
    IrNode *none = node->match.none ? lower_branch(lowerer, node->match.none) : ir_nothing(b);
    return ir_then(b, &setup, ir_if(b, ir_is_empty(b, ir_get(b, option)), none, some));
}

// The type may be a time's.
static IrNode *lower_string(IrBuilder b, const Typed *node, const IrType *type) {
    IrNode *string = ir_string(b, node->string.bytes, node->string.size);
    string->type = type;
    return string;
}

// The count of a group that is absent is 0, or None.
static IrNode *lower_count(IrBuilder b, IrNode *group, const IrType *type) {
    if (group->type->kind == TYPE_LIST)
        return lower_conversion(b, ir_length(b, group), type);
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, "group", group);
    IrNode *none = type->kind == TYPE_OPTION ? ir_empty(b, type) : ir_int(b, 0);
    IrNode *count = lower_count(b, lower_content(b, option), type);
    return ir_then(b, &setup, ir_if(b, ir_is_empty(b, ir_get(b, option)), none, count));
}

static IrNode *lower_unary(IrBuilder b, TypedKind kind, IrNode *operand, const IrType *type) {
    switch (kind) {
    case TYPED_SOME:
        return ir_node(b, IR_SOME, type, IR_OPERANDS(operand));
    case TYPED_NOT:
        return ir_not(b, operand);
    case TYPED_NEGATE:
        return ir_binary(b, IR_SUBTRACT, ir_scalar(b, type, 0), operand);
    case TYPED_COUNT:
        return lower_count(b, operand, type);
    default:
        assert(kind == TYPED_CONVERT);
        return lower_conversion(b, operand, type);
    }
}

static IrNode *lower_with_fallback(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *option = lower_expression(lowerer, node->or_else.option);
    return lower_or_else(b, option, lower_expression(lowerer, node->or_else.fallback));
}

IrNode *lower_expression(Lowerer *lowerer, const Typed *node) {
    IrBuilder b = lower_at(lowerer, node->span);
    const IrType *type = lower_type(lowerer, node->type);
    switch (node->kind) {
    case TYPED_SCALAR:
        return ir_scalar(b, type, node->scalar);
    case TYPED_ENUM_CASE:
        return ir_scalar(b, type, (int64_t)node->member->index);
    case TYPED_STRING:
        return lower_string(b, node, type);
    case TYPED_NONE:
        return ir_empty(b, type);
    case TYPED_NAME:
        return lower_name(lowerer, b, node);
    case TYPED_LIST:
        return make_list(b, type->parts[0], lower_each(lowerer, b, node->items));
    case TYPED_SET:
        return lower_set(lowerer, b, node, type);
    case TYPED_MAP:
        return lower_map(lowerer, b, node, type);
    case TYPED_RECORD:
        return lower_record(lowerer, b, node, type);
    case TYPED_LAMBDA:
        return lower_lambda(lowerer, b, node);
    case TYPED_CHAIN:
        return lower_chain(lowerer, node);
    case TYPED_CALL:
        return lower_call(lowerer, b, node, type);
    case TYPED_FIELD:
        return ir_field(b, lower_expression(lowerer, node->field.record),
                        node->field.member->index);
    case TYPED_IF:
        return lower_if(lowerer, node, lower_expression);
    case TYPED_CASE:
        return lower_case(lowerer, node, lower_expression);
    case TYPED_OR_ELSE:
        return lower_with_fallback(lowerer, b, node);
    default:
        return lower_unary(b, node->kind, lower_expression(lowerer, node->operand), type);
    }
}
