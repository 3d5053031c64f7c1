// The IR's operations on numbers and data. Ints and decimals are mathematical ints here, and a
// double or an array is only ever guessed at.
#include <assert.h>

#include "prover/calendar.h"
#include "prover/executor.h"

enum {
    EXACT_BITS = 8 // Of two unknowns that are combined bit by bit.
};

#define WORD_COUNT ((Wide)1 << IPL_WORD_BITS)

Value *executor_approximate(Executor *x, const IrNode *node, bool may_fail) {
    const char *reason = executor_beyond_prover(x);
    if (may_fail)
        executor_may_fail(x, reason);
    return node->type == &ir_unit_type
               ? x->unit
               : executor_guess(x, node->type, executor_gap(x, term_bool(x->terms, true), reason));
}

Value *executor_checked(Executor *x, const IrType *type, Term *number) {
    executor_overflow(x,
                      term_not(x->terms, term_is_within(x->terms, number, INT64_MIN, INT64_MAX)));
    return value_new(x, type, number);
}

// Bits.

static Term *wrap(Terms *t, Term *number) {
    if (number->least >= INT64_MIN && number->most <= INT64_MAX)
        return number;
    return term_plus(t, term_modulo(t, term_plus(t, number, -(Wide)INT64_MIN), WORD_COUNT),
                     INT64_MIN);
}

// Takes each run of ones in the mask as one remainder.
static Term *masked(Terms *t, Term *number, Wide mask) {
    if (mask < 0)
        return term_subtract(t, number, masked(t, number, -1 - mask));
    Term *kept = term_int(t, 0);
    while (mask > 0) {
        Wide lowest = mask & -mask;
        Wide above = (mask + lowest) & ~mask;
        kept = term_add(
            t, kept,
            term_times(t, term_modulo(t, term_over(t, number, lowest), above / lowest), lowest));
        mask -= above - lowest;
    }
    return kept;
}

// Above the lowest bits, this is exact if either number has only zeros or only ones.
static Term *common_bits(Executor *x, Term *a, Term *b) {
    Terms *t = x->terms;
    if (term_is_constant(a) || term_is_constant(b))
        return term_is_constant(b) ? masked(t, a, b->least) : masked(t, b, a->least);
    Term *low = term_int(t, 0);
    for (Wide bit = 1; bit < 1 << EXACT_BITS; bit *= 2) {
        Term *is_set = term_is_positive(t, masked(t, a, bit));
        low = term_add(t, low, term_if(t, is_set, masked(t, b, bit), term_int(t, 0)));
    }
    Term *first = term_over(t, a, 1 << EXACT_BITS);
    Term *second = term_over(t, b, 1 << EXACT_BITS);
    Term *keeps_first = term_equals(t, first, 0);
    keeps_first = term_or(t, keeps_first, term_equals(t, second, -1));
    keeps_first = term_or(t, keeps_first, term_equal(t, first, second));
    Term *keeps_second = term_equals(t, second, 0);
    keeps_second = term_or(t, keeps_second, term_equals(t, first, -1));
    const Gap *gap = executor_gap(x, term_not(t, term_or(t, keeps_first, keeps_second)),
                                  executor_beyond_prover(x));
    Term *high = term_if(t, keeps_second, second, executor_guess(x, &ir_int_type, gap)->term);
    return term_add(t, low, term_times(t, term_if(t, keeps_first, first, high), 1 << EXACT_BITS));
}

static Term *combine_bits(Executor *x, IrOp op, Term *a, Term *b) {
    Terms *t = x->terms;
    if (a->sort == SORT_BOOL && op == IR_XOR)
        return term_not(t, term_equal(t, a, b));
    if (a->sort == SORT_BOOL)
        return (op == IR_AND ? term_and : term_or)(t, a, b);
    Term *both = common_bits(x, a, b);
    Term *sum = term_add(t, a, b);
    return op == IR_AND ? both : term_add(t, sum, term_times(t, both, op == IR_OR ? -1 : -2));
}

static Term *shift(Terms *t, IrOp op, Term *number, Term *distance) {
    Term *within_word = term_modulo(t, distance, IPL_WORD_BITS);
    Term *result = number;
    for (int bits = 1; bits < IPL_WORD_BITS; bits++) {
        Term *is_this = term_equals(t, within_word, bits);
        Wide power = (Wide)1 << bits;
        if (!term_is_false(is_this))
            result = term_if(t, is_this,
                             op == IR_SHIFT_LEFT ? wrap(t, term_times(t, number, power))
                                                 : term_over(t, number, power),
                             result);
    }
    return result;
}

// Scalars.

static Term *compare(Terms *t, IrOp op, Term *a, Term *b) {
    switch (op) {
    case IR_EQUAL:
        return term_equal(t, a, b);
    case IR_NOT_EQUAL:
        return term_not(t, term_equal(t, a, b));
    case IR_LESS:
        return term_less(t, a, b);
    case IR_LESS_EQUAL:
        return term_at_most(t, a, b);
    case IR_GREATER:
        return term_less(t, b, a);
    default:
        return term_at_most(t, b, a);
    }
}

// Returns NULL for an operation that it lacks.
static Value *calculate(Executor *x, const IrNode *node, Term *a, Term *b) {
    Terms *t = x->terms;
    const IrType *type = node->type;
    if (ir_is_comparison(node->op))
        return value_bool(x, compare(t, node->op, a, b));
    if (node->op == IR_DIVIDE || node->op == IR_REMAINDER)
        executor_fail(x, term_equals(t, b, 0));
    switch (node->op) {
    case IR_ADD:
    case IR_ADD_IN_RANGE:
        return executor_checked(x, type, term_add(t, a, b));
    case IR_SUBTRACT:
        return executor_checked(x, type, term_subtract(t, a, b));
    case IR_MULTIPLY:
        return executor_checked(x, type, term_multiply(t, a, b));
    case IR_DIVIDE:
        return executor_checked(x, type, term_divide(t, a, b));
    case IR_REMAINDER:
        return value_new(x, type, term_remainder(t, a, b));
    case IR_RAW_ADD:
        return value_new(x, type, wrap(t, term_add(t, a, b)));
    case IR_RAW_SUB:
        return value_new(x, type, wrap(t, term_subtract(t, a, b)));
    case IR_RAW_MUL:
        return value_new(x, type, wrap(t, term_multiply(t, a, b)));
    case IR_NOT:
        return value_bool(x, term_not(t, a));
    case IR_AND:
    case IR_OR:
    case IR_XOR:
        return value_new(x, type, combine_bits(x, node->op, a, b));
    case IR_SHIFT_LEFT:
    case IR_SHIFT_SIGNED:
        return value_new(x, type, shift(t, node->op, a, b));
    case IR_CAST:
        return a->sort == SORT_INT ? value_new(x, type, a) : NULL;
    default:
        return NULL;
    }
}

static bool is_exact_scalar(const IrType *type) {
    return type->kind == TYPE_INT || type->kind == TYPE_DECIMAL || type->kind == TYPE_BOOL ||
           type->kind == TYPE_ENUM;
}

static Value *operate_on_scalars(Executor *x, const IrNode *node, Value **operands) {
    if (node->op == IR_CAST && node->type == &ir_opaque_type) {
        Value *opaque = value_new(x, node->type, NULL);
        opaque->parts[0] = operands[0];
        return opaque;
    }
    bool is_exact = is_exact_scalar(node->type) && is_exact_scalar(ir_last(node)->type);
    Value *result =
        is_exact ? calculate(x, node, operands[0]->term, operands[node->count - 1]->term) : NULL;
    bool has_float = ir_type_is_float(node->type) || ir_type_is_float(ir_last(node)->type);
    return result ? result : executor_approximate(x, node, !has_float);
}

// Constants and data.

static Value *make_constant(Executor *x, const IrNode *node) {
    Terms *t = x->terms;
    const IrType *type = node->type;
    Bytes text =
        node->op == IR_STRING ? (Bytes){node->string.bytes, node->string.size} : (Bytes){0};
    switch (node->op) {
    case IR_SCALAR:
        if (!is_exact_scalar(type))
            return value_new(x, type, NULL);
        return value_new(x, type,
                         type->kind == TYPE_BOOL ? term_bool(t, node->scalar)
                                                 : term_int(t, node->scalar));
    case IR_STRING:
        return value_new(x, type,
                         calendar_is_time(type) ? calendar_read(t, calendar_kind(type), text)
                                                : term_string(t, text));
    case IR_EMPTY:
        if (type->kind == TYPE_OPTION)
            return value_option(x, type, NULL, NULL);
        return type->kind == TYPE_LIST ? list_empty(x, type) : tree_empty(x, type, NULL);
    case IR_TYPE_INFO:
        return x->unit;
    default:
        return NULL;
    }
}

static Value *make_list(Executor *x, const IrNode *node, Value **operands) {
    Items items = {0};
    for (size_t i = 0; i < node->count; i++)
        VEC_PUSH(x->arena, &items, ((Item){term_bool(x->terms, true), operands[i]}));
    return list_new(x, node->type, items, term_int(x->terms, 0));
}

static Value *update(Executor *x, Value *record, size_t index, Value *field) {
    Value *copy = value_new(x, record->type, NULL);
    for (size_t i = 0; i < record->type->part_count; i++)
        copy->parts[i] = i == index ? field : value_part(x, record, i);
    return copy;
}

static Value *make_variant(Executor *x, const IrNode *node, Value **data) {
    Value *variant = value_new(x, node->type, term_int(x->terms, node->case_index));
    variant->parts[node->case_index] = value_record(x, node->type->parts[node->case_index], data);
    return variant;
}

static Value *case_field(Executor *x, const IrNode *node, Value *variant) {
    Value *data = value_part(x, variant, node->case_index);
    return data ? value_part(x, data, node->index) : NULL;
}

Value *executor_operate(Executor *x, const IrNode *node, Value **operands) {
    if (ir_is_in(node->op, IR_GROUP_VALUE))
        return make_constant(x, node);
    if (ir_is_scalar_operation(node->op))
        return operate_on_scalars(x, node, operands);
    switch (node->op) {
    case IR_STEP:
        return x->unit;
    case IR_LIST:
        return make_list(x, node, operands);
    case IR_CONS:
        return list_cons(x, operands[0], operands[1]);
    case IR_IS_EMPTY:
        return value_bool(x, value_is_empty(x, operands[0]));
    case IR_HEAD:
        return list_item(x, operands[0], term_int(x->terms, 0));
    case IR_TAIL:
        return list_drop(x, operands[0], term_int(x->terms, 1));
    case IR_UNWRAP:
        return value_part(x, operands[0], 0);
    case IR_SOME:
        return value_option(x, node->type, term_bool(x->terms, true), operands[0]);
    case IR_RECORD:
        return value_record(x, node->type, operands);
    case IR_FIELD:
        return value_part(x, operands[0], node->index);
    case IR_UPDATE:
        return update(x, operands[0], node->index, operands[1]);
    case IR_VARIANT:
        return make_variant(x, node, operands);
    case IR_CASE_OF:
        return value_int(x, operands[0]->term);
    case IR_CASE_FIELD:
        return case_field(x, node, operands[0]);
    default: // Only a front end's code comes here, and not what the passes make.
        assert(ir_is_mutable_operation(node->op));
        return executor_approximate(x, node, node->op != IR_LENGTH && node->op != IR_PUSH);
    }
}
