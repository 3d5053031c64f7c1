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
    switch (collection->type->kind) {
    case TYPE_SET:
        return ir_from_keys(b, collection);
    case TYPE_MAP:
        return ir_from_entries(b, collection);
    case TYPE_VECTOR:
        return ir_from_vector(b, collection);
    default:
        return ir_from_list(b, collection);
    }
}

IrNode *builtin_items(IrBuilder b, IrNode *collection) {
    if (collection->type->kind == TYPE_LIST)
        return collection;
    return ir_list_from(b, IR_OPERANDS(builtin_source(b, collection)));
}

// Whether `==` is known to agree with the order of a tree's keys. For a nan it does not.
static bool is_equal_as_key(const IrType *type) {
    for (size_t i = 0; type->kind == TYPE_RECORD && i < type->part_count; i++)
        if (!is_equal_as_key(type->parts[i]))
            return false;
    return type->kind == TYPE_RECORD || type->kind == TYPE_STRING ||
           (ir_type_is_scalar(type) && !ir_type_is_float(type));
}

// A list of a tree's keys need not be made, since the tree can be searched.
IrNode *builtin_contains(IrBuilder b, IrNode *item, IrNode *collection) {
    if (ir_only_gathers(collection, IR_COLLECT) && collection->count == 2 &&
        collection->operands[0]->op == IR_FROM_KEYS && is_equal_as_key(item->type))
        collection = collection->operands[0]->operands[0];
    TypeKind kind = collection->type->kind;
    if (kind != TYPE_SET && kind != TYPE_MAP)
        return ir_compare_over(b, IR_EXISTS, &ir_bool_type, IR_EQUAL, item,
                               builtin_items(b, collection));
    return ir_call_runtime(b, kind == TYPE_SET ? &rt_set_contains : &rt_map_contains, &ir_bool_type,
                           IR_OPERANDS(ir_type_info(b, collection->type), item, collection));
}

static IrNode *size_of(IrBuilder b, IrNode *value) {
    switch (value->type->kind) {
    case TYPE_LIST:
        return ir_length(b, value);
    case TYPE_VECTOR:
        return ir_vector_length(b, value);
    case TYPE_STRING:
        return ir_call_runtime(b, &rt_string_length, &ir_int_type, IR_OPERANDS(value));
    default:
        return ir_tree_size(b, value);
    }
}

static IrNode *is_empty(IrBuilder b, IrNode *value) {
    if (ir_type_has_empty(value->type))
        return ir_is_empty(b, value);
    return ir_compare(b, IR_EQUAL, size_of(b, value), ir_int(b, 0));
}

static IrNode *lower_len(BuiltinCall call) {
    return size_of(call.b, builtin_argument(call, 0));
}

static IrNode *lower_is_empty(BuiltinCall call) {
    return is_empty(call.b, builtin_argument(call, 0));
}

static IrNode *end_of_vector(IrBuilder b, IrVar *vector, bool is_last) {
    IrNode *index = is_last ? ir_binary(b, IR_ADD_IN_RANGE, ir_vector_length(b, ir_get(b, vector)),
                                        ir_int(b, -1))
                            : ir_int(b, 0);
    IrNode *item = ir_get_item(b, ir_get(b, vector), index);
    item->is_in_bounds = true;
    return item;
}

// The passes see that only the head of a reversed list is wanted, and do not build the rest.
static IrNode *end_of_sequence(IrBuilder b, const IrType *option, IrNode *items, bool is_last) {
    bool is_list = items->type->kind == TYPE_LIST;
    IrNodes setup = {0};
    IrVar *held = ir_bind(b, &setup, "items", is_list && is_last ? ir_reverse(b, items) : items);
    IrNode *item = is_list ? ir_head(b, ir_get(b, held)) : end_of_vector(b, held, is_last);
    return ir_then(b, &setup,
                   ir_if(b, is_empty(b, ir_get(b, held)), ir_empty(b, option),
                         ir_node(b, IR_SOME, option, IR_OPERANDS(item))));
}

static IrNode *lower_end(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNode *items = builtin_argument(call, 0);
    bool is_last = call.builtin->detail;
    if (items->type->kind == TYPE_SET)
        return ir_call_runtime(
            b, &rt_set_end, call.result,
            IR_OPERANDS(ir_type_info(b, items->type), items, ir_bool(b, is_last)));
    if (items->type->kind == TYPE_MAP)
        return ir_call_runtime(b, &rt_map_end, call.result,
                               IR_OPERANDS(items, ir_bool(b, is_last)));
    return end_of_sequence(b, call.result, items, is_last);
}

static IrNode *lower_items(BuiltinCall call) {
    return builtin_items(call.b, builtin_argument(call, 0));
}

static IrNode *lower_keys(BuiltinCall call) {
    return ir_list_from(call.b, IR_OPERANDS(ir_from_keys(call.b, builtin_argument(call, 0))));
}

static IrNode *lower_values(BuiltinCall call) {
    IrBuilder b = call.b;
    IrNode *entries = ir_from_entries(b, builtin_argument(call, 0));
    IrVar *entry = ir_var_new(b.module, "entry", entries->type);
    IrNode *value = ir_lambda(b, IR_PARAMS(b, entry), ir_field(b, ir_get(b, entry), 1));
    return ir_apply_over(b, entries, IR_MAP, call.result, value);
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
    {"isEmpty", "sized -> bool", .lower = lower_is_empty},
    {"first", "collection -> item option", lower_end, .detail = false},
    {"last", "collection -> item option", lower_end, .detail = true},
    {"toList", "container -> item list", .lower = lower_items},

    {"insert", NULL, .lower = lower_insert},
    {"remove", NULL, .lower = lower_remove},
    {"subset", "(T set, T set) -> bool", builtin_lower_to_runtime, .function = &rt_set_is_subset},
    {"union", "(T set, T set) -> T set", builtin_lower_to_runtime, .function = &rt_set_union},
    {"intersection", "(T set, T set) -> T set", builtin_lower_to_runtime,
     .function = &rt_set_intersection},
    {"difference", "(T set, T set) -> T set", builtin_lower_to_runtime,
     .function = &rt_set_difference},
    {"ofList", "key list -> key set", .lower = lower_of_list},
    {"get", "(<K, V> map, K) -> V", builtin_lower_to_runtime, .function = &rt_map_get},
    {"getDefault", "<K, V> map -> V", builtin_lower_to_runtime, .function = &rt_map_fallback},
    {"lookup", "(<K, V> map, K) -> V option", builtin_lower_to_runtime, .function = &rt_map_lookup},
    {"keys", "<K, V> map -> K list", .lower = lower_keys},
    {"values", "<K, V> map -> V list", .lower = lower_values},
    {"entries", "<K, V> map -> (K, V) list", .lower = lower_items},
    {"present", "T option -> bool", .lower = lower_present},
    {0},
};
