// An array doubles when it is full. Its old items stay in the arena.
#include "base/vec.h"

#include <string.h>

void *vec_reserve(Arena *arena, void *items, size_t count, size_t *capacity, size_t extra,
                  size_t item_size) {
    if (items && count + extra <= *capacity)
        return items;
    size_t wanted = 2 * count + extra + 1;
    void *larger = arena_allocate(arena, wanted * item_size);
    *capacity = wanted; // Only now, since running out of memory may be survived.
    return items ? memcpy(larger, items, count * item_size) : larger;
}
