// Sets and maps are thin layers over the trees of tree.h. They turn a key into an entry, and say
// what becomes of an entry that is there already.
#include "runtime/values/collection.h"

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/narrow_set.h"
#include "runtime/values/prefix.h"
#include "runtime/values/strings.h"
#include "runtime/values/tree_walk.h"

// The entry that would hold a key, and how to search for it.
typedef struct {
    IplValue entry[IPL_TREE_MAX_WIDTH];
    const IplType *key_type; // NULL if the entry's first word is enough to go by.
    unsigned form;           // Of the leaves, but for IPL_TREE_SCALARS.
} Probe;

// A set ignores `value`.
__attribute__((always_inline)) static inline Probe probe_for(const IplType *type, bool is_map,
                                                             IplValue key, IplValue value) {
    unsigned form = ipl_tree_form(type->parts[0]->kind, is_map);
    if (form & IPL_TREE_KEYED) {
        IplPrefix prefix = ipl_prefix_of(type->parts[0], key);
        return (Probe){{{prefix.word}, key, value}, prefix.is_whole ? NULL : type->parts[0], form};
    }
    if (is_map)
        return (Probe){{key, value}, NULL, form};
    return (Probe){{{ipl_bitmap_base(key)}, {(int64_t)ipl_bitmap_bit(key)}}, NULL, form};
}

static inline Probe probe_for_item(const IplType *type, IplValue item) {
    return probe_for(type, false, item, (IplValue){0});
}

static inline Probe probe_for_key(const IplType *type, IplValue key) {
    return probe_for(type, true, key, (IplValue){0});
}

static inline Probe probe_for_entry(const IplType *type, const IplValue *entry) {
    unsigned form = ipl_tree_form(type->parts[0]->kind, false);
    return (Probe){{entry[0], entry[1]}, form & IPL_TREE_KEYED ? type->parts[0] : NULL, form};
}

static inline const IplTree *add_items(const IplType *type, const IplTree *set, const Probe *probe,
                                       uint32_t owner) {
    IplTreePath path;
    const IplValue *found = ipl_tree_seek(&path, set, probe->entry, probe->key_type);
    uint64_t old = found ? ipl_tree_bitmap(probe->form, found) : 0;
    uint64_t added = ipl_tree_bitmap(probe->form, probe->entry) & ~old;
    if (!found)
        return ipl_tree_insert(&path, owner, ipl_bitmap_size(added), type, probe->entry);
    return added ? ipl_tree_update(&path, owner, ipl_bitmap_size(added),
                                   (IplValue){(int64_t)(old | added)})
                 : set;
}

static inline const IplTree *remove_keys(const IplTree *tree, const Probe *probe, uint32_t owner) {
    IplTreePath path;
    const IplValue *found = ipl_tree_seek(&path, tree, probe->entry, probe->key_type);
    uint64_t old = found ? ipl_tree_bitmap(probe->form, found) : 0;
    uint64_t removed = ipl_tree_bitmap(probe->form, probe->entry) & old;
    if (!removed)
        return tree;
    return removed == old ? ipl_tree_remove(&path, owner, -ipl_bitmap_size(removed))
                          : ipl_tree_update(&path, owner, -ipl_bitmap_size(removed),
                                            (IplValue){(int64_t)(old & ~removed)});
}

// A key that is there already stays, even if the new one is another form of it, as -0.0 is of 0.0.
static inline const IplTree *put_value(const IplType *type, const IplTree *tree, const Probe *probe,
                                       uint32_t owner) {
    IplTreePath path;
    const IplValue *found = ipl_tree_seek(&path, tree, probe->entry, probe->key_type);
    if (!found)
        return ipl_tree_insert(&path, owner, 1, type, probe->entry);
    size_t last = ipl_tree_width(probe->form) - 1;
    return found[last].integer == probe->entry[last].integer
               ? tree
               : ipl_tree_update(&path, owner, 0, probe->entry[last]);
}

// An item of a map's list is a record of a key and a value.
static inline Probe probe_for_head(const IplType *type, const IplCell *items) {
    return type->kind == IPL_KIND_MAP
               ? probe_for(type, true, items->head.fields[0], items->head.fields[1])
               : probe_for_item(type, items->head);
}

// Gives an entry to a builder, unless its place is among those that are in nodes already.
static inline bool try_adding(IplTreeBuilder *builder, const Probe *probe, bool is_map) {
    IplTreeRow *row = &builder->rows[0];
    size_t width = ipl_tree_width(probe->form);
    size_t index = row->count;
    int64_t order = 1;
    while (index > 0 && (order = ipl_tree_order(probe->key_type, probe->entry,
                                                &row->words[(index - 1) * width])) < 0)
        index--;
    if (index == 0 && builder->levels > 1)
        return false;
    if (order != 0)
        ipl_tree_add(builder, index, probe->entry);
    else if (is_map)
        row->words[index * width - 1] = probe->entry[width - 1];
    else if (probe->form & IPL_TREE_BITMAPS)
        row->words[index * width - 1].integer |= probe->entry[1].integer;
    return true;
}

// A list that is short, or is nearly in ascending order, needs no search of a tree.
static const IplTree *tree_of_list(const IplType *type, const IplCell *items) {
    bool is_map = type->kind == IPL_KIND_MAP;
    IplTreeBuilder builder;
    ipl_tree_begin(&builder, type);
    for (; items; items = items->tail) {
        Probe probe = probe_for_head(type, items);
        if (!try_adding(&builder, &probe, is_map))
            break;
    }
    const IplTree *tree = ipl_tree_finish(&builder);
    for (IplOwnership ownership = 0; items; items = items->tail) {
        Probe probe = probe_for_head(type, items);
        uint32_t owner = ipl_tree_claim(&ownership);
        tree = is_map ? put_value(type, tree, &probe, owner) : add_items(type, tree, &probe, owner);
    }
    return tree;
}

const IplTree *ipl_set_of_list(const IplType *type, const IplCell *items) {
    if (!items || !ipl_orders_as_integer(type->parts[0]))
        return tree_of_list(type, items);
    int64_t base = ipl_bitmap_base(items->head);
    uint64_t bitmap = 0;
    const IplCell *rest = items;
    for (; rest && ipl_bitmap_base(rest->head) == base; rest = rest->tail)
        bitmap |= ipl_bitmap_bit(rest->head);
    return rest ? tree_of_list(type, items) : ipl_narrow_set(base, bitmap);
}

// Whether the set would be narrow with the item in it.
static inline bool stays_narrow(const IplType *type, const IplTree *set, IplValue item) {
    return set ? ipl_is_narrow(set) && set->words->integer == ipl_bitmap_base(item)
               : ipl_orders_as_integer(type->parts[0]);
}

// This and the next are kept out of line, so that a narrow set needs no frame for a path.
__attribute__((noinline)) static const IplTree *
insert_item(const IplType *type, const IplTree *set, IplValue item, IplOwnership *ownership) {
    Probe probe = probe_for_item(type, item);
    return add_items(type, set, &probe, ipl_tree_claim(ownership));
}

__attribute__((noinline)) static const IplTree *
remove_item(const IplType *type, const IplTree *set, IplValue item, IplOwnership *ownership) {
    Probe probe = probe_for_item(type, item);
    return remove_keys(set, &probe, ipl_tree_claim(ownership));
}

const IplTree *ipl_set_insert(const IplType *type, const IplTree *set, IplValue item,
                              IplOwnership *ownership) {
    if (!stays_narrow(type, set, item))
        return insert_item(type, set, item, ownership);
    return ipl_narrow_with(set, item, true);
}

const IplTree *ipl_set_remove(const IplType *type, const IplTree *set, IplValue item,
                              IplOwnership *ownership) {
    if (!stays_narrow(type, set, item))
        return remove_item(type, set, item, ownership);
    return ipl_narrow_with(set, item, false);
}

bool ipl_set_contains(const IplType *type, IplValue item, const IplTree *set) {
    if (!ipl_orders_as_integer(type->parts[0])) {
        Probe probe = probe_for_item(type, item);
        return ipl_tree_find(set, probe.entry, probe.key_type) != NULL;
    }
    IplValue base = {ipl_bitmap_base(item)};
    const IplValue *entry =
        set && ipl_is_narrow(set) ? set->words : ipl_tree_find(set, &base, NULL);
    return entry && entry->integer == base.integer &&
           (uint64_t)entry[1].integer & ipl_bitmap_bit(item);
}

const IplTree *ipl_set_add_entry(const IplType *type, const IplTree *set, const IplValue *entry,
                                 uint32_t owner) {
    Probe probe = probe_for_entry(type, entry);
    return add_items(type, set, &probe, owner);
}

const IplTree *ipl_set_remove_entry(const IplType *type, const IplTree *set, const IplValue *entry,
                                    uint32_t owner) {
    Probe probe = probe_for_entry(type, entry);
    return remove_keys(set, &probe, owner);
}

int64_t ipl_set_size(const IplTree *set) {
    return ipl_tree_size(set);
}

const IplCell *ipl_set_to_list(const IplTree *set) {
    IplListBuilder items = {0};
    IplTreeWalk walk;
    ipl_tree_start(&walk, set);
    for (IplTreeItem item; ipl_tree_next_item(&walk, &item);)
        ipl_list_append(&items, item.key);
    return items.first;
}

static IplValue some(const IplType *type, IplValue content) {
    if (!ipl_option_has_box(type->kind))
        return content;
    IplValue *box = ipl_allocate_inline(1);
    *box = content;
    return (IplValue){.fields = box};
}

IplValue ipl_set_end(const IplType *type, const IplTree *set, uint8_t is_greatest) {
    return set ? some(type->parts[0], ipl_tree_end(set, is_greatest & 1).key) : (IplValue){0};
}

static IplTreeItem nth_item(int64_t index, const IplTree *tree, uint8_t is_descending) {
    int64_t size = ipl_tree_size(tree);
    if (index < 0 || index >= size)
        ipl_fail_list_bounds("index", index, (size_t)size);
    return ipl_tree_ranked(tree, is_descending & 1 ? size - 1 - index : index);
}

IplValue ipl_set_nth(int64_t index, const IplTree *set, uint8_t is_descending) {
    return nth_item(index, set, is_descending).key;
}

static const IplMap *with_entries(const IplMap *map, const IplTree *entries) {
    if (entries == map->entries)
        return map;
    IplMap *copy = ipl_allocate_inline(sizeof *copy / sizeof(IplValue));
    *copy = (IplMap){entries, map->fallback, map->has_fallback};
    return copy;
}

const IplMap *ipl_map_of_list(const IplType *type, const IplCell *entries, IplValue fallback) {
    const IplTree *tree = tree_of_list(type, entries);
    IplMap *map = ipl_allocate_cleared(sizeof *map / sizeof fallback);
    *map = (IplMap){tree, fallback, true};
    return map;
}

const IplMap *ipl_map_of_entries(const IplType *type, const IplCell *entries) {
    static const IplMap empty = {0};
    return with_entries(&empty, tree_of_list(type, entries));
}

const IplMap *ipl_map_insert(const IplType *type, const IplMap *map, IplValue key, IplValue value,
                             IplOwnership *ownership) {
    Probe probe = probe_for(type, true, key, value);
    return with_entries(map, put_value(type, map->entries, &probe, ipl_tree_claim(ownership)));
}

const IplMap *ipl_map_remove(const IplType *type, const IplMap *map, IplValue key,
                             IplOwnership *ownership) {
    Probe probe = probe_for_key(type, key);
    return with_entries(map, remove_keys(map->entries, &probe, ipl_tree_claim(ownership)));
}

// Returns where the key's value is, or NULL.
static inline const IplValue *find_value(const IplType *type, const IplMap *map, IplValue key) {
    Probe probe = probe_for_key(type, key);
    const IplValue *found = ipl_tree_find(map->entries, probe.entry, probe.key_type);
    return found ? &found[ipl_tree_width(probe.form) - 1] : NULL;
}

bool ipl_map_contains(const IplType *type, IplValue key, const IplMap *map) {
    return find_value(type, map, key) != NULL;
}

__attribute__((noinline)) _Noreturn static void fail_for_key(const IplType *type, IplValue key) {
    IplWriter text = {0};
    ipl_write_value(&text, IPL_NOTATION_LITERAL, type, key);
    int shown = ipl_excerpt_size(text.bytes, text.size);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the map has no key %.*s%s, and no default", shown,
             text.bytes, (size_t)shown < text.size ? "..." : "");
}

IplValue ipl_map_get(const IplType *type, const IplMap *map, IplValue key) {
    const IplValue *value = find_value(type, map, key);
    if (!value && !map->has_fallback)
        fail_for_key(type->parts[0], key);
    return value ? *value : map->fallback;
}

IplValue ipl_map_fallback(const IplMap *map) {
    if (!map->has_fallback)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "`getDefault` of a map with no default");
    return map->fallback;
}

IplValue ipl_total_map_get(const IplType *type, const IplMap *map, IplValue key) {
    const IplValue *value = find_value(type, map, key);
    return value ? *value : map->fallback;
}

IplValue ipl_total_map_fallback(const IplMap *map) {
    return map->fallback;
}

IplValue ipl_map_lookup(const IplType *type, const IplMap *map, IplValue key) {
    const IplValue *value = find_value(type, map, key);
    return value ? some(type->parts[1], *value) : (IplValue){0};
}

int64_t ipl_map_size(const IplMap *map) {
    return ipl_set_size(map->entries);
}

static IplValue tuple_of(IplTreeItem item) {
    IplValue *fields = ipl_allocate_inline(2);
    fields[0] = item.key;
    fields[1] = item.value;
    return (IplValue){.fields = fields};
}

IplValue ipl_map_end(const IplMap *map, uint8_t is_greatest) {
    return map->entries ? tuple_of(ipl_tree_end(map->entries, is_greatest & 1)) : (IplValue){0};
}

IplValue ipl_map_nth(int64_t index, const IplMap *map, uint8_t is_descending) {
    return tuple_of(nth_item(index, map->entries, is_descending));
}

const IplTree *ipl_map_tree(const IplMap *map) {
    return map->entries;
}
