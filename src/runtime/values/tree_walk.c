// Leaves are not linked to one another, since versions of a tree share them. So a walk keeps the
// path to its leaf.
#include "runtime/values/tree_walk.h"

#include <assert.h>

#include "runtime/heap/heap.h"

int64_t ipl_lowest_bit(int64_t bitmap) {
    return __builtin_ctzll((uint64_t)bitmap);
}

int64_t ipl_highest_bit(int64_t bitmap) {
    return IPL_WORD_BITS - 1 - __builtin_clzll((uint64_t)bitmap);
}

IplValue ipl_bitmap_key(int64_t first_word, int64_t bit) {
    return (IplValue){first_word * IPL_WORD_BITS + bit};
}

// `bit` matters only if the entry has a bitmap.
static inline IplTreeItem item_in(unsigned form, const IplValue *entry, int64_t bit) {
    if (form & IPL_TREE_BITMAPS)
        return (IplTreeItem){.key = ipl_bitmap_key(entry->integer, bit)};
    return (IplTreeItem){entry[(form & IPL_TREE_KEYED) != 0], entry[ipl_tree_width(form) - 1]};
}

IplTreeItem ipl_tree_ranked(const IplTree *tree, int64_t rank) {
    assert(rank >= 0 && rank < ipl_tree_size(tree));
    while (tree->height > 0) {
        size_t index = 0;
        while (rank >= ipl_tree_child(tree, index)->size)
            rank -= ipl_tree_child(tree, index++)->size;
        tree = ipl_tree_child(tree, index);
    }
    if (!(tree->form & IPL_TREE_BITMAPS))
        return item_in(tree->form, ipl_tree_entry(tree, (size_t)rank), 0);
    const IplValue *entry = tree->words;
    for (int64_t size = 0; rank >= (size = ipl_bitmap_size((uint64_t)entry[1].integer));
         rank -= size)
        entry += ipl_tree_width(tree->form);
    uint64_t bitmap = (uint64_t)entry[1].integer;
    for (; rank > 0; rank--)
        bitmap &= bitmap - 1;
    return item_in(tree->form, entry, ipl_lowest_bit((int64_t)bitmap));
}

static inline size_t end_index(const IplTree *node, bool is_last) {
    return is_last ? node->count - 1U : 0;
}

IplTreeItem ipl_tree_end(const IplTree *tree, bool is_greatest) {
    while (tree->height > 0)
        tree = ipl_tree_child(tree, end_index(tree, is_greatest));
    const IplValue *entry = ipl_tree_entry(tree, end_index(tree, is_greatest));
    int64_t bitmap = (int64_t)ipl_tree_bitmap(tree->form, entry);
    return item_in(tree->form, entry,
                   is_greatest ? ipl_highest_bit(bitmap) : ipl_lowest_bit(bitmap));
}

// Returns the first leaf that the walk meets under this node.
static inline const IplTree *descend(IplLeafWalk *walk, const IplTree *node) {
    while (node && node->height > 0) {
        size_t index = end_index(node, walk->is_descending);
        walk->steps[node->height - 1] = (IplTreeStep){node, index};
        node = ipl_tree_child(node, index);
    }
    return node;
}

static inline const IplTree *next_leaf(IplLeafWalk *walk) {
    if (!walk->has_begun) {
        walk->has_begun = true;
        return descend(walk, walk->root);
    }
    for (IplTreeStep *step = walk->steps; step < walk->steps + walk->root->height; step++) {
        if (step->index != end_index(step->node, !walk->is_descending)) {
            step->index = walk->is_descending ? step->index - 1 : step->index + 1;
            return descend(walk, ipl_tree_child(step->node, step->index));
        }
    }
    return NULL;
}

// The walk has room only for the steps that this tree needs. The first leaf sets them all.
void *ipl_tree_walk(const IplTree *tree, uint8_t is_descending) {
    size_t size = offsetof(IplLeafWalk, steps) + (tree ? tree->height : 0) * sizeof(IplTreeStep);
    IplLeafWalk *walk = ipl_allocate_inline(size / sizeof(IplValue));
    memset(walk, 0, offsetof(IplLeafWalk, steps));
    walk->root = tree;
    walk->is_descending = is_descending & 1;
    return walk;
}

const IplTree *ipl_tree_next_leaf(void *walk) {
    return next_leaf(walk);
}

int64_t ipl_tree_word_count(const IplTree *leaf) {
    return ipl_tree_entry(leaf, leaf->count) - leaf->words;
}

IplValue ipl_tree_word(const IplTree *leaf, int64_t index) {
    return leaf->words[index];
}

void ipl_tree_turn_leaf(IplTreeWalk *walk) {
    ipl_tree_enter_leaf(walk, next_leaf(&walk->leaves));
}

bool ipl_tree_next_item(IplTreeWalk *walk, IplTreeItem *item) {
    if (!walk->entry)
        return false;
    uint64_t bitmap = walk->bitmap ? walk->bitmap : ipl_tree_bitmap(walk->form, walk->entry);
    *item = item_in(walk->form, walk->entry, ipl_lowest_bit((int64_t)bitmap));
    walk->bitmap = bitmap & (bitmap - 1);
    if (!walk->bitmap)
        ipl_tree_advance(walk);
    return true;
}
