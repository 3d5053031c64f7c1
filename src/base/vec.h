// Growable arrays in an arena. A zeroed one is empty.
#ifndef IPL_BASE_VEC_H
#define IPL_BASE_VEC_H

#include "base/arena.h"

#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

// The item is evaluated first, so computing it may itself push to the same array.
#define VEC_PUSH(arena, vec, item)                                                                 \
    do {                                                                                           \
        __typeof__(*(vec)->items) pushed_item = (item);                                            \
        if ((vec)->count >= (vec)->capacity)                                                       \
            (vec)->items =                                                                         \
                (__typeof__((vec)->items))vec_reserve(arena, (void *)(vec)->items, (vec)->count,   \
                                                      &(vec)->capacity, 1, sizeof pushed_item);    \
        (vec)->items[(vec)->count++] = pushed_item;                                                \
    } while (0)

#define VEC_LAST(vec) ((vec)->items[(vec)->count - 1])
#define VEC_POP(vec) ((vec)->items[--(vec)->count])

// Returns `items`, or a larger copy of them, with room for `extra` more.
__attribute__((returns_nonnull)) void *vec_reserve(Arena *arena, void *items, size_t count,
                                                   size_t *capacity, size_t extra,
                                                   size_t item_size);

#endif
