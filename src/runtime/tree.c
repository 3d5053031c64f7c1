#include "runtime/tree.h"

#include "runtime/compare.h"
#include "runtime/heap.h"

// Hirai and Yamamoto proved these the only whole numbers that keep such a tree balanced.
enum {
    MAX_WEIGHT_RATIO = 3,
    SINGLE_ROTATION_RATIO = 2,
};

enum {
    SET_NODE_WORDS = sizeof(IplTree) / sizeof(IplValue)
};

static size_t weight(const IplTree *tree) {
    return ipl_tree_size(tree) + 1;
}

static bool holds_values(const IplType *type) {
    return type->kind == IPL_KIND_MAP;
}

static IplTree *new_leaf(const IplType *type, IplValue key, const IplValue *value) {
    IplTree *node = ipl_allocate_small(SET_NODE_WORDS + (holds_values(type) ? 1 : 0));
    *node = (IplTree){.key = key, .size = 1};
    if (holds_values(type))
        node->value[0] = *value;
    return node;
}

// Makes a node with the key and value of `entry`, `near` as its child on `side` and `far` as the
// other. Naming the sides in this way lets one routine serve for both mirror images.
static const IplTree *join(const IplType *type, const IplTree *entry, int side, const IplTree *near,
                           const IplTree *far) {
    IplTree *node = new_leaf(type, entry->key, entry->value);
    node->child[side] = near;
    node->child[!side] = far;
    node->size += ipl_tree_size(near) + ipl_tree_size(far);
    return node;
}

static const IplTree *rotate(const IplType *type, const IplTree *entry, int side,
                             const IplTree *heavy, const IplTree *light) {
    const IplTree *outer = heavy->child[side];
    const IplTree *inner = heavy->child[!side];
    if (!inner || weight(inner) < SINGLE_ROTATION_RATIO * weight(outer))
        return join(type, heavy, side, outer, join(type, entry, side, inner, light));
    return join(type, inner, side, join(type, heavy, side, outer, inner->child[side]),
                join(type, entry, side, inner->child[!side], light));
}

// Like join, for children that one insertion or removal may have put out of balance.
static const IplTree *balance(const IplType *type, const IplTree *entry, int side,
                              const IplTree *near, const IplTree *far) {
    if (near && weight(near) > MAX_WEIGHT_RATIO * weight(far))
        return rotate(type, entry, side, near, far);
    if (far && weight(far) > MAX_WEIGHT_RATIO * weight(near))
        return rotate(type, entry, !side, far, near);
    return join(type, entry, side, near, far);
}

static const IplTree *with_child(const IplType *type, const IplTree *tree, int side,
                                 const IplTree *child) {
    return child == tree->child[side] ? tree : balance(type, tree, side, child, tree->child[!side]);
}

const IplTree *ipl_tree_find(const IplType *key_type, const IplTree *tree, IplValue key) {
    while (tree) {
        int64_t order = ipl_order(key_type, key, tree->key);
        if (order == 0)
            break;
        tree = tree->child[order > 0];
    }
    return tree;
}

static const IplTree *with_value(const IplType *type, const IplTree *tree, IplValue value) {
    IplTree *node = new_leaf(type, tree->key, &value);
    *node = *tree;
    return node;
}

const IplTree *ipl_tree_insert(const IplType *type, const IplTree *tree, IplValue key,
                               IplValue value) {
    if (!tree)
        return new_leaf(type, key, &value);
    int64_t order = ipl_order(type->parts[0], key, tree->key);
    if (order == 0)
        return holds_values(type) ? with_value(type, tree, value) : tree;
    int side = order > 0;
    return with_child(type, tree, side, ipl_tree_insert(type, tree->child[side], key, value));
}

static const IplTree *remove_least(const IplType *type, const IplTree *tree,
                                   const IplTree **least) {
    if (tree->child[0])
        return with_child(type, tree, 0, remove_least(type, tree->child[0], least));
    *least = tree;
    return tree->child[1];
}

static const IplTree *remove_root(const IplType *type, const IplTree *tree) {
    if (!tree->child[1])
        return tree->child[0];
    const IplTree *successor = NULL;
    const IplTree *larger = remove_least(type, tree->child[1], &successor);
    return balance(type, successor, 1, larger, tree->child[0]);
}

const IplTree *ipl_tree_remove(const IplType *type, const IplTree *tree, IplValue key) {
    if (!tree)
        return NULL;
    int64_t order = ipl_order(type->parts[0], key, tree->key);
    if (order == 0)
        return remove_root(type, tree);
    int side = order > 0;
    return with_child(type, tree, side, ipl_tree_remove(type, tree->child[side], key));
}

static void descend(IplTreeWalk *walk, const IplTree *tree) {
    for (; tree; tree = tree->child[0])
        walk->pending[walk->count++] = tree;
}

const IplTree *ipl_tree_first(IplTreeWalk *walk, const IplTree *tree) {
    walk->count = 0;
    descend(walk, tree);
    return ipl_tree_next(walk);
}

const IplTree *ipl_tree_next(IplTreeWalk *walk) {
    if (walk->count == 0)
        return NULL;
    const IplTree *node = walk->pending[--walk->count];
    descend(walk, node->child[1]);
    return node;
}
