// Makes IR nodes. A node belongs to one parent, so each use of a value needs a node of its own.
#ifndef IPL_IR_BUILD_H
#define IPL_IR_BUILD_H

#include "ir/ir.h"

// A builder is passed by value. The nodes that it makes get its span, which their run-time errors
// cite.
typedef struct {
    IrModule *module;
    Span span;
} IrBuilder;

// A slice of nodes. A function that receives one copies it, so it may be a temporary.
typedef struct {
    IrNode *const *items;
    size_t count;
} IrOperands;

#define IR_OPERANDS(...)                                                                           \
    ((IrOperands){(IrNode *[]){__VA_ARGS__}, sizeof((IrNode *[]){__VA_ARGS__}) / sizeof(IrNode *)})
#define IR_NO_OPERANDS ((IrOperands){NULL, 0})

#define IR_PARAMS(b, ...)                                                                          \
    ir_params_of(b, (IrVar *[]){__VA_ARGS__}, sizeof((IrVar *[]){__VA_ARGS__}) / sizeof(IrVar *))
IrParams ir_params_of(IrBuilder b, IrVar *const *vars, size_t count);

static inline IrOperands ir_operands_of(const IrNodes *nodes) {
    return (IrOperands){nodes->items, nodes->count};
}

IrNode *ir_node(IrBuilder b, IrOp op, const IrType *type, IrOperands operands);

IrNode *ir_scalar(IrBuilder b, const IrType *type, int64_t value);
IrNode *ir_int(IrBuilder b, int64_t value);
IrNode *ir_real(IrBuilder b, double value);
IrNode *ir_bool(IrBuilder b, bool value);
IrNode *ir_string(IrBuilder b, const char *bytes, size_t size);
IrNode *ir_empty(IrBuilder b, const IrType *type);
IrNode *ir_type_info(IrBuilder b, const IrType *type);

IrNode *ir_get(IrBuilder b, IrVar *var);
// An OWNERSHIP node, for the last argument of an update. `var` holds the token.
IrNode *ir_ownership(IrBuilder b, IrVar *var);
IrNode *ir_let(IrBuilder b, IrVar *var, IrNode *value);
IrNode *ir_set(IrBuilder b, IrVar *var, IrNode *value);

void ir_append(IrBuilder b, IrNodes *statements, IrNode *statement);

// Appends a STEP, if the module counts them.
void ir_count_step(IrBuilder b, IrNodes *statements);

// These append a LET of a new variable to `statements`.
IrVar *ir_bind(IrBuilder b, IrNodes *statements, const char *name, IrNode *value);
IrVar *ir_bind_mutable(IrBuilder b, IrNodes *statements, const char *name, IrNode *value);

// Returns a leaf with the same value: the node itself, or a variable that this binds it to.
IrNode *ir_hold(IrBuilder b, IrNodes *statements, IrNode *value);

// Copies a leaf, for a second use of its value.
IrNode *ir_again(IrBuilder b, const IrNode *leaf);

// Appends a LET of `var`. If the value is a sequence, its statements go first, and stay in scope.
void ir_append_let(IrBuilder b, IrNodes *statements, IrVar *var, IrNode *value);

// A block that runs the statements and then has the value of `result`.
IrNode *ir_then(IrBuilder b, IrNodes *statements, IrNode *result);

// A block that has no value. `label` may be NULL.
IrNode *ir_block(IrBuilder b, IrLabel *label, IrOperands statements);
IrNode *ir_nothing(IrBuilder b);
// A block of any type, around a statement that never runs past its end. `label` may be NULL.
IrNode *ir_diverging(IrBuilder b, IrLabel *label, const IrType *type, IrNode *statement);
IrNode *ir_if(IrBuilder b, IrNode *test, IrNode *then, IrNode *otherwise);
IrNode *ir_when(IrBuilder b, IrNode *test, IrNode *statement);
// `selector` is an int. There is a key for each branch but the last, which is the default. The keys
// must differ, and are copied.
IrNode *ir_switch(IrBuilder b, IrNode *selector, const int64_t *keys, IrOperands branches);
// Whether all of the tests, or any, are true. Both stop once that is known. There must be one.
IrNode *ir_all(IrBuilder b, IrOperands tests);
IrNode *ir_any(IrBuilder b, IrOperands tests);
IrNode *ir_loop(IrBuilder b, IrOperands statements);
IrNode *ir_break(IrBuilder b, IrLabel *label);
IrNode *ir_break_with(IrBuilder b, IrLabel *label, IrNode *value);
IrNode *ir_return(IrBuilder b, IrNode *value);
// Makes a body for the function end in a RETURN, where it could have run past its end.
IrNode *ir_always_returning(IrBuilder b, const IrFunction *function, IrNode *body);

// Arithmetic, whose result has the type of its operands.
IrNode *ir_binary(IrBuilder b, IrOp op, IrNode *left, IrNode *right);

// Of an int, a decimal or a float64.
IrNode *ir_negate(IrBuilder b, IrNode *value);

// A compound assignment: `var = op(var, change)`.
IrNode *ir_update(IrBuilder b, IrVar *var, IrOp op, IrNode *change);

// Compares two values of any one type that holds no function.
IrNode *ir_compare(IrBuilder b, IrOp op, IrNode *left, IrNode *right);
IrNode *ir_not(IrBuilder b, IrNode *value);
IrNode *ir_cast(IrBuilder b, const IrType *type, IrNode *value);

// To or from a dynamic value, between an int and an int32 or a float64, or from an int32 to a
// float32.
IrNode *ir_convert(IrBuilder b, const IrType *type, IrNode *value);

IrNode *ir_cons(IrBuilder b, IrNode *head, IrNode *tail);
IrNode *ir_is_empty(IrBuilder b, IrNode *value);
IrNode *ir_head(IrBuilder b, IrNode *list);
IrNode *ir_tail(IrBuilder b, IrNode *list);
IrNode *ir_set_tail(IrBuilder b, IrNode *cell, IrNode *tail);
IrNode *ir_field(IrBuilder b, IrNode *record, size_t index);

// These two take an enum as well as a variant.
IrNode *ir_variant(IrBuilder b, const IrType *type, size_t case_index, IrOperands data);
IrNode *ir_case_of(IrBuilder b, IrNode *value);
// Nothing checks that the value has that case.
IrNode *ir_case_field(IrBuilder b, IrNode *value, size_t case_index, size_t index);

IrNode *ir_vector_of(IrBuilder b, const IrType *type, IrOperands items);
IrNode *ir_vector_length(IrBuilder b, IrNode *vector);
IrNode *ir_get_item(IrBuilder b, IrNode *vector, IrNode *index);
IrNode *ir_set_item(IrBuilder b, IrNode *vector, IrNode *index, IrNode *value);
IrNode *ir_push(IrBuilder b, IrNode *vector, IrNode *value);

IrNode *ir_call(IrBuilder b, IrFunction *function, IrOperands arguments);
IrNode *ir_call_closure(IrBuilder b, IrNode *closure, IrOperands arguments);
IrNode *ir_call_runtime(IrBuilder b, const IplFunction *function, const IrType *result,
                        IrOperands arguments);
IrNode *ir_lambda(IrBuilder b, IrParams params, IrNode *body);

// Reads each of the variables, for use as arguments.
IrOperands ir_get_all(IrBuilder b, IrParams vars);

// A run-time error. It can stand where a value of `type` is needed.
IrNode *ir_fail(IrBuilder b, const IrType *type, const char *message);

#endif
