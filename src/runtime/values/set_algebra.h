// Operations on two sets. Each takes O(m log n) time, where m is the size of the smaller set and n
// that of the larger, and O(m) if the sizes are alike. `ownership` is for the first set, and may be
// NULL.
#ifndef IPL_RUNTIME_VALUES_SET_ALGEBRA_H
#define IPL_RUNTIME_VALUES_SET_ALGEBRA_H

#include "runtime/values/value.h"

bool ipl_set_is_subset(const IplType *type, const IplTree *part, const IplTree *whole);

// Of two equal items, such as 0.0 and -0.0, a union has the larger set's and an intersection the
// smaller's. Of two sets of one size, the first counts as the larger.
const IplTree *ipl_set_union(const IplType *type, const IplTree *a, const IplTree *b,
                             IplOwnership *ownership);
const IplTree *ipl_set_intersection(const IplType *type, const IplTree *a, const IplTree *b);
const IplTree *ipl_set_difference(const IplType *type, const IplTree *a, const IplTree *b,
                                  IplOwnership *ownership);

#endif
