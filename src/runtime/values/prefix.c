// A prefix is the first 64 bits of a code for the key. Codes sort as their values do, and none is
// the start of another, so the code of a record or a list can be those of its parts in turn.
#include "runtime/values/prefix.h"

#include "runtime/stack.h"
#include "runtime/values/compare.h"
#include "runtime/values/durations.h"
#include "runtime/values/variant.h"

enum {
    LENGTH_BITS = 7, // Enough for the sign of an integer, and its number of binary digits.
    CUT_SHORT = -1,
};

#define TOP_BIT (UINT64_C(1) << (IPL_WORD_BITS - 1))

typedef struct {
    uint64_t bits; // From the top down.
    int64_t room;  // It is negative once a part of the code has been left out.
} Code;

// Appends the top `width` bits. The others must be zero.
static inline Code with_bits(Code code, uint64_t bits, int width) {
    if (code.room > 0)
        code.bits |= bits >> (IPL_WORD_BITS - code.room);
    code.room -= width;
    return code;
}

static inline Code with_flag(Code code, bool flag) {
    return with_bits(code, flag ? TOP_BIT : 0, 1);
}

// The number of digits comes before them, so that a small number leaves room for what follows it.
static inline Code with_integer(Code code, int64_t integer) {
    uint64_t sign = integer < 0 ? UINT64_MAX : 0;
    int spare = __builtin_clzll(((uint64_t)integer ^ sign) << 1 | 1);
    int length = IPL_WORD_BITS - 1 - spare;
    uint64_t head = ((uint64_t)(IPL_WORD_BITS + length) ^ sign) << (IPL_WORD_BITS - LENGTH_BITS);
    uint64_t digits = (uint64_t)integer << spare << 1;
    return with_bits(code, head | digits >> LENGTH_BITS, LENGTH_BITS + length);
}

// A string of up to seven bytes has its size in place of the eighth, which tells it from the same
// text with zero bytes added. A longer one has an eighth byte that is greater than any such size.
static inline Code with_string(Code code, const IplString *string) {
    uint64_t text = 0;
    memcpy(&text, ipl_string_first_word(string), sizeof text);
    text = be64toh(text);
    if (string->size < sizeof text)
        return with_bits(code, text | string->size, IPL_WORD_BITS);
    uint64_t eighth = text & UINT8_MAX;
    text += eighth < sizeof text ? sizeof text - eighth : 0;
    return (Code){with_bits(code, text, IPL_WORD_BITS).bits, CUT_SHORT};
}

static Code with_time(Code code, const IplString *time) {
    if (!ipl_time_is_duration(time))
        return with_string(code, time);
    IplSeconds length = ipl_time_seconds(time);
    return with_integer(with_integer(code, length.whole), length.picoseconds);
}

static Code with_compound(Code code, const IplType *type, IplValue value);

__attribute__((always_inline)) static inline Code with_value(Code code, const IplType *type,
                                                             IplValue value) {
    if (ipl_orders_as_integer(type))
        return with_integer(code, value.integer);
    if (ipl_orders_as_text(type))
        return with_string(code, value.string);
    return with_compound(code, type, value);
}

__attribute__((always_inline)) static inline Code with_fields(Code code, const IplType *type,
                                                              const IplValue *fields) {
    for (int64_t i = 0; i < type->count && code.room >= 0; i++)
        code = with_value(code, type->parts[i], fields[i]);
    return code;
}

static Code with_list(Code code, const IplType *item, const IplCell *list) {
    for (; list && code.room >= 0; list = list->tail)
        code = with_value(with_flag(code, true), item, list->head);
    return with_flag(code, false);
}

static Code with_option(Code code, const IplType *content, IplValue option) {
    code = with_flag(code, option.fields != NULL);
    return option.fields ? with_value(code, content, ipl_unwrap(content, option)) : code;
}

static Code with_variant(Code code, const IplType *type, IplValue variant) {
    size_t index = ipl_case_of(type, variant);
    code = with_integer(code, (int64_t)index);
    const IplType *data = type->parts[index];
    return data->count > 0 ? with_fields(code, data, ipl_case_data(type, variant).fields) : code;
}

__attribute__((noinline)) static Code with_compound(Code code, const IplType *type,
                                                    IplValue value) {
    ipl_check_stack();
    switch (type->kind) {
    case IPL_KIND_FLOAT64:
        return with_bits(code, (uint64_t)ipl_real_rank(value.integer) ^ TOP_BIT, IPL_WORD_BITS);
    case IPL_KIND_STRING:
        return with_time(code, value.string);
    case IPL_KIND_RECORD:
        return with_fields(code, type, value.fields);
    case IPL_KIND_LIST:
        return with_list(code, type->parts[0], value.list);
    case IPL_KIND_OPTION:
        return with_option(code, type->parts[0], value);
    case IPL_KIND_VARIANT:
        return with_variant(code, type, value);
    default:
        return (Code){code.bits, CUT_SHORT};
    }
}

IplPrefix ipl_prefix_of(const IplType *type, IplValue key) {
    Code code = {.room = IPL_WORD_BITS};
    code = type->kind == IPL_KIND_RECORD ? with_fields(code, type, key.fields)
                                         : with_value(code, type, key);
    return (IplPrefix){(int64_t)(code.bits ^ TOP_BIT), code.room >= 0};
}
