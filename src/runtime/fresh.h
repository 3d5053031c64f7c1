// The counter behind `fresh()`.
#ifndef IPL_RUNTIME_FRESH_H
#define IPL_RUNTIME_FRESH_H

#include <stdint.h>

// How many numbers have been given out. It is a part of a model's state.
extern int64_t ipl_fresh_count;

// Returns 1, then 2, and so on.
int64_t ipl_fresh(void);

#endif
