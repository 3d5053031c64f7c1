// Runs a phase that recurses over a tree, so that neither depth nor lack of memory ends the
// process.
#ifndef IPL_DRIVER_GUARD_H
#define IPL_DRIVER_GUARD_H

#include <stdbool.h>

#include "base/arena.h"

// Runs `body` on a large stack, and returns false if that cannot be had or if either arena runs
// out. The two may be the same. Their `on_exhausted` is not called meanwhile.
bool guard_run(Arena *first, Arena *second, void (*body)(void *context), void *context);

#endif
