// Open addressing with linear probing, in a table that is at most half full. Nothing is ever
// removed.
#include "base/map.h"

#include <assert.h>
#include <stdint.h>

enum {
    FIRST_CAPACITY = 8
};

// Returns the entry that holds `key`, or the free one where it belongs.
static MapEntry *find_entry(const Map *map, const void *key) {
    // Multiplying by 2^64 over the golden ratio spreads nearby addresses across the table.
    size_t index = (size_t)((uintptr_t)key * UINT64_C(0x9E3779B97F4A7C15) >> 32);
    for (;; index++) {
        MapEntry *entry = &map->entries[index & (map->capacity - 1)];
        if (entry->key == key || !entry->key)
            return entry;
    }
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    map->capacity = old.capacity > 0 ? 2 * old.capacity : FIRST_CAPACITY;
    map->entries = ARENA_ARRAY(arena, MapEntry, map->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *find_entry(map, old.entries[i].key) = old.entries[i];
}

void *map_get(const Map *map, const void *key) {
    return map->count > 0 ? find_entry(map, key)->value : NULL;
}

void map_put(Arena *arena, Map *map, const void *key, void *value) {
    assert(key);
    if (2 * map->count >= map->capacity)
        grow(arena, map);
    MapEntry *entry = find_entry(map, key);
    if (!entry->key)
        map->count++;
    *entry = (MapEntry){key, value};
}

bool set_add(Arena *arena, Map *set, const void *key) {
    bool is_new = !set_has(set, key);
    if (is_new)
        map_put(arena, set, key, set);
    return is_new;
}
