// Clones code, and turns a function's body into an expression by removing its RETURNs.
#include "ir/copy.h"

#include <assert.h>

#include "ir/pipeline.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    Map renamed; // Both variables and labels.
} Copier;

// A function's body that is being made into an expression.
typedef struct {
    IrBuilder b;
    const IrType *type;
    IrLabel *exit; // NULL until a RETURN has to become a BREAK.
} Unreturning;

static IrVar *copy_var(Copier *copier, const IrVar *var) {
    IrVar *copy = ir_var_new(copier->module, var->name, var->type);
    copy->is_from_source = var->is_from_source;
    copy->extent = var->extent;
    copy->is_mutable = var->is_mutable;
    copy->is_unfinished = var->is_unfinished;
    map_put(copier->module->arena, &copier->renamed, var, copy);
    return copy;
}

static IrParams copy_params(Copier *copier, IrParams params) {
    IrParams copies = ir_params_new(copier->module, params.count);
    for (size_t i = 0; i < params.count; i++)
        copies.items[i] = copy_var(copier, params.items[i]);
    return copies;
}

static void *current(const Copier *copier, void *original) {
    void *copy = map_get(&copier->renamed, original);
    return copy ? copy : original;
}

static void rename_parts(Copier *copier, IrNode *node) {
    if (node->op == IR_LET && !node->var->is_global) {
        node->var = copy_var(copier, node->var);
    } else if (ir_is_in(node->op, IR_GROUP_VARIABLE)) {
        node->var = current(copier, node->var);
    } else if (node->op == IR_BREAK) {
        node->label = current(copier, node->label);
    } else if (node->op == IR_BLOCK && node->label) {
        IrLabel *label = ir_label_new(copier->module, node->label->name);
        map_put(copier->module->arena, &copier->renamed, node->label, label);
        node->label = label;
    } else if (node->op == IR_LAMBDA || ir_has_body(node)) {
        node->params = copy_params(copier, node->params);
    }
}

// No pass changes what is inside static data, so a large table need not be copied for each use.
static IrNode *copy_node(Copier *copier, const IrNode *node) {
    IrNode *copy = ARENA_NEW(copier->module->arena, IrNode);
    *copy = *node;
    if (node->is_static && node->op == IR_LIST)
        return copy;
    rename_parts(copier, copy);
    copy->operands = ARENA_ARRAY(copier->module->arena, IrNode *, node->count);
    for (size_t i = 0; i < node->count; i++)
        copy->operands[i] = copy_node(copier, node->operands[i]);
    return copy;
}

IrCode ir_copy(IrModule *module, IrCode code) {
    Copier copier = {.module = module};
    IrParams params = copy_params(&copier, code.params);
    return (IrCode){params, copy_node(&copier, code.body)};
}

static bool always_returns(const IrNode *node) {
    if (ir_is_sequence(node))
        return node->count > 0 && always_returns(ir_last(node));
    for (size_t i = 0; ir_is_choice(node) && i < node->count; i++)
        if (ir_is_branch(node, i) && !always_returns(node->operands[i]))
            return false;
    return ir_is_choice(node) || node->op == IR_RETURN;
}

// Whether what follows the node can be moved into one of its branches.
static bool can_absorb_rest(const IrNode *node) {
    size_t going_on = 0;
    for (size_t i = 0; ir_is_choice(node) && i < node->count; i++) {
        if (ir_is_branch(node, i))
            going_on += !always_returns(node->operands[i]);
        else if (ir_contains(node->operands[i], IR_RETURN))
            return false;
    }
    return ir_is_choice(node) && going_on <= 1;
}

static IrNode *break_for_return(Unreturning *body, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        node->operands[i] = break_for_return(body, node->operands[i]);
    if (node->op != IR_RETURN)
        return node;
    body->exit = body->exit ? body->exit : ir_label_new(body->b.module, "returned");
    return ir_break_with((IrBuilder){body->b.module, node->span}, body->exit, ir_last(node));
}

// Returns an expression for `first` followed by `pending`, a stack of the statements still to run.
// An early RETURN becomes a branch of a choice where possible, since other passes analyse those
// better than BREAKs.
static IrNode *value_of(Unreturning *body, IrNode *first, IrNodes pending) {
    IrBuilder b = body->b;
    IrNodes done = {0};
    for (ir_append(b, &pending, first); pending.count > 0;) {
        IrNode *node = VEC_POP(&pending);
        if (node->op == IR_RETURN)
            return ir_then(b, &done, break_for_return(body, ir_last(node)));
        if (ir_is_sequence(node)) {
            for (size_t i = node->count; i-- > 0;)
                ir_append(b, &pending, node->operands[i]);
        } else if (ir_contains(node, IR_RETURN) && can_absorb_rest(node)) {
            for (size_t i = 0; i < node->count; i++) {
                IrNode *branch = node->operands[i];
                if (ir_is_branch(node, i))
                    node->operands[i] =
                        value_of(body, branch, always_returns(branch) ? (IrNodes){0} : pending);
            }
            node->type = body->type;
            return ir_then(b, &done, node);
        } else {
            ir_append(b, &done, break_for_return(body, node));
        }
    }
    bool has_value = body->type != &ir_unit_type;
    return ir_then(b, &done,
                   has_value ? ir_node(b, IR_UNREACHABLE, body->type, IR_NO_OPERANDS)
                             : ir_nothing(b));
}

static IrNode *without_returns(IrBuilder b, IrNode *statement, const IrType *type) {
    Unreturning body = {b, type, NULL};
    IrNode *value = value_of(&body, statement, (IrNodes){0});
    if (!body.exit)
        return value;
    IrNode *block = ir_node(b, IR_BLOCK, type, IR_OPERANDS(value));
    block->label = body.exit;
    return block;
}

IrNode *ir_inline(IrModule *module, IrCode code, const IrNode *call, size_t first) {
    assert(call->count == first + code.params.count);
    IrBuilder b = {module, call->span};
    IrCode copy = ir_copy(module, code);
    IrNodes lets = {0};
    for (size_t i = 0; i < copy.params.count; i++)
        ir_append_let(b, &lets, copy.params.items[i], call->operands[first + i]);
    bool is_statement = copy.body->type == &ir_unit_type;
    return ir_then(b, &lets, is_statement ? without_returns(b, copy.body, call->type) : copy.body);
}
