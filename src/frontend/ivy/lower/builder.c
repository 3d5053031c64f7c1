// The building blocks of the generated code: functions, loops over sorts, and access to the host's
// array of words and the cells that are packed into it.
#include <assert.h>

#include "frontend/ivy/lower/lowerer.h"

// Loops that can run more iterations than this poll the host, so that Ctrl-C is noticed.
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
    assert(l->frame.function && !l->frame.function->body);
    Frame *frame = &l->frame;
    ir_append(l->b, &frame->statements, last->type == &ir_unit_type ? last : ir_return(l->b, last));
    frame->function->body = ir_block(l->b, NULL, ir_operands_of(&frame->statements));
    Compiled compiled = {frame->function, frame->work};
    l->frame = outer;
    l->b.span = outer.span;
    return compiled;
}

static IrNode *poll(const Lowerer *l) {
    return ir_call_runtime(l->b, &rt_states_poll, &ir_unit_type, IR_NO_OPERANDS);
}

IrNode *ivy_call(Lowerer *l, Compiled callee, const IrNodes *arguments) {
    assert(arguments->count == callee.function->params.count);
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

IrNode *ivy_counted_loop(Lowerer *l, IrVar *counter, int64_t first, IrNode *last, IrNode *body) {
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
    IrNode *trim = ivy_address(l, IPL_AREA_TRIMS, ir_int(l->b, (int64_t)variable->outer_place - 1));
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
    return ivy_counted_loop(l, loop.counter, sort->first, last_value(l, loop.variable), body);
}

enum {
    MAX_UNROLLED_COPY = 16 // In words.
};

IrNode *ivy_plus(const Lowerer *l, IrNode *value, int64_t amount) {
    return amount == 0 ? value : ir_binary(l->b, IR_RAW_ADD, value, ir_int(l->b, amount));
}

IrNode *ivy_address(const Lowerer *l, IplArea area, IrNode *place) {
    return ivy_plus(l, place, ipl_states_area_start(area, l->model->width, l->slot_count));
}

static IrNode *unchecked(IrNode *access) {
    access->is_in_bounds = true;
    return access;
}

IrNode *ivy_load(const Lowerer *l, IrNode *address) {
    return unchecked(ir_node(l->b, IR_GET_ITEM, &ir_int_type,
                             IR_OPERANDS(ir_get(l->b, l->frame.memory), address)));
}

IrNode *ivy_store(const Lowerer *l, IrNode *address, IrNode *value) {
    return unchecked(ir_node(l->b, IR_SET_ITEM, &ir_unit_type,
                             IR_OPERANDS(ir_get(l->b, l->frame.memory), address, value)));
}

static IrNode *is_nonzero(IrBuilder b, IrNode *value) {
    return ir_compare(b, IR_NOT_EQUAL, value, ir_int(b, 0));
}

IrNode *ivy_register_is_set(const Lowerer *l, IplRegister which) {
    return is_nonzero(l->b, ivy_load(l, ir_int(l->b, which)));
}

IrNode *ivy_scratch(Lowerer *l, IrNode *place, int64_t size) {
    l->scratch_size = size > l->scratch_size ? size : l->scratch_size;
    return ivy_address(l, IPL_AREA_SCRATCH, place);
}

static bool may_be_open(const Lowerer *l, const Symbol *symbol) {
    return l->frame.mode == MODE_STARTING || (l->frame.mode == MODE_ACTING && symbol->may_be_open);
}

typedef struct {
    const Symbol *symbol;
    IrNode *cell; // `cell` and `bit` are leaves, so they can be used again.
    IrNode *bit;
} Place;

static Place locate(const Lowerer *l, IrNodes *statements, const Symbol *symbol, IrNode *cell) {
    assert(!symbol->definition && symbol->stride > 0);
    IrBuilder b = l->b;
    cell = ir_hold(b, statements, cell);
    IrNode *distance = ir_binary(b, IR_RAW_MUL, ir_again(b, cell), ir_int(b, symbol->stride));
    return (Place){symbol, cell, ir_hold(b, statements, ivy_plus(l, distance, symbol->offset))};
}

static IrNode *word_address(const Lowerer *l, IplArea area, Place place) {
    IrBuilder b = l->b;
    if (place.symbol->cell_count * place.symbol->stride <= IPL_WORD_BITS)
        return ivy_address(l, area, ir_int(b, place.symbol->offset / IPL_WORD_BITS));
    return ivy_address(
        l, area,
        ir_binary(b, IR_SHIFT_RIGHT, ir_again(b, place.bit), ir_int(b, IPL_WORD_BITS_LOG)));
}

static IrNode *all_ones(IrBuilder b, Place place) {
    return ir_int(b, (int64_t)ipl_state_cell_mask(place.symbol->stride));
}

static IrNode *get_bits(const Lowerer *l, IplArea area, Place place) {
    IrBuilder b = l->b;
    IrNode *word = ivy_load(l, word_address(l, area, place));
    return ir_binary(b, IR_AND, ir_binary(b, IR_SHIFT_RIGHT, word, ir_again(b, place.bit)),
                     all_ones(b, place));
}

static IrNode *set_bits(const Lowerer *l, IplArea area, Place place, IrNode *bits) {
    IrBuilder b = l->b;
    IrNode *mask = ir_binary(b, IR_SHIFT_LEFT, all_ones(b, place), ir_again(b, place.bit));
    IrNode *rest = ir_binary(b, IR_AND, ivy_load(l, word_address(l, area, place)),
                             ir_binary(b, IR_XOR, mask, ir_int(b, -1)));
    IrNode *own = ir_binary(b, IR_SHIFT_LEFT, bits, ir_again(b, place.bit));
    return ivy_store(l, word_address(l, area, place), ir_binary(b, IR_OR, rest, own));
}

IrNode *ivy_read_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    Place place = locate(l, &statements, symbol, cell);
    if (may_be_open(l, symbol)) {
        IrNode *settle = ir_call_runtime(
            b, &rt_states_choose_cell, &ir_unit_type,
            IR_OPERANDS(ir_int(b, (int64_t)symbol->index), ir_again(b, place.cell)));
        ir_append(b, &statements,
                  ir_when(b, is_nonzero(b, get_bits(l, IPL_AREA_NEXT_OPEN, place)), settle));
    }
    IrNode *bits =
        get_bits(l, l->frame.mode == MODE_CHECKING ? IPL_AREA_CURRENT : IPL_AREA_NEXT, place);
    return ir_then(b, &statements, ivy_plus(l, bits, symbol->sort->first));
}

// The value is evaluated before the word is loaded, since evaluating it may choose an open cell in
// that word.
IrNode *ivy_write_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell, IrNode *value) {
    assert(l->frame.mode != MODE_CHECKING);
    IrBuilder b = l->b;
    IrNodes statements = {0};
    Place place = locate(l, &statements, symbol, cell);
    if (value) {
        IrNode *bits = ir_hold(b, &statements, ivy_plus(l, value, -symbol->sort->first));
        ir_append(b, &statements, set_bits(l, IPL_AREA_NEXT, place, bits));
    }
    if (may_be_open(l, symbol))
        ir_append(
            b, &statements,
            set_bits(l, IPL_AREA_NEXT_OPEN, place, value ? ir_int(b, 0) : all_ones(b, place)));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static IrNode *copy_word(const Lowerer *l, IrNode *place) {
    return ivy_store(l, ivy_address(l, IPL_AREA_NEXT, ir_again(l->b, place)),
                     ivy_load(l, ivy_address(l, IPL_AREA_CURRENT, place)));
}

IrNode *ivy_copy_state(Lowerer *l, bool with_mask) {
    IrBuilder b = l->b;
    int64_t size = with_mask ? 2 * l->model->width : l->model->width;
    if (size > MAX_UNROLLED_COPY) {
        IrVar *word = ivy_new_counter(l, "word");
        return ivy_counted_loop(l, word, 0, ir_int(b, size - 1), copy_word(l, ir_get(b, word)));
    }
    IrNodes statements = {0};
    for (int64_t i = 0; i < size; i++)
        ir_append(b, &statements, copy_word(l, ir_int(b, i)));
    return ir_block(b, NULL, ir_operands_of(&statements));
}
