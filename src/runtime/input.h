// The input, decoded and a line at a time. It is standard input until a file is opened.
#ifndef IPL_RUNTIME_INPUT_H
#define IPL_RUNTIME_INPUT_H

#include "runtime/value.h"

// The path `-` is standard input. Returns what errors should call the file.
const char *ipl_input_open(const char *path);

// Forgets all that has been read, and goes back to standard input.
void ipl_input_close(void);

// Returns the next line without its ending, or NULL after the last. One of more than `max_size`
// bytes is cut short, and its rest is never held. Output is flushed before any wait for input, so
// another program can hold a conversation through a pair of pipes.
const IplString *ipl_input_line(size_t max_size, bool *is_cut);

// Returns all the lines that are left.
const IplCell *ipl_input_lines(void);

// Returns all that is left as one text, less any last line end, or NULL if that is too much.
const IplString *ipl_input_rest(size_t max_size);

#endif
