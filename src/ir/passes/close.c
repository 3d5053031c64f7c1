// Closure conversion. A lambda's body moves to a function of its own, which begins by loading each
// captured value from its closure into a new variable.
#include <assert.h>

#include "ir/passes/passes.h"
#include "ir/pipeline.h"

// A function or lambda whose body is being converted.
typedef struct Frame {
    struct Frame *outer;
    IrVar *closure;
    Map copies;       // From a captured variable to this frame's copy of it.
    IrNodes loads;    // The LETs of those copies.
    IrNodes captured; // What the enclosing frame puts in the closure.
} Frame;

typedef struct {
    const Frame *owner;
    const IrNode *closure; // The CLOSURE that the variable always holds, if one is known.
} VarFacts;

typedef struct {
    IrModule *module;
    const IrFunction *function;
    size_t lambda_count; // Within that function.
    Frame *frame;
    VarFacts *vars;
} Closer;

static IrNode *convert(Closer *closer, IrNode *node);

static void own_params(Closer *closer, IrParams params) {
    for (size_t i = 0; i < params.count; i++)
        closer->vars[params.items[i]->id].owner = closer->frame;
}

// Returns the variable that holds the value of `var` inside `frame`, capturing it if need be.
static IrVar *reach(Closer *closer, IrBuilder b, Frame *frame, IrVar *var) {
    if (var->is_global || !frame->outer || closer->vars[var->id].owner == frame)
        return var;
    assert(!var->is_mutable); // A closure captures by value.
    IrVar *copy = map_get(&frame->copies, var);
    if (copy)
        return copy;
    IrNode *load = ir_node(b, IR_CAPTURED, var->type, IR_OPERANDS(ir_get(b, frame->closure)));
    load->index = frame->captured.count;
    copy = ir_bind(b, &frame->loads, var->name, load);
    copy->is_from_source = var->is_from_source;
    ir_append(b, &frame->captured, ir_get(b, reach(closer, b, frame->outer, var)));
    map_put(b.module->arena, &frame->copies, var, copy);
    return copy;
}

static IrNode *make_closure(IrBuilder b, IrFunction *code, IrOperands captured) {
    IrNode *closure = ir_node(b, IR_CLOSURE, code->closure_type, captured);
    closure->function = code;
    return closure;
}

// A function that is used as a value is wrapped in a lambda, which a debugger shows by this name.
static const char *name_code(Closer *closer, const IrNode *lambda) {
    const IrNode *body = ir_last(lambda);
    bool only_wraps = closer->module->is_for_debugger && body->op == IR_CALL &&
                      body->count == lambda->params.count;
    for (size_t i = 0; only_wraps && i < body->count; i++) {
        const IrNode *argument = body->operands[i];
        only_wraps = argument->op == IR_GET && argument->var == lambda->params.items[i] &&
                     !argument->var->is_from_source;
    }
    Arena *arena = closer->module->arena;
    return only_wraps ? arena_format(arena, "%s.closure", body->function->name)
                      : arena_format(arena, "%s.lambda%zu", closer->function->name,
                                     ++closer->lambda_count);
}

static IrFunction *new_code(Closer *closer, const IrNode *lambda, IrVar *closure) {
    assert(lambda->op == IR_LAMBDA);
    IrParams params = ir_params_new(closer->module, lambda->params.count + 1);
    params.items[0] = closure;
    for (size_t i = 0; i < lambda->params.count; i++)
        params.items[i + 1] = lambda->params.items[i];
    const char *name = name_code(closer, lambda);
    IrFunction *code =
        ir_function_new(closer->module, name, lambda->span, params, ir_result_type(lambda->type));
    code->source_name = closer->function->source_name;
    code->closure_type = lambda->type;
    return code;
}

static IrNode *convert_lambda(Closer *closer, IrBuilder b, const IrNode *lambda) {
    Frame *frame = ARENA_NEW(b.module->arena, Frame);
    frame->outer = closer->frame;
    frame->closure = ir_var_new(b.module, "closure", lambda->type);
    IrFunction *code = new_code(closer, lambda, frame->closure);
    closer->frame = frame;
    own_params(closer, lambda->params);
    IrNode *result = convert(closer, ir_last(lambda));
    closer->frame = frame->outer;
    ir_append(b, &frame->loads, ir_return(b, result));
    code->body = ir_block(b, NULL, ir_operands_of(&frame->loads));
    return make_closure(b, code, ir_operands_of(&frame->captured));
}

// Returns the CLOSURE that a node is sure to give, or NULL.
static const IrNode *known_closure(const Closer *closer, const IrNode *node) {
    if (node->op == IR_GET)
        return closer->vars[node->var->id].closure;
    if (node->op == IR_BLOCK && node->count > 0 && ir_last(node)->op == IR_CLOSURE)
        return ir_last(node);
    return node->op == IR_CLOSURE ? node : NULL;
}

// A closure that captures nothing is a constant, so it need not be captured itself.
static IrNode *convert_use(Closer *closer, IrBuilder b, IrNode *use) {
    const IrNode *closure = known_closure(closer, use);
    if (closure && closure->count == 0)
        return make_closure(b, closure->function, IR_NO_OPERANDS);
    use->var = reach(closer, b, closer->frame, use->var);
    return use;
}

// Returns the CLOSURE that the first operand is known to give, or NULL. Facts are recorded for the
// original variables, so a variable is looked up before conversion replaces it with a captured
// copy.
static const IrNode *convert_operands(Closer *closer, IrNode *node) {
    if (node->count == 0)
        return NULL;
    bool is_variable = node->operands[0]->op == IR_GET;
    const IrNode *known = is_variable ? known_closure(closer, node->operands[0]) : NULL;
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = convert(closer, node->operands[i]);
    return is_variable ? known : known_closure(closer, node->operands[0]);
}

static IrNode *convert(Closer *closer, IrNode *node) {
    IrBuilder b = {closer->module, node->span};
    if (node->op == IR_LAMBDA)
        return convert_lambda(closer, b, node);
    if (node->op == IR_GET)
        return convert_use(closer, b, node);
    if (ir_has_body(node))
        own_params(closer, node->params);
    const IrNode *closure = convert_operands(closer, node);
    if (node->op == IR_LET)
        closer->vars[node->var->id] =
            (VarFacts){closer->frame, node->var->is_mutable ? NULL : closure};
    if (node->op == IR_CALL_CLOSURE && closure) {
        node->op = IR_CALL;
        node->function = closure->function;
    }
    return node;
}

void pass_close(IrModule *module) {
    VarFacts *vars = ARENA_ARRAY(module->arena, VarFacts, module->var_count);
    size_t declared_count = module->functions.count;
    for (size_t i = 0; i < declared_count; i++) {
        IrFunction *function = module->functions.items[i];
        Closer closer = {module, function, 0, ARENA_NEW(module->arena, Frame), vars};
        function->body = convert(&closer, function->body);
    }
}
