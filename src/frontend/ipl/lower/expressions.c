#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"

static IrOperands lower_children(Lowerer *lowerer, const Node *node, size_t first) {
    IrNodes values = {0};
    for (size_t i = first; i < node->children.count; i++)
        ir_append(builder_at(lowerer, node), &values, lower_expression(lowerer, child(node, i)));
    return ir_operands_of(&values);
}

static IrNode *call_by_name(Lowerer *lowerer, IrBuilder b, const Symbol *callee,
                            IrOperands arguments, const IrType *result) {
    if (callee->builtin)
        return callee->builtin->lower((BuiltinCall){b, callee->builtin, arguments, result});
    return ir_call(b, lower_function(lowerer, callee), arguments);
}

// As a value, a function's name stands for a lambda that calls it.
static IrNode *lower_function_value(Lowerer *lowerer, IrBuilder b, const Node *node) {
    const IrType *type = type_of(lowerer, node);
    IrParams params = ir_params_new(b.module, type->part_count - 1);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = ir_var_new(b.module, "argument", type->parts[i]);
    return ir_lambda(
        b, params,
        call_by_name(lowerer, b, node->name.symbol, ir_get_all(b, params), ir_result_type(type)));
}

static IrNode *lower_name(Lowerer *lowerer, IrBuilder b, const Node *node) {
    if (node->name.symbol->kind != SYMBOL_VARIABLE)
        return lower_function_value(lowerer, b, node);
    IrVar *var = lower_variable(lowerer, node->name.symbol);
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
static IrNode *lower_lambda(Lowerer *lowerer, IrBuilder b, const Node *node) {
    Snapshot snapshot = {0};
    Snapshot *outer = lowerer->snapshot;
    lowerer->snapshot = outer ? outer : &snapshot;
    IrParams params = lower_parameters(lowerer, node);
    IrNode *lambda = ir_lambda(b, params, lower_expression(lowerer, child(node, 0)));
    lowerer->snapshot = outer;
    return ir_then(b, &snapshot.lets, lambda);
}

static IrNode *lower_call(Lowerer *lowerer, IrBuilder b, const Node *node) {
    const Node *callee = child(node, 0);
    if (callee->kind == NODE_NAME && callee->name.symbol->kind != SYMBOL_VARIABLE)
        return call_by_name(lowerer, b, callee->name.symbol, lower_children(lowerer, node, 1),
                            type_of(lowerer, node));
    IrNode *closure = lower_expression(lowerer, callee);
    return ir_call_closure(b, closure, lower_children(lowerer, node, 1));
}

static IrNode *make_list(IrBuilder b, const IrType *element, IrOperands items) {
    const IrType *type = ir_list_type(b.module->types, element);
    return items.count > 0 ? ir_node(b, IR_LIST, type, items) : ir_empty(b, type);
}

static IrNode *lower_set(Lowerer *lowerer, IrBuilder b, const Node *node, const IrType *type) {
    if (node->children.count == 0)
        return ir_empty(b, type);
    IrNode *items = make_list(b, type->parts[0], lower_children(lowerer, node, 0));
    return ir_call_runtime(b, &rt_set_of_list, type, IR_OPERANDS(ir_type_info(b, type), items));
}

static IrNode *lower_map(Lowerer *lowerer, IrBuilder b, const Node *node, const IrType *type) {
    IrType *entry = ir_named_type(b.module->types, TYPE_RECORD, "entry", 2);
    for (size_t i = 0; i < 2; i++) {
        entry->members[i] = i == 0 ? "key" : "value";
        entry->parts[i] = type->parts[i];
    }
    IrNodes entries = {0};
    for (size_t i = 0; i + 1 < node->children.count; i++)
        ir_append(b, &entries,
                  ir_node(b, IR_RECORD, entry, lower_children(lowerer, child(node, i), 0)));
    IrNode *list = make_list(b, entry, ir_operands_of(&entries));
    IrNode *fallback = lower_expression(lowerer, last_child(node));
    return ir_call_runtime(b, &rt_map_of_list, type,
                           IR_OPERANDS(ir_type_info(b, type), list, fallback));
}

// The values run in the order written, which need not be the order of the fields.
static IrNode *lower_record(Lowerer *lowerer, IrBuilder b, const Node *node, const IrType *type) {
    size_t count = node->children.count;
    bool is_in_order = true;
    for (size_t i = 0; i < count; i++)
        is_in_order &= node->binders.items[i].index == i;
    IrNodes setup = {0};
    IrNode **fields = ARENA_ARRAY(b.module->arena, IrNode *, count);
    for (size_t i = 0; i < count; i++) {
        const Binder *field = &node->binders.items[i];
        IrNode *value = lower_expression(lowerer, child(node, i));
        fields[field->index] = is_in_order || ir_is_constant(value)
                                   ? value
                                   : ir_get(b, ir_bind(b, &setup, field->name, value));
    }
    return ir_then(b, &setup, ir_node(b, IR_RECORD, type, (IrOperands){fields, count}));
}

IrNode *lower_if(Lowerer *lowerer, const Node *node, Lowering *lower_branch) {
    IrBuilder b = builder_at(lowerer, node);
    IrNodes operands = {0};
    for (size_t i = 0; i < node->children.count; i++)
        ir_append(b, &operands,
                  (is_test(node, i) ? lower_expression : lower_branch)(lowerer, child(node, i)));
    if (operands.count % 2 == 0)
        ir_append(b, &operands, ir_nothing(b));
    return ir_node(b, IR_IF, VEC_LAST(&operands)->type, ir_operands_of(&operands));
}

IrNode *lower_case(Lowerer *lowerer, const Node *node, Lowering *lower_branch) {
    IrBuilder b = builder_at(lowerer, node);
    IrNodes setup = {0};
    IrVar *option = ir_bind(b, &setup, "option", lower_expression(lowerer, child(node, 0)));
    IrVar *content = lower_binding(lowerer, node->name.symbol);
    IrNodes unwrap = {0};
    ir_append(b, &unwrap, ir_let(b, content, lower_content(b, option)));
    IrNode *some = ir_then(b, &unwrap, lower_branch(lowerer, child(node, 1)));
    IrNode *none = node->children.count > 2 ? lower_branch(lowerer, child(node, 2)) : ir_nothing(b);
    return ir_then(b, &setup, ir_if(b, ir_is_empty(b, ir_get(b, option)), none, some));
}

// The type may be a time's.
static IrNode *lower_string(IrBuilder b, const Node *node, const IrType *type) {
    IrNode *string = ir_string(b, node->text.bytes, node->text.size);
    string->type = type;
    return string;
}

static IrNode *lower_converted(Lowerer *lowerer, IrBuilder b, const Node *node,
                               const IrType *type) {
    IrNode *value = lower_expression(lowerer, child(node, 0));
    return node->children.count > 1
               ? lower_or_else(b, value, lower_expression(lowerer, child(node, 1)))
               : lower_conversion(b, value, type);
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

IrNode *lower_expression(Lowerer *lowerer, const Node *node) {
    IrBuilder b = builder_at(lowerer, node);
    const IrType *type = type_of(lowerer, node);
    switch (node->kind) {
    case NODE_STRING:
        return lower_string(b, node, type);
    case NODE_NONE:
        return ir_empty(b, type);
    case NODE_NAME:
        return lower_name(lowerer, b, node);
    case NODE_LIST:
        return make_list(b, type->parts[0], lower_children(lowerer, node, 0));
    case NODE_SET:
        return lower_set(lowerer, b, node, type);
    case NODE_MAP:
        return lower_map(lowerer, b, node, type);
    case NODE_RECORD:
        return lower_record(lowerer, b, node, type);
    case NODE_LAMBDA:
        return lower_lambda(lowerer, b, node);
    case NODE_NOT:
        return ir_not(b, lower_expression(lowerer, child(node, 0)));
    case NODE_NEGATE:
        return ir_binary(b, IR_SUBTRACT, ir_scalar(b, type, 0),
                         lower_expression(lowerer, child(node, 0)));
    case NODE_SOME:
        return ir_node(b, IR_SOME, type, lower_children(lowerer, node, 0));
    case NODE_CHAIN:
        return lower_chain(lowerer, node);
    case NODE_CALL:
        return lower_call(lowerer, b, node);
    case NODE_FIELD:
        return ir_field(b, lower_expression(lowerer, child(node, 0)), node->name.index);
    case NODE_IF:
        return lower_if(lowerer, node, lower_expression);
    case NODE_CASE:
        return lower_case(lowerer, node, lower_expression);
    case NODE_CONVERT:
        return lower_converted(lowerer, b, node, type);
    case NODE_COUNT:
        return lower_count(b, lower_expression(lowerer, child(node, 0)), type);
    default:
        return ir_scalar(b, type, node->number);
    }
}
