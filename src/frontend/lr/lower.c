// Lowers a program: the walk over its tree, the function `c`, and the entry.
#include <assert.h>

#include "frontend/lr/syntax.h"
#include "frontend/lr/values.h"
#include "hosts/call/schema.h"

enum {
    IF_PART_COUNT = 4
};

// Returns a copy of the value whose run-time errors are reported at this use.
static const Value *used_at(const Lowerer *lowerer, const Value *value, Span span) {
    if (value->kind == VALUE_CODE)
        return value;
    Value *use = lr_value_new(lowerer, *value);
    use->span = span;
    return use;
}

static const Value *look_up(const Scope *scope, size_t index) {
    assert(scope && "the parser rejects an index that no lambda binds");
    return index == 0 ? scope->value : look_up(scope->outer, index - 1);
}

static const Value *lower_primitive(Lowerer *lowerer, const Expr *use) {
    Value value = {VALUE_PRIMITIVE, .type = use->type, .span = use->span,
                   .primitive = use->primitive, .arity = lr_primitive_arity(use->primitive)};
    return lr_value_complete(lowerer, lr_value_new(lowerer, value));
}

static IrNode *lower_branch(const Lowerer *lowerer, const Expr *expr, const Scope *scope) {
    Lowerer inner = *lowerer;
    inner.out = &(IrNodes){0};
    return lr_value_finish(&inner, lr_value_of_expression(&inner, expr, scope), (IrParams){0});
}

static bool is_conditional(const Expr *application) {
    const Expr *head = application->parts.items[0];
    return head->kind == EXPR_PRIMITIVE && head->primitive->lower == lr_if &&
           application->parts.count >= IF_PART_COUNT;
}

static const Value *lower_conditional(Lowerer *lowerer, const Expr *application,
                                      const Scope *scope) {
    assert(is_conditional(application));
    Expr *const *parts = application->parts.items;
    IrNode *test = lr_value_to_node(lowerer, lr_value_of_expression(lowerer, parts[1], scope));
    IrNode *then = lower_branch(lowerer, parts[2], scope);
    IrNode *otherwise = lower_branch(lowerer, parts[3], scope);
    IrBuilder b = {lowerer->module, application->span};
    return lr_value_of_node(lowerer, parts[2]->type, ir_if(b, test, then, otherwise));
}

static const Value *lower_application(Lowerer *lowerer, const Expr *application,
                                      const Scope *scope) {
    Expr *const *parts = application->parts.items;
    bool chooses = is_conditional(application);
    const Value *value = chooses ? lower_conditional(lowerer, application, scope)
                                 : lr_value_of_expression(lowerer, parts[0], scope);
    for (size_t i = chooses ? IF_PART_COUNT : 1; i < application->parts.count; i++) {
        value = lr_value_settle(lowerer, value);
        value = lr_value_apply(lowerer, application->span, value,
                               lr_value_of_expression(lowerer, parts[i], scope));
    }
    return value;
}

const Value *lr_value_of_expression(Lowerer *lowerer, const Expr *expr, const Scope *scope) {
    IrBuilder b = {lowerer->module, expr->span};
    switch (expr->kind) {
    case EXPR_NUMBER:
        return lr_value_of_node(lowerer, expr->type,
                                ir_scalar(b, lowerer->numbers.type, expr->number));
    case EXPR_INDEX:
        return used_at(lowerer, look_up(scope, expr->index), expr->span);
    case EXPR_SELF:
        return lr_value_complete(lowerer, used_at(lowerer, lowerer->self, expr->span));
    case EXPR_PRIMITIVE:
        return lower_primitive(lowerer, expr);
    case EXPR_LAMBDA:
        return lr_value_new(lowerer, (Value){VALUE_LAMBDA, .type = expr->type, .span = expr->span,
                                             .lambda = expr, .scope = scope});
    default:
        return lower_application(lowerer, expr, scope);
    }
}

static size_t count_parameters(Term *type) {
    size_t count = 0;
    for (; term_is(type, TYPE_FUNCTION); type = lr_result_of(type))
        count++;
    return count;
}

static IrFunction *declare(const Lowerer *lowerer, const char *name, const Expr *program,
                           size_t arity) {
    IrParams params = ir_params_new(lowerer->module, arity);
    Term *type = program->type;
    lr_value_add_params(lowerer, params.items, arity, &type);
    IrFunction *function = ir_function_new(lowerer->module, name, program->span, params,
                                           term_to_type(lowerer->unifier, type));
    function->is_from_source = true;
    return function;
}

// `c` takes one argument for each leading lambda, so a partial application of it postpones no work.
static IrFunction *define_self(Lowerer lowerer, const Expr *program) {
    size_t arity = lr_count_lambdas(program);
    IrFunction *function =
        declare(&lowerer, "c", program, arity > 0 ? arity : term_is(program->type, TYPE_FUNCTION));
    lowerer.self = &(Value){VALUE_FUNCTION, .is_step = true, .type = program->type,
                            .function = function, .arity = function->params.count};
    lowerer.out = &(IrNodes){0};
    IrNode *result = lr_value_finish(&lowerer, lr_value_of_expression(&lowerer, program, NULL),
                                     function->params);
    function->body = ir_return((IrBuilder){lowerer.module, program->span}, result);
    return function;
}

// The command line gives all the arguments at once.
static IrFunction *define_entry(Lowerer lowerer, const Expr *program, IrFunction *self) {
    size_t arity = count_parameters(program->type);
    if (arity == self->params.count)
        return self;
    IrFunction *entry = declare(&lowerer, "program", program, arity);
    Value callee = {VALUE_FUNCTION, .type = program->type, .span = program->span, .function = self,
                    .arity = self->params.count};
    lowerer.out = &(IrNodes){0};
    IrNode *result = lr_value_finish(&lowerer, &callee, entry->params);
    entry->body = ir_return((IrBuilder){lowerer.module, program->span}, result);
    return entry;
}

// The source has no names, but the program's help and errors need some. An open type is int by now.
static void name_parameters(IrModule *module, Term *type) {
    IrParams params = module->entry->params;
    const char **type_names = ARENA_ARRAY(module->arena, const char *, params.count + 1);
    Describer describer = {module->arena, LR_TYPE_SIZE_IN_MESSAGE, .closes_types = true};
    for (size_t i = 0; i < params.count; i++, type = lr_result_of(type)) {
        params.items[i]->name =
            params.count == 1 ? "input" : arena_format(module->arena, "input%zu", i + 1);
        params.items[i]->is_from_source = module->is_for_debugger;
        type_names[i] = lr_describe(&describer, lr_parameter_of(type));
    }
    type_names[params.count] = lr_describe(&describer, type);
    module->entry->type_names = type_names;
}

void lr_lower(const FrontendJob *job, Unifier *unifier, Numbers numbers, const Expr *program) {
    IrModule *module = job->module;
    IrBuilder b = {module, program->span};
    ir_start_new(module, program->span)->body = ir_return(b, ir_bool(b, true));
    module->start->is_scaffolding = true;
    Lowerer lowerer = {module, unifier, .numbers = numbers};
    module->host = &ipl_call_schema;
    module->entry = define_entry(lowerer, program, define_self(lowerer, program));
    if (job->wants_exports)
        ir_add_export(module, "main", module->entry);
    name_parameters(module, program->type);
}
