// The input, a line at a time, whatever its encoding and line ends.
#ifndef IPL_RUNTIME_INPUT_H
#define IPL_RUNTIME_INPUT_H

#include "runtime/value.h"

// Has this file take the place of standard input. It must come before any reading.
void ipl_input_redirect(int file, const char *name);

// The same for a path, in which `-` is standard input. Returns what errors should call the file.
const char *ipl_input_open(const char *path);

// Returns the next line without its ending, or NULL after the last. Output is flushed before any
// wait for input, so another program can hold a conversation through a pair of pipes.
const IplString *ipl_input_line(void);

// The same, but a line of more than `max_size` bytes is cut short, and its rest is never held.
const IplString *ipl_input_line_within(size_t max_size, bool *is_cut);

// Returns all the lines that are left.
const IplCell *ipl_input_lines(void);

#endif
