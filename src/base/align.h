// Pairs the lines of two texts, in order, as the first step of a diff.
#ifndef IPL_BASE_ALIGN_H
#define IPL_BASE_ALIGN_H

#include <stdint.h>

#include "base/arena.h"

// What is known of a line. The parts are compared by address, and each is finer than the last.
typedef struct {
    const void *shape;        // Lines can be paired only if this is the same.
    const void *placed_shape; // The shape, together with where the line came from.
    const void *text;         // All of the text, together with where the line came from.
} LineKey;

typedef struct {
    const LineKey *items;
    size_t count;
} LineKeys;

#define NO_PARTNER SIZE_MAX

// Returns, for each line of `after`, the index of its partner in `before`, or NO_PARTNER.
const size_t *align_lines(Arena *arena, LineKeys before, LineKeys after);

#endif
