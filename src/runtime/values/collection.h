// Sets and maps, as compiled code sees them. `type` always describes the whole set or map,
// and `ownership` may be NULL.
#ifndef IPL_RUNTIME_VALUES_COLLECTION_H
#define IPL_RUNTIME_VALUES_COLLECTION_H

#include "runtime/values/value.h"

struct IplMap {
    const IplTree *entries;
    IplValue fallback; // The value of each key that has no entry. It is zero if there is none.
    bool has_fallback;
};

const IplTree *ipl_set_of_list(const IplType *type, const IplCell *items);
const IplTree *ipl_set_insert(const IplType *type, const IplTree *set, IplValue item,
                              IplOwnership *ownership);
const IplTree *ipl_set_remove(const IplType *type, const IplTree *set, IplValue item,
                              IplOwnership *ownership);
bool ipl_set_contains(const IplType *type, IplValue item, const IplTree *set);

// Adds or removes the items that an entry of another set stands for.
const IplTree *ipl_set_add_entry(const IplType *type, const IplTree *set, const IplValue *entry,
                                 uint32_t owner);
const IplTree *ipl_set_remove_entry(const IplType *type, const IplTree *set, const IplValue *entry,
                                    uint32_t owner);

int64_t ipl_set_size(const IplTree *set);
const IplCell *ipl_set_to_list(const IplTree *set);

// Returns the least item, or the greatest, as an option.
IplValue ipl_set_end(const IplType *type, const IplTree *set, uint8_t is_greatest);

// The same as ipl_list_nth of the items, in ascending order or else descending.
IplValue ipl_set_nth(int64_t index, const IplTree *set, uint8_t is_descending);

// Each of `entries` is a record of a key and a value. Of two with the same key, the later wins.
const IplMap *ipl_map_of_list(const IplType *type, const IplCell *entries, IplValue fallback);
const IplMap *ipl_map_of_entries(const IplType *type, const IplCell *entries); // With no fallback.
const IplMap *ipl_map_insert(const IplType *type, const IplMap *map, IplValue key, IplValue value,
                             IplOwnership *ownership);
const IplMap *ipl_map_remove(const IplType *type, const IplMap *map, IplValue key,
                             IplOwnership *ownership);
bool ipl_map_contains(const IplType *type, IplValue key, const IplMap *map);

// The first two fail if they need a fallback and the map has none. The others are for a map that is
// known to have one.
IplValue ipl_map_get(const IplType *type, const IplMap *map, IplValue key);
IplValue ipl_map_fallback(const IplMap *map);
IplValue ipl_total_map_get(const IplType *type, const IplMap *map, IplValue key);
IplValue ipl_total_map_fallback(const IplMap *map);

// Returns the value of the key's entry, as an option.
IplValue ipl_map_lookup(const IplType *type, const IplMap *map, IplValue key);

// These are like a set's. An item is a tuple of a key and a value.
int64_t ipl_map_size(const IplMap *map);
IplValue ipl_map_end(const IplMap *map, uint8_t is_greatest);
IplValue ipl_map_nth(int64_t index, const IplMap *map, uint8_t is_descending);

// Returns its entries, for compiled code to walk.
const IplTree *ipl_map_tree(const IplMap *map);

#endif
