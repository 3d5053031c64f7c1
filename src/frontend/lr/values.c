// Partial evaluation of curried applications, and lambda lifting.
#include "frontend/lr/values.h"

#include <assert.h>

#include "frontend/lr/syntax.h"

static const Value *lift_lambda(Lowerer *lowerer, const Value *lambda);
static const Value *lift_fixed_point(Lowerer *lowerer, const Value *generator);

static IrBuilder builder_at(const Lowerer *lowerer, Span span) {
    return (IrBuilder){lowerer->module, span};
}

Value *lr_value_new(const Lowerer *lowerer, Value value) {
    Value *copy = ARENA_NEW(lowerer->module->arena, Value);
    *copy = value;
    return copy;
}

const Value *lr_value_of_node(const Lowerer *lowerer, Term *type, IrNode *node) {
    return lr_value_new(lowerer,
                        (Value){VALUE_CODE, .type = type, .span = node->span, .node = node});
}

static const Value *lr_value_of_var(const Lowerer *lowerer, Span span, Term *type, IrVar *var) {
    return lr_value_of_node(lowerer, type, ir_get(builder_at(lowerer, span), var));
}

const Value *lr_value_settle(Lowerer *lowerer, const Value *value) {
    if (value->kind != VALUE_CODE || ir_is_leaf(value->node))
        return value;
    IrBuilder b = builder_at(lowerer, value->span);
    return lr_value_of_node(lowerer, value->type, ir_hold(b, lowerer->out, value->node));
}

void lr_value_add_params(const Lowerer *lowerer, IrVar **params, size_t count, Term **type) {
    for (size_t i = 0; i < count; i++, *type = lr_result_of(*type))
        params[i] = ir_var_new(lowerer->module, "x",
                               term_to_type(lowerer->unifier, lr_parameter_of(*type)));
}

IrNode *lr_value_finish(Lowerer *lowerer, const Value *function, IrParams params) {
    Span span = function->span;
    for (size_t i = 0; i < params.count; i++) {
        Term *type = lr_parameter_of(function->type);
        function = lr_value_apply(lowerer, span, function,
                                  lr_value_of_var(lowerer, span, type, params.items[i]));
    }
    IrNode *result = lr_value_to_node(lowerer, function);
    return ir_then(builder_at(lowerer, span), lowerer->out, result);
}

// An IR lambda that takes the function's first few arguments at once.
static IrNode *to_lambda(const Lowerer *lowerer, const Value *function, size_t count) {
    IrParams params = ir_params_new(lowerer->module, count);
    lr_value_add_params(lowerer, params.items, count, &(Term *){function->type});
    Lowerer inner = *lowerer;
    inner.out = &(IrNodes){0};
    return ir_lambda(builder_at(lowerer, function->span), params,
                     lr_value_finish(&inner, function, params));
}

IrNode *lr_value_to_node(Lowerer *lowerer, const Value *value) {
    if (value->kind != VALUE_CODE)
        return to_lambda(lowerer, value, 1);
    return ir_is_leaf(value->node) ? ir_again(builder_at(lowerer, value->span), value->node)
                                   : value->node;
}

// Converts a value into one that may be used any number of times, so that a variable can hold it.
static const Value *share(Lowerer *lowerer, const Value *value) {
    if (value->kind == VALUE_LAMBDA)
        return lift_lambda(lowerer, value);
    if (value->kind != VALUE_PRIMITIVE || value->argument_count == 0)
        return lr_value_settle(lowerer, value);
    Value *shared = lr_value_new(lowerer, *value);
    shared->arguments = ARENA_ARRAY(lowerer->module->arena, const Value *, value->argument_count);
    for (size_t i = 0; i < value->argument_count; i++)
        shared->arguments[i] = share(lowerer, value->arguments[i]);
    return shared;
}

static bool is_fix(const Value *value) {
    return value->kind == VALUE_PRIMITIVE && value->primitive->traits & PRIMITIVE_IS_FIX;
}

static size_t callback_arity(const Value *value, size_t index) {
    return value->kind == VALUE_PRIMITIVE && index == 0
               ? lr_primitive_callback_arity(value->primitive)
               : 0;
}

static IrNode *call(Lowerer *lowerer, const Value *callee) {
    assert(callee->argument_count == callee->arity);
    IrBuilder b = builder_at(lowerer, callee->span);
    size_t count = callee->argument_count;
    IrNode **arguments = ARENA_ARRAY(b.module->arena, IrNode *, count);
    for (size_t i = 0; i < count; i++) {
        size_t arity = callback_arity(callee, i);
        arguments[i] = arity > 0 ? to_lambda(lowerer, callee->arguments[i], arity)
                                 : lr_value_to_node(lowerer, callee->arguments[i]);
    }
    if (callee->kind == VALUE_FUNCTION)
        return ir_call(b, callee->function, (IrOperands){arguments, count});
    const IrType *result = term_to_type(lowerer->unifier, callee->type);
    return callee->primitive->lower(
        (Call){b, lowerer->out, lowerer->numbers, callee->primitive, arguments, result});
}

static void count_step(const Lowerer *lowerer, Span span) {
    IrBuilder b = builder_at(lowerer, span);
    ir_count_step(b, lowerer->out);
}

const Value *lr_value_complete(Lowerer *lowerer, const Value *value) {
    if (value->argument_count < value->arity)
        return value;
    if (value->is_step)
        count_step(lowerer, value->span);
    if (is_fix(value))
        return lr_value_apply(lowerer, value->span, lift_fixed_point(lowerer, value->arguments[1]),
                              value->arguments[0]);
    return lr_value_of_node(lowerer, value->type, call(lowerer, value));
}

// The last argument can stay where it is, as an operand, unless a statement has to come between.
static const Value *prepare_argument(Lowerer *lowerer, const Value *function,
                                     const Value *argument) {
    size_t index = function->argument_count;
    if (callback_arity(function, index) > 0 || (is_fix(function) && index == 1))
        return lr_value_settle(lowerer, argument);
    if (argument->kind != VALUE_CODE)
        argument = lr_value_of_node(lowerer, argument->type, lr_value_to_node(lowerer, argument));
    bool stays =
        index + 1 == function->arity && !(function->is_step && lowerer->module->counts_steps);
    return stays ? argument : lr_value_settle(lowerer, argument);
}

static const Value *add_argument(Lowerer *lowerer, Span span, const Value *function,
                                 const Value *argument) {
    assert(function->argument_count < function->arity);
    size_t count = function->argument_count;
    Value *applied = lr_value_new(lowerer, *function);
    applied->is_step = false;
    applied->type = lr_result_of(function->type);
    applied->span = span;
    applied->arguments = ARENA_ARRAY(lowerer->module->arena, const Value *, count + 1);
    for (size_t i = 0; i < count; i++)
        applied->arguments[i] = function->arguments[i];
    applied->arguments[applied->argument_count++] = prepare_argument(lowerer, function, argument);
    if (function->is_step)
        count_step(lowerer, span);
    return lr_value_complete(lowerer, applied);
}

const Value *lr_value_apply(Lowerer *lowerer, Span span, const Value *function,
                            const Value *argument) {
    if (function->kind == VALUE_LAMBDA) {
        Scope *scope = ARENA_NEW(lowerer->module->arena, Scope);
        *scope = (Scope){share(lowerer, argument), function->scope};
        return lr_value_of_expression(lowerer, function->lambda->body, scope);
    }
    if (function->kind != VALUE_CODE)
        return add_argument(lowerer, span, function, argument);
    IrNode *closure = lr_value_to_node(lowerer, function);
    IrNode *result = ir_call_closure(builder_at(lowerer, span), closure,
                                     IR_OPERANDS(lr_value_to_node(lowerer, argument)));
    return lr_value_of_node(lowerer, lr_result_of(function->type), result);
}

// Lambda lifting. A known function becomes a top-level one, whose first parameters are the
// variables that it captures. In its place is left a partial application to those.

typedef struct {
    const Lowerer *lowerer;
    Arena *arena;
    Map parameters; // From a captured variable to the parameter that replaces it.
    VEC(const Value *) outside;
    VEC(const Value *) inside;
} Capture;

static const Value *move_inside(Capture *capture, const Value *value);

size_t lr_count_lambdas(const Expr *expr) {
    size_t count = 0;
    for (; expr->kind == EXPR_LAMBDA; expr = expr->body)
        count++;
    return count;
}

static const Value *capture_variable(Capture *capture, const Value *value) {
    assert(value->kind == VALUE_CODE && value->node->op == IR_GET);
    const IrVar *var = value->node->var;
    Value *parameter = map_get(&capture->parameters, var);
    if (parameter)
        return parameter;
    IrBuilder b = {capture->lowerer->module, value->span};
    parameter = lr_value_new(capture->lowerer, *value);
    parameter->node = ir_get(b, ir_var_new(b.module, var->name, var->type));
    map_put(capture->arena, &capture->parameters, var, parameter);
    VEC_PUSH(capture->arena, &capture->outside, value);
    VEC_PUSH(capture->arena, &capture->inside, parameter);
    return parameter;
}

// Marks the variables that are bound outside the `depth` lambdas around the expression.
static void mark_free(const Expr *expr, size_t depth, bool *is_used) {
    if (expr->reach <= depth)
        return;
    if (expr->kind == EXPR_INDEX)
        is_used[expr->index - depth] = true;
    else if (expr->kind == EXPR_LAMBDA)
        mark_free(expr->body, depth + 1, is_used);
    else
        for (size_t i = 0; i < expr->parts.count; i++)
            mark_free(expr->parts.items[i], depth, is_used);
}

static const Scope *move_scope(Capture *capture, const Expr *lambda, const Scope *scope) {
    bool *is_used = ARENA_ARRAY(capture->arena, bool, lambda->reach);
    mark_free(lambda, 0, is_used);
    Scope *moved = ARENA_ARRAY(capture->arena, Scope, lambda->reach);
    for (size_t i = 0; i < lambda->reach; i++, scope = scope->outer)
        moved[i] = (Scope){is_used[i] ? move_inside(capture, scope->value) : NULL, &moved[i + 1]};
    return moved;
}

static const Value *move_inside(Capture *capture, const Value *value) {
    if (value->kind == VALUE_CODE)
        return value->node->op == IR_GET ? capture_variable(capture, value) : value;
    Value *moved = lr_value_new(capture->lowerer, *value);
    if (value->kind == VALUE_LAMBDA)
        moved->scope = move_scope(capture, value->lambda, value->scope);
    moved->arguments = ARENA_ARRAY(capture->arena, const Value *, value->argument_count);
    for (size_t i = 0; i < value->argument_count; i++)
        moved->arguments[i] = move_inside(capture, value->arguments[i]);
    return moved;
}

static IrFunction *declare(const Capture *capture, const char *name, Span span, Term *type,
                           size_t arity) {
    const Lowerer *lowerer = capture->lowerer;
    size_t captured = capture->inside.count;
    IrParams params = ir_params_new(lowerer->module, captured + arity);
    for (size_t i = 0; i < captured; i++)
        params.items[i] = capture->inside.items[i]->node->var;
    lr_value_add_params(lowerer, params.items + captured, arity, &type);
    name = arena_format(capture->arena, "%s%zu", name, lowerer->module->functions.count);
    return ir_function_new(lowerer->module, name, span, params,
                           term_to_type(lowerer->unifier, type));
}

static const Value *lift(const Lowerer *lowerer, const Value *known, size_t arity,
                         bool is_generator) {
    Capture capture = {.lowerer = lowerer, .arena = lowerer->module->arena};
    const Value *body = move_inside(&capture, known);
    Term *type = is_generator ? lr_result_of(known->type) : known->type;
    IrFunction *function =
        declare(&capture, is_generator ? "fix" : "lambda", known->span, type, arity);
    Value lifted = {VALUE_FUNCTION,
                    .type = type,
                    .span = known->span,
                    .function = function,
                    .arguments = capture.outside.items,
                    .argument_count = capture.outside.count,
                    .arity = function->params.count};
    Lowerer inner = *lowerer;
    inner.out = &(IrNodes){0};
    if (is_generator) {
        Value *recursion = lr_value_new(lowerer, lifted);
        recursion->is_step = true;
        recursion->arguments = capture.inside.items;
        body = lr_value_apply(&inner, known->span, body, recursion);
    }
    IrParams own = {function->params.items + capture.inside.count, arity};
    function->body =
        ir_return((IrBuilder){lowerer->module, known->span}, lr_value_finish(&inner, body, own));
    return lr_value_new(lowerer, lifted);
}

// Returns a function with the same meaning as a lambda, which can be used any number of times.
static const Value *lift_lambda(Lowerer *lowerer, const Value *lambda) {
    assert(lambda->kind == VALUE_LAMBDA);
    return lift(lowerer, lambda, lr_count_lambdas(lambda->lambda), false);
}

// Returns the function `f` for which `(f x)` is `(generator f x)`.
static const Value *lift_fixed_point(Lowerer *lowerer, const Value *generator) {
    size_t lambdas = generator->kind == VALUE_LAMBDA ? lr_count_lambdas(generator->lambda) : 0;
    return lift(lowerer, generator, lambdas > 2 ? lambdas - 1 : 1, true);
}
