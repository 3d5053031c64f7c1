// What the files of this folder share.
#ifndef IPL_FRONTEND_LR_PRIMITIVES_LOWERING_H
#define IPL_FRONTEND_LR_PRIMITIVES_LOWERING_H

#include "frontend/lr/primitives/primitives.h"

// An argument as it is, so that a list can fuse with what consumes it. It may be taken only once.
static inline IrNode *call_take(Call call, size_t index) {
    return call.arguments[index];
}

// An argument that is needed more than once, or after other statements.
static inline IrNode *call_read(Call call, size_t index) {
    call.arguments[index] = ir_hold(call.b, call.out, call.arguments[index]);
    return ir_again(call.b, call.arguments[index]);
}

static inline void call_fail_if(Call call, IrNode *test, const char *message) {
    ir_append(call.b, call.out, ir_when(call.b, test, ir_fail(call.b, &ir_unit_type, message)));
}

// numbers.c
// As a plain int, nan is below all others.
IrNode *number_to_int(Call call, IrNode *number);
IrNode *number_of_count(Call call, IrNode *count);
IrNode *number_is_nan(Call call, IrNode *number);
IrNode *number_arithmetic(Call call, IrOp op, IrNode *left, IrNode *right);
IrNode *number_is_greater(Call call, IrNode *left, IrNode *right);
IrNode *lr_arithmetic(Call call);
IrNode *lr_order(Call call);
IrNode *lr_abs(Call call);
IrNode *lr_parity(Call call);
IrNode *lr_bool(Call call);
IrNode *lr_logic(Call call);
IrNode *lr_not(Call call);
IrNode *lr_equal(Call call);

// lists.c, which makes lists and takes them apart.
IrNode *lr_empty(Call call);
IrNode *lr_cons(Call call);
IrNode *lr_is_empty(Call call);
IrNode *lr_head(Call call);
IrNode *lr_tail(Call call);
IrNode *lr_singleton(Call call);
IrNode *lr_append(Call call);
IrNode *lr_concat(Call call);
IrNode *lr_repeat(Call call);
IrNode *lr_range(Call call);
IrNode *lr_reverse(Call call);
IrNode *lr_flatten(Call call);
IrNode *lr_zip(Call call);

// positions.c
IrNode *lr_ordinal(Call call);
IrNode *lr_nth(Call call);
IrNode *lr_take(Call call);
IrNode *lr_drop(Call call);
IrNode *lr_takelast(Call call);
IrNode *lr_droplast(Call call);
IrNode *lr_slice(Call call);
IrNode *lr_cut_idx(Call call);
IrNode *lr_cut_slice(Call call);
IrNode *lr_cut_val(Call call);
IrNode *lr_insert(Call call);
IrNode *lr_splice(Call call);
IrNode *lr_replace(Call call);
IrNode *lr_swap(Call call);

// walks.c, which looks at every item.
// `body` is a lambda of the position, the value so far and the item.
IrNode *fold_with_positions(Call call, IrNode *list, IrNode *start, IrNode *body);
IrNode *lr_over(Call call);
IrNode *lr_count(Call call);
IrNode *lr_fold(Call call);
IrNode *lr_foldi(Call call);
IrNode *lr_mapi(Call call);
IrNode *lr_filteri(Call call);
IrNode *lr_find(Call call);
IrNode *lr_length(Call call);
IrNode *lr_total(Call call);
IrNode *lr_extreme(Call call);
IrNode *lr_last(Call call);
IrNode *lr_is_in(Call call);
IrNode *lr_cut_vals(Call call);
IrNode *lr_by_keys(Call call);
IrNode *lr_unique(Call call);

#endif
