// Functions, and loops over the values of a sort.
#include "frontend/ivy/lower/lowerer.h"

// Loops that can go on for longer than this let the host look out for Ctrl-C.
static const double MAX_UNBROKEN_WORK = 1 << 20;

Frame ivy_begin_function(Lowerer *l, const char *name, Span span, Mode mode, Variables parameters,
                         const IrType *result) {
    IrModule *module = l->b.module;
    IrParams params = ir_params_new(module, parameters.count);
    for (size_t i = 0; i < params.count; i++) {
        params.items[i] = ir_var_new(module, parameters.items[i]->name, &ir_int_type);
        l->vars[parameters.items[i]->id] = params.items[i];
    }
    Frame outer = l->frame;
    outer.span = l->b.span;
    l->b.span = span;
    l->frame = (Frame){ir_function_new(module, name, span, params, result), mode, .work = 1};
    l->frame.memory = ir_bind(l->b, &l->frame.statements, "memory", ir_get(l->b, l->shared_memory));
    return outer;
}

Compiled ivy_end_function(Lowerer *l, Frame outer, IrNode *last) {
    Frame *frame = &l->frame;
    ir_append(l->b, &frame->statements, last->type == &ir_unit_type ? last : ir_return(l->b, last));
    frame->function->body = ir_block(l->b, NULL, ir_operands_of(&frame->statements));
    Compiled compiled = {frame->function, frame->work};
    l->frame = outer;
    l->b.span = outer.span;
    return compiled;
}

static IrNode *poll(const Lowerer *l) {
    return ir_call_runtime(l->b, &rt_poll, &ir_unit_type, IR_NO_OPERANDS);
}

IrNode *ivy_call(Lowerer *l, Compiled callee, const IrNodes *arguments) {
    IrNodes statements = {0};
    l->frame.work += callee.work;
    if (l->frame.work > MAX_UNBROKEN_WORK) {
        ir_append(l->b, &statements, poll(l));
        l->frame.work = 1;
    }
    return ir_then(l->b, &statements, ir_call(l->b, callee.function, ir_operands_of(arguments)));
}

IrVar *ivy_new_counter(const Lowerer *l, const char *name) {
    IrVar *counter = ir_var_new(l->b.module, name, &ir_int_type);
    counter->is_mutable = true;
    return counter;
}

IrNode *ivy_count(Lowerer *l, IrVar *counter, int64_t first, IrNode *last, IrNode *body) {
    IrBuilder b = l->b;
    IrLabel *done = ir_label_new(b.module, "counted");
    IrNodes statements = {0};
    last = ir_hold(b, &statements, last);
    ir_append(b, &statements, ir_let(b, counter, ir_int(b, first)));
    IrNode *is_last = ir_compare(b, IR_GREATER_EQUAL, ir_get(b, counter), last);
    IrNode *next = ir_binary(b, IR_ADD_IN_RANGE, ir_get(b, counter), ir_int(b, 1));
    ir_append(b, &statements,
              ir_loop(b, IR_OPERANDS(body, ir_when(b, is_last, ir_break(b, done)),
                                     ir_set(b, counter, next))));
    return ir_block(b, done, ir_operands_of(&statements));
}

Loop ivy_begin_loop(Lowerer *l, const Variable *variable) {
    Loop loop = {variable, l->vars[variable->id] = ivy_new_counter(l, variable->name),
                 l->frame.work};
    l->frame.work = 1;
    return loop;
}

static IrNode *last_value(const Lowerer *l, const Variable *variable) {
    IrNode *last = ir_int(l->b, variable->is_read ? variable->sort->last : variable->sort->first);
    if (variable->outer_place == 0)
        return last;
    IrNode *trim = ivy_address(l, IPL_TRIMS, ir_int(l->b, (int64_t)variable->outer_place - 1));
    return ir_binary(l->b, IR_RAW_SUB, last, ivy_load(l, trim));
}

IrNode *ivy_end_loop(Lowerer *l, Loop loop, IrNode *body) {
    const Sort *sort = loop.variable->sort;
    l->frame.work *= (double)ivy_size(sort);
    if (l->frame.work > MAX_UNBROKEN_WORK) {
        body = ir_block(l->b, NULL, IR_OPERANDS(poll(l), body));
        l->frame.work = 1;
    }
    l->frame.work += loop.outer_work;
    return ivy_count(l, loop.counter, sort->first, last_value(l, loop.variable), body);
}
