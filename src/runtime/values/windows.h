// Windows: copies of parts of long strings, which overlapping slices share.
#ifndef IPL_RUNTIME_VALUES_WINDOWS_H
#define IPL_RUNTIME_VALUES_WINDOWS_H

#include "runtime/values/string_layout.h"

enum {
    // A view is at least this fraction of the text that it keeps alive.
    IPL_LEAST_VIEW_SHARE = 4
};

static inline bool ipl_may_view(const IplString *base, size_t size) {
    return size >= base->size / IPL_LEAST_VIEW_SHARE;
}

// Returns a flat object that holds a copy of these bytes of `whole` and that they may be a view of,
// and moves `start` into it. Returns NULL if they overlap no recent slice. They must never change.
const IplString *ipl_window_around(const IplString *whole, const char **start, size_t size);

#endif
