// The prefix of a key is an integer that sums up its place in the order of compare.h. If two keys
// have different prefixes, they are in the order of those. So a search of a set or map compares
// integers that lie side by side, and seldom has to follow a pointer to a key.
#ifndef IPL_RUNTIME_VALUES_PREFIX_H
#define IPL_RUNTIME_VALUES_PREFIX_H

#include "runtime/values/value.h"

typedef struct {
    int64_t word;
    bool is_whole; // Only an equal key has the same prefix.
} IplPrefix;

IplPrefix ipl_prefix_of(const IplType *type, IplValue key);

#endif
