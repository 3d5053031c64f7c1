#include "random/seeds.h"

#include <stdlib.h>

enum {
    USUAL_PROGRAM_COUNT = 24
};

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : otherwise;
}

uint64_t first_seed(void) {
    return setting("IPL_RANDOM_SEED", 1);
}

static void free_seeds(struct criterion_test_params *seeds) {
    cr_free(seeds->params);
}

struct criterion_test_params seeds_in_steps_of(size_t step) {
    size_t count = (setting("IPL_RANDOM_COUNT", USUAL_PROGRAM_COUNT) + step - 1) / step;
    uint64_t *seeds = cr_malloc(count * sizeof *seeds);
    for (size_t i = 0; i < count; i++)
        seeds[i] = first_seed() + i * step;
    return cr_make_param_array(uint64_t, seeds, count, free_seeds);
}

// SplitMix64, so that a seed means the same on every system.
size_t random_below(uint64_t *state, size_t limit) {
    uint64_t bits = *state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return (bits ^ bits >> 31) % limit;
}
