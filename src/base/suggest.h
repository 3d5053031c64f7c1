// Puts a suggestion into words, and into a change to the source.
#ifndef IPL_BASE_SUGGEST_H
#define IPL_BASE_SUGGEST_H

#include <string.h>

#include "base/diagnostics.h"
#include "base/map.h"
#include "support/suggest.h"

// Returns "did you mean `NAME`?", or NULL.
static inline const char *suggest_help(Arena *arena, const IplSuggestion *suggestion) {
    return suggestion->best ? arena_format(arena, "did you mean `%s`?", suggestion->best) : NULL;
}

// The same, with the fix. What was typed may be only a part of the span, as a field is of a path.
static inline Advice suggest_advice(Arena *arena, const IplSuggestion *suggestion, Span span) {
    if (!suggestion->best)
        return (Advice){0};
    return (Advice){suggest_help(arena, suggestion),
                    fix_word(arena, span, suggestion->typed, suggestion->best)};
}

// Offers each name that has a value in the map. Its order goes by addresses, which differ from run
// to run, so of two that are as near, the first in the alphabet wins.
static inline void suggest_keys(IplSuggestion *suggestion, const Map *by_name) {
    IplSuggestion nearest = {0};
    for (size_t i = 0; i < by_name->capacity; i++) {
        IplSuggestion own = {.typed = suggestion->typed};
        if (by_name->entries[i].value)
            ipl_suggest_consider(&own, by_name->entries[i].key);
        if (own.best &&
            (!nearest.best || own.best_cost < nearest.best_cost ||
             (own.best_cost == nearest.best_cost && strcmp(own.best, nearest.best) < 0)))
            nearest = own;
    }
    if (nearest.best)
        ipl_suggest_consider(suggestion, nearest.best);
}

#endif
