#include <string.h>

#include "frontend/lr/primitives/lowering.h"

enum {
    RICH = 0,
    CORE = PRIMITIVE_IS_CORE,
    COMPARES = PRIMITIVE_COMPARES,
};

// The commonest come first, since a name is looked for from the top.
const Primitive primitives[] = {
    {"empty", "[t1]", lr_empty, 0, CORE},
    {"cons", "t1 -> [t1] -> [t1]", lr_cons, 0, CORE},
    {"if", "bool -> t1 -> t1 -> t1", lr_if, 0, CORE},
    {"tail", "[t1] -> [t1]", lr_tail, 0, CORE},
    {"head", "[t1] -> t1", lr_head, 0, CORE},
    {"fix", "t1 -> ((t1 -> t2) -> t1 -> t2) -> t2", NULL, 0, CORE | PRIMITIVE_IS_FIX},
    {"is_equal", "t1 -> t1 -> bool", lr_equal, 0, CORE | COMPARES},
    {"==", "t1 -> t1 -> bool", lr_equal, 0, CORE | COMPARES},
    {"is_empty", "[t1] -> bool", lr_is_empty, 0, CORE},
    {"+", "int -> int -> int", lr_arithmetic, IR_ADD, CORE},
    {"-", "int -> int -> int", lr_arithmetic, IR_SUBTRACT, CORE},
    {">", "int -> int -> bool", lr_order, IR_GREATER, CORE},
    {"true", "bool", lr_bool, true, CORE},
    {"false", "bool", lr_bool, false, CORE},
    {"nan", "int", lr_nan, 0, CORE},

    {"*", "int -> int -> int", lr_arithmetic, IR_MULTIPLY, RICH},
    {"/", "int -> int -> int", lr_arithmetic, IR_DIVIDE, RICH},
    {"%", "int -> int -> int", lr_arithmetic, IR_REMAINDER, RICH},
    {"abs", "int -> int", lr_abs, 0, RICH},
    {"<", "int -> int -> bool", lr_order, IR_LESS, RICH},
    {"is_even", "int -> bool", lr_parity, 0, RICH},
    {"is_odd", "int -> bool", lr_parity, 1, RICH},
    {"and", "bool -> bool -> bool", lr_logic, false, RICH},
    {"or", "bool -> bool -> bool", lr_logic, true, RICH},
    {"not", "bool -> bool", lr_not, 0, RICH},

    {"singleton", "t1 -> [t1]", lr_singleton, 0, RICH},
    {"append", "[t1] -> t1 -> [t1]", lr_append, 0, RICH},
    {"concat", "[t1] -> [t1] -> [t1]", lr_concat, 0, RICH},
    {"repeat", "t1 -> int -> [t1]", lr_repeat, 0, RICH},
    {"range", "int -> int -> int -> [int]", lr_range, 0, RICH},
    {"reverse", "[t1] -> [t1]", lr_reverse, 0, RICH},
    {"flatten", "[[t1]] -> [t1]", lr_flatten, 0, RICH},
    {"zip", "[t1] -> [t1] -> [[t1]]", lr_zip, 0, RICH},

    {"first", "[t1] -> t1", lr_head, 0, RICH},
    {"second", "[t1] -> t1", lr_ordinal, 2, RICH},
    {"third", "[t1] -> t1", lr_ordinal, 3, RICH},
    {"last", "[t1] -> t1", lr_last, 0, RICH},
    {"nth", "int -> [t1] -> t1", lr_nth, 1, RICH},
    {"index", "int -> [t1] -> t1", lr_nth, 0, RICH},
    {"take", "int -> [t1] -> [t1]", lr_take, 0, RICH},
    {"drop", "int -> [t1] -> [t1]", lr_drop, 0, RICH},
    {"takelast", "int -> [t1] -> [t1]", lr_takelast, 0, RICH},
    {"droplast", "int -> [t1] -> [t1]", lr_droplast, 0, RICH},
    {"slice", "int -> int -> [t1] -> [t1]", lr_slice, 0, RICH},
    {"cut_idx", "int -> [t1] -> [t1]", lr_cut_idx, 0, RICH},
    {"cut_slice", "int -> int -> [t1] -> [t1]", lr_cut_slice, 0, RICH},
    {"cut_val", "t1 -> [t1] -> [t1]", lr_cut_val, 0, RICH | COMPARES},
    {"cut_vals", "t1 -> [t1] -> [t1]", lr_cut_vals, 0, RICH | COMPARES},
    {"insert", "t1 -> int -> [t1] -> [t1]", lr_insert, 0, RICH},
    {"splice", "[t1] -> int -> [t1] -> [t1]", lr_splice, 0, RICH},
    {"replace", "int -> t1 -> [t1] -> [t1]", lr_replace, 0, RICH},
    {"swap", "int -> int -> [t1] -> [t1]", lr_swap, 0, RICH},

    {"length", "[t1] -> int", lr_length, 0, RICH},
    {"sum", "[int] -> int", lr_total, IR_ADD, RICH},
    {"product", "[int] -> int", lr_total, IR_MULTIPLY, RICH},
    {"max", "[int] -> int", lr_extreme, IR_GREATER, RICH},
    {"min", "[int] -> int", lr_extreme, IR_LESS, RICH},
    {"is_in", "[t1] -> t1 -> bool", lr_is_in, 0, RICH | COMPARES},
    {"unique", "[t1] -> [t1]", lr_unique, 0, RICH | COMPARES},
    {"sort", "(t1 -> int) -> [t1] -> [t1]", lr_by_keys, false, RICH},
    {"group", "(t2 -> t1) -> [t2] -> [[t2]]", lr_by_keys, true, RICH | COMPARES},
    {"map", "(t1 -> t2) -> [t1] -> [t2]", lr_over, IR_MAP, RICH},
    {"filter", "(t1 -> bool) -> [t1] -> [t1]", lr_over, IR_FILTER, RICH},
    {"count", "(t1 -> bool) -> [t1] -> int", lr_count, 0, RICH},
    {"find", "(t1 -> bool) -> [t1] -> [int]", lr_find, 0, RICH},
    {"fold", "(t1 -> t2 -> t1) -> t1 -> [t2] -> t1", lr_fold, 0, RICH},
    {"mapi", "(int -> t1 -> t2) -> [t1] -> [t2]", lr_mapi, 0, RICH},
    {"filteri", "(int -> t1 -> bool) -> [t1] -> [t1]", lr_filteri, 0, RICH},
    {"foldi", "(int -> t1 -> t2 -> t1) -> t1 -> [t2] -> t1", lr_foldi, 0, RICH},
};
const size_t primitive_count = COUNT_OF(primitives);

const Primitive *primitive_named(const char *name, size_t size) {
    for (size_t i = 0; i < primitive_count; i++) {
        const char *candidate = primitives[i].name;
        if (*candidate == *name && strncmp(candidate, name, size) == 0 && !candidate[size])
            return &primitives[i];
    }
    return NULL;
}

// Counts the arrows that are in no further brackets, up to the end or a closing bracket.
static size_t count_arrows(const char *type) {
    size_t count = 0;
    for (int depth = 0; *type && depth >= 0; type++) {
        depth += (*type == '(') - (*type == ')');
        count += depth == 0 && *type == '>';
    }
    return count;
}

size_t primitive_arity(const Primitive *primitive) {
    return count_arrows(primitive->signature);
}

size_t primitive_callback_arity(const Primitive *primitive) {
    return primitive->signature[0] == '(' ? count_arrows(primitive->signature + 1) : 0;
}
