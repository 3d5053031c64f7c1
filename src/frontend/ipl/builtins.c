#include "frontend/ipl/builtins.h"

#include "ir/data.h"
#include "ir/lists.h"
#include "runtime/values/times.h"
#include "support/number.h"

static IrNode *argument(BuiltinCall call, size_t index) {
    return call.arguments.items[index];
}

static const IrType *element_of(const IrNode *collection) {
    return collection->type->parts[0];
}

// Calls the runtime with the arguments as they are, after a description of `type` if one is given.
static IrNode *call_with_type(BuiltinCall call, const IplFunction *function, const IrType *type) {
    IrNodes operands = {0};
    if (type)
        ir_append(call.b, &operands, ir_type_info(call.b, type));
    for (size_t i = 0; i < call.arguments.count; i++)
        ir_append(call.b, &operands, argument(call, i));
    return ir_call_runtime(call.b, function, call.result, ir_operands_of(&operands));
}

static IrNode *lower_to_runtime(BuiltinCall call) {
    const IplFunction *function = call.builtin->function;
    bool needs_type = function->parameters[0] == IPL_PASS_TYPE;
    return call_with_type(call, function, needs_type ? argument(call, 0)->type : NULL);
}

static IrNode *lower_of_list(BuiltinCall call) {
    return call_with_type(call, &rt_set_of_list, call.result);
}

static IrNode *lower_insert(BuiltinCall call) {
    return call_with_type(call, call.result->kind == TYPE_SET ? &rt_set_insert : &rt_map_insert,
                          call.result);
}

static IrNode *lower_remove(BuiltinCall call) {
    return call_with_type(call, call.result->kind == TYPE_SET ? &rt_set_remove : &rt_map_remove,
                          call.result);
}

// Lists.

static IrNode *lower_over_list(BuiltinCall call) {
    return ir_apply_over(call.b, ir_from_list(call.b, argument(call, 0)),
                         (IrOp)call.builtin->detail, call.result, argument(call, 1));
}

static IrNode *lower_over_pairs(BuiltinCall call) {
    IrNode *source = ir_node(call.b, IR_FROM_PAIRS, &ir_unit_type,
                             IR_OPERANDS(argument(call, 0), argument(call, 1)));
    return ir_apply_over(call.b, source, (IrOp)call.builtin->detail, call.result,
                         argument(call, 2));
}

static IrNode *lower_delete(BuiltinCall call) {
    return ir_compare_over(call.b, IR_FILTER, call.result, IR_NOT_EQUAL, argument(call, 0),
                           argument(call, 1));
}

IrNode *builtin_contains(IrBuilder b, IrNode *item, IrNode *collection) {
    if (collection->type->kind == TYPE_LIST)
        return ir_compare_over(b, IR_EXISTS, &ir_bool_type, IR_EQUAL, item, collection);
    return ir_call_runtime(b, &rt_set_contains, &ir_bool_type,
                           IR_OPERANDS(ir_type_info(b, collection->type), item, collection));
}

IrNode *builtin_items(IrBuilder b, IrNode *collection) {
    if (collection->type->kind == TYPE_LIST)
        return collection;
    return ir_call_runtime(b, &rt_set_to_list,
                           ir_list_type(b.module->types, element_of(collection)),
                           IR_OPERANDS(collection));
}

static IrNode *lower_fold(BuiltinCall call) {
    return ir_fold(call.b, argument(call, 0), argument(call, 1), argument(call, 2));
}

static IrNode *lower_sum(BuiltinCall call) {
    IrBuilder b = call.b;
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "sum", call.result),
                                ir_var_new(b.module, "item", call.result));
    IrNode *body = ir_node(b, IR_ADD, call.result, ir_get_all(b, params));
    return ir_fold(b, argument(call, 0), ir_scalar(b, call.result, 0), ir_lambda(b, params, body));
}

static IrNode *lower_len(BuiltinCall call) {
    return argument(call, 0)->type->kind == TYPE_SET ? call_with_type(call, &rt_set_size, NULL)
                                                     : ir_length(call.b, argument(call, 0));
}

static IrNode *lower_rev(BuiltinCall call) {
    return ir_reverse(call.b, argument(call, 0));
}

static IrNode *lower_add(BuiltinCall call) {
    return ir_cons(call.b, argument(call, 0), argument(call, 1));
}

static IrNode *lower_app(BuiltinCall call) {
    return ir_concat(call.b, argument(call, 0), argument(call, 1));
}

static IrNode *lower_range(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNode *source = ir_from_range(b, argument(call, 0), argument(call, 1), ir_int(b, 1));
    return ir_pipeline(b, IR_OPERANDS(source, ir_collect(b, call.result)));
}

static IrNode *lower_take(BuiltinCall call) {
    return ir_take(call.b, argument(call, 0), argument(call, 1));
}

static IrNode *lower_flatten(BuiltinCall call) {
    return ir_flatten(call.b, argument(call, 0));
}

static IrNode *lower_head_or_tail(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *list = ir_bind(b, &setup, "list", argument(call, 0));
    ir_append(b, &setup, ir_require_items(b, ir_get(b, list), call.builtin->name));
    return ir_then(
        b, &setup,
        ir_node(b, (IrOp)call.builtin->detail, call.result, IR_OPERANDS(ir_get(b, list))));
}

static IrNode *lower_sort(BuiltinCall call) {
    return ir_by_keys(call.b, &rt_list_sort, call.result, argument(call, 0),
                      call.arguments.count > 1 ? argument(call, 1) : NULL);
}

// Numbers and the rest.

static IrNode *lower_min_or_max(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *left = ir_bind(b, &setup, "left", argument(call, 0));
    IrVar *right = ir_bind(b, &setup, "right", argument(call, 1));
    IrNode *keeps_left =
        ir_compare(b, (IrOp)call.builtin->detail, ir_get(b, left), ir_get(b, right));
    return ir_then(b, &setup, ir_if(b, keeps_left, ir_get(b, left), ir_get(b, right)));
}

static IrNode *is_negative(IrBuilder b, IrVar *number) {
    return ir_compare(b, IR_LESS, ir_get(b, number), ir_scalar(b, number->type, 0));
}

static IrNode *lower_abs(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *number = ir_bind(b, &setup, "number", argument(call, 0));
    IrNode *negated = ir_binary(b, IR_SUBTRACT, ir_scalar(b, call.result, 0), ir_get(b, number));
    return ir_then(b, &setup, ir_if(b, is_negative(b, number), negated, ir_get(b, number)));
}

static IrNode *scale_of(IrBuilder b, const IrType *decimal) {
    return ir_int(b, ipl_decimal_scale(decimal->places));
}

static IrNode *lower_to_float(BuiltinCall call) {
    IrNode *scaled =
        ir_binary(call.b, IR_MULTIPLY, argument(call, 0), scale_of(call.b, call.result));
    return ir_cast(call.b, call.result, scaled);
}

static IrNode *lower_to_int(BuiltinCall call) {
    IrNode *units = ir_cast(call.b, &ir_int_type, argument(call, 0));
    return ir_binary(call.b, IR_DIVIDE, units, scale_of(call.b, argument(call, 0)->type));
}

// The remainder is never negative, so a negative number is first moved up by just under one.
static IrNode *lower_truncate(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes setup = {0};
    IrVar *units = ir_bind(b, &setup, "units", ir_cast(b, &ir_int_type, argument(call, 0)));
    IrNode *almost_one = ir_binary(b, IR_SUBTRACT, scale_of(b, call.result), ir_int(b, 1));
    IrNode *lift = ir_if(b, is_negative(b, units), almost_one, ir_int(b, 0));
    IrVar *lifted = ir_bind(b, &setup, "lifted", ir_binary(b, IR_ADD, ir_get(b, units), lift));
    IrNode *fraction = ir_binary(b, IR_REMAINDER, ir_get(b, lifted), scale_of(b, call.result));
    return ir_then(b, &setup,
                   ir_cast(b, call.result, ir_binary(b, IR_SUBTRACT, ir_get(b, lifted), fraction)));
}

static IrNode *lower_present(BuiltinCall call) {
    return ir_not(call.b, ir_is_empty(call.b, argument(call, 0)));
}

static IrNode *lower_assert(BuiltinCall call) {
    return ir_when(call.b, ir_not(call.b, argument(call, 0)),
                   ir_fail(call.b, &ir_unit_type, "assertion failed"));
}

static IrNode *lower_fresh(BuiltinCall call) {
    IrNode *number = ir_call_runtime(call.b, &rt_fresh, &ir_int_type, IR_NO_OPERANDS);
    call.arguments = (IrOperands){&number, 1};
    if (call.result->kind == TYPE_STRING)
        return call_with_type(call, &rt_string_of_int, NULL);
    return call.result->kind == TYPE_DECIMAL ? lower_to_float(call) : number;
}

// Times.

static IrNode *lower_time(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNodes units = {0};
    IrNode *extra = ir_int(b, 0); // The word for None.
    for (size_t i = 0; i < call.arguments.count; i++) {
        if (argument(call, i)->type == &ir_int_type)
            ir_append(b, &units, argument(call, i));
        else
            extra = argument(call, i);
    }
    return ir_call_runtime(
        b, &rt_time_new, call.result,
        IR_OPERANDS(ir_int(b, call.builtin->detail), ir_list_of(b, &ir_int_type, &units), extra));
}

static IrNode *lower_time_part(BuiltinCall call) {
    return ir_call_runtime(call.b, &rt_time_part, call.result,
                           IR_OPERANDS(ir_int(call.b, call.builtin->detail), argument(call, 0)));
}

const Builtin builtin_table[] = {
    {"add", "(T, T list) -> T list", .lower = lower_add},
    {"app", "(T list, T list) -> T list", .lower = lower_app},
    {"hd", "T list -> T", lower_head_or_tail, .detail = IR_HEAD},
    {"tl", "T list -> T list", lower_head_or_tail, .detail = IR_TAIL},
    {"take", "(int, T list) -> T list", .lower = lower_take},
    {"drop", "(int, T list) -> T list", lower_to_runtime, .function = &rt_list_drop},
    {"nth", "(int, T list) -> T", lower_to_runtime, .function = &rt_list_nth},
    {"delete", "(comparable, comparable list) -> comparable list", .lower = lower_delete},
    {"len", "collection -> int", .lower = lower_len},
    {"rev", "T list -> T list", .lower = lower_rev},
    {"range", "(int, int) -> int list", .lower = lower_range},
    {"flatten", "(T list) list -> T list", .lower = lower_flatten},
    {"map", "(T list, T -> U) -> U list", lower_over_list, .detail = IR_MAP},
    {"filter", "(T list, T -> bool) -> T list", lower_over_list, .detail = IR_FILTER},
    {"forall", "(T list, T -> bool) -> bool", lower_over_list, .detail = IR_FORALL},
    {"exists", "(T list, T -> bool) -> bool", lower_over_list, .detail = IR_EXISTS},
    {"find", "(T list, T -> bool) -> T option", lower_over_list, .detail = IR_FIND},
    {"map2", "(T list, U list, (T, U) -> V) -> V list", lower_over_pairs, .detail = IR_MAP},
    {"forall2", "(T list, U list, (T, U) -> bool) -> bool", lower_over_pairs, .detail = IR_FORALL},
    {"fold", "(T list, U, (U, T) -> U) -> U", .lower = lower_fold},
    {"sum", "number list -> number", .lower = lower_sum},
    {"sort", "comparable list -> comparable list", .lower = lower_sort},
    {"sortBy", "(T list, T -> comparable) -> T list", .lower = lower_sort},

    {"insert", NULL, .lower = lower_insert},
    {"remove", NULL, .lower = lower_remove},
    {"subset", "(T set, T set) -> bool", lower_to_runtime, .function = &rt_set_is_subset},
    {"toList", "T set -> T list", lower_to_runtime, .function = &rt_set_to_list},
    {"ofList", "comparable list -> comparable set", .lower = lower_of_list},
    {"get", "(<K, V> map, K) -> V", lower_to_runtime, .function = &rt_map_get},
    {"getDefault", "<K, V> map -> V", lower_to_runtime, .function = &rt_map_fallback},
    {"keys", "<K, V> map -> K list", lower_to_runtime, .function = &rt_map_keys},
    {"present", "T option -> bool", .lower = lower_present},

    {"abs", "number -> number", .lower = lower_abs},
    {"min", "(comparable, comparable) -> comparable", lower_min_or_max, .detail = IR_LESS_EQUAL},
    {"max", "(comparable, comparable) -> comparable", lower_min_or_max, .detail = IR_GREATER_EQUAL},
    {"toFloat", "int -> float", .lower = lower_to_float},
    {"toInt", "float -> int", .lower = lower_to_int},
    {"truncate", "float -> float", .lower = lower_truncate},

    {"strLen", "string -> int", lower_to_runtime, .function = &rt_string_length},
    {"stringOfInt", "int -> string", lower_to_runtime, .function = &rt_string_of_int},
    {"intOfString", "string -> int", lower_to_runtime, .function = &rt_string_to_int},
    {"toString", "printable -> string", lower_to_runtime, .function = &rt_to_string},
    {"split", "(string, string) -> string list", lower_to_runtime, .function = &rt_string_split},
    {"join", "(string list, string) -> string", lower_to_runtime, .function = &rt_string_join},
    {"chars", "string -> string list", lower_to_runtime, .function = &rt_string_chars},
    {"substring", "(string, int, int) -> string", lower_to_runtime, .function = &rt_string_slice},

    {"print", "printable -> nothing", lower_to_runtime, .function = &rt_print},
    {"readLines", "() -> string list", lower_to_runtime, .function = &rt_input_lines},
    {"assert", "bool -> nothing", .lower = lower_assert},
    {"error", "string -> T", lower_to_runtime, .function = &rt_fail},

    {"UTCTimestamp", "(int, int, int, int, int, int, int option) -> UTCTimestamp", lower_time,
     .detail = IPL_TIMESTAMP},
    {"UTCTimeOnly", "(int, int, int, int option) -> UTCTimeOnly", lower_time,
     .detail = IPL_TIME_ONLY},
    {"UTCDateOnly", "(int, int, int) -> UTCDateOnly", lower_time, .detail = IPL_DATE_ONLY},
    {"LocalMktDate", "(int, int, int) -> LocalMktDate", lower_time, .detail = IPL_LOCAL_DATE},
    {"MonthYear", "(int, int, int option) -> MonthYear", lower_time, .detail = IPL_MONTH_YEAR},
    {"Duration", "(int, int, int, int, int, int) -> Duration", lower_time, .detail = IPL_DURATION},
    {"toUTCTimeOnly", "UTCTimestamp -> UTCTimeOnly", lower_time_part, .detail = IPL_TIME_ONLY},
    {"toUTCDateOnly", "UTCTimestamp -> UTCDateOnly", lower_time_part, .detail = IPL_DATE_ONLY},
    {"toLocalMktDate", "UTCTimestamp -> LocalMktDate", lower_time_part, .detail = IPL_LOCAL_DATE},
    {"toMonthYear", "UTCTimestamp -> MonthYear", lower_time_part, .detail = IPL_MONTH_YEAR},

    {"fresh", "() -> identifier", .lower = lower_fresh},
    {"assignFrom", .signature = NULL},
};
const size_t builtin_count = COUNT_OF(builtin_table);
