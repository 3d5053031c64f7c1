// Reads the cases that `ipl generate` writes, one on each line. This needs the runtime's heap.
#ifndef IPL_TOOLS_TEST_CASE_FILE_H
#define IPL_TOOLS_TEST_CASE_FILE_H

#include "hosts/lines.h"
#include "prover/prover.h"

// Reads the line in hand into the arena. Events and answers keep their spelling. Returns what is
// wrong with the line, after "FILE:LINE:COLUMN: ", or NULL.
const char *case_file_read(Arena *arena, IplLines *lines, TestCase *test);

#endif
