// Finds what a misspelt name was meant to be: offer each candidate, then look at `best`.
#ifndef IPL_SUPPORT_SUGGEST_H
#define IPL_SUPPORT_SUGGEST_H

#include <stddef.h>

// Set `typed` and leave the rest zero.
typedef struct {
    const char *typed;
    const char *best; // NULL while no candidate is near enough. Of equals, the first is kept.
    size_t best_cost;
} IplSuggestion;

void ipl_suggest_consider(IplSuggestion *suggestion, const char *candidate);

#endif
