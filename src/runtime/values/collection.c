// Sets and maps are thin layers over the trees of tree.h.
#include "runtime/values/collection.h"

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "runtime/values/tree.h"

const IplTree *ipl_set_of_list(const IplType *type, const IplCell *items) {
    const IplTree *set = NULL;
    for (IplOwnership ownership = 0; items; items = items->tail)
        set = ipl_set_insert(type, set, items->head, &ownership);
    return set;
}

const IplTree *ipl_set_insert(const IplType *type, const IplTree *set, IplValue item,
                              IplOwnership *ownership) {
    return ipl_tree_insert(type, set, item, (IplValue){0}, ownership);
}

const IplTree *ipl_set_remove(const IplType *type, const IplTree *set, IplValue item,
                              IplOwnership *ownership) {
    return ipl_tree_remove(type, set, item, ownership);
}

bool ipl_set_contains(const IplType *type, IplValue item, const IplTree *set) {
    return ipl_tree_find(type->parts[0], set, item) != NULL;
}

bool ipl_set_is_subset(const IplType *type, const IplTree *part, const IplTree *whole) {
    if (ipl_tree_size(part) > ipl_tree_size(whole))
        return false;
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, part); node; node = ipl_tree_next(&walk))
        if (!ipl_set_contains(type, node->key, whole))
            return false;
    return true;
}

int64_t ipl_set_size(const IplTree *set) {
    return (int64_t)ipl_tree_size(set);
}

const IplCell *ipl_set_to_list(const IplTree *set) {
    IplListBuilder items = {0};
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, set); node; node = ipl_tree_next(&walk))
        ipl_list_append(&items, node->key);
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
    return set ? some(type->parts[0], ipl_tree_ranked(set, 0, is_greatest & 1)->key)
               : (IplValue){0};
}

static const IplTree *nth_node(int64_t index, const IplTree *tree, uint8_t is_descending) {
    if (index < 0 || index >= ipl_set_size(tree))
        ipl_fail_list_bounds("index", index, ipl_tree_size(tree));
    return ipl_tree_ranked(tree, (size_t)index, is_descending & 1);
}

IplValue ipl_set_nth(int64_t index, const IplTree *set, uint8_t is_descending) {
    return nth_node(index, set, is_descending)->key;
}

IplValue ipl_set_root(const IplTree *set) {
    return (IplValue){.set = set};
}

static const IplMap *with_entries(const IplMap *map, const IplTree *entries) {
    if (entries == map->entries)
        return map;
    IplMap *copy = ipl_allocate_inline(sizeof *copy / sizeof(IplValue));
    *copy = *map;
    copy->entries = entries;
    return copy;
}

static const IplTree *tree_of_entries(const IplType *type, const IplCell *entries) {
    const IplTree *tree = NULL;
    for (IplOwnership ownership = 0; entries; entries = entries->tail)
        tree = ipl_tree_insert(type, tree, entries->head.fields[0], entries->head.fields[1],
                               &ownership);
    return tree;
}

const IplMap *ipl_map_of_list(const IplType *type, const IplCell *entries, IplValue fallback) {
    const IplTree *tree = tree_of_entries(type, entries);
    IplMap *map = ipl_allocate_cleared(sizeof *map / sizeof fallback);
    *map = (IplMap){tree, fallback, true};
    return map;
}

const IplMap *ipl_map_of_entries(const IplType *type, const IplCell *entries) {
    static const IplMap empty = {0};
    return with_entries(&empty, tree_of_entries(type, entries));
}

const IplMap *ipl_map_insert(const IplType *type, const IplMap *map, IplValue key, IplValue value,
                             IplOwnership *ownership) {
    return with_entries(map, ipl_tree_insert(type, map->entries, key, value, ownership));
}

const IplMap *ipl_map_remove(const IplType *type, const IplMap *map, IplValue key,
                             IplOwnership *ownership) {
    return with_entries(map, ipl_tree_remove(type, map->entries, key, ownership));
}

bool ipl_map_contains(const IplType *type, IplValue key, const IplMap *map) {
    return ipl_set_contains(type, key, map->entries);
}

__attribute__((noinline)) _Noreturn static void fail_for_key(const IplType *type, IplValue key) {
    IplWriter text = {0};
    ipl_write_value(&text, IPL_NOTATION_LITERAL, type, key);
    int shown = ipl_excerpt_size(text.bytes, text.size);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the map has no key %.*s%s, and no default", shown,
             text.bytes, (size_t)shown < text.size ? "..." : "");
}

IplValue ipl_map_get(const IplType *type, const IplMap *map, IplValue key) {
    const IplTree *node = ipl_tree_find(type->parts[0], map->entries, key);
    if (!node && !map->has_fallback)
        fail_for_key(type->parts[0], key);
    return node ? node->value[0] : map->fallback;
}

IplValue ipl_map_fallback(const IplMap *map) {
    if (!map->has_fallback)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "`getDefault` of a map with no default");
    return map->fallback;
}

IplValue ipl_total_map_get(const IplType *type, const IplMap *map, IplValue key) {
    const IplTree *node = ipl_tree_find(type->parts[0], map->entries, key);
    return node ? node->value[0] : map->fallback;
}

IplValue ipl_total_map_fallback(const IplMap *map) {
    return map->fallback;
}

IplValue ipl_map_lookup(const IplType *type, const IplMap *map, IplValue key) {
    const IplTree *node = ipl_tree_find(type->parts[0], map->entries, key);
    return node ? some(type->parts[1], node->value[0]) : (IplValue){0};
}

int64_t ipl_map_size(const IplMap *map) {
    return ipl_set_size(map->entries);
}

IplValue ipl_map_end(const IplMap *map, uint8_t is_greatest) {
    return map->entries ? ipl_map_nth(0, map, is_greatest) : (IplValue){0};
}

IplValue ipl_map_nth(int64_t index, const IplMap *map, uint8_t is_descending) {
    const IplTree *node = nth_node(index, map->entries, is_descending);
    IplValue *entry = ipl_allocate_inline(2);
    entry[0] = node->key;
    entry[1] = node->value[0];
    return (IplValue){.fields = entry};
}

IplValue ipl_map_root(const IplMap *map) {
    return ipl_set_root(map->entries);
}
