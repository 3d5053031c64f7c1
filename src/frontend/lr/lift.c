// Lambda lifting. A known function becomes one of the module's, whose first parameters are the
// variables that it uses from around it. What is left in its place has been given those already.
#include "frontend/lr/types.h"
#include "frontend/lr/values.h"

typedef struct {
    const Lowerer *lowerer;
    Arena *arena;
    Map twins; // From a variable outside to its value inside.
    VEC(const Value *) outside;
    VEC(const Value *) inside;
} Capture;

static const Value *move_inside(Capture *capture, const Value *value);

size_t lift_count_lambdas(const Expr *expr) {
    size_t count = 0;
    for (; expr->kind == EXPR_LAMBDA; expr = expr->body)
        count++;
    return count;
}

static const Value *capture_variable(Capture *capture, const Value *value) {
    const IrVar *var = value->node->var;
    Value *twin = map_get(&capture->twins, var);
    if (twin)
        return twin;
    IrBuilder b = {capture->lowerer->module, value->span};
    twin = value_new(capture->lowerer, *value);
    twin->node = ir_get(b, ir_var_new(b.module, var->name, var->type));
    map_put(capture->arena, &capture->twins, var, twin);
    VEC_PUSH(capture->arena, &capture->outside, value);
    VEC_PUSH(capture->arena, &capture->inside, twin);
    return twin;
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
    Value *moved = value_new(capture->lowerer, *value);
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
    value_add_params(lowerer, params.items + captured, arity, &type);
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
        Value *recursion = value_new(lowerer, lifted);
        recursion->is_step = true;
        recursion->arguments = capture.inside.items;
        body = value_apply(&inner, known->span, body, recursion);
    }
    IrParams own = {function->params.items + capture.inside.count, arity};
    function->body =
        ir_return((IrBuilder){lowerer->module, known->span}, value_finish(&inner, body, own));
    return value_new(lowerer, lifted);
}

const Value *lift_lambda(Lowerer *lowerer, const Value *lambda) {
    return lift(lowerer, lambda, lift_count_lambdas(lambda->lambda), false);
}

const Value *lift_fixed_point(Lowerer *lowerer, const Value *generator) {
    size_t lambdas = generator->kind == VALUE_LAMBDA ? lift_count_lambdas(generator->lambda) : 0;
    return lift(lowerer, generator, lambdas > 2 ? lambdas - 1 : 1, true);
}
