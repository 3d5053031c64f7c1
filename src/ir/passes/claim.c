// A variable that a loop keeps updating gets a claim: see IplClaim. Each update is given it, and it
// is cleared wherever the variable's value could come to be shared, or is replaced by another.
#include "ir/passes/passes.h"
#include "ir/walk.h"

typedef struct {
    size_t loop_depth; // Of its binding.
    IrVar *claim;
} VarFacts;

typedef struct {
    IrModule *module;
    VarFacts *vars;
    size_t loop_depth;
    IrNodes lets; // Of the function's claims.
} Claimer;

static IrNode *visit(const Claimer *claimer, IrNode *node);

static bool names_variable(const IrNode *node) {
    return node->op == IR_GET || node->op == IR_LET || node->op == IR_SET;
}

// The operand that a runtime call could update in place, or NULL.
static IrNode **updated_operand(const IrNode *node) {
    if (node->op != IR_CALL_RUNTIME || node->runtime->parameters[node->count] != IPL_PASS_CLAIM)
        return NULL;
    return &node->operands[node->operands[0]->op == IR_TYPE_INFO];
}

// Whether the node is `var` after one update or more.
static bool is_update(const IrNode *node, const IrVar *var) {
    IrNode **base = updated_operand(node);
    return base && ((*base)->op == IR_GET ? (*base)->var == var : is_update(*base, var));
}

static bool may_be_update(const IrNode *value, const IrVar *var) {
    for (size_t i = 0; i < value->count; i++)
        if (ir_is_result(value, i) && may_be_update(value->operands[i], var))
            return true;
    return is_update(value, var);
}

static void find_claimants(Claimer *claimer, const IrNode *node) {
    claimer->loop_depth += node->op == IR_LOOP;
    for (size_t i = 0; i < ir_child_count(node); i++)
        find_claimants(claimer, node->operands[i]);
    claimer->loop_depth -= node->op == IR_LOOP;
    if (!names_variable(node))
        return;
    VarFacts *facts = &claimer->vars[node->var->id];
    if (node->op == IR_LET)
        facts->loop_depth = claimer->loop_depth;
    if (node->op == IR_SET && !facts->claim && !node->var->is_global &&
        facts->loop_depth < claimer->loop_depth && may_be_update(ir_last(node), node->var)) {
        IrBuilder b = {claimer->module, node->span};
        facts->claim = ir_bind_mutable(b, &claimer->lets, "claim", ir_int(b, 0));
    }
}

static IrNode *then_clear(IrBuilder b, IrNode *value, IrVar *claim) {
    IrNodes out = {0};
    IrVar *shared = ir_bind(b, &out, "shared", value);
    ir_append(b, &out, ir_set(b, claim, ir_int(b, 0)));
    return ir_then(b, &out, ir_get(b, shared));
}

// Every operand of a chain of updates is bound in `before`, ahead of the first update. One that ran
// later could read the variable after it had changed, or jump out and leave it half updated.
static IrNode *give_claim(const Claimer *claimer, IrNodes *before, IrNode *update, IrVar *claim) {
    IrBuilder b = {claimer->module, update->span};
    IrNode **base = updated_operand(update);
    IrNodes operands = {0};
    for (IrNode **operand = update->operands; operand < update->operands + update->count;
         operand++) {
        if (operand == base && (*base)->op != IR_GET)
            *operand = give_claim(claimer, before, *operand, claim);
        else if (operand > base && !ir_is_constant(*operand))
            *operand = ir_hold(b, before, visit(claimer, *operand));
        ir_append(b, &operands, *operand);
    }
    ir_append(b, &operands, ir_claim(b, claim));
    return ir_call_runtime(b, update->runtime, update->type, ir_operands_of(&operands));
}

static IrNode *update_in_place(const Claimer *claimer, IrNode *update, IrVar *claim) {
    IrNodes before = {0};
    IrNode *claimed = give_claim(claimer, &before, update, claim);
    return ir_then((IrBuilder){claimer->module, update->span}, &before, claimed);
}

static IrNode *visit_new_value(const Claimer *claimer, IrNode *value, const IrVar *var) {
    IrVar *claim = claimer->vars[var->id].claim;
    if (value->op == IR_GET && value->var == var)
        return value;
    if (is_update(value, var) && !ir_contains_use(value, IR_SET, var))
        return update_in_place(claimer, value, claim);
    if (value->op != IR_IF && !ir_is_sequence(value))
        return then_clear((IrBuilder){claimer->module, value->span}, visit(claimer, value), claim);
    for (size_t i = 0; i < value->count; i++)
        value->operands[i] = ir_is_result(value, i)
                                 ? visit_new_value(claimer, value->operands[i], var)
                                 : visit(claimer, value->operands[i]);
    return value;
}

// Whether the operand is a variable that the node has finished with before anything can change it.
static bool only_looks_at(const IrNode *node, const IrNode *operand) {
    bool looks = node->op == IR_IS_EMPTY ||
                 (node->op == IR_CALL_RUNTIME && !(node->runtime->traits & IPL_SHARES));
    operand = operand->op == IR_CAST ? operand->operands[0] : operand;
    return looks && operand->op == IR_GET && !ir_contains_use(node, IR_SET, operand->var);
}

static IrNode *visit(const Claimer *claimer, IrNode *node) {
    IrBuilder b = {claimer->module, node->span};
    IrVar *claim = names_variable(node) ? claimer->vars[node->var->id].claim : NULL;
    if (claim && node->op == IR_GET)
        return then_clear(b, node, claim);
    if (claim)
        node->operands[0] = visit_new_value(claimer, ir_last(node), node->var);
    for (size_t i = 0; i < ir_child_count(node) && !claim; i++)
        if (!only_looks_at(node, node->operands[i]))
            node->operands[i] = visit(claimer, node->operands[i]);
    return node;
}

void pass_claim(IrModule *module) {
    VarFacts *vars = ARENA_ARRAY(module->arena, VarFacts, module->var_count);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        Claimer claimer = {.module = module, .vars = vars};
        find_claimants(&claimer, function->body);
        if (claimer.lets.count > 0)
            function->body = ir_then((IrBuilder){module, function->span}, &claimer.lets,
                                     visit(&claimer, function->body));
    }
}
