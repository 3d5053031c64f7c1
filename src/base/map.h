// A hash table from one pointer to another. Interned names and IR types are unique, so their
// addresses serve as keys. A zeroed map is empty.
#ifndef IPL_BASE_MAP_H
#define IPL_BASE_MAP_H

#include <stdbool.h>

#include "base/arena.h"

typedef struct {
    const void *key;
    void *value;
} MapEntry;

typedef struct {
    MapEntry *entries;
    size_t count;
    size_t capacity;
} Map;

// Returns NULL for a key that is absent.
void *map_get(const Map *map, const void *key);
void map_put(Arena *arena, Map *map, const void *key, void *value);

// For a map that serves as a set. Returns whether the key is new.
bool set_add(Arena *arena, Map *set, const void *key);

static inline bool set_has(const Map *set, const void *key) {
    return map_get(set, key) != NULL;
}

#endif
