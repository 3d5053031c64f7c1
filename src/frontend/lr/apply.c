// Applying values to each other while compiling, and turning them into code.
#include "frontend/lr/types.h"
#include "frontend/lr/values.h"

static IrBuilder builder_at(const Lowerer *lowerer, Span span) {
    return (IrBuilder){lowerer->module, span};
}

Value *value_new(const Lowerer *lowerer, Value value) {
    Value *copy = ARENA_NEW(lowerer->module->arena, Value);
    *copy = value;
    return copy;
}

const Value *value_of_node(const Lowerer *lowerer, Term *type, IrNode *node) {
    return value_new(lowerer, (Value){VALUE_CODE, .type = type, .span = node->span, .node = node});
}

static const Value *value_of_var(const Lowerer *lowerer, Span span, Term *type, IrVar *var) {
    return value_of_node(lowerer, type, ir_get(builder_at(lowerer, span), var));
}

const Value *value_settle(Lowerer *lowerer, const Value *value) {
    if (value->kind != VALUE_CODE || ir_is_leaf(value->node))
        return value;
    IrBuilder b = builder_at(lowerer, value->span);
    return value_of_node(lowerer, value->type, ir_hold(b, lowerer->out, value->node));
}

void value_add_params(const Lowerer *lowerer, IrVar **params, size_t count, Term **type) {
    for (size_t i = 0; i < count; i++, *type = lr_result_of(*type))
        params[i] = ir_var_new(lowerer->module, "x",
                               term_to_type(lowerer->unifier, lr_parameter_of(*type)));
}

IrNode *value_finish(Lowerer *lowerer, const Value *function, IrParams params) {
    Span span = function->span;
    for (size_t i = 0; i < params.count; i++) {
        Term *type = lr_parameter_of(function->type);
        function = value_apply(lowerer, span, function,
                               value_of_var(lowerer, span, type, params.items[i]));
    }
    IrNode *result = value_to_node(lowerer, function);
    return ir_then(builder_at(lowerer, span), lowerer->out, result);
}

// An IR lambda that takes the function's first few arguments at once.
static IrNode *to_lambda(const Lowerer *lowerer, const Value *function, size_t count) {
    IrParams params = ir_params_new(lowerer->module, count);
    value_add_params(lowerer, params.items, count, &(Term *){function->type});
    Lowerer inner = *lowerer;
    inner.out = &(IrNodes){0};
    return ir_lambda(builder_at(lowerer, function->span), params,
                     value_finish(&inner, function, params));
}

IrNode *value_to_node(Lowerer *lowerer, const Value *value) {
    if (value->kind != VALUE_CODE)
        return to_lambda(lowerer, value, 1);
    return ir_is_leaf(value->node) ? ir_again(builder_at(lowerer, value->span), value->node)
                                   : value->node;
}

// Makes a value fit to be a variable's.
static const Value *share(Lowerer *lowerer, const Value *value) {
    if (value->kind == VALUE_LAMBDA)
        return lift_lambda(lowerer, value);
    if (value->kind != VALUE_PRIMITIVE || value->argument_count == 0)
        return value_settle(lowerer, value);
    Value *shared = value_new(lowerer, *value);
    shared->arguments = ARENA_ARRAY(lowerer->module->arena, const Value *, value->argument_count);
    for (size_t i = 0; i < value->argument_count; i++)
        shared->arguments[i] = share(lowerer, value->arguments[i]);
    return shared;
}

static bool is_fix(const Value *value) {
    return value->kind == VALUE_PRIMITIVE && value->primitive->traits & PRIMITIVE_IS_FIX;
}

static size_t callback_arity(const Value *value, size_t index) {
    return value->kind == VALUE_PRIMITIVE && index == 0 ? primitive_callback_arity(value->primitive)
                                                        : 0;
}

static IrNode *call(Lowerer *lowerer, const Value *callee) {
    IrBuilder b = builder_at(lowerer, callee->span);
    size_t count = callee->argument_count;
    IrNode **arguments = ARENA_ARRAY(b.module->arena, IrNode *, count);
    for (size_t i = 0; i < count; i++) {
        size_t arity = callback_arity(callee, i);
        arguments[i] = arity > 0 ? to_lambda(lowerer, callee->arguments[i], arity)
                                 : value_to_node(lowerer, callee->arguments[i]);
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

const Value *value_complete(Lowerer *lowerer, const Value *value) {
    if (value->argument_count < value->arity)
        return value;
    if (value->is_step)
        count_step(lowerer, value->span);
    if (is_fix(value))
        return value_apply(lowerer, value->span, lift_fixed_point(lowerer, value->arguments[1]),
                           value->arguments[0]);
    return value_of_node(lowerer, value->type, call(lowerer, value));
}

// The last argument can stay where it is, as an operand, unless a statement has to come between.
static const Value *prepare_argument(Lowerer *lowerer, const Value *function,
                                     const Value *argument) {
    size_t index = function->argument_count;
    if (callback_arity(function, index) > 0 || (is_fix(function) && index == 1))
        return value_settle(lowerer, argument);
    if (argument->kind != VALUE_CODE)
        argument = value_of_node(lowerer, argument->type, value_to_node(lowerer, argument));
    bool stays =
        index + 1 == function->arity && !(function->is_step && lowerer->module->counts_steps);
    return stays ? argument : value_settle(lowerer, argument);
}

static const Value *add_argument(Lowerer *lowerer, Span span, const Value *function,
                                 const Value *argument) {
    size_t count = function->argument_count;
    Value *applied = value_new(lowerer, *function);
    applied->is_step = false;
    applied->type = lr_result_of(function->type);
    applied->span = span;
    applied->arguments = ARENA_ARRAY(lowerer->module->arena, const Value *, count + 1);
    for (size_t i = 0; i < count; i++)
        applied->arguments[i] = function->arguments[i];
    applied->arguments[applied->argument_count++] = prepare_argument(lowerer, function, argument);
    if (function->is_step)
        count_step(lowerer, span);
    return value_complete(lowerer, applied);
}

const Value *value_apply(Lowerer *lowerer, Span span, const Value *function,
                         const Value *argument) {
    if (function->kind == VALUE_LAMBDA) {
        Scope *scope = ARENA_NEW(lowerer->module->arena, Scope);
        *scope = (Scope){share(lowerer, argument), function->scope};
        return value_of_expression(lowerer, function->lambda->body, scope);
    }
    if (function->kind != VALUE_CODE)
        return add_argument(lowerer, span, function, argument);
    IrNode *closure = value_to_node(lowerer, function);
    IrNode *result = ir_call_closure(builder_at(lowerer, span), closure,
                                     IR_OPERANDS(value_to_node(lowerer, argument)));
    return value_of_node(lowerer, lr_result_of(function->type), result);
}
