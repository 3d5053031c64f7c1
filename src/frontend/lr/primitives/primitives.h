// The primitives: for each, its type and the IR that a call of it becomes. Each is written once,
// and serves the compiler and the evaluator alike.
#ifndef IPL_FRONTEND_LR_PRIMITIVES_PRIMITIVES_H
#define IPL_FRONTEND_LR_PRIMITIVES_PRIMITIVES_H

#include "ir/lists.h"

// What `int` is in one program.
typedef struct {
    const IrType *type;
    bool is_bounded; // A result outside 0..bound is nan. Otherwise overflow is an error.
    int64_t bound;
} Numbers;

static inline bool numbers_have_nan(Numbers numbers) {
    return numbers.type == &ir_int_or_nan_type;
}

typedef struct Primitive Primitive;

// A function that comes first is an IR lambda that takes all its arguments at once. The other
// arguments have been worked out already, except perhaps the last.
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
    PRIMITIVE_IS_FIX = 1 << 2,   // Lowering knows it, so it needs no `lower`.
};

struct Primitive {
    const char *name;
    const char *signature;
    IrNode *(*lower)(Call call);
    int detail; // Tells apart primitives that share a `lower`.
    int traits;
};

extern const Primitive primitives[];
extern const size_t primitive_count;

// Returns NULL if there is none.
const Primitive *primitive_named(const char *name, size_t size);

size_t primitive_arity(const Primitive *primitive);

// How many arguments it gives to its first, or 0 if that is no function.
size_t primitive_callback_arity(const Primitive *primitive);

// The parser and lowering know these two by their functions.
IrNode *lr_nan(Call call);
IrNode *lr_if(Call call);

#endif
