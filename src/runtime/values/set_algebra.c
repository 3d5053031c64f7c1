// These work an entry at a time, and so on up to 64 integers at once. Sets of like sizes are walked
// side by side. Otherwise only the smaller is walked, and the larger is searched or updated.
#include "runtime/values/set_algebra.h"

#include "runtime/values/collection.h"
#include "runtime/values/narrow_set.h"
#include "runtime/values/tree_walk.h"

// A search costs about as much as this many steps of a walk.
enum {
    STEPS_PER_SEARCH = 6
};

static bool dwarfs(const IplTree *large, const IplTree *small) {
    return ipl_tree_size(large) > STEPS_PER_SEARCH * ipl_tree_size(small);
}

// The type to order entries by, or NULL if their first words are enough.
static const IplType *key_type_of(const IplType *type) {
    return ipl_orders_as_integer(type->parts[0]) ? NULL : type->parts[0];
}

// A set that is asked about the entries of another, in ascending order.
typedef struct {
    const IplType *key_type;
    const IplTree *searched; // NULL if it is walked.
    IplTreeWalk walk;
} Partner;

static inline void start_partner(Partner *partner, const IplType *type, const IplTree *asked,
                                 const IplTree *asker) {
    partner->key_type = key_type_of(type);
    partner->searched = dwarfs(asked, asker) ? asked : NULL;
    ipl_tree_start(&partner->walk, partner->searched ? NULL : asked);
}

static inline const IplValue *matching_entry(Partner *partner, const IplValue *entry) {
    if (partner->searched)
        return ipl_tree_find(partner->searched, entry, partner->key_type);
    for (IplTreeWalk *walk = &partner->walk; walk->entry; ipl_tree_advance(walk)) {
        int64_t order = ipl_tree_order(partner->key_type, walk->entry, entry);
        if (order >= 0)
            return order == 0 ? walk->entry : NULL;
    }
    return NULL;
}

// Returns those keys of the walk's entry that the partner has, or else those that it lacks.
__attribute__((always_inline)) static inline uint64_t
keys_where(Partner *partner, const IplTreeWalk *walk, bool are_shared) {
    const IplValue *match = matching_entry(partner, walk->entry);
    uint64_t theirs = match ? ipl_tree_bitmap(walk->form, match) : 0;
    return ipl_tree_bitmap(walk->form, walk->entry) & (are_shared ? theirs : ~theirs);
}

bool ipl_set_is_subset(const IplType *type, const IplTree *part, const IplTree *whole) {
    if (ipl_are_narrow(part, whole))
        return !(ipl_narrow_bitmap(part) & ~ipl_narrow_bitmap(whole));
    if (ipl_tree_size(part) > ipl_tree_size(whole))
        return false;
    Partner partner;
    start_partner(&partner, type, whole, part);
    IplTreeWalk walk;
    for (ipl_tree_start(&walk, part); walk.entry; ipl_tree_advance(&walk))
        if (keys_where(&partner, &walk, false))
            return false;
    return true;
}

// Appends an entry like the walk's, with these keys.
static inline void append_keys(IplTreeBuilder *builder, const IplTreeWalk *walk, uint64_t keys) {
    IplValue second = walk->form & IPL_TREE_BITMAPS ? (IplValue){(int64_t)keys} : walk->entry[1];
    ipl_tree_add(builder, builder->rows[0].count,
                 (IplValue[IPL_TREE_MAX_WIDTH]){walk->entry[0], second});
}

// The new set is a subset or a superset of `old`. If it is no different, the old one is kept, which
// saves memory and makes the two quick to compare.
static const IplTree *finish(IplTreeBuilder *builder, const IplTree *old) {
    const IplTree *set = ipl_tree_finish(builder);
    return ipl_tree_size(set) == ipl_tree_size(old) ? old : set;
}

// Returns those items of `set` that `other` has, or else those that it lacks.
static const IplTree *items_where(const IplType *type, const IplTree *set, const IplTree *other,
                                  bool are_shared) {
    Partner partner;
    start_partner(&partner, type, other, set);
    IplTreeBuilder builder;
    ipl_tree_begin(&builder, type);
    IplTreeWalk walk;
    for (ipl_tree_start(&walk, set); walk.entry; ipl_tree_advance(&walk)) {
        uint64_t keys = keys_where(&partner, &walk, are_shared);
        if (keys)
            append_keys(&builder, &walk, keys);
    }
    return finish(&builder, set);
}

static const IplTree *merge(const IplType *type, const IplTree *large, const IplTree *small) {
    const IplType *key_type = key_type_of(type);
    IplTreeBuilder builder;
    ipl_tree_begin(&builder, type);
    IplTreeWalk left;
    IplTreeWalk right;
    ipl_tree_start(&left, large);
    ipl_tree_start(&right, small);
    while (left.entry || right.entry) {
        int64_t order = left.entry && right.entry
                            ? ipl_tree_order(key_type, left.entry, right.entry)
                            : (right.entry != NULL) - (left.entry != NULL);
        IplTreeWalk *first = order <= 0 ? &left : &right;
        uint64_t keys = ipl_tree_bitmap(first->form, first->entry);
        if (order == 0) {
            keys |= ipl_tree_bitmap(right.form, right.entry);
            ipl_tree_advance(&right);
        }
        append_keys(&builder, first, keys);
        ipl_tree_advance(first);
    }
    return finish(&builder, large);
}

typedef const IplTree *Change(const IplType *type, const IplTree *set, const IplValue *entry,
                              uint32_t owner);

// Even with no token from the caller, each node is copied only once.
static const IplTree *change_by_each(Change *change, const IplType *type, const IplTree *set,
                                     const IplTree *changes, IplOwnership *ownership) {
    uint32_t owner = ownership ? ipl_tree_claim(ownership) : ipl_tree_new_owner();
    IplTreeWalk walk;
    for (ipl_tree_start(&walk, changes); walk.entry; ipl_tree_advance(&walk))
        set = change(type, set, walk.entry, owner);
    return set;
}

const IplTree *ipl_set_union(const IplType *type, const IplTree *a, const IplTree *b,
                             IplOwnership *ownership) {
    if (ipl_are_narrow(a, b))
        return ipl_narrow_set(a->words->integer, ipl_narrow_bitmap(a) | ipl_narrow_bitmap(b));
    const IplTree *large = ipl_tree_size(a) < ipl_tree_size(b) ? b : a;
    const IplTree *small = large == a ? b : a;
    if (!small || small == large)
        return large;
    return dwarfs(large, small) ? change_by_each(ipl_set_add_entry, type, large, small, ownership)
                                : merge(type, large, small);
}

const IplTree *ipl_set_intersection(const IplType *type, const IplTree *a, const IplTree *b) {
    if (ipl_are_narrow(a, b))
        return ipl_narrow_set(a->words->integer, ipl_narrow_bitmap(a) & ipl_narrow_bitmap(b));
    return ipl_tree_size(a) < ipl_tree_size(b) ? items_where(type, a, b, true)
                                               : items_where(type, b, a, true);
}

const IplTree *ipl_set_difference(const IplType *type, const IplTree *a, const IplTree *b,
                                  IplOwnership *ownership) {
    if (ipl_are_narrow(a, b))
        return ipl_narrow_set(a->words->integer, ipl_narrow_bitmap(a) & ~ipl_narrow_bitmap(b));
    return dwarfs(a, b) ? change_by_each(ipl_set_remove_entry, type, a, b, ownership)
                        : items_where(type, a, b, false);
}
