#ifndef IPL_TESTS_RANDOM_GENERATE_H
#define IPL_TESTS_RANDOM_GENERATE_H

#include <stddef.h>
#include <stdint.h>

// A well-typed IPL program, the same for the same seed. Its `main(which, n)` calls function number
// `which` on arguments made from `n`, and prints the result.
const char *random_program(uint64_t seed, size_t function_count);

#endif
