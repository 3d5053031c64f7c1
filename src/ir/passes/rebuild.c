// Puts the code that rebuilds a tree's node into one form, a constructor whose value is returned,
// which the reuse and fill passes look for. So an update of a linked record becomes a constructor,
// and `node.left = f(node.left)  return node` returns that directly. A constructor that only
// repeats the value that was matched becomes that value.
#include "ir/copy.h"
#include "ir/links.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    Map fields; // See ir_note_field.
} Rebuilder;

static bool is_linked_record(const IrType *type) {
    return type->kind == TYPE_RECORD && ir_is_linked(type, 0);
}

static IrNode *spell_out_update(IrBuilder b, const IrNode *update) {
    IrNodes out = {0};
    IrVar *base = ir_bind(b, &out, "base", update->operands[0]);
    IrNodes fields = {0};
    for (size_t i = 0; i < update->type->part_count; i++)
        ir_append(b, &fields,
                  i == update->index ? ir_last(update) : ir_field(b, ir_get(b, base), i));
    return ir_then(b, &out, ir_node(b, IR_RECORD, update->type, ir_operands_of(&fields)));
}

// A value that is no tree may well have no address, and sharing it would force one on it.
static IrNode *share_original(const Rebuilder *rebuilder, IrNode *constructor) {
    IrVar *original = ir_field_source(&rebuilder->fields, constructor, 0);
    for (size_t i = 1; original && i < constructor->count; i++)
        if (ir_field_source(&rebuilder->fields, constructor, i) != original)
            return constructor;
    if (!original || !ir_is_tree(original->type))
        return constructor;
    return ir_get((IrBuilder){rebuilder->module, constructor->span}, original);
}

// Where a RETURN of `x` or of `Some x` reads that variable, if it is a local linked record.
static IrNode **returned_record(IrNode *node) {
    if (node->op != IR_RETURN)
        return NULL;
    IrNode **place = ir_last(node)->op == IR_SOME ? ir_last(node)->operands : node->operands;
    bool is_local = (*place)->op == IR_GET && !(*place)->var->is_global;
    return is_local && is_linked_record((*place)->type) ? place : NULL;
}

// Adds a copy of the RETURN to each path through the statement.
static IrNode *then_return(IrModule *module, IrNode *statement, IrNode *ending) {
    if (ir_is_choice(statement) || (ir_is_sequence(statement) && statement->count > 0)) {
        for (size_t i = 0; i < statement->count; i++)
            if (ir_is_result(statement, i))
                statement->operands[i] = then_return(module, statement->operands[i], ending);
        return statement;
    }
    IrNode *copy = ir_copy(module, (IrCode){.body = ending}).body;
    IrNode **read = returned_record(copy);
    if (statement->op != IR_SET || statement->var != (*read)->var)
        return ir_block((IrBuilder){module, ending->span}, NULL, IR_OPERANDS(statement, copy));
    *read = ir_last(statement);
    return copy;
}

static bool ends_in_statements(const IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        if (ir_is_result(node, i) && !ends_in_statements(node->operands[i]))
            return false;
    return node->type == &ir_unit_type && node->op != IR_LET;
}

static void sink_return(IrModule *module, IrNode *block) {
    IrNode **read = block->count >= 2 ? returned_record(ir_last(block)) : NULL;
    IrNode **before = read ? &block->operands[block->count - 2] : NULL;
    if (!read || !ends_in_statements(*before) || !ir_contains_use(*before, IR_SET, (*read)->var))
        return;
    *before = then_return(module, *before, ir_last(block));
    block->count--;
}

static IrNode *rebuild(void *context, IrNode *node) {
    Rebuilder *rebuilder = context;
    if (node->op == IR_LET)
        ir_note_field(rebuilder->module->arena, &rebuilder->fields, node);
    else if (node->op == IR_BLOCK)
        sink_return(rebuilder->module, node);
    else if (node->op == IR_UPDATE && is_linked_record(node->type))
        return spell_out_update((IrBuilder){rebuilder->module, node->span}, node);
    else if (ir_is_constructor(node) && node->count > 0 && !node->is_static)
        return share_original(rebuilder, node);
    return node;
}

void pass_rebuild(IrModule *module) {
    if (!module->is_for_debugger)
        ir_rewrite(module, rebuild, &(Rebuilder){.module = module});
}
