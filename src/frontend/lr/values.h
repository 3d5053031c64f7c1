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
    VALUE_CODE,      // Unless its node is a leaf, it must be used once, before any later statement.
    VALUE_LAMBDA,    // It may be used only once, since its body is lowered at the use.
    VALUE_PRIMITIVE, // These two hold the arguments that they have been given so far.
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
    IrNodes *out; // The statements that run before the value in hand.
} Lowerer;

// lower.c
const Value *value_of_expression(Lowerer *lowerer, const Expr *expr, const Scope *scope);

// apply.c
Value *value_new(const Lowerer *lowerer, Value value);
const Value *value_of_node(const Lowerer *lowerer, Term *type, IrNode *node);
// Runs any code that the value stands for now, so that other statements can follow.
const Value *value_settle(Lowerer *lowerer, const Value *value);
// A primitive or function that has all its arguments becomes code. Anything else stays as it is.
const Value *value_complete(Lowerer *lowerer, const Value *value);
// `span` is that of the application.
const Value *value_apply(Lowerer *lowerer, Span span, const Value *function, const Value *argument);
IrNode *value_to_node(Lowerer *lowerer, const Value *value);
// Makes a variable for each of the first few parameters of a function type, and moves past them.
void value_add_params(const Lowerer *lowerer, IrVar **params, size_t count, Term **type);
// Applies the function to the variables, and returns that as code with the statements before it.
IrNode *value_finish(Lowerer *lowerer, const Value *function, IrParams params);

// lift.c
size_t lift_count_lambdas(const Expr *expr);
// Returns a function with the same meaning as a lambda, which can be used any number of times.
const Value *lift_lambda(Lowerer *lowerer, const Value *lambda);
// Returns the function `f` for which `(f x)` is `(generator f x)`.
const Value *lift_fixed_point(Lowerer *lowerer, const Value *generator);

#endif
