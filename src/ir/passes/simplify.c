// Constant folding, constant and copy propagation, and the removal of dead branches. LLVM would do
// these too. Doing them here lets constant data be written into the program, and lets later passes
// see through a variable to the constant or lambda that it holds.
#include <assert.h>

#include "ir/calculate.h"
#include "ir/passes/passes.h"
#include "ir/passes/shown.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    const IrNode **replacements; // For each variable, a leaf that can stand in for it.
    const IrNode **contents;     // For each variable, the RECORD or VARIANT that it is bound to.
    const size_t *reads;
    Map unmade_lists; // For a debugger: the variables whose lists fusion may spare.
    size_t lambda_depth;
} Simplifier;

static IrNode *simplify(Simplifier *simplifier, IrNode *node);

// Folds an operation on constants. One that would fail is left, since it may never be reached.
static IrNode *fold_constants(IrBuilder b, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        if (!ir_is_constant(node->operands[i]))
            return node;
    if (node->op == IR_LIST || node->op == IR_RECORD || node->op == IR_SOME ||
        node->op == IR_VARIANT)
        node->is_static = true;
    int64_t result = 0;
    bool gives_word = ir_type_is_scalar(node->type) || node->op == IR_CONVERT;
    if (ir_is_scalar_operation(node->op) && gives_word &&
        ir_calculate(node, node->operands[0]->scalar, ir_last(node)->scalar, &result))
        return ir_scalar(b, node->type, result);
    return node;
}

// Folds a FIELD, CASE_FIELD or CASE_OF of a value that is known to have been built here. A global's
// readers are in other functions, so they can be given only its constant parts.
static IrNode *fold_reading(const Simplifier *simplifier, IrNode *node) {
    IrBuilder b = {simplifier->module, node->span};
    const IrNode *whole = ir_last(node);
    bool is_global = whole->op == IR_GET && whole->var->is_global;
    if (whole->op == IR_GET)
        whole = simplifier->contents[whole->var->id];
    else if (!whole->is_static)
        return node;
    if (!whole)
        return node;
    if (node->op == IR_CASE_OF)
        return ir_int(b, (int64_t)whole->case_index);
    if (node->op == IR_CASE_FIELD && node->case_index != whole->case_index)
        return node; // It is in a branch that is about to be pruned.
    const IrNode *part = whole->operands[node->index];
    return ir_is_leaf(part) && (ir_is_constant(part) || !is_global) ? ir_again(b, part) : node;
}

static IrNode *prune_switch(IrNode *node) {
    const IrNode *selector = node->operands[0];
    return selector->op == IR_SCALAR ? node->operands[1 + ir_branch_for(node, selector->scalar)]
                                     : node;
}

static IrNode *prune_branches(IrNode *node) {
    assert(node->op == IR_IF && node->count % 2 == 1);
    IrNode *otherwise = ir_last(node);
    size_t kept = 0;
    for (size_t i = 0; i + 1 < node->count; i += 2) {
        IrNode *test = node->operands[i];
        if (test->op != IR_SCALAR) {
            node->operands[kept++] = test;
            node->operands[kept++] = node->operands[i + 1];
        } else if (test->scalar) {
            otherwise = node->operands[i + 1];
            break;
        }
    }
    node->operands[kept] = otherwise;
    node->count = kept + 1;
    return kept > 0 ? node : otherwise;
}

// Whether the node is a variable or a part of one, such as a pattern names.
static bool is_selection(const IrNode *node) {
    bool selects = node->op == IR_HEAD || node->op == IR_TAIL || node->op == IR_UNWRAP ||
                   node->op == IR_FIELD || node->op == IR_CASE_FIELD;
    return selects ? is_selection(ir_last(node)) : node->op == IR_GET;
}

static bool is_needless(const Simplifier *simplifier, const IrNode *let) {
    assert(let->op == IR_LET);
    bool is_inert = ir_last(let)->op == IR_LAMBDA || is_selection(ir_last(let));
    bool is_unused = is_inert && simplifier->reads[let->var->id] == 0 && !let->var->is_mutable;
    return !let->var->is_global && (simplifier->replacements[let->var->id] || is_unused);
}

// A debugger is shown a needless variable too, unless reading a list for it would force the program
// to hold the whole list.
static void drop_last(const Simplifier *simplifier, IrNodes *statements) {
    IrNode *let = VEC_LAST(statements);
    const IrNode *list = ir_last(let);
    while (list->op == IR_TAIL)
        list = ir_last(list);
    if (!simplifier->module->is_for_debugger || !let->var->is_from_source)
        statements->count--;
    else if (list->op == IR_GET && set_has(&simplifier->unmade_lists, list->var))
        VEC_LAST(statements) = shown_withhold((IrBuilder){simplifier->module, let->span}, let->var);
}

static bool may_stay_unmade(const Simplifier *simplifier, const IrVar *var, const IrNode *value) {
    return ir_makes_list(value) && (simplifier->reads[var->id] == 1 || ir_is_lazy(value) ||
                                    ir_contains(value, IR_FROM_LINES));
}

// A global's readers are in other functions, where a local could not stand in for it.
static void note_binding(Simplifier *simplifier, const IrVar *var, const IrNode *value) {
    if (var->is_mutable)
        return;
    if (ir_is_leaf(value) && (value->op != IR_GET || !var->is_global))
        simplifier->replacements[var->id] = value;
    else if (value->op == IR_RECORD || value->op == IR_VARIANT)
        simplifier->contents[var->id] = value;
    else if (simplifier->module->is_for_debugger && may_stay_unmade(simplifier, var, value))
        set_add(simplifier->module->arena, &simplifier->unmade_lists, var);
}

// A debugger shows what a lambda has captured by name, so that must be the variable in the source.
static void replace_use(const Simplifier *simplifier, IrNode *use) {
    const IrNode *replacement = simplifier->replacements[use->var->id];
    bool is_shown = simplifier->module->is_for_debugger && use->var->is_from_source;
    if (!replacement || (is_shown && simplifier->lambda_depth > 0))
        return;
    Span span = use->span;
    *use = *replacement;
    use->span = span;
}

// A sequence that a LET binds is flattened into the block, so that the LET binds the value itself.
static IrNode *simplify_block(Simplifier *simplifier, IrNode *block) {
    IrBuilder b = {simplifier->module, block->span};
    IrNodes kept = {0};
    for (size_t i = 0; i < block->count; i++) {
        IrNode *node = simplify(simplifier, block->operands[i]);
        if (node->op != IR_LET) {
            ir_append(b, &kept, node);
            continue;
        }
        ir_append_let((IrBuilder){b.module, node->span}, &kept, node->var, ir_last(node));
        note_binding(simplifier, node->var, ir_last(VEC_LAST(&kept)));
        if (is_needless(simplifier, VEC_LAST(&kept)))
            drop_last(simplifier, &kept);
    }
    block->operands = kept.items;
    block->count = kept.count;
    bool is_lone_value = kept.count == 1 && block->type != &ir_unit_type && !block->label;
    return is_lone_value ? kept.items[0] : block;
}

static IrNode *simplify(Simplifier *simplifier, IrNode *node) {
    if (node->op == IR_BLOCK)
        return simplify_block(simplifier, node);
    simplifier->lambda_depth += node->op == IR_LAMBDA;
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = simplify(simplifier, node->operands[i]);
    simplifier->lambda_depth -= node->op == IR_LAMBDA;
    switch (node->op) {
    case IR_GET:
        replace_use(simplifier, node);
        return node;
    case IR_IF:
        return prune_branches(node);
    case IR_SWITCH:
        return prune_switch(node);
    case IR_FIELD:
    case IR_CASE_FIELD:
    case IR_CASE_OF:
        return fold_reading(simplifier, node);
    default:
        return fold_constants((IrBuilder){simplifier->module, node->span}, node);
    }
}

void pass_simplify(IrModule *module) {
    Simplifier simplifier = {
        .module = module,
        .replacements = ARENA_ARRAY(module->arena, const IrNode *, module->var_count),
        .contents = ARENA_ARRAY(module->arena, const IrNode *, module->var_count),
        .reads = ir_count_reads(module),
    };
    // The start function binds the globals, so it goes first.
    module->start->body = simplify(&simplifier, module->start->body);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        if (function != module->start)
            function->body = simplify(&simplifier, function->body);
    }
}
