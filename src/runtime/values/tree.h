// Persistent B+-trees, which implement both sets and maps. The empty tree is NULL.
//
// A node is a header and a sorted row of entries, each of two or three words:
//
//     a leaf of             keys that order as integers    other keys
//       a set               key / 64, bitmap               prefix, key
//       a map               key, value                     prefix, key, value
//     a branch              least first word, child        prefix, least key, child
//
// So every entry starts with an integer, which is all that a search usually reads (see prefix.h).
// In a branch, the words before the child are a *bound*: no key of that child is below it, and
// every key of the children before it is. The bound of a branch's first entry is the same as the
// one that its parent has for it. Along the tree's left edge, where nothing comes before, it means
// nothing.
//
// An update copies the path to its key and shares the rest. If it is given an owner, it tags the
// nodes that it makes with that owner's number, and the same owner's later updates change those
// nodes in place.
#ifndef IPL_RUNTIME_VALUES_TREE_H
#define IPL_RUNTIME_VALUES_TREE_H

#include "runtime/values/compare.h"

// The form of a node is a set of these.
enum {
    IPL_TREE_WIDE = 1 << 0,    // An entry has three words.
    IPL_TREE_KEYED = 1 << 1,   // Its first is a prefix, and its second the key.
    IPL_TREE_BITMAPS = 1 << 2, // Its second has a bit for each of 64 keys, and is never zero.
    IPL_TREE_SCALARS = 1 << 3, // None is a pointer.
};

struct IplTree {
    int64_t size; // How many keys are in it or below it.
    uint32_t owner;
    uint8_t count; // Of entries.
    uint8_t capacity;
    uint8_t height; // 0 for a leaf.
    uint8_t form;
    IplValue words[];
};

enum {
    IPL_TREE_MAX_WIDTH = 3,
    // The entries of a full node. Larger ones make each old version of a tree take more memory.
    IPL_TREE_FULL_WORDS = 24,
    // An owner keeps no old versions, and so may stretch a node to the largest small object.
    IPL_TREE_MAX_WORDS = 30,
    IPL_TREE_MIN_COUNT = 4,   // In any node but the root.
    IPL_TREE_MAX_LEVELS = 20, // A taller tree would take terabytes.
    IPL_BITMAP_SHIFT = 6,     // A bitmap holds the keys that differ only in this many low bits.
    IPL_NO_OWNER = 0,
};

// The form of the leaves of a set of such keys, or of a map from them, but for IPL_TREE_SCALARS.
static inline unsigned ipl_tree_form(int64_t key_kind, bool is_map) {
    if (ipl_kind_orders_as_integer(key_kind))
        return is_map ? 0 : IPL_TREE_BITMAPS;
    return is_map ? IPL_TREE_KEYED | IPL_TREE_WIDE : IPL_TREE_KEYED;
}

// The form of the leaves of a set or map of this type.
static inline uint8_t ipl_tree_form_for(const IplType *type) {
    bool is_map = type->kind == IPL_KIND_MAP;
    bool has_scalars = ipl_is_scalar(type->parts[0]) && ipl_is_scalar(type->parts[is_map]);
    return (uint8_t)(ipl_tree_form(type->parts[0]->kind, is_map) |
                     (has_scalars ? IPL_TREE_SCALARS : 0));
}

// How many words an entry has.
static inline size_t ipl_tree_width(unsigned form) {
    return 2 + (form & IPL_TREE_WIDE);
}

// How many entries fit in that many words.
static inline size_t ipl_tree_count_in(unsigned form, size_t words) {
    return form & IPL_TREE_WIDE ? words / 3 : words / 2;
}

static inline int64_t ipl_tree_size(const IplTree *tree) {
    return tree ? tree->size : 0;
}

static inline const IplValue *ipl_tree_entry(const IplTree *node, size_t index) {
    return &node->words[index * ipl_tree_width(node->form)];
}

static inline void ipl_tree_copy_entry(IplValue *to, const IplValue *from, size_t width) {
    to[0] = from[0];
    to[1] = from[1];
    to[width - 1] = from[width - 1];
}

static inline const IplTree *ipl_tree_child(const IplTree *branch, size_t index) {
    return ipl_tree_entry(branch, index + 1)[-1].set;
}

// The first word of the entry whose bitmap has a place for the key.
static inline int64_t ipl_bitmap_base(IplValue key) {
    return key.integer >> IPL_BITMAP_SHIFT;
}

static inline uint64_t ipl_bitmap_bit(IplValue key) {
    return UINT64_C(1) << (uint64_t)key.integer % IPL_WORD_BITS;
}

// The keys of an entry of a leaf. Without a bitmap of its own, it has just one.
static inline uint64_t ipl_tree_bitmap(unsigned form, const IplValue *entry) {
    return form & IPL_TREE_BITMAPS ? (uint64_t)entry[1].integer : 1;
}

// Orders two entries of leaves. `key_type` is NULL if their first words are enough to go by.
static inline int64_t ipl_tree_order(const IplType *key_type, const IplValue *left,
                                     const IplValue *right) {
    if (key_type && left->integer == right->integer)
        return ipl_order(key_type, left[1], right[1]);
    return ipl_integer_order(left->integer, right->integer);
}

// The bitmap must not be zero. Counting bits takes a call, since not every x86-64 has an
// instruction for it, and the bitmaps of an update or of a sparse set have just one.
static inline int64_t ipl_bitmap_size(uint64_t bitmap) {
    return bitmap & (bitmap - 1) ? __builtin_popcountll(bitmap) : 1;
}

typedef struct {
    const IplTree *node;
    size_t index;
} IplTreeStep;

// A way from the root to an entry, or to the place for one.
typedef struct {
    const IplTree *root;
    IplTreeStep steps[IPL_TREE_MAX_LEVELS]; // By height.
} IplTreePath;

// These two look for the entry that starts as `wanted` does, and give NULL if there is none.
// `key_type` is NULL if the first word is enough to go by.
const IplValue *ipl_tree_find(const IplTree *tree, const IplValue *wanted, const IplType *key_type);
const IplValue *ipl_tree_seek(IplTreePath *path, const IplTree *tree, const IplValue *wanted,
                              const IplType *key_type);

uint32_t ipl_tree_new_owner(void);

// Returns the number of the token's owner. `ownership` may be NULL.
static inline uint32_t ipl_tree_claim(IplOwnership *ownership) {
    if (ownership && *ownership == IPL_NO_OWNER)
        *ownership = ipl_tree_new_owner();
    return ownership ? (uint32_t)*ownership : IPL_NO_OWNER;
}

// These three change the tree at the end of a path, and return the new root. The tree gains
// `growth` keys by that, which may be negative. `type` is that of the set or map. The last one
// replaces the last word of the entry.
const IplTree *ipl_tree_insert(const IplTreePath *path, uint32_t owner, int64_t growth,
                               const IplType *type, const IplValue *entry);
const IplTree *ipl_tree_remove(const IplTreePath *path, uint32_t owner, int64_t growth);
const IplTree *ipl_tree_update(const IplTreePath *path, uint32_t owner, int64_t growth,
                               IplValue word);

// Entries that wait to be made into one node or two.
typedef struct {
    size_t count;
    IplValue words[IPL_TREE_MAX_WORDS + IPL_TREE_MIN_COUNT * IPL_TREE_MAX_WIDTH];
} IplTreeRow;

// Makes a tree in linear time, from entries that come in ascending order.
typedef struct {
    uint8_t form; // Of the leaves.
    size_t levels;
    IplTreeRow rows[IPL_TREE_MAX_LEVELS]; // By height.
} IplTreeBuilder;

static inline void ipl_tree_begin(IplTreeBuilder *builder, const IplType *type) {
    builder->form = ipl_tree_form_for(type);
    builder->levels = 1;
    builder->rows[0].count = 0;
}

// Whether a row can give up a full node, and still have enough entries for another.
static inline bool ipl_tree_is_ripe(const IplTreeRow *row, unsigned form) {
    return row->count >= ipl_tree_count_in(form, IPL_TREE_FULL_WORDS) + IPL_TREE_MIN_COUNT;
}

// Makes a node from each row that is ripe.
void ipl_tree_drain(IplTreeBuilder *builder);

// Inserts an entry at this index in the lowest row, which holds the greatest entries so far.
static inline void ipl_tree_add(IplTreeBuilder *builder, size_t index, const IplValue *entry) {
    IplTreeRow *row = &builder->rows[0];
    size_t width = ipl_tree_width(builder->form);
    IplValue *place = &row->words[row->count * width];
    for (; place > &row->words[index * width]; place -= width)
        ipl_tree_copy_entry(place, place - width, width);
    ipl_tree_copy_entry(place, entry, width);
    row->count++;
    if (ipl_tree_is_ripe(row, builder->form))
        ipl_tree_drain(builder);
}

const IplTree *ipl_tree_finish(IplTreeBuilder *builder);

#endif
