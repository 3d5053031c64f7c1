// The lines that were typed at earlier prompts. The file holds them as plain text, and is only ever
// added to, so two prompts at once lose nothing. A prompt works without it.
#ifndef IPL_TOOLS_REPL_HISTORY_H
#define IPL_TOOLS_REPL_HISTORY_H

#include <histedit.h>

#include "base/arena.h"

typedef struct {
    History *lines;
    int file; // Below 0 if there is none.
} LineHistory;

LineHistory history_open(Arena *arena);
void history_add(LineHistory *kept, Arena *arena, const char *line);
void history_close(LineHistory *kept);

#endif
