// Finds what a misspelt name was meant to be: offer each candidate, then look at `best`.
#ifndef IPL_BASE_SUGGEST_H
#define IPL_BASE_SUGGEST_H

#include "base/arena.h"

// Set `typed` and leave the rest zero.
typedef struct {
    const char *typed;
    const char *best; // NULL while no candidate is near enough. Of equals, the first is kept.
    size_t best_cost;
} Suggestion;

void suggest_consider(Suggestion *suggestion, const char *candidate);

// Returns "did you mean `NAME`?", or NULL.
const char *suggest_help(Arena *arena, const Suggestion *suggestion);

#endif
