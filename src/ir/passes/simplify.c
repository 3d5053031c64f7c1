// LLVM would fold constants too. Doing it here lets constant data be written into the program, and
// lets the later passes see through a variable to the constant or the lambda behind it.
#include "ir/build.h"
#include "ir/passes/passes.h"

typedef struct {
    IrModule *module;
    const IrNode **replacements; // For each variable, a leaf that can stand in for it.
} Simplifier;

// An operation that would fail is left for run time, since it may never be reached.
static bool divide(IrOp op, int64_t left, int64_t right, int64_t *result) {
    if (right == 0 || (left == INT64_MIN && right == -1))
        return false;
    int64_t quotient = left / right;
    int64_t remainder = left % right;
    if (remainder < 0) {
        quotient += right > 0 ? -1 : 1;
        remainder = right > 0 ? remainder + right : remainder - right;
    }
    *result = op == IR_DIVIDE ? quotient : remainder;
    return true;
}

static bool compare(IrOp op, int64_t left, int64_t right) {
    if (left == right)
        return op == IR_EQUAL || op == IR_LESS_EQUAL || op == IR_GREATER_EQUAL;
    if (left < right)
        return op == IR_NOT_EQUAL || op == IR_LESS || op == IR_LESS_EQUAL;
    return op == IR_NOT_EQUAL || op == IR_GREATER || op == IR_GREATER_EQUAL;
}

static bool calculate(IrOp op, int64_t left, int64_t right, int64_t *result) {
    switch (op) {
    case IR_ADD:
        return !__builtin_add_overflow(left, right, result);
    case IR_SUBTRACT:
        return !__builtin_sub_overflow(left, right, result);
    case IR_MULTIPLY:
        return !__builtin_mul_overflow(left, right, result);
    case IR_DIVIDE:
    case IR_REMAINDER:
        return divide(op, left, right, result);
    case IR_NOT:
    case IR_CAST:
        *result = op == IR_NOT ? !left : left;
        return true;
    default:
        *result = compare(op, left, right);
        return ir_is_comparison(op);
    }
}

static IrNode *fold_constants(IrBuilder b, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        if (!ir_is_constant(node->operands[i]))
            return node;
    if (node->op == IR_LIST || node->op == IR_RECORD || node->op == IR_SOME)
        node->is_static = true;
    int64_t result = 0;
    if (ir_is_scalar_operation(node->op) &&
        calculate(node->op, node->operands[0]->scalar, ir_last(node)->scalar, &result))
        return ir_scalar(b, node->type, result);
    return node;
}

static IrNode *prune_branches(IrNode *node) {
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

static bool is_replaced(const Simplifier *simplifier, const IrNode *node) {
    return node->op == IR_LET && simplifier->replacements[node->var->id] && !node->var->is_global;
}

static IrNode *drop_replaced_lets(const Simplifier *simplifier, IrNode *block) {
    size_t kept = 0;
    for (size_t i = 0; i < block->count; i++)
        if (!is_replaced(simplifier, block->operands[i]))
            block->operands[kept++] = block->operands[i];
    block->count = kept;
    return kept == 1 && block->type != &ir_unit_type ? block->operands[0] : block;
}

// A global's readers are in other functions, where a local could not stand in for it.
static void note_binding(Simplifier *simplifier, const IrVar *var, const IrNode *value) {
    bool is_copy = value->op == IR_GET && !value->var->is_mutable && !var->is_global;
    if (!var->is_mutable && (is_copy || value->op == IR_SCALAR || value->op == IR_EMPTY))
        simplifier->replacements[var->id] = value;
}

static void replace_use(const Simplifier *simplifier, IrNode *use) {
    const IrNode *replacement = simplifier->replacements[use->var->id];
    if (!replacement)
        return;
    Span span = use->span;
    *use = *replacement;
    use->span = span;
}

static IrNode *simplify(Simplifier *simplifier, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        node->operands[i] = simplify(simplifier, node->operands[i]);
    switch (node->op) {
    case IR_GET:
        replace_use(simplifier, node);
        return node;
    case IR_LET:
        note_binding(simplifier, node->var, node->operands[0]);
        return node;
    case IR_BLOCK:
        return drop_replaced_lets(simplifier, node);
    case IR_IF:
        return prune_branches(node);
    default:
        return fold_constants((IrBuilder){simplifier->module, node->span}, node);
    }
}

void pass_simplify(IrModule *module) {
    Simplifier simplifier = {module, ARENA_ARRAY(module->arena, const IrNode *, module->var_count)};
    // The start function binds the globals, so it goes first.
    module->start->body = simplify(&simplifier, module->start->body);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        if (function != module->start)
            function->body = simplify(&simplifier, function->body);
    }
}
