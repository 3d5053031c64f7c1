// Builds an outline from the inside out. A parser knows where a declaration ends only after it has
// read the members, so a heading is added last, and takes those within its span as its children.
#include "frontend/headings.h"

#include <assert.h>

#include "support/utf8.h"

// In characters. An outline shows a detail on one line, after the name.
enum {
    DETAIL_LENGTH = 80
};

static bool contains(Span outer, Span inner) {
    return outer.source == inner.source && outer.start <= inner.start && inner.start <= inner.end &&
           inner.end <= outer.end;
}

static const char *shorten(Arena *arena, const char *detail) {
    if (!detail || !*detail)
        return NULL;
    const char *cut = ipl_utf8_skip(detail, detail + strlen(detail), DETAIL_LENGTH);
    return arena_format(arena, "%.*s%s", (int)(cut - detail), detail, *cut ? "..." : "");
}

// How many of the headings start before the offset. It is nearly always all but a few.
static size_t count_before(const Headings *headings, uint32_t offset) {
    size_t count = headings->count;
    while (count > 0 && headings->items[count - 1].span.start >= offset)
        count--;
    return count;
}

void headings_add(Arena *arena, Headings *headings, Heading heading) {
    if (!headings || !heading.name || !*heading.name)
        return;
    assert(heading.children.count == 0 && contains(heading.span, heading.name_span));
    heading.name = arena_copy(arena, heading.name, strlen(heading.name));
    heading.detail = shorten(arena, heading.detail);
    size_t first = count_before(headings, heading.span.start);
    size_t end = count_before(headings, heading.span.end);
    assert(first == 0 || headings->items[first - 1].span.end <= heading.span.start);
    for (size_t i = first; i < end; i++) {
        assert(contains(heading.span, headings->items[i].span));
        VEC_PUSH(arena, &heading.children, headings->items[i]);
    }
    size_t later_count = headings->count - end;
    VEC_PUSH(arena, headings, heading); // Only to make room.
    memmove(&headings->items[first + 1], &headings->items[end], later_count * sizeof heading);
    headings->items[first] = heading;
    headings->count = first + 1 + later_count;
}
