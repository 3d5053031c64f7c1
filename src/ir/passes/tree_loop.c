// The part of the loop pass that knows the layout of sets and maps. The runtime hands over one leaf
// of the tree at a time, and compiled code loops over its entries, and over the bits of each if
// they are bitmaps.
#include "ir/passes/expansion.h"
#include "runtime/values/tree.h"

typedef struct {
    Expansion *expansion;
    IrBuilder b;
    const IrNode *source;
    const IrType *type; // Of the set or map.
    unsigned form;      // Of its leaves.
    bool is_descending;
    Stage *first;
    IrVar *leaf;
    IrVar *place; // The index of the first word of the entry.
} TreeLoop;

static IrNode *call_for_int(IrBuilder b, const IplFunction *function, IrVar *argument) {
    return ir_call_runtime(b, function, &ir_int_type, IR_OPERANDS(ir_get(b, argument)));
}

static IrNode *entry_word(const TreeLoop *loop, size_t offset, const IrType *type) {
    IrBuilder b = loop->b;
    IrNode *index =
        ir_binary(b, IR_ADD_IN_RANGE, ir_get(b, loop->place), ir_int(b, (int64_t)offset));
    return ir_call_runtime(b, &rt_tree_word, type, IR_OPERANDS(ir_get(b, loop->leaf), index));
}

// Returns a loop that runs the body, and then ends if `counter` has reached `last`.
static IrNode *repeat_until(IrBuilder b, IrNodes *body, IrVar *counter, IrNode *last) {
    IrLabel *end = ir_label_new(b.module, "end");
    IrNode *has_ended = ir_compare(b, IR_EQUAL, ir_get(b, counter), last);
    ir_append(b, body, ir_when(b, has_ended, ir_break(b, end)));
    return ir_block(b, end, IR_OPERANDS(ir_loop(b, ir_operands_of(body))));
}

static IrNode *without_bit(const TreeLoop *loop, IrVar *bitmap, IrVar *bit) {
    IrBuilder b = loop->b;
    if (loop->is_descending)
        return ir_update(b, bitmap, IR_XOR,
                         ir_binary(b, IR_SHIFT_LEFT, ir_int(b, 1), ir_get(b, bit)));
    return ir_update(b, bitmap, IR_AND, ir_binary(b, IR_RAW_SUB, ir_get(b, bitmap), ir_int(b, 1)));
}

static void feed_bits(const TreeLoop *loop, IrNodes *out) {
    IrBuilder b = loop->b;
    IrVar *base = ir_bind(b, out, "base", entry_word(loop, 0, &ir_int_type));
    IrVar *bitmap = ir_bind_mutable(b, out, "bitmap", entry_word(loop, 1, &ir_int_type));
    IrNodes body = {0};
    const IplFunction *next_bit = loop->is_descending ? &rt_highest_bit : &rt_lowest_bit;
    IrVar *bit = ir_bind(b, &body, "bit", call_for_int(b, next_bit, bitmap));
    ir_append(b, &body, without_bit(loop, bitmap, bit));
    IrNode *item = ir_call_runtime(b, &rt_bitmap_key, loop->source->type,
                                   IR_OPERANDS(ir_get(b, base), ir_get(b, bit)));
    stages_feed(loop->expansion, loop->first, &body, IR_OPERANDS(item));
    ir_append(b, out, repeat_until(b, &body, bitmap, ir_int(b, 0)));
}

static void feed_entry(const TreeLoop *loop, IrNodes *out) {
    size_t key_word = (loop->form & IPL_TREE_KEYED) != 0;
    IrNode *item = entry_word(loop, key_word, loop->type->parts[0]);
    if (loop->source->op == IR_FROM_ENTRIES) {
        IrNode *value = entry_word(loop, key_word + 1, loop->type->parts[1]);
        item = ir_node(loop->b, IR_RECORD, loop->source->type, IR_OPERANDS(item, value));
    }
    stages_feed(loop->expansion, loop->first, out, IR_OPERANDS(item));
}

// No leaf is empty.
static void feed_leaf(TreeLoop *loop, IrNodes *out) {
    IrBuilder b = loop->b;
    int64_t width = (int64_t)ipl_tree_width(loop->form);
    IrVar *words = ir_bind(b, out, "words", call_for_int(b, &rt_tree_word_count, loop->leaf));
    loop->place =
        ir_bind_mutable(b, out, "place", loop->is_descending ? ir_get(b, words) : ir_int(b, 0));
    IrNodes body = {0};
    if (loop->is_descending)
        ir_append(b, &body, ir_update(b, loop->place, IR_ADD_IN_RANGE, ir_int(b, -width)));
    if (loop->form & IPL_TREE_BITMAPS)
        feed_bits(loop, &body);
    else
        feed_entry(loop, &body);
    if (!loop->is_descending)
        ir_append(b, &body, ir_update(b, loop->place, IR_ADD_IN_RANGE, ir_int(b, width)));
    IrNode *last = loop->is_descending ? ir_int(b, 0) : ir_get(b, words);
    ir_append(b, out, repeat_until(b, &body, loop->place, last));
}

// To the IR, every node of a tree is a set of its keys.
IrNode *loop_over_tree(Expansion *expansion, const IrNode *source, IrVar *tree, Stage *first,
                       IrLabel *done) {
    IrBuilder b = {expansion->module, source->span};
    bool is_map = tree->type->kind == TYPE_MAP;
    TreeLoop loop = {expansion,
                     b,
                     source,
                     tree->type,
                     .form = ipl_tree_form(tree->type->parts[0]->kind, is_map),
                     .is_descending = ir_last(source)->scalar != 0,
                     .first = first};
    const IrType *node = ir_compound_type(b.module->types, TYPE_SET, tree->type->parts, 1);
    IrNode *root = is_map ? ir_call_runtime(b, &rt_map_tree, node, IR_OPERANDS(ir_get(b, tree)))
                          : ir_get(b, tree);
    IrNodes out = {0};
    IrVar *walk = ir_bind(b, &out, "walk",
                          ir_call_runtime(b, &rt_tree_walk, &ir_dynamic_type,
                                          IR_OPERANDS(root, ir_bool(b, loop.is_descending))));
    IrNodes body = {0};
    loop.leaf = ir_bind(b, &body, "leaf",
                        ir_call_runtime(b, &rt_tree_next_leaf, node, IR_OPERANDS(ir_get(b, walk))));
    ir_append(b, &body, ir_when(b, ir_is_empty(b, ir_get(b, loop.leaf)), ir_break(b, done)));
    feed_leaf(&loop, &body);
    return ir_then(b, &out, ir_loop(b, ir_operands_of(&body)));
}
