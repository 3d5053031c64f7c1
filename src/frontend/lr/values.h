// What lowering knows of an expression's value.
//
// Everything is curried, but a closure for each argument would be slow. So a function stays known
// for as long as it can, and gathers its arguments while compiling. Given them all, a lambda
// becomes its body, a primitive its operation, and anything else a direct call. Only a function
// that is stored or chosen at run time becomes a chain of closures.
#ifndef IPL_FRONTEND_LR_VALUES_H
#define IPL_FRONTEND_LR_VALUES_H

#include "frontend/lr/syntax.h"

typedef enum {
    // An IR node. Unless it is a leaf, it must be used once, before any later statement.
    VALUE_CODE,
    // A source lambda. It may be used only once, since its body is lowered at the use.
    VALUE_LAMBDA,
    VALUE_PRIMITIVE, // This and FUNCTION are partial applications, with the arguments so far.
    VALUE_FUNCTION,
} ValueKind;

typedef struct Scope Scope;

typedef struct Value {
    ValueKind kind;
    bool is_step; // Giving it an argument counts towards the step limit.
    Term *type;
    Span span;
    union {
        IrNode *node;
        const Expr *lambda;
        const Primitive *primitive;
        IrFunction *function;
    };
    const Scope *scope; // Of a lambda.
    const struct Value **arguments;
    size_t argument_count;
    size_t arity;
} Value;

// The variables around an expression, from `$0` outwards. Each may be used any number of times.
struct Scope {
    const Value *value;
    const Scope *outer;
};

typedef struct {
    IrModule *module;
    Unifier *unifier;
    Numbers numbers;
    const Value *self;
    IrNodes *out; // The statements that run before the value that is being lowered.
} Lowerer;

// lower.c

const Value *lr_value_of_expression(Lowerer *lowerer, const Expr *expr, const Scope *scope);

// values.c

Value *lr_value_new(const Lowerer *lowerer, Value value);
const Value *lr_value_of_node(const Lowerer *lowerer, Term *type, IrNode *node);
// Evaluates any pending code into a temporary, so that other statements can follow.
const Value *lr_value_settle(Lowerer *lowerer, const Value *value);
// A primitive or function that has all its arguments becomes code. Anything else stays as it is.
const Value *lr_value_complete(Lowerer *lowerer, const Value *value);
// `span` is that of the application.
const Value *lr_value_apply(Lowerer *lowerer, Span span, const Value *function,
                            const Value *argument);
IrNode *lr_value_to_node(Lowerer *lowerer, const Value *value);
// Makes a variable for each of the first few parameters of a function type, and moves past them.
void lr_value_add_params(const Lowerer *lowerer, IrVar **params, size_t count, Term **type);
// Applies the function to the variables, and returns that as code with the statements before it.
IrNode *lr_value_finish(Lowerer *lowerer, const Value *function, IrParams params);

size_t lr_count_lambdas(const Expr *expr);

#endif
