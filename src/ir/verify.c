// The rules of scope. Those of types are in typing.c.
#include "ir/verify.h"

#include "ir/pipeline.h"
#include "ir/typing.h"

typedef enum {
    VAR_UNBOUND,
    VAR_IN_SCOPE,
    VAR_OUT_OF_SCOPE,
} VarState;

typedef struct {
    VarState state;
    size_t depth; // How many lambdas and expression bodies were around its binding.
} VarFacts;

typedef struct {
    const IrNode *block; // NULL outside it.
    size_t depth;
} LabelFacts;

typedef struct {
    const IrModule *module;
    const IrFunction *function;
    VarFacts *vars;
    VEC(const IrVar *) scope;
    LabelFacts *labels;
    size_t depth;
    size_t lambda_depth; // The depth just inside the innermost lambda.
    const char *problem;
} Verifier;

static void verify_node(Verifier *verifier, const IrNode *node);

static void require(Verifier *verifier, const IrNode *node, bool holds, const char *otherwise) {
    if (holds || verifier->problem)
        return;
    Position position = source_position(node->span.source, node->span.start);
    verifier->problem =
        arena_format(verifier->module->arena, "in %s, `%s` at %u:%u %s", verifier->function->name,
                     ir_operations[node->op].name, position.line, position.column, otherwise);
}

static void bind(Verifier *verifier, const IrNode *node, const IrVar *var) {
    require(verifier, node, verifier->vars[var->id].state == VAR_UNBOUND, "binds a variable again");
    verifier->vars[var->id] = (VarFacts){VAR_IN_SCOPE, verifier->depth};
    VEC_PUSH(verifier->module->arena, &verifier->scope, var);
}

static void bind_all(Verifier *verifier, const IrNode *node, IrParams params) {
    for (size_t i = 0; i < params.count; i++)
        bind(verifier, node, params.items[i]);
}

static void close_scope(Verifier *verifier, size_t outer_count) {
    while (verifier->scope.count > outer_count)
        verifier->vars[VEC_POP(&verifier->scope)->id].state = VAR_OUT_OF_SCOPE;
}

static void verify_use(Verifier *verifier, const IrNode *node) {
    const IrVar *var = node->var;
    VarFacts facts = verifier->vars[var->id];
    require(verifier, node, var->is_global || facts.state == VAR_IN_SCOPE,
            "uses a variable out of its scope");
    require(verifier, node,
            !var->is_mutable || var->is_global || facts.depth >= verifier->lambda_depth,
            "captures a mutable variable");
    require(verifier, node,
            node->op == IR_GET || (var->is_mutable && facts.depth == verifier->depth),
            "assigns a variable that it may not");
}

static void verify_break(Verifier *verifier, const IrNode *node) {
    LabelFacts facts = verifier->labels[node->label->id];
    require(verifier, node, facts.block && facts.depth == verifier->depth,
            "is not inside its block");
    const IrType *given = node->count > 0 ? ir_last(node)->type : &ir_unit_type;
    require(verifier, node, facts.block && facts.block->type == given && node->count <= 1,
            "gives its block the wrong value");
}

static void verify_body(Verifier *verifier, const IrNode *owner) {
    size_t outer_depth = verifier->depth;
    size_t outer_lambda_depth = verifier->lambda_depth;
    verifier->depth += owner->op != IR_EACH;
    if (owner->op == IR_LAMBDA)
        verifier->lambda_depth = verifier->depth;
    bind_all(verifier, owner, owner->params);
    verify_node(verifier, ir_last(owner));
    verifier->depth = outer_depth;
    verifier->lambda_depth = outer_lambda_depth;
}

static void verify_operands(Verifier *verifier, const IrNode *node) {
    size_t outer_count = verifier->scope.count;
    bool has_body = node->op == IR_LAMBDA || ir_has_body(node);
    for (size_t i = 0; i + has_body < ir_child_count(node); i++) {
        const IrNode *operand = node->operands[i];
        verify_node(verifier, operand);
        if (operand->op == IR_LET && (node->op == IR_BLOCK || has_body))
            bind(verifier, operand, operand->var);
    }
    if (has_body)
        verify_body(verifier, node);
    close_scope(verifier, outer_count);
}

static void verify_node(Verifier *verifier, const IrNode *node) {
    require(verifier, node, ir_is_well_typed(verifier->function, node),
            "has the wrong type or operands");
    if (verifier->problem)
        return;
    if (ir_is_in(node->op, IR_GROUP_VARIABLE) && node->op != IR_LET)
        verify_use(verifier, node);
    if (node->op == IR_BREAK)
        verify_break(verifier, node);
    require(verifier, node, node->op != IR_RETURN || verifier->depth == 0, "is inside a body");
    const IrLabel *label = node->op == IR_BLOCK ? node->label : NULL;
    if (label)
        verifier->labels[label->id] = (LabelFacts){node, verifier->depth};
    verify_operands(verifier, node);
    if (label)
        verifier->labels[label->id].block = NULL;
}

const char *ir_verify(const IrModule *module) {
    Verifier verifier = {
        .module = module,
        .vars = ARENA_ARRAY(module->arena, VarFacts, module->var_count),
        .labels = ARENA_ARRAY(module->arena, LabelFacts, module->label_count),
    };
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = verifier.function = module->functions.items[i];
        require(&verifier, function->body, function->body->type == &ir_unit_type,
                "is a function's body, but not a statement");
        bind_all(&verifier, function->body, function->params);
        verify_node(&verifier, function->body);
        close_scope(&verifier, 0);
    }
    return verifier.problem;
}
