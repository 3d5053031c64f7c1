// Puts a suggestion into words.
#ifndef IPL_BASE_SUGGEST_H
#define IPL_BASE_SUGGEST_H

#include "base/map.h"
#include "runtime/text/suggest.h"

// Returns "did you mean `NAME`?", or NULL.
static inline const char *suggest_help(Arena *arena, const IplSuggestion *suggestion) {
    return suggestion->best ? arena_format(arena, "did you mean `%s`?", suggestion->best) : NULL;
}

// Offers each name that has a value in the map.
static inline void suggest_keys(IplSuggestion *suggestion, const Map *by_name) {
    for (size_t i = 0; i < by_name->capacity; i++)
        if (by_name->entries[i].value)
            ipl_suggest_consider(suggestion, by_name->entries[i].key);
}

#endif
