// A slice that is small beside its source is copied, so that it does not keep the source alive. A
// loop that cuts many overlapping slices from one source, such as all that follows each token,
// would then take quadratic time. So the last few slices are remembered. One that overlaps them is
// copied with a margin on each side, and later ones are views of that copy while they fit it.
#include "runtime/values/windows.h"

#include <stdint.h>

#include "runtime/heap/heap.h"
#include "runtime/values/strings.h"

enum {
    WINDOW_COUNT = 4
};

// With no copy, a window only hints at where a slice was, and keeps nothing alive.
typedef struct {
    uintptr_t start;
    uintptr_t end;
    const IplString *copy;
    const IplString *source; // A root, so that no other text can come to lie at these addresses.
    size_t last_use;
} Window;

static Window windows[WINDOW_COUNT];
static size_t use_count;

static Window *idlest_window(void) {
    static IplRoot roots[WINDOW_COUNT][2];
    size_t idlest = 0;
    for (size_t i = 1; i < WINDOW_COUNT; i++)
        idlest = windows[i].last_use < windows[idlest].last_use ? i : idlest;
    roots[idlest][0].variable = (void *)&windows[idlest].copy;
    roots[idlest][1].variable = (void *)&windows[idlest].source;
    ipl_heap_add_root(&roots[idlest][0]);
    ipl_heap_add_root(&roots[idlest][1]);
    return &windows[idlest];
}

// The margins may cut a character, so the copy is only storage, and its length means nothing.
static Window copy_with_margins(const IplString *whole, const char *start, size_t size) {
    size_t before = (size_t)(start - whole->bytes);
    size_t after = whole->size - before - size;
    const char *first = start - (before < size / 2 ? before : size / 2);
    const char *end = start + size + (after < size / 2 ? after : size / 2);
    return (Window){(uintptr_t)first, (uintptr_t)end,
                    ipl_string_of_ascii(first, (size_t)(end - first)), whole, 0};
}

static const IplString *use(Window *window, const char **start) {
    window->last_use = ++use_count;
    if (window->copy)
        *start = window->copy->bytes + ((uintptr_t)*start - window->start);
    return window->copy;
}

const IplString *ipl_window_around(const IplString *whole, const char **start, size_t size) {
    Window slice = {.start = (uintptr_t)*start, .end = (uintptr_t)*start + size};
    bool overlaps = false;
    for (Window *window = windows; window < windows + WINDOW_COUNT; window++) {
        if (window->copy && window->start <= slice.start && slice.end <= window->end &&
            ipl_may_view(window->copy, size))
            return use(window, start);
        overlaps |= window->start < slice.end && slice.start < window->end;
    }
    Window *window = idlest_window();
    *window = overlaps ? copy_with_margins(whole, *start, size) : slice;
    return use(window, start);
}
