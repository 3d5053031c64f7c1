// One region of memory for a whole compilation. Nothing in it is freed until all of it is.
#ifndef IPL_BASE_ARENA_H
#define IPL_BASE_ARENA_H

#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct ArenaChunk ArenaChunk;

typedef struct {
    ArenaChunk *chunks;
    char *next;
    size_t room;
    size_t size;     // Of all the chunks.
    size_t max_size; // 0 for no limit.
    // Called when memory runs out. It must not return, so no caller checks for NULL.
    void (*on_exhausted)(void);
} Arena;

// The memory is zeroed.
__attribute__((returns_nonnull)) void *arena_allocate(Arena *arena, size_t size);
void arena_free(Arena *arena);

// Gives up all that was allocated, like arena_free, but is quick if that was little.
void arena_reset(Arena *arena);

// Returns a copy of the bytes, with a terminator after them.
char *arena_copy(Arena *arena, const char *bytes, size_t size);

PRINTF_LIKE(2) char *arena_format(Arena *arena, const char *format, ...);
__attribute__((format(printf, 2, 0))) char *arena_vformat(Arena *arena, const char *format,
                                                          va_list arguments);

#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, sizeof(Type) * (count)))
#define ARENA_NEW(arena, Type) ARENA_ARRAY(arena, Type, 1)

#endif
