// What `ipl prove` and `ipl generate` say of random properties and models must be what brute force
// finds on the compiled program.
#include "random/seeds.h"
#include "support/shell.h"

enum {
    SEED_STEP = 6,
    SCRIPT_SECONDS = 240, // Enough for a few claims to run out of time, which the script allows.
};

TestSuite(brute_force, .init = enter_scratch_folder, .fini = leave_scratch_folder);

// The script's seeds are consecutive, since any four in a row hold every row of its tables.
static void check(const char *kind, uint64_t seed) {
    size_t turn = seed / SEED_STEP;
    shell_seconds = SCRIPT_SECONDS;
    Outcome outcome =
        shell("python3 -B \"$IPL_PROJECT/tests/random/ipl_claims.py\" %s %zu", kind, turn);
    cr_assert_eq(outcome.status, 0, "ipl_claims.py %s %zu: %s", kind, turn, outcome.errors);
}

ParameterizedTestParameters(brute_force, properties) {
    return seeds_in_steps_of(SEED_STEP);
}

ParameterizedTest(const uint64_t *seed, brute_force, properties) {
    check("properties", *seed);
}

ParameterizedTestParameters(brute_force, models) {
    return seeds_in_steps_of(SEED_STEP);
}

ParameterizedTest(const uint64_t *seed, brute_force, models) {
    check("models", *seed);
}
