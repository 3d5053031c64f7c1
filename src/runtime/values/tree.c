// Search and update in B+-trees. A search records its path on the way down. An update then splices
// the entries of the leaf, and works its way back up: a node that has become too full or too empty
// is replaced by one or two new ones, which is a splice of its parent's entries in turn.
#include "runtime/values/tree.h"

#include <assert.h>

#include "runtime/heap/heap.h"

enum {
    HEADER_WORDS = sizeof(IplTree) / sizeof(IplValue),
};

_Static_assert(HEADER_WORDS + IPL_TREE_MAX_WORDS <= IPL_SMALL_GRANULES * IPL_GRANULE_WORDS,
               "every node can start in the nursery");

// Each use of such a function is compiled for its constant arguments.
#define SPECIALISED __attribute__((always_inline)) static inline

static inline size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

// Returns the last entry whose first word is at most `word`, or else the first entry. A scan has
// one mispredicted branch at most, and none for keys that come in order. It is about as fast as a
// binary search with no branches, and faster where nodes are not in the cache.
SPECIALISED size_t last_at_most(const IplTree *node, size_t width, int64_t word) {
    size_t last = node->count - 1U;
    if (last == 0 || node->words[last * width].integer <= word)
        return last;
    size_t index = 0;
    while (node->words[(index + 1) * width].integer <= word)
        index++;
    return index;
}

typedef struct {
    size_t passed; // How many entries are at most the wanted one.
    bool is_found; // The last of those is equal to it.
} Place;

// Searches by whole keys, among the entries that have the wanted prefix. `last` is the last of
// them.
static Place break_tie(const IplTree *node, size_t last, const IplValue *wanted,
                       const IplType *key_type) {
    size_t first = node->height > 0; // The first bound of a branch may mean nothing.
    size_t high = last + 1;
    size_t low = ipl_tree_entry(node, first)->integer == wanted->integer ? first : last;
    while (low > first && ipl_tree_entry(node, low - 1)->integer == wanted->integer)
        low--;
    for (low = low < first ? first : low; low < high;) {
        size_t middle = (low + high) / 2;
        int64_t order = ipl_order(key_type, wanted[1], ipl_tree_entry(node, middle)[1]);
        if (order == 0)
            return (Place){middle + 1, true};
        low = order > 0 ? middle + 1 : low;
        high = order > 0 ? high : middle;
    }
    return (Place){low, false};
}

SPECIALISED const IplValue *search_leaf(IplTreePath *path, const IplTree *leaf, size_t width,
                                        const IplValue *wanted, const IplType *key_type) {
    size_t index = last_at_most(leaf, width, wanted->integer);
    int64_t word = leaf->words[index * width].integer;
    Place place = {index + (word <= wanted->integer), word == wanted->integer};
    if (key_type && place.is_found)
        place = break_tie(leaf, index, wanted, key_type);
    index = place.passed - place.is_found;
    if (path)
        path->steps[0] = (IplTreeStep){leaf, index};
    return place.is_found ? &leaf->words[index * width] : NULL;
}

// `width` is that of the branches.
SPECIALISED const IplTree *search_branches(IplTreePath *path, const IplTree *node, size_t width,
                                           const IplValue *wanted, const IplType *key_type) {
    for (size_t height = node->height; height > 0; height--) {
        size_t index = last_at_most(node, width, wanted->integer);
        if (key_type && node->words[index * width].integer == wanted->integer)
            index = break_tie(node, index, wanted, key_type).passed - 1;
        if (path)
            path->steps[height] = (IplTreeStep){node, index};
        node = node->words[index * width + width - 1].set;
    }
    return node;
}

// `path` may be NULL.
SPECIALISED const IplValue *search(IplTreePath *path, const IplTree *tree, const IplValue *wanted,
                                   const IplType *key_type) {
    if (!tree)
        return NULL;
    if (!(tree->form & IPL_TREE_KEYED))
        return search_leaf(path, search_branches(path, tree, 2, wanted, NULL), 2, wanted, NULL);
    const IplTree *leaf = search_branches(path, tree, 3, wanted, key_type);
    return search_leaf(path, leaf, ipl_tree_width(leaf->form), wanted, key_type);
}

const IplValue *ipl_tree_find(const IplTree *tree, const IplValue *wanted,
                              const IplType *key_type) {
    return search(NULL, tree, wanted, key_type);
}

__attribute__((nonnull(1))) const IplValue *ipl_tree_seek(IplTreePath *path, const IplTree *tree,
                                                          const IplValue *wanted,
                                                          const IplType *key_type) {
    path->root = tree;
    return search(path, tree, wanted, key_type);
}

// An owner's number is never reused. If the numbers run out, every later update copies its path.
uint32_t ipl_tree_new_owner(void) {
    static uint32_t last_owner;
    return last_owner < UINT32_MAX ? ++last_owner : IPL_NO_OWNER;
}

static inline size_t words_in(unsigned form, size_t count) {
    return count * ipl_tree_width(form);
}

static inline size_t full_count(unsigned form) {
    return ipl_tree_count_in(form, IPL_TREE_FULL_WORDS);
}

static inline IplValue *copy_words(IplValue *to, const IplValue *from, size_t count) {
    return (IplValue *)memmove(to, from, count * sizeof *to) + count;
}

// What a new node has in common with the one that it replaces, or with its siblings.
typedef struct {
    uint32_t owner;
    uint8_t height;
    uint8_t form;
} Mould;

static inline Mould mould_of(const IplTree *node, uint32_t owner) {
    return (Mould){owner, node->height, node->form};
}

static inline IplTree *allocate(unsigned form, size_t granules) {
    return ipl_allocate_granules(form & IPL_TREE_SCALARS ? IPL_BYTES : IPL_WORDS, granules);
}

// The caller must fill in the entries before it allocates again. Any room after them is cleared,
// since a stale pointer there could keep garbage alive.
static inline IplTree *new_node(Mould mould, int64_t size, size_t count, size_t capacity) {
    size_t granules = ipl_granules(HEADER_WORDS + words_in(mould.form, capacity));
    IplTree *node = allocate(mould.form, granules);
    *node =
        (IplTree){size, mould.owner, (uint8_t)count, (uint8_t)capacity, mould.height, mould.form};
    size_t used = words_in(mould.form, count);
    size_t room = granules * IPL_GRANULE_WORDS - HEADER_WORDS;
    node->words[room - 1].integer = 0;
    if (capacity > count)
        memset(&node->words[used], 0, (room - used) * sizeof(IplValue));
    return node;
}

// Returns the node if the owner may change it, and otherwise NULL.
static inline IplTree *if_owned(const IplTree *node, uint32_t owner) {
    bool is_owned = owner != IPL_NO_OWNER && node->owner == owner;
    return is_owned ? (IplTree *)(uintptr_t)node : NULL; // NOLINT(performance-no-int-to-ptr)
}

// An update in progress. Each node on its path gains `growth` keys.
typedef struct {
    const IplTreePath *path;
    uint32_t owner;
    int64_t growth;
} Edit;

// Finishes an update that has changed the node at this height in place. An owned node has only
// owned nodes above it.
static inline const IplTree *resize_from(Edit edit, size_t height) {
    const IplTree *root = edit.path->root;
    for (size_t top = root->height; height <= top && edit.growth != 0; height++) {
        IplTree *node = if_owned(edit.path->steps[height].node, edit.owner);
        assert(node);
        node->size += edit.growth;
    }
    return root;
}

// The index of the last word of a step's entry.
static inline size_t last_word(const IplTreeStep *step) {
    return words_in(step->node->form, step->index + 1) - 1;
}

static inline const IplTree *replace_in_place(Edit edit, size_t height, IplTree *node,
                                              IplValue word) {
    IplValue *slot = &node->words[last_word(&edit.path->steps[height])];
    *slot = word;
    if (!(node->form & IPL_TREE_SCALARS))
        ipl_heap_note_slot(slot, word.address);
    return resize_from(edit, height);
}

// Any word of padding is copied too, since it is zero. GCC would turn `memcpy` of a size that it
// can bound into a string instruction, which is slow to start.
static inline IplTree *copy_of(Edit edit, const IplTree *node) {
    size_t granules = ipl_granules(HEADER_WORDS + words_in(node->form, node->count));
    IplTree *copy = memmove(allocate(node->form, granules), node, granules * IPL_GRANULE_SIZE);
    copy->size = node->size + edit.growth;
    copy->owner = edit.owner;
    copy->capacity = node->count;
    return copy;
}

// Finishes an update by replacing the last word of the path's entry at this height. Above the root,
// that word is the tree.
SPECIALISED const IplTree *replace_from(Edit edit, size_t height, IplValue word) {
    for (size_t top = edit.path->root->height; height <= top; height++) {
        const IplTreeStep *step = &edit.path->steps[height];
        IplTree *node = if_owned(step->node, edit.owner);
        if (node)
            return replace_in_place(edit, height, node, word);
        size_t slot = last_word(step);
        node = copy_of(edit, step->node);
        node->words[slot] = word;
        word.set = node;
    }
    return word.set;
}

static uint8_t form_above(unsigned form) {
    return form & IPL_TREE_KEYED ? IPL_TREE_KEYED | IPL_TREE_WIDE : 0;
}

// How many keys are in or below an entry.
static inline int64_t weight(Mould mould, const IplValue *entry) {
    return mould.height > 0 ? entry[ipl_tree_width(mould.form) - 1].set->size
                            : ipl_bitmap_size(ipl_tree_bitmap(mould.form, entry));
}

static inline const IplTree *node_of(Mould mould, const IplValue *entries, size_t count) {
    IplTree *node = new_node(mould, 0, count, count);
    size_t width = ipl_tree_width(mould.form);
    int64_t size = 0;
    for (size_t i = 0; i < count * width; i += width) {
        ipl_tree_copy_entry(&node->words[i], &entries[i], width);
        size += weight(mould, &entries[i]);
    }
    node->size = size;
    return node;
}

// Appends a parent's entry for the node to a row.
static void add_link(IplTreeRow *links, const IplTree *node) {
    unsigned form = form_above(node->form);
    IplValue *link = &links->words[words_in(form, links->count++)];
    link[0] = node->words[0];
    link[1] = node->words[1];
    link[ipl_tree_width(form) - 1].set = node;
}

// Makes a row into one node, or if it is too long into two, and appends an entry for each.
static void pack(IplTreeRow *links, Mould mould, const IplTreeRow *row) {
    size_t count = row->count > full_count(mould.form) ? (row->count + 1) / 2 : row->count;
    add_link(links, node_of(mould, row->words, count));
    if (count < row->count)
        add_link(links,
                 node_of(mould, &row->words[words_in(mould.form, count)], row->count - count));
}

// The replacement of some of a node's entries by others.
typedef struct {
    size_t index;
    size_t removed;
    size_t added;
    const IplValue *entries;
} Splice;

// Writes the node's entries as the splice leaves them, and returns their end. `to` may be where
// they are now.
static inline IplValue *write_spliced(IplValue *to, const IplTree *node, Splice splice) {
    size_t before = words_in(node->form, splice.index);
    size_t added = words_in(node->form, splice.added);
    size_t rest = splice.index + splice.removed;
    if (to != node->words)
        copy_words(to, node->words, before);
    IplValue *end = copy_words(to + before + added, ipl_tree_entry(node, rest),
                               words_in(node->form, node->count - rest));
    for (size_t i = 0; i < added; i++)
        to[before + i] = splice.entries[i];
    return end;
}

// Entries move, so the barrier must remember the whole node, even after a removal.
static inline void splice_in_place(IplTree *node, Splice splice) {
    IplValue *end = write_spliced(node->words, node, splice);
    while (end < ipl_tree_entry(node, node->count))
        end++->integer = 0;
    node->count = (uint8_t)(node->count + splice.added - splice.removed);
    if (!(node->form & IPL_TREE_SCALARS))
        ipl_heap_note_store(node);
}

static const IplTree *rebalance(Edit edit, size_t height, Splice splice);

// Finishes an update by splicing the path's node at this height. A node gets room to spare only
// when its owner outgrows it, since most copies are never changed.
SPECIALISED const IplTree *splice_from(Edit edit, size_t height, Splice splice) {
    const IplTree *node = edit.path->steps[height].node;
    size_t count = node->count + splice.added - splice.removed;
    IplTree *owned = if_owned(node, edit.owner);
    size_t most = ipl_tree_count_in(node->form, owned ? IPL_TREE_MAX_WORDS : IPL_TREE_FULL_WORDS);
    bool is_root = node == edit.path->root;
    if (count > most || (count < IPL_TREE_MIN_COUNT && !is_root))
        return rebalance(edit, height, splice);
    if (count == (height > 0)) // A root is left with no key, or with only one child.
        return height > 0 ? splice.entries[ipl_tree_width(node->form) - 1].set : NULL;
    if (owned && count <= node->capacity) {
        splice_in_place(owned, splice);
        return resize_from(edit, height);
    }
    size_t capacity = owned ? least(2 * count - 1, most) : count;
    IplTree *copy = new_node(mould_of(node, edit.owner), node->size + edit.growth, count, capacity);
    write_spliced(copy->words, node, splice);
    return replace_from(edit, height + 1, (IplValue){.set = copy});
}

// Fills a row with the entries of a spliced node, and with a sibling's if they are too few. Returns
// the splice that takes those nodes out of their parent.
static Splice gather(IplTreeRow *row, const IplTree *node, Splice splice, IplTreeStep parent) {
    row->count = node->count + splice.added - splice.removed;
    if (row->count >= IPL_TREE_MIN_COUNT) {
        write_spliced(row->words, node, splice);
        return (Splice){.index = parent.index, .removed = 1};
    }
    bool is_first = parent.index == 0;
    const IplTree *sibling = ipl_tree_child(parent.node, is_first ? 1 : parent.index - 1);
    size_t words = words_in(node->form, sibling->count);
    row->count += sibling->count;
    if (is_first)
        copy_words(write_spliced(row->words, node, splice), sibling->words, words);
    else
        write_spliced(copy_words(row->words, sibling->words, words), node, splice);
    return (Splice){.index = parent.index - !is_first, .removed = 2};
}

// Finishes an update that would leave the path's node at this height too full or too empty.
static const IplTree *rebalance(Edit edit, size_t height, Splice splice) {
    const IplTree *node = edit.path->steps[height].node;
    bool is_root = node == edit.path->root;
    IplTreeStep parent = is_root ? (IplTreeStep){0} : edit.path->steps[height + 1];
    IplTreeRow row;
    Splice above = gather(&row, node, splice, parent);
    IplTreeRow links;
    links.count = 0;
    pack(&links, mould_of(node, edit.owner), &row);
    Mould mould = {edit.owner, (uint8_t)(height + 1), form_above(node->form)};
    if (is_root)
        return node_of(mould, links.words, links.count);
    // The first node keeps its bound, which the parent's own parent may have too.
    copy_words(links.words, ipl_tree_entry(parent.node, above.index),
               ipl_tree_width(mould.form) - 1);
    above.added = links.count;
    above.entries = links.words;
    return splice_from(edit, height + 1, above);
}

const IplTree *ipl_tree_insert(const IplTreePath *path, uint32_t owner, int64_t growth,
                               const IplType *type, const IplValue *entry) {
    if (!path->root)
        return node_of((Mould){.owner = owner, .form = ipl_tree_form_for(type)}, entry, 1);
    return splice_from((Edit){path, owner, growth}, 0,
                       (Splice){path->steps[0].index, .added = 1, .entries = entry});
}

const IplTree *ipl_tree_remove(const IplTreePath *path, uint32_t owner, int64_t growth) {
    return splice_from((Edit){path, owner, growth}, 0,
                       (Splice){path->steps[0].index, .removed = 1});
}

const IplTree *ipl_tree_update(const IplTreePath *path, uint32_t owner, int64_t growth,
                               IplValue word) {
    return replace_from((Edit){path, owner, growth}, 0, word);
}

static Mould mould_at(const IplTreeBuilder *builder, size_t height) {
    return (Mould){IPL_NO_OWNER, (uint8_t)height,
                   height > 0 ? form_above(builder->form) : builder->form};
}

static IplTreeRow *row_above(IplTreeBuilder *builder, size_t height) {
    assert(height + 1 < IPL_TREE_MAX_LEVELS);
    if (height + 1 == builder->levels)
        builder->rows[builder->levels++].count = 0;
    return &builder->rows[height + 1];
}

void ipl_tree_drain(IplTreeBuilder *builder) {
    for (size_t height = 0;
         ipl_tree_is_ripe(&builder->rows[height], mould_at(builder, height).form); height++) {
        IplTreeRow *row = &builder->rows[height];
        Mould mould = mould_at(builder, height);
        size_t count = full_count(mould.form);
        add_link(row_above(builder, height), node_of(mould, row->words, count));
        row->count -= count;
        copy_words(row->words, &row->words[words_in(mould.form, count)],
                   words_in(mould.form, row->count));
    }
}

const IplTree *ipl_tree_finish(IplTreeBuilder *builder) {
    for (size_t height = 0;; height++) {
        const IplTreeRow *row = &builder->rows[height];
        Mould mould = mould_at(builder, height);
        if (height + 1 == builder->levels && row->count <= full_count(mould.form))
            return row->count > 0 ? node_of(mould, row->words, row->count) : NULL;
        pack(row_above(builder, height), mould, row);
    }
}
