// The seeds that IPL_RANDOM_SEED and IPL_RANDOM_COUNT choose, and the numbers that follow from one.
#ifndef IPL_TESTS_RANDOM_SEEDS_H
#define IPL_TESTS_RANDOM_SEEDS_H

#include <criterion/criterion.h>
#include <criterion/parameterized.h>
#include <stdint.h>

uint64_t first_seed(void);

// The parameters of a test that takes one seed in every `step`.
struct criterion_test_params seeds_in_steps_of(size_t step);

// The state starts as a seed.
size_t random_below(uint64_t *state, size_t limit);

#endif
