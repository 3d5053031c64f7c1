// Persistent weight-balanced search trees, which implement both sets and maps. The empty tree is
// NULL.
//
// An update copies the path to its key and shares the rest. If it is given an ownership token, it
// tags the nodes that it makes with that owner's number, and the same owner's later updates mutate
// those nodes in place.
#ifndef IPL_RUNTIME_VALUES_TREE_H
#define IPL_RUNTIME_VALUES_TREE_H

#include "runtime/values/value.h"

struct IplTree {
    const IplTree *child[2]; // The smaller keys, then the larger.
    IplValue key;
    uint32_t size;
    uint32_t owner;
    IplValue value[]; // One in a map's nodes, none in a set's.
};

// Each level keeps at most 3/4 of the nodes, so no tree is taller.
enum {
    IPL_TREE_MAX_HEIGHT = 80
};

typedef struct {
    const IplTree *pending[IPL_TREE_MAX_HEIGHT];
    size_t count;
} IplTreeWalk;

static inline size_t ipl_tree_size(const IplTree *tree) {
    return tree ? tree->size : 0;
}

// Returns the node that holds `key`, or NULL.
const IplTree *ipl_tree_find(const IplType *key_type, const IplTree *tree, IplValue key);

// `type` is that of the set or map. A set ignores `value`. `ownership` may be NULL.
const IplTree *ipl_tree_insert(const IplType *type, const IplTree *tree, IplValue key,
                               IplValue value, IplOwnership *ownership);
const IplTree *ipl_tree_remove(const IplType *type, const IplTree *tree, IplValue key,
                               IplOwnership *ownership);

// Returns the node that has `rank` others on that side of it: with smaller keys, or on `side` 1
// with larger. The rank must be below the tree's size.
const IplTree *ipl_tree_ranked(const IplTree *tree, size_t rank, bool side);

// These visit the nodes in ascending order, and give NULL after the last.
const IplTree *ipl_tree_first(IplTreeWalk *walk, const IplTree *tree);
const IplTree *ipl_tree_next(IplTreeWalk *walk);

#endif
