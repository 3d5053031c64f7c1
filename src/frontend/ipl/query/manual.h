// What the manual says of each builtin. The compiler carries docs/builtins.md, so that an editor
// and the prompt show the same words as that page.
#ifndef IPL_FRONTEND_IPL_QUERY_MANUAL_H
#define IPL_FRONTEND_IPL_QUERY_MANUAL_H

#include "frontend/ipl/query/index.h"

typedef struct {
    Span span;            // Of its name in the page.
    const char *text;     // Its row, as a sentence or two.
    VEC(Name) parameters; // The most that the row shows. There may be none.
} ManualEntry;

// Every builtin has one.
const ManualEntry *manual_entry(Index *index, Name builtin);

#endif
