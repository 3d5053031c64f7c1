// Statements.
#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/lower/lowerer.h"
#include "ir/pipeline.h"

static IrNode *lower_block(Lowerer *lowerer, const Typed *node) {
    IrBuilder b = lower_at(lowerer, node->span);
    IrNodes statements = {0};
    for (size_t i = 0; i < node->items.count; i++)
        ir_append(b, &statements, lower_statement(lowerer, node->items.items[i]));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

IrNode *lower_counted_body(Lowerer *lowerer, Span owner, const Typed *body) {
    IrBuilder b = {lowerer->module, owner};
    IrNodes step = {0};
    ir_count_step(b, &step);
    return ir_then(b, &step, lower_block(lowerer, body));
}

static IrNode *lower_let(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *value = lower_expression(lowerer, node->let.value);
    return ir_let(b, lower_binding(lowerer, node->let.variable), value);
}

// A record is a value, so changing its field gives the variable a changed copy.
static IrNode *assign(Lowerer *lowerer, IrBuilder b, const Typed *place, IrNode *value) {
    for (; place->kind == TYPED_FIELD; place = place->field.record) {
        IrNode *record = lower_expression(lowerer, place->field.record);
        value = ir_node(b, IR_UPDATE, record->type, IR_OPERANDS(record, value));
        value->index = place->field.member->index;
    }
    assert(place->kind == TYPED_NAME);
    return ir_set(b, lower_variable(lowerer, place->symbol), value);
}

static IrNode *show(IrBuilder b, IrNode *value) {
    return ir_call_runtime(b, &rt_print_result, &ir_unit_type,
                           IR_OPERANDS(ir_type_info(b, value->type), value));
}

static IrNode *lower_return(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *value = node->operand ? lower_expression(lowerer, node->operand) : NULL;
    if (!lowerer->is_top_level)
        return ir_return(b, value ? value : ir_nothing(b));
    IrNodes shown = {0};
    if (value)
        ir_append(b, &shown, show(b, value));
    return ir_then(b, &shown, ir_return(b, ir_bool(b, false)));
}

static IrNode *lower_while(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *ended = ir_not(b, lower_expression(lowerer, node->loop.source));
    IrNode *leave = ir_when(b, ended, ir_break(b, lowerer->loop_exit));
    return ir_loop(b, IR_OPERANDS(leave, lower_counted_body(lowerer, node->span, node->loop.body)));
}

static IrNode *lower_loop_source(Lowerer *lowerer, IrBuilder b, const Typed *source) {
    if (source->kind != TYPED_RANGE)
        return ir_from_list(b, builtin_items(b, lower_expression(lowerer, source)));
    IrNode *from = lower_expression(lowerer, source->range.from);
    IrNode *to = lower_expression(lowerer, source->range.to);
    return ir_from_range(b, from, to, lower_expression(lowerer, source->range.step));
}

static IrNode *lower_for(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *source = lower_loop_source(lowerer, b, node->loop.source);
    IrParams params = ir_params_new(b.module, 1);
    params.items[0] = lower_binding(lowerer, node->loop.variable);
    IrNode *body = ir_lambda(b, params, lower_counted_body(lowerer, node->span, node->loop.body));
    return ir_pipeline(b, IR_OPERANDS(source, ir_stage(b, IR_EACH, &ir_unit_type, NULL, body)));
}

static IrNode *lower_loop(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrLabel *outer = lowerer->loop_exit;
    IrLabel *exit = lowerer->loop_exit = ir_label_new(b.module, "end_loop");
    IrNode *loop = (node->kind == TYPED_WHILE ? lower_while : lower_for)(lowerer, b, node);
    lowerer->loop_exit = outer;
    return ir_block(b, exit, IR_OPERANDS(loop));
}

static IrNode *discard(IrBuilder b, IrNode *value) {
    return value->type == &ir_unit_type ? value : ir_block(b, NULL, IR_OPERANDS(value));
}

IrNode *lower_statement(Lowerer *lowerer, const Typed *node) {
    assert(!node->type && node->kind != TYPED_ERROR);
    IrBuilder b = lower_at(lowerer, node->span);
    switch (node->kind) {
    case TYPED_BLOCK:
        return lower_block(lowerer, node);
    case TYPED_LET:
        return lower_let(lowerer, b, node);
    case TYPED_ASSIGN:
        return assign(lowerer, b, node->assignment.place,
                      lower_expression(lowerer, node->assignment.value));
    case TYPED_RETURN:
        return lower_return(lowerer, b, node);
    case TYPED_BREAK:
        return ir_break(b, lowerer->loop_exit);
    case TYPED_SEND:
        return lower_send(lowerer, b, node);
    case TYPED_WHILE:
    case TYPED_FOR:
        return lower_loop(lowerer, b, node);
    case TYPED_IF:
        return lower_if(lowerer, node, lower_statement);
    case TYPED_CASE:
        return lower_case(lowerer, node, lower_statement);
    case TYPED_SHOW:
        return show(b, lower_expression(lowerer, node->operand));
    default:
        return discard(b, lower_expression(lowerer, node->operand));
    }
}
