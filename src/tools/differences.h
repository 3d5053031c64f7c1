// The places at which two JSON texts differ. Numbers are compared by their exact values, so 1.0
// equals 1.00, and the order of an object's keys does not matter.
#ifndef IPL_TOOLS_DIFFERENCES_H
#define IPL_TOOLS_DIFFERENCES_H

#include "base/vec.h"

// Values that are nested more deeply than this are compared as texts.
enum {
    DIFFERENCES_MAX_DEPTH = 1000
};

// `before` and `after` are JSON on one line, or NULL where there is no such member or item.
typedef struct {
    const char *path; // Such as `sent[0].Report.Qty` or `stock["a b"]`. It is empty for the whole.
    const char *before;
    const char *after;
} Difference;

typedef VEC(Difference) Differences;

// They are in the order of `before`, and then come an object's new members. If either text is not
// JSON, the two differ as wholes unless they are the same.
Differences differences_between(Arena *arena, const char *before, const char *after);

#endif
