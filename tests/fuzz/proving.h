// Fuzzes the readers that proofs and generated tests have. Each function aborts at a fault.
#ifndef IPL_TESTS_FUZZ_PROVING_H
#define IPL_TESTS_FUZZ_PROVING_H

#include "base/text.h"

// Reads standard input as a file of cases, and compares the answers in each with one another.
void fuzz_cases(Arena *arena);

// A solver's output must give the same replies however it is cut.
void fuzz_replies(Arena *arena, Bytes output);

#endif
