// Reading and changing a list at positions, which count from 1. Every change is the first few items
// followed by a new rest.
#include "frontend/lr/primitives/lowering.h"

static IrNode *int_argument(Call call, size_t index) {
    return number_to_int(call, call_read(call, index));
}

// The list is always the last argument. It is worked out before any position is found wrong.
static IrNode *the_list(Call call) {
    return call_read(call, primitive_arity(call.primitive) - 1);
}

static void require_at_least(Call call, size_t index, int least) {
    the_list(call);
    const char *message = arena_format(call.b.module->arena, "out of bounds: `%s` counts from %d",
                                       call.primitive->name, least);
    call_fail_if(call,
                 ir_compare(call.b, IR_LESS, int_argument(call, index), ir_int(call.b, least)),
                 message);
}

// For a position that is known to be at least 1.
static IrNode *count_before(Call call, IrNode *position) {
    return ir_binary(call.b, IR_ADD_IN_RANGE, position, ir_int(call.b, -1));
}

static IrNode *drop(Call call, IrNode *count, IrNode *list) {
    return ir_call_runtime(call.b, &rt_list_drop, list->type, IR_OPERANDS(count, list));
}

static IrNode *item_at(Call call, IrNode *position, IrNode *list) {
    return ir_call_runtime(call.b, &rt_list_item, list->type->parts[0],
                           IR_OPERANDS(position, list));
}

// The items of the list that come before the position, and then `rest`.
static IrNode *change_from(Call call, IrNode *position, IrNode *list, IrNode *rest) {
    return ir_concat(call.b, ir_take(call.b, count_before(call, position), list), rest);
}

IrNode *lr_ordinal(Call call) {
    return item_at(call, ir_int(call.b, call.primitive->detail), call_take(call, 0));
}

// `detail` is the number of the first item.
IrNode *lr_nth(Call call) {
    int first = call.primitive->detail;
    require_at_least(call, 0, first);
    return ir_call_runtime(call.b, first == 0 ? &rt_list_nth : &rt_list_item, call.result,
                           IR_OPERANDS(int_argument(call, 0), the_list(call)));
}

IrNode *lr_take(Call call) {
    return ir_take(call.b, int_argument(call, 0), call_take(call, 1));
}

IrNode *lr_drop(Call call) {
    return drop(call, int_argument(call, 0), call_take(call, 1));
}

// How many items come before the last few.
static IrNode *count_at_front(Call call) {
    IrBuilder b = call.b;
    IrNode *is_negative = ir_compare(b, IR_LESS, int_argument(call, 0), ir_int(b, 0));
    IrNode *at_back = ir_if(b, is_negative, ir_int(b, 0), int_argument(call, 0));
    return ir_binary(b, IR_SUBTRACT, ir_length(b, the_list(call)), at_back);
}

IrNode *lr_takelast(Call call) {
    return drop(call, count_at_front(call), the_list(call));
}

IrNode *lr_droplast(Call call) {
    return ir_take(call.b, count_at_front(call), the_list(call));
}

IrNode *lr_slice(Call call) {
    require_at_least(call, 0, 1);
    return drop(call, count_before(call, int_argument(call, 0)),
                ir_take(call.b, int_argument(call, 1), the_list(call)));
}

static IrNode *cut(Call call, IrNode *first, IrNode *last) {
    return change_from(call, first, the_list(call), drop(call, last, the_list(call)));
}

IrNode *lr_cut_idx(Call call) {
    require_at_least(call, 0, 1);
    return cut(call, int_argument(call, 0), int_argument(call, 0));
}

IrNode *lr_cut_slice(Call call) {
    require_at_least(call, 0, 1);
    call_fail_if(call, ir_compare(call.b, IR_GREATER, int_argument(call, 0), int_argument(call, 1)),
                 "out of bounds: the slice of `cut_slice` ends before it starts");
    return cut(call, int_argument(call, 0), int_argument(call, 1));
}

// If the value is absent, the cut is made beyond the end of any list.
IrNode *lr_cut_val(Call call) {
    IrBuilder b = call.b;
    IrVar *position = ir_var_new(b.module, "position", &ir_int_type);
    IrVar *found = ir_var_new(b.module, "found", &ir_int_type);
    IrVar *item = ir_var_new(b.module, "item", call.result->parts[0]);
    IrNode *is_first =
        ir_if(b, ir_compare(b, IR_LESS, ir_get(b, position), ir_get(b, found)),
              ir_compare(b, IR_EQUAL, ir_get(b, item), call_read(call, 0)), ir_bool(b, false));
    IrNode *body = ir_lambda(b, IR_PARAMS(b, position, found, item),
                             ir_if(b, is_first, ir_get(b, position), ir_get(b, found)));
    IrNode *place =
        ir_hold(b, call.out, fold_with_positions(call, the_list(call), ir_int(b, INT64_MAX), body));
    return cut(call, place, ir_again(b, place));
}

// The items from the position that is the second argument.
static IrNode *displaced(Call call) {
    require_at_least(call, 1, 1);
    return drop(call, count_before(call, int_argument(call, 1)), the_list(call));
}

IrNode *lr_insert(Call call) {
    IrNode *rest = ir_cons(call.b, call_take(call, 0), displaced(call));
    return change_from(call, int_argument(call, 1), the_list(call), rest);
}

IrNode *lr_splice(Call call) {
    IrNode *rest = ir_concat(call.b, call_take(call, 0), displaced(call));
    return change_from(call, int_argument(call, 1), the_list(call), rest);
}

// The position is the argument at `index`, and the list is a leaf.
static IrNode *replace(Call call, size_t index, IrNode *item, const IrNode *list) {
    IrBuilder b = call.b;
    IrNode *is_too_low = ir_compare(b, IR_LESS, int_argument(call, index), ir_int(b, 1));
    IrNode *from_there =
        drop(call, count_before(call, int_argument(call, index)), ir_again(b, list));
    IrNode *old = ir_hold(b, call.out, ir_if(b, is_too_low, ir_empty(b, list->type), from_there));
    IrNode *rest = ir_cons(b, item, ir_tail(b, ir_again(b, old)));
    return ir_if(b, ir_is_empty(b, old), ir_again(b, list),
                 change_from(call, int_argument(call, index), ir_again(b, list), rest));
}

IrNode *lr_replace(Call call) {
    return replace(call, 0, call_take(call, 1), the_list(call));
}

IrNode *lr_swap(Call call) {
    IrNode *items[2];
    for (size_t i = 0; i < COUNT_OF(items); i++) {
        require_at_least(call, i, 1);
        items[i] = ir_hold(call.b, call.out, item_at(call, int_argument(call, i), the_list(call)));
    }
    IrNode *half_done = ir_hold(call.b, call.out, replace(call, 0, items[1], the_list(call)));
    return replace(call, 1, items[0], half_done);
}
