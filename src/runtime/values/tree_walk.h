// Ways through the keys of a tree in order: by rank, a leaf at a time, an entry at a time, and a
// key at a time.
#ifndef IPL_RUNTIME_VALUES_TREE_WALK_H
#define IPL_RUNTIME_VALUES_TREE_WALK_H

#include "runtime/values/tree.h"

typedef struct {
    IplValue key;
    IplValue value; // Only a map's items have one.
} IplTreeItem;

// Returns the item that has `rank` others before it. The rank must be below the tree's size.
IplTreeItem ipl_tree_ranked(const IplTree *tree, int64_t rank);

// Returns the least item, or the greatest. The tree must not be empty.
IplTreeItem ipl_tree_end(const IplTree *tree, bool is_greatest);

typedef struct {
    const IplTree *root; // It keeps all the nodes alive, so the steps need no write barrier.
    bool is_descending;
    bool has_begun;
    IplTreeStep steps[IPL_TREE_MAX_LEVELS]; // The branches on the path, from the bottom up.
} IplLeafWalk;

// Compiled code loops over the words of each leaf by itself. The tree may be empty.
void *ipl_tree_walk(const IplTree *tree, uint8_t is_descending);
const IplTree *ipl_tree_next_leaf(void *walk); // It gives NULL after the last.
int64_t ipl_tree_word_count(const IplTree *leaf);
IplValue ipl_tree_word(const IplTree *leaf, int64_t index);
IplValue ipl_bitmap_key(int64_t first_word, int64_t bit);
int64_t ipl_lowest_bit(int64_t bitmap); // These two give an index. There must be a bit.
int64_t ipl_highest_bit(int64_t bitmap);

// An ascending walk for the runtime's own use, which allocates nothing.
typedef struct {
    const IplValue *entry; // NULL after the last.
    const IplValue *end;   // Of its leaf.
    unsigned form;
    uint64_t bitmap; // The keys of the entry that ipl_tree_next_item has yet to give.
    IplLeafWalk leaves;
} IplTreeWalk;

// `leaf` is NULL after the last.
static inline void ipl_tree_enter_leaf(IplTreeWalk *walk, const IplTree *leaf) {
    walk->entry = leaf ? leaf->words : NULL;
    walk->end = leaf ? ipl_tree_entry(leaf, leaf->count) : NULL;
    walk->form = leaf ? leaf->form : 0;
}

// Moves to the next leaf of a tree that has branches.
void ipl_tree_turn_leaf(IplTreeWalk *walk);

// Most trees are a single leaf, and a walk of one makes no call.
static inline void ipl_tree_start(IplTreeWalk *walk, const IplTree *tree) {
    walk->bitmap = 0;
    walk->leaves.root = tree;
    walk->leaves.is_descending = walk->leaves.has_begun = false;
    if (tree && tree->height > 0)
        ipl_tree_turn_leaf(walk);
    else
        ipl_tree_enter_leaf(walk, tree);
}

static inline void ipl_tree_advance(IplTreeWalk *walk) {
    walk->entry += ipl_tree_width(walk->form);
    if (walk->entry == walk->end && walk->leaves.has_begun)
        ipl_tree_turn_leaf(walk);
    else if (walk->entry == walk->end)
        walk->entry = NULL;
}

// Gives the next item and moves past it, or returns false after the last.
bool ipl_tree_next_item(IplTreeWalk *walk, IplTreeItem *item);

#endif
