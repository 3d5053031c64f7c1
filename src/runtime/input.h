// Standard input, a line at a time, whatever its encoding and line ends.
#ifndef IPL_RUNTIME_INPUT_H
#define IPL_RUNTIME_INPUT_H

#include "runtime/value.h"

// Returns the next line without its ending, or NULL after the last. Output is flushed before any
// wait for input, so another program can hold a conversation through a pair of pipes.
const IplString *ipl_input_line(void);

// Returns all the lines that are left.
const IplCell *ipl_input_lines(void);

#endif
