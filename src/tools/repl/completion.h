// Tab completion at the prompt.
#ifndef IPL_TOOLS_REPL_COMPLETION_H
#define IPL_TOOLS_REPL_COMPLETION_H

#include "frontend/ipl/session.h"

typedef struct {
    Completions matches;  // Sorted, and each only once.
    const char *addition; // What they all have beyond what was typed. It may be empty.
} Completion;

// `line` is the text before the cursor.
Completion completion_find(Session *session, Arena *arena, const char *line);

// Sets the matches out in columns.
const char *completion_list(Arena *arena, Completions matches, size_t width);

#endif
