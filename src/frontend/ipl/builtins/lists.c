// The builtins for lists. Most become pipelines, and so fuse with one another.
#include "ir/lists.h"
#include "frontend/ipl/builtins/builtins.h"

static IrNode *lower_over_list(BuiltinCall call) {
    return ir_apply_over(call.b, ir_from_list(call.b, builtin_argument(call, 0)),
                         (IrOp)call.builtin->detail, call.result, builtin_argument(call, 1));
}

static IrNode *lower_over_pairs(BuiltinCall call) {
    IrNode *source = ir_node(call.b, IR_FROM_PAIRS, &ir_unit_type,
                             IR_OPERANDS(builtin_argument(call, 0), builtin_argument(call, 1)));
    return ir_apply_over(call.b, source, (IrOp)call.builtin->detail, call.result,
                         builtin_argument(call, 2));
}

static IrNode *lower_delete(BuiltinCall call) {
    return ir_compare_over(call.b, IR_FILTER, call.result, IR_NOT_EQUAL, builtin_argument(call, 0),
                           builtin_argument(call, 1));
}

static IrNode *lower_fold(BuiltinCall call) {
    return ir_fold(call.b, builtin_argument(call, 0), builtin_argument(call, 1),
                   builtin_argument(call, 2));
}

static IrNode *lower_rev(BuiltinCall call) {
    return ir_reverse(call.b, builtin_argument(call, 0));
}

static IrNode *lower_add(BuiltinCall call) {
    return ir_cons(call.b, builtin_argument(call, 0), builtin_argument(call, 1));
}

static IrNode *lower_app(BuiltinCall call) {
    return ir_concat(call.b, builtin_argument(call, 0), builtin_argument(call, 1));
}

static IrNode *lower_range(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNode *source =
        ir_from_range(b, builtin_argument(call, 0), builtin_argument(call, 1), ir_int(b, 1));
    return ir_list_from(b, IR_OPERANDS(source));
}

static IrNode *lower_chars(BuiltinCall call) {
    return ir_list_from(call.b, IR_OPERANDS(ir_from_chars(call.b, builtin_argument(call, 0))));
}

static IrNode *lower_take(BuiltinCall call) {
    return ir_take(call.b, builtin_argument(call, 0), builtin_argument(call, 1));
}

// The count is held first, so that a pass can move it into a pipeline over the list.
static IrNode *lower_drop(BuiltinCall call) {
    IrNodes setup = {0};
    IrNode *count = ir_hold(call.b, &setup, builtin_argument(call, 0));
    IrOperands operands = IR_OPERANDS(count, builtin_argument(call, 1));
    return ir_then(call.b, &setup, ir_call_runtime(call.b, &rt_list_drop, call.result, operands));
}

static IrNode *lower_indexed(BuiltinCall call) {
    return ir_indexed(call.b, builtin_argument(call, 0));
}

static IrNode *lower_zip(BuiltinCall call) {
    return ir_zip(call.b, builtin_argument(call, 0), builtin_argument(call, 1));
}

static IrNode *lower_flatten(BuiltinCall call) {
    return ir_flatten(call.b, builtin_argument(call, 0));
}

static IrNode *lower_head_or_tail(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *list = ir_bind(b, &setup, "list", builtin_argument(call, 0));
    ir_append(b, &setup, ir_require_items(b, ir_get(b, list), call.builtin->name));
    return ir_then(
        b, &setup,
        ir_node(b, (IrOp)call.builtin->detail, call.result, IR_OPERANDS(ir_get(b, list))));
}

static IrNode *lower_sort(BuiltinCall call) {
    return ir_by_keys(call.b, &rt_list_sort, call.result, builtin_argument(call, 0),
                      call.arguments.count > 1 ? builtin_argument(call, 1) : NULL);
}

const Builtin builtins_for_lists[] = {
    {"add", "(T, T list) -> T list", .lower = lower_add},
    {"app", "(T list, T list) -> T list", .lower = lower_app},
    {"hd", "T list -> T", lower_head_or_tail, .detail = IR_HEAD},
    {"tl", "T list -> T list", lower_head_or_tail, .detail = IR_TAIL},
    {"take", "(int, T list) -> T list", .lower = lower_take},
    {"drop", "(int, T list) -> T list", .lower = lower_drop},
    {"takeWhile", "(T list, T -> bool) -> T list", lower_over_list, .detail = IR_TAKE_WHILE},
    {"dropWhile", "(T list, T -> bool) -> T list", lower_over_list, .detail = IR_DROP_WHILE},
    {"indexed", "T list -> (int, T) list", .lower = lower_indexed},
    {"zip", "(T list, U list) -> (T, U) list", .lower = lower_zip},
    {"nth", "(int, T list) -> T", builtin_lower_to_runtime, .function = &rt_list_nth},
    {"delete", "(comparable, comparable list) -> comparable list", .lower = lower_delete},
    {"rev", "T list -> T list", .lower = lower_rev},
    {"range", "(int, int) -> int list", .lower = lower_range},
    {"chars", "string -> string list", .lower = lower_chars},
    {"flatten", "(T list) list -> T list", .lower = lower_flatten},
    {"map", "(T list, T -> U) -> U list", lower_over_list, .detail = IR_MAP},
    {"filter", "(T list, T -> bool) -> T list", lower_over_list, .detail = IR_FILTER},
    {"forall", "(T list, T -> bool) -> bool", lower_over_list, .detail = IR_FORALL},
    {"exists", "(T list, T -> bool) -> bool", lower_over_list, .detail = IR_EXISTS},
    {"find", "(T list, T -> bool) -> T option", lower_over_list, .detail = IR_FIND},
    {"map2", "(T list, U list, (T, U) -> V) -> V list", lower_over_pairs, .detail = IR_MAP},
    {"forall2", "(T list, U list, (T, U) -> bool) -> bool", lower_over_pairs, .detail = IR_FORALL},
    {"fold", "(T list, U, (U, T) -> U) -> U", .lower = lower_fold},
    {"sort", "comparable list -> comparable list", .lower = lower_sort},
    {"sortBy", "(T list, T -> comparable) -> T list", .lower = lower_sort},
    {0},
};
