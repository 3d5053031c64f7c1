// In-place update. Strings, sets and maps are immutable, so in a loop each `insert` would copy a
// path, and each `s = s + "a"` would allocate. This pass gives such a variable an ownership token
// (see IplOwnership) and passes it to each update. It clears the token wherever the variable's
// value may become shared, or is replaced by another value.
#include <assert.h>

#include "ir/passes/passes.h"
#include "ir/walk.h"

// In statements. It keeps the pass linear in the length of a block.
enum {
    LONGEST_LOAN = 8
};

typedef struct {
    size_t loop_depth; // Of its binding.
    IrVar *ownership;
} VarFacts;

typedef struct {
    IrModule *module;
    VarFacts *vars;
    const size_t *reads;
    size_t loop_depth;
    IrNodes lets; // They declare the function's tokens.
} Tracker;

static IrNode *visit(const Tracker *tracker, IrNode *node);

static bool names_variable(const IrNode *node) {
    return node->op == IR_GET || node->op == IR_LET || node->op == IR_SET;
}

static bool is_update(const IrNode *node, const IrVar *var);

static bool can_fail(const IrNode *update) {
    return update->runtime->traits & IPL_FAILS;
}

// An update that can fail must come first, or it could leave the variable half updated.
static bool is_base(const IrNode *update, const IrNode *operand, const IrVar *var) {
    while (ir_is_sequence(operand))
        operand = ir_last(operand);
    return operand->op == IR_GET ? operand->var == var
                                 : !can_fail(update) && is_update(operand, var);
}

// The operand through which a runtime call could update `var` in place, or NULL.
static IrNode **updated_operand(const IrNode *node, const IrVar *var) {
    if (node->op != IR_CALL_RUNTIME || node->runtime->parameters[node->count] != IPL_PASS_OWNERSHIP)
        return NULL;
    IrNode **first = &node->operands[node->operands[0]->op == IR_TYPE_INFO];
    if (is_base(node, *first, var))
        return first;
    return node->runtime == &rt_string_concat && is_base(node, first[1], var) ? first + 1 : NULL;
}

// Whether the node is `var` after one update or more.
static bool is_update(const IrNode *node, const IrVar *var) {
    return updated_operand(node, var) != NULL;
}

static bool may_be_update(const IrNode *value, const IrVar *var) {
    for (size_t i = 0; i < value->count; i++)
        if (ir_is_result(value, i) && may_be_update(value->operands[i], var))
            return true;
    return is_update(value, var);
}

static void find_owners(Tracker *tracker, const IrNode *node) {
    tracker->loop_depth += node->op == IR_LOOP;
    for (size_t i = 0; i < ir_child_count(node); i++)
        find_owners(tracker, node->operands[i]);
    tracker->loop_depth -= node->op == IR_LOOP;
    if (!names_variable(node))
        return;
    VarFacts *facts = &tracker->vars[node->var->id];
    if (node->op == IR_LET)
        facts->loop_depth = tracker->loop_depth;
    if (node->op == IR_SET && !facts->ownership && !node->var->is_global &&
        facts->loop_depth < tracker->loop_depth && may_be_update(ir_last(node), node->var)) {
        IrBuilder b = {tracker->module, node->span};
        facts->ownership = ir_bind_mutable(b, &tracker->lets, "ownership", ir_int(b, 0));
    }
}

static IrNode *then_clear(IrBuilder b, IrNode *value, IrVar *ownership) {
    IrNodes out = {0};
    IrVar *shared = ir_bind(b, &out, "shared", value);
    ir_append(b, &out, ir_set(b, ownership, ir_int(b, 0)));
    return ir_then(b, &out, ir_get(b, shared));
}

// Moves the statements of any sequences around a value into `before`, and returns the value.
static IrNode *unwrap(const Tracker *tracker, IrNodes *before, IrNode *value) {
    IrBuilder b = {tracker->module, value->span};
    for (; ir_is_sequence(value); value = ir_last(value))
        for (size_t i = 0; i + 1 < value->count; i++)
            ir_append(b, before, visit(tracker, value->operands[i]));
    return value;
}

// Every operand of a chain of updates is bound in `before`, ahead of the first update. An operand
// that ran later could read the variable after it had changed, or jump out and leave it half
// updated. An update that can fail changes nothing, and is bound there too, to keep its turn.
static IrNode *with_ownership(const Tracker *tracker, IrNodes *before, IrNode *update,
                              const IrVar *var) {
    IrBuilder b = {tracker->module, update->span};
    IrNode **base = updated_operand(update, var);
    assert(base);
    IrNodes operands = {0};
    for (IrNode **operand = update->operands; operand < update->operands + update->count;
         operand++) {
        if (operand == base)
            *operand = unwrap(tracker, before, *operand);
        if (operand == base && (*base)->op != IR_GET)
            *operand = with_ownership(tracker, before, *operand, var);
        else if (operand != base && (*operand)->op != IR_TYPE_INFO && !ir_is_constant(*operand))
            *operand = ir_hold(b, before, visit(tracker, *operand));
        ir_append(b, &operands, *operand);
    }
    ir_append(b, &operands, ir_ownership(b, tracker->vars[var->id].ownership));
    bool prepends = update->runtime == &rt_string_concat && base != update->operands;
    IrNode *call = ir_call_runtime(b, prepends ? &rt_string_prepend : update->runtime, update->type,
                                   ir_operands_of(&operands));
    return can_fail(update) ? ir_hold(b, before, call) : call;
}

static IrNode *update_in_place(const Tracker *tracker, IrNode *update, const IrVar *var) {
    IrNodes before = {0};
    IrNode *in_place = with_ownership(tracker, &before, update, var);
    return ir_then((IrBuilder){tracker->module, update->span}, &before, in_place);
}

static IrNode *visit_new_value(const Tracker *tracker, IrNode *value, const IrVar *var) {
    IrVar *ownership = tracker->vars[var->id].ownership;
    if (value->op == IR_GET && value->var == var)
        return value;
    if (is_update(value, var) && !ir_contains_use(value, IR_SET, var))
        return update_in_place(tracker, value, var);
    if (!ir_is_choice(value) && !ir_is_sequence(value))
        return then_clear((IrBuilder){tracker->module, value->span}, visit(tracker, value),
                          ownership);
    for (size_t i = 0; i < value->count; i++)
        value->operands[i] = ir_is_result(value, i)
                                 ? visit_new_value(tracker, value->operands[i], var)
                                 : visit(tracker, value->operands[i]);
    return value;
}

// Whether the node only borrows the operand: it reads a variable, keeps no reference to the value,
// and is finished before anything can assign the variable.
static bool only_borrows(const IrNode *node, const IrNode *operand) {
    bool looks = node->op == IR_IS_EMPTY ||
                 (node->op == IR_CALL_RUNTIME && !(node->runtime->traits & IPL_SHARES));
    operand = operand->op == IR_CAST ? operand->operands[0] : operand;
    return looks && operand->op == IR_GET && !ir_contains_use(node, IR_SET, operand->var);
}

static size_t count_borrows(const IrNode *node, const IrVar *var) {
    size_t count = 0;
    for (size_t i = 0; i < ir_child_count(node); i++) {
        const IrNode *operand = node->operands[i];
        bool is_read = operand->op == IR_GET && operand->var == var;
        count += is_read ? only_borrows(node, operand) : count_borrows(operand, var);
    }
    return count;
}

// Whether a block's statement gives an owner's value a second name, which is only borrowed, and
// only before the owner is next assigned. A debugger may read the second name later than that.
static bool only_lends(const Tracker *tracker, const IrNode *block, size_t index) {
    const IrNode *let = block->operands[index];
    if (block->op != IR_BLOCK || let->op != IR_LET || ir_last(let)->op != IR_GET)
        return false;
    const IrVar *owner = ir_last(let)->var;
    bool is_shown = tracker->module->is_for_debugger && let->var->is_from_source;
    if (!tracker->vars[owner->id].ownership || let->var->is_mutable || let->var->is_global ||
        is_shown)
        return false;
    size_t left = tracker->reads[let->var->id];
    for (size_t i = index + 1; left > 0 && i < block->count && i <= index + LONGEST_LOAN; i++) {
        if (ir_contains_use(block->operands[i], IR_SET, owner))
            return false;
        left -= count_borrows(block->operands[i], let->var);
    }
    return left == 0;
}

static IrNode *visit(const Tracker *tracker, IrNode *node) {
    IrBuilder b = {tracker->module, node->span};
    IrVar *ownership = names_variable(node) ? tracker->vars[node->var->id].ownership : NULL;
    if (ownership && node->op == IR_GET)
        return then_clear(b, node, ownership);
    if (ownership)
        node->operands[0] = visit_new_value(tracker, ir_last(node), node->var);
    for (size_t i = 0; i < ir_child_count(node) && !ownership; i++)
        if (!only_borrows(node, node->operands[i]) && !only_lends(tracker, node, i))
            node->operands[i] = visit(tracker, node->operands[i]);
    return node;
}

void pass_ownership(IrModule *module) {
    VarFacts *vars = ARENA_ARRAY(module->arena, VarFacts, module->var_count);
    const size_t *reads = NULL;
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        Tracker tracker = {.module = module, .vars = vars};
        find_owners(&tracker, function->body);
        if (tracker.lets.count == 0)
            continue;
        tracker.reads = reads = reads ? reads : ir_count_reads(module);
        function->body = ir_then((IrBuilder){module, function->span}, &tracker.lets,
                                 visit(&tracker, function->body));
    }
}
