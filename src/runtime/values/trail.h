// Detects that a walk over values, as for printing or comparing, is going round a cycle. Only a
// vector can close one. This is Brent's method along the path from the root, so it marks no object,
// and an error that ends the walk leaves nothing to undo.
#ifndef IPL_RUNTIME_VALUES_TRAIL_H
#define IPL_RUNTIME_VALUES_TRAIL_H

#include "runtime/values/value.h"

// It starts zeroed, and each level of the walk has its own copy.
typedef struct {
    size_t depth; // How many vectors are open.
    // The vectors that were entered when the depth was last a power of two.
    const IplVector *left;
    const IplVector *right;
} IplTrail;

// Enters a vector, or two side by side. Returns false if the walk is already within them. A walk
// that would never end gets that answer within three rounds of its cycle.
static inline bool ipl_trail_enter(IplTrail *trail, const IplVector *left, const IplVector *right) {
    if (left == trail->left && right == trail->right)
        return false;
    trail->depth++;
    if ((trail->depth & (trail->depth - 1)) == 0)
        *trail = (IplTrail){trail->depth, left, right};
    return true;
}

#endif
