#include "base/vec.h"

#include <string.h>

void *vec_reserve(Arena *arena, void *items, size_t count, size_t *capacity, size_t extra,
                  size_t item_size) {
    if (items && count + extra <= *capacity)
        return items;
    *capacity = 2 * count + extra + 1;
    void *larger = arena_allocate(arena, *capacity * item_size);
    return items ? memcpy(larger, items, count * item_size) : larger;
}
