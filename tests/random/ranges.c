// Random loops over arrays must do what Python works out for them, with checks removed or not.
#include "support/shell.h"

TestSuite(ranges, .init = enter_scratch_folder, .fini = leave_scratch_folder);

// Each program has forty loops, so one seed in six is enough.
Test(ranges, random_loops_match_an_independent_interpreter) {
    Outcome outcome = shell("first=${IPL_RANDOM_SEED:-1}; "
                            "for seed in $(seq $first 6 $((first + ${IPL_RANDOM_COUNT:-24} - 1))); "
                            "do python3 \"$IPL_PROJECT/tests/random/ipl_ranges.py\" $seed || "
                            "{ echo \"seed $seed\" >&2; exit 1; }; done");
    cr_assert_eq(outcome.status, 0, "%s", outcome.errors);
}
