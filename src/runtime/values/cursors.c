// A small cache of positions in strings. A search starts from the nearest of them, from an end
// of the string or, if those are all far away, from a milestone.
#include "runtime/values/cursors.h"

#include <assert.h>
#include <stdint.h>

#include "runtime/heap/heap.h"
#include "runtime/values/milestones.h"
#include "support/utf8.h"

enum {
    CURSOR_COUNT = 4,
    NEARBY_DISTANCE = 64, // In characters.
};

// The character at `index` begins at the byte `at`. That holds for every string whose text starts
// at the same address, such as this one with more added.
typedef struct {
    const IplString *string; // A root, so that its address cannot be reused by another string.
    size_t index;
    const char *at;
    size_t last_use;
} Cursor;

static Cursor cursors[CURSOR_COUNT];
static size_t use_count;

static size_t distance(Cursor cursor, size_t index) {
    return index > cursor.index ? index - cursor.index : cursor.index - index;
}

static Cursor *idlest_cursor(void) {
    static IplRoot roots[CURSOR_COUNT];
    size_t idlest = 0;
    for (size_t i = 1; i < CURSOR_COUNT; i++)
        idlest = cursors[i].last_use < cursors[idlest].last_use ? i : idlest;
    roots[idlest].variable = (void *)&cursors[idlest].string;
    ipl_heap_add_root(&roots[idlest]);
    return &cursors[idlest];
}

// Returns the cursor to move to `index`, or a copy of `best` if none is nearer. A distant cursor is
// copied and not moved, since another loop over the same string may still be using it.
static Cursor *nearest_cursor(Cursor best, size_t index) {
    for (Cursor *cursor = cursors; cursor < cursors + CURSOR_COUNT; cursor++) {
        if (!cursor->string || cursor->string->bytes != best.string->bytes ||
            distance(*cursor, index) > distance(best, index))
            continue;
        if (distance(*cursor, index) <= NEARBY_DISTANCE)
            return cursor;
        best = *cursor;
    }
    Cursor *copy = idlest_cursor();
    *copy = best;
    return copy;
}

static void leap_towards(Cursor *cursor, const IplString *string, size_t index) {
    const char *milestone = ipl_milestone_before(string, index, distance(*cursor, index));
    if (milestone)
        *cursor = (Cursor){string, index - index % IPL_MILESTONE_GAP, milestone, 0};
}

// A place near an end takes no cursor from a loop that needs it.
static const char *locate(const IplString *string, size_t index) {
    assert(index <= string->length);
    Cursor edge = index <= string->length / 2
                      ? (Cursor){string, 0, string->bytes, 0}
                      : (Cursor){string, string->length, ipl_string_end(string), 0};
    Cursor *cursor = distance(edge, index) <= NEARBY_DISTANCE ? &edge : nearest_cursor(edge, index);
    if (distance(*cursor, index) > IPL_LONG_WALK)
        leap_towards(cursor, string, index);
    while (cursor->index > index)
        cursor->index -= !ipl_utf8_is_continuation(*--cursor->at);
    cursor->at = ipl_utf8_skip(cursor->at, ipl_string_end(string), index - cursor->index);
    cursor->index = index;
    cursor->last_use = ++use_count;
    return cursor->at;
}

IplBytes ipl_cursors_find(const IplString *string, size_t from, size_t length) {
    const char *start = locate(string, from);
    return (IplBytes){start, length <= NEARBY_DISTANCE
                                 ? ipl_utf8_skip(start, ipl_string_end(string), length)
                                 : locate(string, from + length)};
}

// A cursor depends on the text from the start of its string up to itself.
void ipl_cursors_forget(const char *start, const char *end) {
    ipl_milestones_forget(start);
    for (Cursor *cursor = cursors; cursor < cursors + CURSOR_COUNT; cursor++)
        if (cursor->string && (uintptr_t)cursor->at > (uintptr_t)start &&
            (uintptr_t)cursor->string->bytes < (uintptr_t)end)
            *cursor = (Cursor){0};
}
