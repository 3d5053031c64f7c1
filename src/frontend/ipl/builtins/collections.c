// The builtins for sets, maps and options, and those that take any kind of collection.
#include "frontend/ipl/builtins/collections.h"

#include "frontend/ipl/builtins/builtins.h"
#include "ir/lists.h"

IrNode *builtin_map_of(IrBuilder b, const IrType *type, IrNode *entries, IrNode *fallback) {
    IrNode *info = ir_type_info(b, type);
    return fallback
               ? ir_call_runtime(b, &rt_map_of_list, type, IR_OPERANDS(info, entries, fallback))
               : ir_call_runtime(b, &rt_map_of_entries, type, IR_OPERANDS(info, entries));
}

IrNode *builtin_source(IrBuilder b, IrNode *collection) {
    return ir_from_list(b, builtin_items(b, collection));
}

IrNode *builtin_contains(IrBuilder b, IrNode *item, IrNode *collection) {
    if (collection->type->kind == TYPE_LIST)
        return ir_compare_over(b, IR_EXISTS, &ir_bool_type, IR_EQUAL, item, collection);
    bool is_set = collection->type->kind == TYPE_SET;
    return ir_call_runtime(b, is_set ? &rt_set_contains : &rt_map_contains, &ir_bool_type,
                           IR_OPERANDS(ir_type_info(b, collection->type), item, collection));
}

IrNode *builtin_items(IrBuilder b, IrNode *collection) {
    if (collection->type->kind == TYPE_LIST)
        return collection;
    return ir_call_runtime(b, &rt_set_to_list,
                           ir_list_type(b.module->types, collection->type->parts[0]),
                           IR_OPERANDS(collection));
}

static IrNode *lower_len(BuiltinCall call) {
    return builtin_argument(call, 0)->type->kind == TYPE_SET
               ? builtin_call_runtime(call, &rt_set_size, NULL)
               : ir_length(call.b, builtin_argument(call, 0));
}

static IrNode *lower_of_list(BuiltinCall call) {
    return builtin_call_runtime(call, &rt_set_of_list, call.result);
}

static IrNode *lower_insert(BuiltinCall call) {
    return builtin_call_runtime(
        call, call.result->kind == TYPE_SET ? &rt_set_insert : &rt_map_insert, call.result);
}

static IrNode *lower_remove(BuiltinCall call) {
    return builtin_call_runtime(
        call, call.result->kind == TYPE_SET ? &rt_set_remove : &rt_map_remove, call.result);
}

static IrNode *lower_present(BuiltinCall call) {
    return ir_not(call.b, ir_is_empty(call.b, builtin_argument(call, 0)));
}

const Builtin builtins_for_collections[] = {
    {"len", "collection -> int", .lower = lower_len},
    {"toList", "T set -> T list", builtin_lower_to_runtime, .function = &rt_set_to_list},

    {"insert", NULL, .lower = lower_insert},
    {"remove", NULL, .lower = lower_remove},
    {"subset", "(T set, T set) -> bool", builtin_lower_to_runtime, .function = &rt_set_is_subset},
    {"ofList", "comparable list -> comparable set", .lower = lower_of_list},
    {"get", "(<K, V> map, K) -> V", builtin_lower_to_runtime, .function = &rt_map_get},
    {"getDefault", "<K, V> map -> V", builtin_lower_to_runtime, .function = &rt_map_fallback},
    {"keys", "<K, V> map -> K list", builtin_lower_to_runtime, .function = &rt_map_keys},
    {"present", "T option -> bool", .lower = lower_present},
    {0},
};
