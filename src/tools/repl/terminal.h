// Reading lines from a person, with libedit: editing, history and completion.
#ifndef IPL_TOOLS_REPL_TERMINAL_H
#define IPL_TOOLS_REPL_TERMINAL_H

#include "frontend/frontend.h"

typedef struct Terminal Terminal;

// Returns NULL unless standard input is a terminal.
Terminal *terminal_open(Arena *arena, Session *session);
void terminal_close(Terminal *terminal);

// Returns the line without its end, good until the next call; or NULL for Ctrl-D or Ctrl-C. It is
// several lines if it has been recalled so, or broken with Alt-Enter.
const char *terminal_read(Terminal *terminal, bool continues);

// Adds all the lines of an input to the history, as one entry.
void terminal_remember(Terminal *terminal, const char *input);

#endif
