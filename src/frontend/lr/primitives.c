// The table of primitives, and the lowering of those on ints and bools.
#include "frontend/lr/primitives.h"

#include <assert.h>
#include <string.h>

IrNode *lr_nan(Call call) {
    return ir_scalar(call.b, call.numbers.type, IPL_NAN);
}

IrNode *lr_number_to_int(Call call, IrNode *number) {
    return lr_has_nan(call.numbers) ? ir_cast(call.b, &ir_int_type, number) : number;
}

IrNode *lr_number_is_nan(Call call, IrNode *number) {
    return lr_has_nan(call.numbers) ? ir_compare(call.b, IR_EQUAL, number, lr_nan(call))
                                    : ir_bool(call.b, false);
}

static IrNode *bounded(Call call, IrOp op, IrNode *left, IrNode *right) {
    IrNode *node = ir_binary(call.b, op, left, right);
    node->bound = call.numbers.bound;
    return node;
}

IrNode *lr_number_of_count(Call call, IrNode *count) {
    IrBuilder b = call.b;
    IrNode *number = lr_has_nan(call.numbers) ? ir_cast(b, call.numbers.type, count) : count;
    return call.numbers.is_bounded
               ? bounded(call, IR_BOUNDED_ADD, number, ir_scalar(b, number->type, 0))
               : number;
}

// The IR's division is Euclidean. For a negative divisor and a nonzero remainder, flooring differs
// from it by one step.
static IrNode *divide_rounding_down(Call call, IrOp op, IrNode *left, IrNode *right) {
    IrBuilder b = call.b;
    if (right->op == IR_SCALAR && right->scalar > 0)
        return ir_binary(b, op, left, right);
    left = ir_hold(b, call.out, left);
    right = ir_hold(b, call.out, right);
    IrNode *result = ir_hold(b, call.out, ir_binary(b, op, left, right));
    IrNode *remainder = ir_binary(b, IR_REMAINDER, ir_again(b, left), ir_again(b, right));
    IrNode *is_off = ir_if(b, ir_compare(b, IR_LESS, ir_again(b, right), ir_int(b, 0)),
                           ir_compare(b, IR_NOT_EQUAL, remainder, ir_int(b, 0)), ir_bool(b, false));
    IrNode *change = op == IR_DIVIDE ? ir_int(b, -1) : ir_again(b, right);
    return ir_if(b, is_off, ir_binary(b, IR_ADD_IN_RANGE, ir_again(b, result), change), result);
}

static bool is_division(IrOp op) {
    return op == IR_DIVIDE || op == IR_REMAINDER;
}

static IrNode *on_ints(Call call, IrOp op, IrNode *left, IrNode *right) {
    return is_division(op) ? divide_rounding_down(call, op, left, right)
                           : ir_binary(call.b, op, left, right);
}

// The operands are leaves, and are not nan. The least int represents nan, so reaching it is an
// overflow.
static IrNode *beside_nan(Call call, IrOp op, const IrNode *left, const IrNode *right) {
    IrBuilder b = call.b;
    call.out = &(IrNodes){0};
    IrNode *result = ir_hold(b, call.out,
                             on_ints(call, op, lr_number_to_int(call, ir_again(b, left)),
                                     lr_number_to_int(call, ir_again(b, right))));
    IrNode *overflow = ir_call_runtime(b, &rt_fail_overflow, &ir_unit_type, IR_NO_OPERANDS);
    ir_append(b, call.out,
              ir_when(b, ir_compare(b, IR_EQUAL, result, ir_int(b, IPL_NAN)), overflow));
    return ir_then(b, call.out, lr_number_of_count(call, ir_again(b, result)));
}

static IrOp bounded_version(IrOp op) {
    assert(op == IR_ADD || op == IR_SUBTRACT || op == IR_MULTIPLY);
    if (op == IR_ADD)
        return IR_BOUNDED_ADD;
    return op == IR_SUBTRACT ? IR_BOUNDED_SUB : IR_BOUNDED_MUL;
}

IrNode *lr_number_arithmetic(Call call, IrOp op, IrNode *left, IrNode *right) {
    IrBuilder b = call.b;
    if (!lr_has_nan(call.numbers))
        return on_ints(call, op, left, right);
    if (call.numbers.is_bounded && !is_division(op))
        return bounded(call, bounded_version(op), left, right);
    left = ir_hold(b, call.out, left);
    right = ir_hold(b, call.out, right);
    IrNode *has_nan =
        ir_if(b, lr_number_is_nan(call, left), ir_bool(b, true), lr_number_is_nan(call, right));
    return ir_if(b, has_nan, lr_nan(call), beside_nan(call, op, left, right));
}

// nan is represented by the least int, so `>` can be wrongly true only when nan is on the right.
IrNode *lr_number_is_greater(Call call, IrNode *left, IrNode *right) {
    IrBuilder b = call.b;
    if (!lr_has_nan(call.numbers) || (right->op == IR_SCALAR && right->scalar != IPL_NAN))
        return ir_compare(b, IR_GREATER, left, right);
    left = ir_hold(b, call.out, left);
    right = ir_hold(b, call.out, right);
    return ir_if(b, lr_number_is_nan(call, ir_again(b, right)), ir_bool(b, false),
                 ir_compare(b, IR_GREATER, left, right));
}

static IrNode *arithmetic(Call call) {
    return lr_number_arithmetic(call, (IrOp)call.primitive->detail, lr_take_argument(call, 0),
                                lr_take_argument(call, 1));
}

// The first argument is a leaf, so the two may change places.
static IrNode *order(Call call) {
    bool is_less = call.primitive->detail == IR_LESS;
    return lr_number_is_greater(call, lr_take_argument(call, is_less),
                                lr_take_argument(call, !is_less));
}

// `absolute` multiplies by 1 or -1, so that the result is bounded and checked like any other.
static IrNode *absolute(Call call) {
    IrBuilder b = call.b;
    const IrType *type = call.numbers.type;
    IrNode *is_negative = ir_compare(b, IR_LESS, lr_read_argument(call, 0), ir_scalar(b, type, 0));
    IrNode *sign = ir_if(b, is_negative, ir_scalar(b, type, -1), ir_scalar(b, type, 1));
    return lr_number_arithmetic(call, IR_MULTIPLY, lr_read_argument(call, 0), sign);
}

static IrNode *parity(Call call) {
    IrBuilder b = call.b;
    IrNode *remainder =
        ir_binary(b, IR_REMAINDER, lr_number_to_int(call, lr_read_argument(call, 0)), ir_int(b, 2));
    return ir_if(b, lr_number_is_nan(call, lr_read_argument(call, 0)), ir_bool(b, false),
                 ir_compare(b, IR_EQUAL, remainder, ir_int(b, call.primitive->detail)));
}

static IrNode *truth_value(Call call) {
    return ir_bool(call.b, call.primitive->detail);
}

// `detail` is the value that decides the answer. The second argument is the one tested, so that it
// is always evaluated.
static IrNode *logic(Call call) {
    IrNode *second = lr_take_argument(call, 1);
    return ir_if(call.b, call.primitive->detail ? second : ir_not(call.b, second),
                 truth_value(call), lr_take_argument(call, 0));
}

static IrNode * not(Call call) {
    return ir_not(call.b, lr_take_argument(call, 0));
}

static IrNode *equal(Call call) {
    return ir_compare(call.b, IR_EQUAL, lr_take_argument(call, 0), lr_take_argument(call, 1));
}

// `if` as a first-class function, whose branches have both been evaluated.
IrNode *lr_if(Call call) {
    return ir_if(call.b, lr_take_argument(call, 0), lr_take_argument(call, 1),
                 lr_read_argument(call, 2));
}

enum {
    RICH = 0,
    CORE = PRIMITIVE_IS_CORE,
    COMPARES = PRIMITIVE_COMPARES,
};

// The commonest come first, since a name is looked for from the top.
const Primitive lr_primitives[] = {
    {"empty", "[t1]", lr_empty, 0, CORE},
    {"cons", "t1 -> [t1] -> [t1]", lr_cons, 0, CORE},
    {"if", "bool -> t1 -> t1 -> t1", lr_if, 0, CORE},
    {"tail", "[t1] -> [t1]", lr_tail, 0, CORE},
    {"head", "[t1] -> t1", lr_head, 0, CORE},
    {"fix", "t1 -> ((t1 -> t2) -> t1 -> t2) -> t2", NULL, 0, CORE | PRIMITIVE_IS_FIX},
    {"is_equal", "t1 -> t1 -> bool", equal, 0, CORE | COMPARES},
    {"==", "t1 -> t1 -> bool", equal, 0, CORE | COMPARES},
    {"is_empty", "[t1] -> bool", lr_is_empty, 0, CORE},
    {"+", "int -> int -> int", arithmetic, IR_ADD, CORE},
    {"-", "int -> int -> int", arithmetic, IR_SUBTRACT, CORE},
    {">", "int -> int -> bool", order, IR_GREATER, CORE},
    {"true", "bool", truth_value, true, CORE},
    {"false", "bool", truth_value, false, CORE},
    {"nan", "int", lr_nan, 0, CORE},

    {"*", "int -> int -> int", arithmetic, IR_MULTIPLY, RICH},
    {"/", "int -> int -> int", arithmetic, IR_DIVIDE, RICH},
    {"%", "int -> int -> int", arithmetic, IR_REMAINDER, RICH},
    {"abs", "int -> int", absolute, 0, RICH},
    {"<", "int -> int -> bool", order, IR_LESS, RICH},
    {"is_even", "int -> bool", parity, 0, RICH},
    {"is_odd", "int -> bool", parity, 1, RICH},
    {"and", "bool -> bool -> bool", logic, false, RICH},
    {"or", "bool -> bool -> bool", logic, true, RICH},
    {"not", "bool -> bool", not, 0, RICH},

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
const size_t lr_primitive_count = COUNT_OF(lr_primitives);

const Primitive *lr_primitive_named(const char *name, size_t size) {
    for (size_t i = 0; i < lr_primitive_count; i++) {
        const char *candidate = lr_primitives[i].name;
        if (*candidate == *name && strncmp(candidate, name, size) == 0 && !candidate[size])
            return &lr_primitives[i];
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

size_t lr_primitive_arity(const Primitive *primitive) {
    return count_arrows(primitive->signature);
}

size_t lr_primitive_callback_arity(const Primitive *primitive) {
    return primitive->signature[0] == '(' ? count_arrows(primitive->signature + 1) : 0;
}
