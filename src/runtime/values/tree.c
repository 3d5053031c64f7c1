// Search, insertion and removal in weight-balanced trees. An update records its path on the way
// down, and then copies or mutates the nodes on the way back up, rebalancing each.
#include "runtime/values/tree.h"

#include <assert.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/values/compare.h"

// Hirai and Yamamoto proved these the only whole numbers that keep such a tree balanced.
enum {
    MAX_WEIGHT_RATIO = 3,
    SINGLE_ROTATION_RATIO = 2,
};

enum {
    SET_NODE_WORDS = sizeof(IplTree) / sizeof(IplValue),
    NO_OWNER = 0,
};

// The path from the root to a node. A side is an index, so one routine serves for both mirror
// images, and the search needs no unpredictable branch.
typedef struct {
    const IplTree *nodes[IPL_TREE_MAX_HEIGHT];
    bool sides[IPL_TREE_MAX_HEIGHT];
    size_t count;
} Path;

typedef struct {
    bool holds_values;
    uint32_t owner;
} Edit;

// An owner's number is never reused. If the numbers run out, every later update copies its path.
static Edit start_edit(const IplType *type, IplOwnership *ownership) {
    static uint32_t last_owner;
    if (ownership && *ownership == NO_OWNER && last_owner < UINT32_MAX)
        *ownership = ++last_owner;
    return (Edit){type->kind == IPL_KIND_MAP, ownership ? (uint32_t)*ownership : NO_OWNER};
}

static inline void step(Path *path, const IplTree **tree, bool side) {
    if (path) {
        path->nodes[path->count] = *tree;
        path->sides[path->count++] = side;
    }
    *tree = (*tree)->child[side];
}

__attribute__((always_inline)) static inline const IplTree *
search_by_order(const IplType *key_type, const IplTree *tree, IplValue key, Path *path) {
    for (int64_t order = 0; tree && (order = ipl_order(key_type, key, tree->key)) != 0;)
        step(path, &tree, order > 0);
    return tree;
}

// Each comparison waits for the node's key to come from memory, so both children are fetched
// meanwhile.
__attribute__((always_inline)) static inline const IplTree *
search_for_record(const IplType *key_type, const IplTree *tree, const IplValue *key, Path *path) {
    while (tree) {
        __builtin_prefetch(tree->child[0]);
        __builtin_prefetch(tree->child[1]);
        int64_t order = ipl_record_order(key_type, key, tree->key.fields);
        if (order == 0)
            break;
        step(path, &tree, order > 0);
    }
    return tree;
}

// `path` may be NULL. Each common kind of key has its own copy of the loop.
__attribute__((always_inline)) static inline const IplTree *
search(const IplType *key_type, const IplTree *tree, IplValue key, Path *path) {
    if (ipl_orders_as_integer(key_type)) {
        while (tree && tree->key.integer != key.integer)
            step(path, &tree, key.integer > tree->key.integer);
        return tree;
    }
    if (key_type->kind == IPL_KIND_STRING)
        return search_by_order(&(IplType){.kind = IPL_KIND_STRING}, tree, key, path);
    if (key_type->kind != IPL_KIND_RECORD)
        return search_by_order(key_type, tree, key, path);
    return search_for_record(key_type, tree, key.fields, path);
}

const IplTree *ipl_tree_find(const IplType *key_type, const IplTree *tree, IplValue key) {
    return search(key_type, tree, key, NULL);
}

// A set's nodes pass any `value`, and do not read it.
static inline IplTree *new_node(Edit edit, const IplTree *content, const IplValue *value) {
    IplTree *node = edit.holds_values ? ipl_allocate_inline(SET_NODE_WORDS + 1)
                                      : ipl_allocate_inline(SET_NODE_WORDS);
    *node = *content;
    node->owner = edit.owner;
    if (edit.holds_values)
        node->value[0] = *value;
    return node;
}

static inline bool is_owned(Edit edit, const IplTree *node) {
    return edit.owner != NO_OWNER && node->owner == edit.owner;
}

// Returns the node if it may be changed, and otherwise a copy.
static inline IplTree *own(Edit edit, const IplTree *node) {
    if (!is_owned(edit, node))
        return new_node(edit, node, node->value);
    return (IplTree *)(uintptr_t)node; // NOLINT(performance-no-int-to-ptr)
}

// A node that is updated in place may be old, and so needs the write barrier.
static inline void note_change(Edit edit, IplTree *node) {
    if (edit.owner != NO_OWNER)
        ipl_heap_note_store(node);
}

static inline void link(Edit edit, IplTree *node, bool side, const IplTree *child) {
    if (node->child[side] == child)
        return;
    node->child[side] = child;
    note_change(edit, node);
}

static size_t weight(const IplTree *tree) {
    return ipl_tree_size(tree) + 1;
}

// A single rotation: `rising`, the child on that side of `falling`, takes its parent's place.
static IplTree *lift(Edit edit, IplTree *falling, bool side, IplTree *rising) {
    uint32_t size = falling->size;
    falling->size -= (uint32_t)weight(rising->child[side]);
    rising->size = size;
    link(edit, falling, side, rising->child[!side]);
    link(edit, rising, !side, falling);
    return rising;
}

static IplTree *rotate(Edit edit, IplTree *node, bool side) {
    IplTree *heavy = own(edit, node->child[side]);
    const IplTree *inner = heavy->child[!side];
    if (inner && weight(inner) >= SINGLE_ROTATION_RATIO * weight(heavy->child[side]))
        heavy = lift(edit, heavy, !side, own(edit, inner));
    return lift(edit, node, side, heavy);
}

// One insertion or removal on `side` may have upset the balance. The other side's weight follows
// from the sizes, which saves a visit to memory that is probably not in the cache.
static inline IplTree *balance(Edit edit, IplTree *node, bool side) {
    size_t near = weight(node->child[side]);
    size_t far = weight(node) - near;
    if (near > MAX_WEIGHT_RATIO * far)
        return rotate(edit, node, side);
    return far > MAX_WEIGHT_RATIO * near ? rotate(edit, node, !side) : node;
}

// Returns the node, or a copy of it, with this child. A fresh copy needs no write barrier.
static inline IplTree *with_child(Edit edit, const IplTree *node, bool side, const IplTree *child) {
    if (is_owned(edit, node)) {
        IplTree *same = own(edit, node);
        link(edit, same, side, child);
        return same;
    }
    IplTree *copy = own(edit, node);
    copy->child[side] = child;
    return copy;
}

// Puts `tree` at the end of the path, where it has `growth` more nodes than what was there.
static const IplTree *replace(Edit edit, const Path *path, const IplTree *tree, int growth) {
    for (size_t i = path->count; i-- > 0;) {
        IplTree *node = with_child(edit, path->nodes[i], path->sides[i], tree);
        node->size += (uint32_t)growth;
        tree = balance(edit, node, path->sides[i]);
    }
    return tree;
}

// Puts a node in the place of the one at the end of the path. No size changes, so nothing is
// rebalanced, and the first node that is updated in place is the last that needs it.
static const IplTree *substitute(Edit edit, const Path *path, const IplTree *tree) {
    for (size_t i = path->count; i-- > 0;) {
        if (path->nodes[i]->child[path->sides[i]] == tree)
            return path->nodes[0];
        tree = with_child(edit, path->nodes[i], path->sides[i], tree);
    }
    return tree;
}

const IplTree *ipl_tree_insert(const IplType *type, const IplTree *tree, IplValue key,
                               IplValue value, IplOwnership *ownership) {
    Edit edit = start_edit(type, ownership);
    Path path;
    path.count = 0;
    const IplTree *found = search(type->parts[0], tree, key, &path);
    if (!found && ipl_tree_size(tree) == UINT32_MAX)
        ipl_fail_memory();
    if (!found)
        return replace(edit, &path, new_node(edit, &(IplTree){.key = key, .size = 1}, &value), 1);
    if (!edit.holds_values)
        return tree;
    IplTree *node = own(edit, found);
    node->value[0] = value;
    if (!ipl_is_scalar(type->parts[1]))
        note_change(edit, node);
    return substitute(edit, &path, node);
}

// A root with two children is replaced by its in-order successor.
static const IplTree *remove_root(Edit edit, const IplTree *tree) {
    if (!tree->child[0] || !tree->child[1])
        return tree->child[!tree->child[0]];
    Path path;
    path.count = 0;
    const IplTree *successor = tree->child[1];
    while (successor->child[0])
        step(&path, &successor, 0);
    const IplTree *larger = replace(edit, &path, successor->child[1], -1);
    IplTree *node = own(edit, successor);
    link(edit, node, 0, tree->child[0]);
    link(edit, node, 1, larger);
    node->size = tree->size - 1;
    return balance(edit, node, 1);
}

const IplTree *ipl_tree_remove(const IplType *type, const IplTree *tree, IplValue key,
                               IplOwnership *ownership) {
    Edit edit = start_edit(type, ownership);
    Path path;
    path.count = 0;
    const IplTree *found = search(type->parts[0], tree, key, &path);
    return found ? replace(edit, &path, remove_root(edit, found), -1) : tree;
}

// An end is found without the sizes, which lie in nodes that are off the path to it.
const IplTree *ipl_tree_ranked(const IplTree *tree, size_t rank, bool side) {
    assert(rank < ipl_tree_size(tree));
    while (rank > 0 && rank != ipl_tree_size(tree->child[side])) {
        size_t near = weight(tree->child[side]);
        tree = tree->child[rank < near ? side : !side];
        rank -= rank < near ? 0 : near;
    }
    while (rank == 0 && tree->child[side])
        tree = tree->child[side];
    return tree;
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
