// A bump allocator over a list of chunks from `calloc`.
#include "base/arena.h"

#include <assert.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// AddressSanitizer can tell one allocation from the next only if it is told, and there is a gap.
#ifdef IPL_SANITIZED
#include <sanitizer/asan_interface.h>
#define GAP_SIZE 8
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define GAP_SIZE 0
#endif

enum {
    CHUNK_SIZE = 256 << 10,
    ALIGNMENT = 8,
};

struct ArenaChunk {
    ArenaChunk *previous;
    _Alignas(ALIGNMENT) char bytes[];
};

static char *add_chunk(Arena *arena, size_t size) {
    assert(arena->on_exhausted);
    bool is_allowed = arena->max_size == 0 || size <= arena->max_size - arena->size;
    ArenaChunk *chunk = is_allowed ? calloc(1, sizeof *chunk + size) : NULL;
    if (!chunk) {
        arena->on_exhausted();
        __builtin_unreachable();
    }
    chunk->previous = arena->chunks;
    arena->chunks = chunk;
    arena->size += size;
    return chunk->bytes;
}

void *arena_allocate(Arena *arena, size_t size) {
    size_t wanted = size;
    size = (size + GAP_SIZE + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    // A large request gets a chunk of its own, so that the room in the current one is not lost.
    if (size > CHUNK_SIZE / 4)
        return add_chunk(arena, wanted);
    if (size >= arena->room) {
        arena->next = add_chunk(arena, CHUNK_SIZE);
        arena->room = CHUNK_SIZE;
    }
    char *memory = arena->next;
    ASAN_POISON_MEMORY_REGION(memory + wanted, size - wanted);
    arena->next += size;
    arena->room -= size;
    return memory;
}

void arena_free(Arena *arena) {
    while (arena->chunks) {
        ArenaChunk *chunk = arena->chunks;
        arena->chunks = chunk->previous;
        free(chunk);
    }
    arena->room = arena->size = 0;
}

void arena_reset(Arena *arena) {
    if (arena->size != CHUNK_SIZE || arena->room == 0) {
        arena_free(arena);
        return;
    }
    ASAN_UNPOISON_MEMORY_REGION(arena->chunks->bytes, CHUNK_SIZE);
    arena->next = memset(arena->chunks->bytes, 0, CHUNK_SIZE - arena->room);
    arena->room = CHUNK_SIZE;
}

char *arena_copy(Arena *arena, const char *bytes, size_t size) {
    return memcpy(arena_allocate(arena, size + 1), bytes, size);
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = arena_allocate(arena, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}
