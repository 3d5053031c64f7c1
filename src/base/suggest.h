// Puts a suggestion into words.
#ifndef IPL_BASE_SUGGEST_H
#define IPL_BASE_SUGGEST_H

#include "base/arena.h"
#include "runtime/text/suggest.h"

// Returns "did you mean `NAME`?", or NULL.
static inline const char *suggest_help(Arena *arena, const IplSuggestion *suggestion) {
    return suggestion->best ? arena_format(arena, "did you mean `%s`?", suggestion->best) : NULL;
}

#endif
