// The part of the loop pass that knows the layout of sets and maps: the loop over their items.
#include "ir/passes/expansion.h"
#include "runtime/values/tree.h"

// Returns the tree's root, as an option of a record that has the layout of an IplTree.
static IrNode *root_of(IrBuilder b, IrNode *tree) {
    static const char *const names[] = {"smaller", "larger", "key", "size", "value"};
    _Static_assert(COUNT_OF(names) == WORD_OF(IplTree, value) + 1, "each word has a name");
    bool is_map = tree->type->kind == TYPE_MAP;
    size_t count = WORD_OF(IplTree, value) + is_map;
    IrType *node = ir_named_type(b.module->types, TYPE_RECORD, "TreeNode", count);
    const IrType *link = ir_compound_type(b.module->types, TYPE_OPTION, &(const IrType *){node}, 1);
    const IrType *parts[] = {link, link, tree->type->parts[0], &ir_int_type,
                             tree->type->parts[is_map]};
    for (size_t i = 0; i < count; i++) {
        node->members[i] = names[i];
        node->parts[i] = parts[i];
    }
    return ir_call_runtime(b, is_map ? &rt_map_root : &rt_set_root, link, IR_OPERANDS(tree));
}

static IrNode *unwrapped(IrBuilder b, IrVar *option) {
    return ir_node(b, IR_UNWRAP, option->type->parts[0], IR_OPERANDS(ir_get(b, option)));
}

// Gives the first node of a subtree that is not empty, and pushes the nodes that it passes.
static IrNode *descend(IrBuilder b, IrVar *subtree, IrVar *pending, size_t side) {
    IrLabel *bottom = ir_label_new(b.module, "bottom");
    IrNodes step = {0};
    IrVar *child = ir_bind(b, &step, "child", ir_field(b, unwrapped(b, subtree), side));
    ir_append(b, &step, ir_when(b, ir_is_empty(b, ir_get(b, child)), ir_break(b, bottom)));
    ir_append(b, &step, ir_set(b, pending, ir_cons(b, unwrapped(b, subtree), ir_get(b, pending))));
    ir_append(b, &step, ir_set(b, subtree, ir_get(b, child)));
    IrNodes out = {0};
    ir_append(b, &out, ir_block(b, bottom, IR_OPERANDS(ir_loop(b, ir_operands_of(&step)))));
    return ir_then(b, &out, unwrapped(b, subtree));
}

// What is left to visit is a subtree, and then each pending node followed by its far subtree.
IrNode *loop_over_tree(Expansion *expansion, const IrNode *source, IrVar *tree, Stage *first,
                       IrLabel *done) {
    IrBuilder b = {expansion->module, source->span};
    IrNodes out = {0};
    IrVar *subtree = ir_bind_mutable(b, &out, "subtree", root_of(b, ir_get(b, tree)));
    const IrType *nodes = ir_list_type(b.module->types, subtree->type->parts[0]);
    IrVar *pending = ir_bind_mutable(b, &out, "pending", ir_empty(b, nodes));
    size_t side = ir_last(source)->scalar != 0;
    IrNodes pop = {0};
    ir_append(b, &pop, ir_when(b, ir_is_empty(b, ir_get(b, pending)), ir_break(b, done)));
    IrNode *popped = ir_get(b, ir_bind(b, &pop, "item", ir_head(b, ir_get(b, pending))));
    ir_append(b, &pop, ir_set(b, pending, ir_tail(b, ir_get(b, pending))));
    IrNodes body = {0};
    IrVar *node = ir_bind(b, &body, "node",
                          ir_if(b, ir_is_empty(b, ir_get(b, subtree)), ir_then(b, &pop, popped),
                                descend(b, subtree, pending, side)));
    ir_append(b, &body, ir_set(b, subtree, ir_field(b, ir_get(b, node), !side)));
    IrNode *item = ir_field(b, ir_get(b, node), WORD_OF(IplTree, key));
    if (source->op == IR_FROM_ENTRIES) {
        IrNode *value = ir_field(b, ir_get(b, node), WORD_OF(IplTree, value));
        item = ir_node(b, IR_RECORD, source->type, IR_OPERANDS(item, value));
    }
    stages_feed(expansion, first, &body, IR_OPERANDS(item));
    return ir_then(b, &out, ir_loop(b, ir_operands_of(&body)));
}
