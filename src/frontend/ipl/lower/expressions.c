// Expressions, apart from chains of operators and conversions.
#include <assert.h>

#include "frontend/ipl/builtins/collections.h"
#include "frontend/ipl/check/fractions.h"
#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"

static IrOperands lower_each(Lowerer *lowerer, IrBuilder b, Typeds nodes) {
    IrNodes values = {0};
    for (size_t i = 0; i < nodes.count; i++)
        ir_append(b, &values, lower_expression(lowerer, nodes.items[i]));
    return ir_operands_of(&values);
}

static IrNode *call_by_name(Lowerer *lowerer, IrBuilder b, const Typed *callee,
                            IrOperands arguments, const IrType *result) {
    return callee->kind == TYPED_ENUM_CASE
               ? ir_variant(b, result, callee->member->index, arguments)
               : lower_call_by_name(lowerer, b, callee, arguments, result);
}

// As a value, the name of a function, or of a case with data, stands for a lambda that calls it.
static IrNode *lower_function_value(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    const IrType *type = lower_type(lowerer, node->type);
    IrParams params = ir_params_new(b.module, type->part_count - 1);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = ir_var_new(b.module, "argument", type->parts[i]);
    return ir_lambda(b, params,
                     call_by_name(lowerer, b, node, ir_get_all(b, params), ir_result_type(type)));
}

static IrNode *lower_name(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    if (node->symbol->kind != SYMBOL_VARIABLE)
        return lower_function_value(lowerer, b, node);
    IrVar *var = lower_variable(lowerer, node->symbol);
    Snapshot *snapshot = lowerer->frame.snapshot;
    if (!snapshot || !var->is_mutable)
        return ir_get(b, var);
    IrVar *copy = map_get(&snapshot->copies, var);
    if (!copy) {
        copy = ir_bind(b, &snapshot->lets, var->name, ir_get(b, var));
        copy->is_from_source = var->is_from_source;
        copy->extent = snapshot->extent;
        map_put(b.module->arena, &snapshot->copies, var, copy);
    }
    return ir_get(b, copy);
}

// Nothing inside an anonymous function can be assigned, so one within it needs no copies of its
// own.
static IrNode *lower_lambda(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    const Span *outer_extent = lower_confine(lowerer, node->span, node->span);
    Snapshot snapshot = {.extent = lowerer->frame.extent};
    Snapshot *outer = lowerer->frame.snapshot;
    lowerer->frame.snapshot = outer ? outer : &snapshot;
    IrParams params = lower_parameters(lowerer, node->lambda.parameters);
    IrNode *lambda = ir_lambda(b, params, lower_expression(lowerer, node->lambda.body));
    lowerer->frame.snapshot = outer;
    lowerer->frame.extent = outer_extent;
    return ir_then(b, &snapshot.lets, lambda);
}

static IrNode *lower_call(Lowerer *lowerer, IrBuilder b, const Typed *node, const IrType *type) {
    const Typed *callee = node->call.callee;
    if (callee->kind == TYPED_ENUM_CASE ||
        (callee->kind == TYPED_NAME && callee->symbol->kind != SYMBOL_VARIABLE))
        return call_by_name(lowerer, b, callee, lower_each(lowerer, b, node->call.arguments), type);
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
    const IrType *entry = ir_tuple_type(b.module->types, type->parts, 2);
    IrNodes entries = {0};
    for (size_t i = 0; i < node->map.pairs.count; i++) {
        IrNode *key = lower_expression(lowerer, node->map.pairs.items[i].key);
        IrNode *value = lower_expression(lowerer, node->map.pairs.items[i].value);
        ir_append(b, &entries, ir_node(b, IR_RECORD, entry, IR_OPERANDS(key, value)));
    }
    IrNode *list = make_list(b, entry, ir_operands_of(&entries));
    return builtin_map_of(
        b, type, list, node->map.fallback ? lower_expression(lowerer, node->map.fallback) : NULL);
}

static IrNode *lower_update(Lowerer *lowerer, IrBuilder b, const Typed *node, const IrType *type) {
    IrNodes setup = {0};
    IrNode **fields = ARENA_ARRAY(b.module->arena, IrNode *, type->part_count);
    for (size_t i = 0; i < node->update.changes.count; i++) {
        TypedPair change = node->update.changes.items[i];
        fields[change.key->field.member->index] =
            ir_hold(b, &setup, lower_expression(lowerer, change.value));
    }
    for (size_t i = 0; i < type->part_count; i++)
        if (!fields[i])
            fields[i] = ir_field(b, lower_expression(lowerer, node->update.base), i);
    return ir_then(b, &setup, ir_node(b, IR_RECORD, type, (IrOperands){fields, type->part_count}));
}

static IrNode *lower_index(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *array = lower_expression(lowerer, node->index.array);
    return ir_get_item(b, array, lower_expression(lowerer, node->index.position));
}

static IrNode *lower_lets(Lowerer *lowerer, IrBuilder b, Typeds items) {
    const Span *outer = lower_confine(lowerer, items.items[0]->span, VEC_LAST(&items)->span);
    IrNodes lets = {0};
    for (size_t i = 0; i + 1 < items.count; i++)
        lower_append(lowerer, &lets, items.items[i]);
    IrNode *result = lower_expression(lowerer, VEC_LAST(&items));
    lowerer->frame.extent = outer;
    return ir_then(b, &lets, result);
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
    size_t count = node->choice.branches.count;
    IrNodes operands = {0};
    for (size_t i = 0; i < count; i++) {
        TypedBranch branch = node->choice.branches.items[i];
        IrNode *test = lower_expression(lowerer, branch.test);
        ir_append(b, &operands, i > 0 ? lower_mark_test(lowerer, node, i - 1, false, test) : test);
        ir_append(b, &operands,
                  lower_mark_test(lowerer, node, i, true, lower_branch(lowerer, branch.body)));
    }
    const Typed *otherwise = node->choice.otherwise;
    IrNode *last = otherwise ? lower_branch(lowerer, otherwise) : ir_nothing(b);
    ir_append(b, &operands, lower_mark_test(lowerer, node, count - 1, false, last));
    return ir_node(b, IR_IF, last->type, ir_operands_of(&operands));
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
        return type->kind == TYPE_STRING
                   ? ir_call_runtime(b, &rt_duration_negate, type, IR_OPERANDS(operand))
                   : ir_negate(b, operand);
    case TYPED_TEXT:
        return operand->type == type
                   ? operand
                   : ir_call_runtime(b, &rt_to_string, type,
                                     IR_OPERANDS(ir_type_info(b, operand->type), operand));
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
        return node->member->type ? lower_function_value(lowerer, b, node)
                                  : ir_variant(b, type, node->member->index, IR_NO_OPERANDS);
    case TYPED_FRACTION:
        return type == &ir_float64_type ? ir_real(b, node->literal->real)
                                        : ir_scalar(b, type, fractions_units(node));
    case TYPED_ARRAY:
        return ir_vector_of(b, type, lower_each(lowerer, b, node->items));
    case TYPED_TUPLE:
        return ir_node(b, IR_RECORD, type, lower_each(lowerer, b, node->items));
    case TYPED_UPDATE:
        return lower_update(lowerer, b, node, type);
    case TYPED_INDEX:
        return lower_index(lowerer, b, node);
    case TYPED_BLOCK:
        return lower_lets(lowerer, b, node->items);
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
