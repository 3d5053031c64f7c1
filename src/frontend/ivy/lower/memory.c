// The host's array, and the cells that are packed into it.
#include "frontend/ivy/lower/lowerer.h"

enum {
    MAX_UNROLLED_COPY = 16 // In words.
};

IrNode *ivy_plus(const Lowerer *l, IrNode *value, int64_t amount) {
    return amount == 0 ? value : ir_binary(l->b, IR_RAW_ADD, value, ir_int(l->b, amount));
}

IrNode *ivy_address(const Lowerer *l, IplArea area, IrNode *place) {
    return ivy_plus(l, place, ipl_area_start(area, l->model->width, l->slot_count));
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
    return ivy_address(l, IPL_SCRATCH, place);
}

static bool may_be_open(const Lowerer *l, const Symbol *symbol) {
    return l->frame.mode == MODE_STARTING || (l->frame.mode == MODE_ACTING && symbol->may_be_open);
}

typedef struct {
    const Symbol *symbol;
    IrNode *cell; // These two are leaves.
    IrNode *bit;
} Place;

static Place locate(const Lowerer *l, IrNodes *statements, const Symbol *symbol, IrNode *cell) {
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
    return ir_int(b, (int64_t)ipl_cell_mask(place.symbol->stride));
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
            b, &rt_settle, &ir_unit_type,
            IR_OPERANDS(ir_int(b, (int64_t)symbol->index), ir_again(b, place.cell)));
        ir_append(b, &statements,
                  ir_when(b, is_nonzero(b, get_bits(l, IPL_NEXT_OPEN, place)), settle));
    }
    IrNode *bits = get_bits(l, l->frame.mode == MODE_CHECKING ? IPL_CURRENT : IPL_NEXT, place);
    return ir_then(b, &statements, ivy_plus(l, bits, symbol->sort->first));
}

// The value is worked out before the word is loaded, since that may settle a cell in the word.
IrNode *ivy_write_cell(const Lowerer *l, const Symbol *symbol, IrNode *cell, IrNode *value) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    Place place = locate(l, &statements, symbol, cell);
    if (value) {
        IrNode *bits = ir_hold(b, &statements, ivy_plus(l, value, -symbol->sort->first));
        ir_append(b, &statements, set_bits(l, IPL_NEXT, place, bits));
    }
    if (may_be_open(l, symbol))
        ir_append(b, &statements,
                  set_bits(l, IPL_NEXT_OPEN, place, value ? ir_int(b, 0) : all_ones(b, place)));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

static IrNode *copy_word(const Lowerer *l, IrNode *place) {
    return ivy_store(l, ivy_address(l, IPL_NEXT, ir_again(l->b, place)),
                     ivy_load(l, ivy_address(l, IPL_CURRENT, place)));
}

IrNode *ivy_copy_state(Lowerer *l, bool with_mask) {
    IrBuilder b = l->b;
    int64_t size = with_mask ? 2 * l->model->width : l->model->width;
    if (size > MAX_UNROLLED_COPY) {
        IrVar *word = ivy_new_counter(l, "word");
        return ivy_count(l, word, 0, ir_int(b, size - 1), copy_word(l, ir_get(b, word)));
    }
    IrNodes statements = {0};
    for (int64_t i = 0; i < size; i++)
        ir_append(b, &statements, copy_word(l, ir_int(b, i)));
    return ir_block(b, NULL, ir_operands_of(&statements));
}
