// Lays out the cases of variants, and makes and reads their values in this process.
#include "ir/cases.h"

#include <assert.h>

#include "ir/boxing.h"
#include "runtime/values/variant.h"

enum {
    TAG_BITS = 4
};

_Static_assert(1 << TAG_BITS == IPL_MAX_TAGGED_CASES, "the tag is the bits that alignment spares");

static bool stows(const IrType *type) {
    assert(type->kind == TYPE_VARIANT);
    return ir_boxed_type(type)->stowage != NULL;
}

static unsigned bits_for(size_t value_count) {
    unsigned bits = 0;
    while ((size_t)1 << bits < value_count)
        bits++;
    return bits;
}

uint64_t ir_case_mask(const IrType *type) {
    return (UINT64_C(1) << (stows(type) ? ir_field_layout(type, 0, 0).shift : TAG_BITS)) - 1;
}

// The fields take the spare bits in their order. One more layout follows theirs, with the totals.
static IrFieldLayout *lay_out(Arena *arena, const IrType *data, unsigned case_bits) {
    IrFieldLayout *layouts = ARENA_ARRAY(arena, IrFieldLayout, data->part_count + 1);
    layouts[0].shift = case_bits;
    for (size_t i = 0; i < data->part_count; i++) {
        const IrType *field = data->parts[i];
        unsigned wanted =
            field->kind == TYPE_ENUM ? bits_for(field->member_count) : field == &ir_bool_type;
        layouts[i].bits = layouts[i].shift + wanted <= TAG_BITS ? wanted : 0;
        layouts[i + 1].word = layouts[i].word + (layouts[i].bits == 0);
        layouts[i + 1].shift = layouts[i].shift + layouts[i].bits;
    }
    return layouts;
}

void ir_stow_fields(Arena *arena, IrType *type) {
    assert(type->kind == TYPE_VARIANT && !type->boxed);
    if (!ipl_cases_are_tagged(type->member_count))
        return;
    type->stowage = ARENA_ARRAY(arena, IrFieldLayout *, type->member_count);
    for (size_t i = 0; i < type->member_count; i++)
        type->stowage[i] = lay_out(arena, type->parts[i], bits_for(type->member_count));
}

IrFieldLayout ir_field_layout(const IrType *type, size_t case_index, size_t index) {
    return stows(type) ? ir_boxed_type(type)->stowage[case_index][index]
                       : (IrFieldLayout){.word = ipl_case_header_words(type->member_count) + index};
}

size_t ir_case_words(const IrType *type, size_t case_index) {
    size_t count = type->parts[case_index]->part_count;
    return count > 0 ? ir_field_layout(type, case_index, count).word : 0;
}

bool ir_case_stows(const IrType *type, size_t case_index) {
    return ir_case_words(type, case_index) < type->parts[case_index]->part_count;
}

IplValue ir_case_make(const IrType *type, size_t case_index, const IplValue *data,
                      IplValue *object) {
    IplValue variant = ir_case_words(type, case_index) > 0
                           ? ipl_case_at(type->member_count, case_index, object)
                           : (IplValue){ipl_bare_case(type->member_count, case_index)};
    for (size_t i = 0; i < type->parts[case_index]->part_count; i++) {
        IrFieldLayout layout = ir_field_layout(type, case_index, i);
        if (layout.bits > 0)
            variant.integer += data[i].integer << layout.shift;
        else
            object[layout.word] = data[i];
    }
    return variant;
}

size_t ir_case_held(const IrType *type, IplValue variant) {
    size_t index = ipl_case_among(type->member_count, variant);
    return stows(type) ? index & ir_case_mask(type) : index;
}

IplValue *ir_case_slot(const IrType *type, size_t case_index, size_t index, IplValue variant) {
    IplValue *data = ipl_data_among(type->member_count, variant);
    return data - ipl_case_header_words(type->member_count) +
           ir_field_layout(type, case_index, index).word;
}

IplValue ir_case_read(const IrType *type, size_t case_index, size_t index, IplValue variant) {
    IrFieldLayout layout = ir_field_layout(type, case_index, index);
    if (layout.bits == 0)
        return *ir_case_slot(type, case_index, index, variant);
    return (IplValue){variant.integer >> layout.shift & ((INT64_C(1) << layout.bits) - 1)};
}
