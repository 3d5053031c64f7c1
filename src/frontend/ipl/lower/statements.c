// Statements.
#include <assert.h>

#include "frontend/ipl/builtins/collections.h"
#include "frontend/ipl/lower/lowerer.h"
#include "ir/pipeline.h"

void lower_append(Lowerer *lowerer, IrNodes *statements, const Typed *node) {
    IrBuilder b = lower_at(lowerer, node->span);
    if (node->kind == TYPED_LET && node->let.pattern)
        lower_destructuring(lowerer, b, node->let.pattern,
                            lower_expression(lowerer, node->let.value), statements);
    else
        ir_append(b, statements, lower_statement(lowerer, node));
}

static IrNode *lower_block(Lowerer *lowerer, IrBuilder b, const Typed *const *items, size_t count) {
    IrNodes statements = {0};
    for (size_t i = 0; i < count; i++)
        lower_append(lowerer, &statements, items[i]);
    return ir_block(b, NULL, ir_operands_of(&statements));
}

// What a builtin does takes no steps.
IrNode *lower_counted_body(Lowerer *lowerer, Span owner, const Typed *body) {
    IrBuilder b = lower_at(lowerer, owner);
    IrNodes step = {0};
    if (!lowerer->frame.call)
        ir_count_step(b, &step);
    return ir_then(b, &step, lower_statement(lowerer, body));
}

static IrNode *lower_let(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    if (node->let.pattern)
        return lower_block(lowerer, b, &node, 1);
    IrNode *value = lower_expression(lowerer, node->let.value);
    return ir_let(b, lower_binding(lowerer, node->let.variable), value);
}

// A record is a value, so changing its field gives the variable or the item a changed copy.
static IrNode *store(Lowerer *lowerer, IrBuilder b, const Typed *place, IrNode *value) {
    for (; place->kind == TYPED_FIELD; place = place->field.record) {
        IrNode *record = lower_expression(lowerer, place->field.record);
        value = ir_node(b, IR_UPDATE, record->type, IR_OPERANDS(record, value));
        value->index = place->field.member->index;
    }
    if (place->kind == TYPED_NAME)
        return ir_set(b, lower_variable(lowerer, place->symbol), value);
    assert(place->kind == TYPED_INDEX);
    IrNode *array = lower_expression(lowerer, place->index.array);
    return ir_set_item(lower_at(lowerer, place->span), array,
                       lower_expression(lowerer, place->index.position), value);
}

// Working out the value could change another field of an array's item, so that item is read after.
static IrNode *lower_assignment(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    Typed *place = node->assignment.place;
    IrNodes setup = {0};
    IrNode *value = lower_expression(lowerer, node->assignment.value);
    if (place->kind == TYPED_FIELD && typed_root(place)->kind == TYPED_INDEX)
        value = ir_hold(b, &setup, value);
    return ir_then(b, &setup, store(lowerer, b, place, value));
}

static IrNode *show(IrBuilder b, IrNode *value) {
    return ir_call_runtime(b, &rt_print_result, &ir_unit_type,
                           IR_OPERANDS(ir_type_info(b, value->type), value));
}

static IrNode *lower_return(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *value = node->operand ? lower_expression(lowerer, node->operand) : NULL;
    if (!lowerer->frame.is_top_level)
        return ir_return(b, value ? value : ir_nothing(b));
    IrNodes shown = {0};
    if (value)
        ir_append(b, &shown, show(b, value));
    return ir_then(b, &shown, ir_return(b, ir_bool(b, false)));
}

static IrNode *lower_round(Lowerer *lowerer, IrBuilder b, const Typed *loop) {
    IrLabel **outer = lowerer->frame.round_exit;
    IrLabel *exit = NULL;
    lowerer->frame.round_exit = &exit;
    IrNode *body = lower_counted_body(lowerer, loop->span, loop->loop.body);
    lowerer->frame.round_exit = outer;
    return exit ? ir_block(b, exit, IR_OPERANDS(body)) : body;
}

static IrNode *lower_continue(Lowerer *lowerer, IrBuilder b) {
    IrLabel **exit = lowerer->frame.round_exit;
    *exit = *exit ? *exit : ir_label_new(b.module, "end_round");
    return ir_break(b, *exit);
}

static IrNode *lower_while(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *ended = ir_not(b, lower_expression(lowerer, node->loop.source));
    IrNode *leave = ir_when(b, ended, ir_break(b, lowerer->frame.loop_exit));
    return ir_loop(b, IR_OPERANDS(leave, lower_round(lowerer, b, node)));
}

static IrNode *lower_loop_source(Lowerer *lowerer, IrBuilder b, const Typed *source) {
    if (source->kind != TYPED_RANGE)
        return builtin_source(b, lower_expression(lowerer, source));
    IrNode *from = lower_expression(lowerer, source->range.from);
    IrNode *to = lower_expression(lowerer, source->range.to);
    return ir_from_range(b, from, to, lower_expression(lowerer, source->range.step));
}

static IrNode *lower_for(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrNode *source = lower_loop_source(lowerer, b, node->loop.source);
    IrParams params = ir_params_new(b.module, 1);
    params.items[0] = lower_binding(lowerer, node->loop.variable);
    IrNode *body = ir_lambda(b, params, lower_round(lowerer, b, node));
    return ir_pipeline(b, IR_OPERANDS(source, ir_stage(b, IR_EACH, &ir_unit_type, NULL, body)));
}

static IrNode *lower_loop(Lowerer *lowerer, IrBuilder b, const Typed *node) {
    IrLabel *outer = lowerer->frame.loop_exit;
    IrLabel *exit = lowerer->frame.loop_exit = ir_label_new(b.module, "end_loop");
    IrNode *loop = (node->kind == TYPED_WHILE ? lower_while : lower_for)(lowerer, b, node);
    lowerer->frame.loop_exit = outer;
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
        return lower_block(lowerer, b, (const Typed *const *)node->items.items, node->items.count);
    case TYPED_LET:
        return lower_let(lowerer, b, node);
    case TYPED_ASSIGN:
        return lower_assignment(lowerer, b, node);
    case TYPED_RETURN:
        return lower_return(lowerer, b, node);
    case TYPED_BREAK:
        return ir_break(b, lowerer->frame.loop_exit);
    case TYPED_CONTINUE:
        return lower_continue(lowerer, b);
    case TYPED_SEND:
        return lower_send(lowerer, b, node);
    case TYPED_SCHEDULE:
        return lower_schedule(lowerer, b, node);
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
