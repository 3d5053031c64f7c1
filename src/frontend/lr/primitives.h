// The primitives: for each, its type and the IR that a call of it becomes. Each is written once,
// and serves the compiler and the evaluator alike.
#ifndef IPL_FRONTEND_LR_PRIMITIVES_H
#define IPL_FRONTEND_LR_PRIMITIVES_H

#include "ir/lists.h"

// How one program represents `int`.
typedef struct {
    const IrType *type;
    bool is_bounded; // A result outside 0..bound is nan. Otherwise overflow is an error.
    int64_t bound;
} Numbers;

static inline bool lr_has_nan(Numbers numbers) {
    return numbers.type == &ir_int_or_nan_type;
}

typedef struct Primitive Primitive;

// A saturated call of a primitive. If the first argument is a function, it is an IR lambda that
// takes all its arguments at once. The other arguments are leaves already, except perhaps the last.
typedef struct {
    IrBuilder b;
    IrNodes *out; // For statements that must run first.
    Numbers numbers;
    const Primitive *primitive;
    IrNode **arguments;
    const IrType *result;
} Call;

enum {
    PRIMITIVE_IS_CORE = 1 << 0,
    PRIMITIVE_COMPARES = 1 << 1, // It compares values of type t1.
    PRIMITIVE_IS_FIX = 1 << 2,   // Lowering handles `fix` itself, so it has no `lower`.
};

struct Primitive {
    const char *name;
    const char *signature;
    IrNode *(*lower)(Call call);
    int detail; // Tells apart primitives that share a `lower`.
    int traits;
};

extern const Primitive lr_primitives[];
extern const size_t lr_primitive_count;

// Returns NULL if there is none.
const Primitive *lr_primitive_named(const char *name, size_t size);

size_t lr_primitive_arity(const Primitive *primitive);

// Returns the arity of the primitive's first parameter, or 0 if that is not a function.
size_t lr_primitive_callback_arity(const Primitive *primitive);

// The parser and lowering know these two by their functions.
IrNode *lr_nan(Call call);
IrNode *lr_if(Call call);

// Returns an argument unevaluated, so that a list can fuse with its consumer. It may be taken only
// once.
static inline IrNode *lr_take_argument(Call call, size_t index) {
    return call.arguments[index];
}

// Returns an argument through a temporary, for one that is needed more than once or after other
// statements.
static inline IrNode *lr_read_argument(Call call, size_t index) {
    call.arguments[index] = ir_hold(call.b, call.out, call.arguments[index]);
    return ir_again(call.b, call.arguments[index]);
}

static inline void lr_fail_if(Call call, IrNode *test, const char *message) {
    ir_append(call.b, call.out, ir_when(call.b, test, ir_fail(call.b, &ir_unit_type, message)));
}

// primitives.c

// As a plain int, nan is below all others.
IrNode *lr_number_to_int(Call call, IrNode *number);
IrNode *lr_number_of_count(Call call, IrNode *count);
IrNode *lr_number_is_nan(Call call, IrNode *number);
IrNode *lr_number_arithmetic(Call call, IrOp op, IrNode *left, IrNode *right);
IrNode *lr_number_is_greater(Call call, IrNode *left, IrNode *right);

// lists.c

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
