#ifndef IPL_TESTS_RANDOM_GENERATE_H
#define IPL_TESTS_RANDOM_GENERATE_H

#include <stdint.h>

enum {
    RANDOM_FUNCTION_COUNT = 12
};

// A well-typed IPL program, the same for the same seed. Its `main(which, n)` calls function number
// `which` on arguments made from `n`, and prints the result.
const char *random_program(uint64_t seed);

#endif
