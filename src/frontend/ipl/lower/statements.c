#include "frontend/ipl/lower/lowerer.h"
#include "ir/pipeline.h"

static IrNode *lower_block(Lowerer *lowerer, const Node *node) {
    IrBuilder b = builder_at(lowerer, node);
    IrNodes statements = {0};
    for (size_t i = 0; i < node->children.count; i++)
        ir_append(b, &statements, lower_statement(lowerer, child(node, i)));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

IrNode *lower_counted_body(Lowerer *lowerer, Span owner, const Node *body) {
    IrBuilder b = {lowerer->module, owner};
    IrNodes step = {0};
    ir_count_step(b, &step);
    return ir_then(b, &step, lower_block(lowerer, body));
}

static IrNode *lower_let(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrNode *value = lower_expression(lowerer, child(node, 0));
    return ir_let(b, lower_binding(lowerer, node->name.symbol), value);
}

// A record is a value, so changing its field gives the variable a changed copy.
static IrNode *assign(Lowerer *lowerer, IrBuilder b, const Node *place, IrNode *value) {
    for (; place->kind == NODE_FIELD; place = child(place, 0)) {
        IrNode *record = lower_expression(lowerer, child(place, 0));
        value = ir_node(b, IR_UPDATE, record->type, IR_OPERANDS(record, value));
        value->index = place->name.index;
    }
    return ir_set(b, lower_variable(lowerer, place->name.symbol), value);
}

// `insert` and `remove` assign the new collection to their first argument.
static IrNode *lower_update(Lowerer *lowerer, IrBuilder b, const Node *call,
                            const Builtin *builtin) {
    const Node *entry = child(call, 2);
    IrNodes arguments = {0};
    ir_append(b, &arguments, lower_expression(lowerer, child(call, 1)));
    ir_append(b, &arguments,
              lower_expression(lowerer, entry->kind == NODE_PAIR ? child(entry, 0) : entry));
    if (entry->kind == NODE_PAIR)
        ir_append(b, &arguments, lower_expression(lowerer, child(entry, 1)));
    BuiltinCall update = {b, builtin, ir_operands_of(&arguments), arguments.items[0]->type};
    return assign(lowerer, b, child(call, 1), builtin->lower(update));
}

static IrNode *show(IrBuilder b, IrNode *value) {
    return ir_call_runtime(b, &rt_print_result, &ir_unit_type,
                           IR_OPERANDS(ir_type_info(b, value->type), value));
}

static IrNode *lower_return(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrNode *value = node->children.count > 0 ? lower_expression(lowerer, child(node, 0)) : NULL;
    if (!lowerer->is_top_level)
        return ir_return(b, value ? value : ir_nothing(b));
    IrNodes shown = {0};
    if (value)
        ir_append(b, &shown, show(b, value));
    return ir_then(b, &shown, ir_return(b, ir_bool(b, false)));
}

static IrNode *lower_while(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrNode *ended = ir_not(b, lower_expression(lowerer, child(node, 0)));
    IrNode *leave = ir_when(b, ended, ir_break(b, lowerer->loop_exit));
    return ir_loop(b, IR_OPERANDS(leave, lower_counted_body(lowerer, node->span, child(node, 1))));
}

static IrNode *all_cases(IrBuilder b, const IrType *type) {
    IrNodes cases = {0};
    for (size_t i = 0; i < type->member_count; i++)
        ir_append(b, &cases, ir_scalar(b, type, (int64_t)i));
    return ir_node(b, IR_LIST, ir_list_type(b.module->types, type), ir_operands_of(&cases));
}

static IrNode *lower_loop_source(Lowerer *lowerer, IrBuilder b, const Node *node) {
    const IrType *type = type_of(lowerer, child(node, 0));
    if (type->kind == TYPE_ENUM)
        return ir_from_list(b, all_cases(b, type));
    IrNode *first = lower_expression(lowerer, child(node, 0));
    if (node->children.count == 2)
        return ir_from_list(b, builtin_items(b, first));
    IrNode *to = lower_expression(lowerer, child(node, 1));
    return ir_from_range(b, first, to, lower_expression(lowerer, child(node, 2)));
}

static IrNode *lower_for(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrNode *source = lower_loop_source(lowerer, b, node);
    IrParams params = ir_params_new(b.module, 1);
    params.items[0] = lower_binding(lowerer, node->name.symbol);
    IrNode *body = ir_lambda(b, params, lower_counted_body(lowerer, node->span, last_child(node)));
    return ir_pipeline(b, IR_OPERANDS(source, ir_stage(b, IR_EACH, &ir_unit_type, NULL, body)));
}

static IrNode *lower_loop(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrLabel *outer = lowerer->loop_exit;
    IrLabel *exit = lowerer->loop_exit = ir_label_new(b.module, "end_loop");
    IrNode *loop = (node->kind == NODE_WHILE ? lower_while : lower_for)(lowerer, b, node);
    lowerer->loop_exit = outer;
    return ir_block(b, exit, IR_OPERANDS(loop));
}

static IrNode *lower_expression_statement(Lowerer *lowerer, IrBuilder b, const Node *node) {
    const Node *callee = node->kind == NODE_CALL ? child(node, 0) : NULL;
    const Builtin *builtin =
        callee && callee->kind == NODE_NAME ? callee->name.symbol->builtin : NULL;
    if (builtin && !builtin->signature)
        return lower_update(lowerer, b, node, builtin);
    IrNode *value = lower_expression(lowerer, node);
    if (node->is_shown)
        return show(b, value);
    return value->type == &ir_unit_type ? value : ir_block(b, NULL, IR_OPERANDS(value));
}

IrNode *lower_statement(Lowerer *lowerer, const Node *node) {
    IrBuilder b = builder_at(lowerer, node);
    switch (node->kind) {
    case NODE_BLOCK:
        return lower_block(lowerer, node);
    case NODE_LET:
        return lower_let(lowerer, b, node);
    case NODE_ASSIGN:
        return assign(lowerer, b, child(node, 0), lower_expression(lowerer, child(node, 1)));
    case NODE_RETURN:
        return lower_return(lowerer, b, node);
    case NODE_BREAK:
        return ir_break(b, lowerer->loop_exit);
    case NODE_EMIT:
        return ir_call_runtime(
            b, &rt_venue_send, &ir_unit_type,
            IR_OPERANDS(ir_int(b, node->number), lower_expression(lowerer, child(node, 0))));
    case NODE_WHILE:
    case NODE_FOR:
        return lower_loop(lowerer, b, node);
    case NODE_IF:
        return lower_if(lowerer, node, lower_statement);
    case NODE_CASE:
        return lower_case(lowerer, node, lower_statement);
    default:
        return lower_expression_statement(lowerer, b, node);
    }
}
