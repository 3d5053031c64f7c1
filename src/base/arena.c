// A bump allocator over a list of chunks from `calloc`. The first chunk is small. An arena that
// outgrows it asks for huge pages, since page faults and misses in the TLB would otherwise take a
// third of the time of compiling.
#include "base/arena.h"

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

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
    FIRST_CHUNK_SIZE = 512 << 10,
    LATER_CHUNK_SIZE = 8 << 20,
    HUGE_PAGE_SIZE = 2 << 20,
    ALIGNMENT = 8,
};

struct ArenaChunk {
    ArenaChunk *previous;
    _Alignas(ALIGNMENT) char bytes[];
};

// Returns the first address in the chunk at which a huge page can start.
static char *ask_for_huge_pages(char *bytes, size_t size) {
    char *start = bytes + -(uintptr_t)bytes % HUGE_PAGE_SIZE;
    madvise(start, size, MADV_HUGEPAGE);
    return start;
}

static size_t size_left(const Arena *arena) {
    return arena->max_size > 0 ? arena->max_size - arena->size : SIZE_MAX / 2;
}

static char *add_chunk(Arena *arena, size_t size) {
    assert(arena->on_exhausted);
    size_t padding = size >= HUGE_PAGE_SIZE ? HUGE_PAGE_SIZE : 0;
    ArenaChunk *chunk = size <= size_left(arena) ? calloc(1, sizeof *chunk + padding + size) : NULL;
    if (!chunk) {
        arena->on_exhausted();
        __builtin_unreachable();
    }
    chunk->previous = arena->chunks;
    arena->chunks = chunk;
    arena->size += size;
    return padding > 0 ? ask_for_huge_pages(chunk->bytes, size) : chunk->bytes;
}

// An arena with a limit keeps to small chunks, so that it can use nearly all of that.
static size_t next_chunk_size(const Arena *arena) {
    return arena->size == 0 || arena->max_size > 0 ? FIRST_CHUNK_SIZE : LATER_CHUNK_SIZE;
}

void *arena_allocate(Arena *arena, size_t size) {
    size_t wanted = size;
    size = (size + GAP_SIZE + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (__builtin_expect(size >= arena->room, false)) {
        size_t chunk_size = next_chunk_size(arena);
        // A large request gets a chunk of its own, so that the room in the current one is not lost.
        if (size > chunk_size / 4)
            return add_chunk(arena, wanted);
        arena->next = add_chunk(arena, chunk_size);
        arena->room = chunk_size;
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
    if (arena->size != FIRST_CHUNK_SIZE || arena->room == 0) {
        arena_free(arena);
        return;
    }
    ASAN_UNPOISON_MEMORY_REGION(arena->chunks->bytes, FIRST_CHUNK_SIZE);
    arena->next = memset(arena->chunks->bytes, 0, FIRST_CHUNK_SIZE - arena->room);
    arena->room = FIRST_CHUNK_SIZE;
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
