// Random programs must do the same however they are compiled and run. The reference is the
// evaluator, which needs no LLVM, after as few passes as can be.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/hooks.h>
#include <criterion/stats.h>

#include "base/text.h"
#include "ipl.h"
#include "random/generate.h"
#include "random/seeds.h"
#include "support/shell.h"

enum {
    // One program in so many is larger, by this factor. The rest are quick to compile and to read.
    LARGE_SHARE = 8,
    LARGE_FACTOR = 4,
    FUNCTION_COUNT = 3,
    CANDIDATE_COUNT = 6,
    HIGHEST_LEVEL = 3,
    SKIPPED_SHARE = 100, // One program, and one more in every so many, may be skipped.
};

TestSuite(random, .init = enter_scratch_folder, .fini = leave_scratch_folder);

static size_t tried_count;
static size_t skipped_count;

ReportHook(POST_FINI)(struct criterion_test_stats *stats) {
    if (strcmp(stats->test->category, "random") != 0)
        return;
    tried_count++;
    skipped_count += stats->test_status == CR_STATUS_SKIPPED;
}

// Otherwise a fault that made programs run out of memory would only get them skipped.
ReportHook(POST_ALL)(struct criterion_global_stats *stats) {
    if (skipped_count <= 1 + tried_count / SKIPPED_SHARE)
        return;
    fprintf(stderr, "Too many random programs were skipped: %zu of %zu.\n", skipped_count,
            tried_count);
    stats->tests_failed++;
}

static bool is_large(uint64_t seed) {
    return seed % LARGE_SHARE == 0;
}

static size_t scaled(uint64_t seed, size_t count) {
    return is_large(seed) ? LARGE_FACTOR * count : count;
}

static void write_calls(size_t function_count) {
    static const int numbers[] = {0, 1, 2, 5, 11, -3};
    Text calls = {.arena = &scratch_arena};
    for (size_t i = 0; i < function_count * COUNT_OF(numbers); i++)
        text_format(&calls, "[%zu, %d]\n", i / COUNT_OF(numbers), numbers[i % COUNT_OF(numbers)]);
    write_file("calls", text_string(&calls));
}

// Of two errors that a program would both meet, fusion may report either.
static const char *without_causes(const char *output) {
    Text kept = {.arena = &scratch_arena};
    for (const char *line = next_line(&output); line; line = next_line(&output))
        text_format(&kept, "%s\n", after(line, "{\"error\"") ? "failed" : line);
    return text_string(&kept);
}

static const char *output_of(uint64_t seed, const char *command) {
    Outcome outcome = shell("%s --batch <calls", command);
    cr_assert(outcome.status == IPL_STATUS_OK || outcome.status == IPL_STATUS_RUNTIME_ERROR,
              "seed %zu: `%s` ended with %d\n%s", (size_t)seed, command, outcome.status,
              outcome.errors);
    return arena_format(&scratch_arena, "%sstatus %d\n", outcome.output, outcome.status);
}

static void expect_same(uint64_t seed, const char *way, const char *output, const char *expected) {
    size_t same = 0;
    while (output[same] && output[same] == expected[same])
        same++;
    cr_assert(output[same] == expected[same], "seed %zu: %s printed\n%.200s\ninstead of\n%.200s",
              (size_t)seed, way, output + same, expected + same);
}

// `source` is the file and any options that it needs.
static void test_at_level(uint64_t seed, const char *source, int level, const char *reference) {
    const char *run = arena_format(&scratch_arena, "ipl run -O%d %s", level, source);
    const char *output = output_of(seed, run);
    expect_same(seed, run, without_causes(output), without_causes(reference));
    const char *const others[] = {
        arena_format(&scratch_arena, "ipl build -O%d %s && ./test", level, source),
        "IPL_GC_STRESS=1 ./test",
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        expect_same(seed, others[i], output_of(seed, others[i]), output);
}

// Each seed has switch points of its own, one odd and one even. Tiers run the IR of -O2, so even
// the causes of errors must be the same.
static void test_in_tiers(uint64_t seed, const char *source) {
    const char *reference = output_of(seed, arena_format(&scratch_arena, "ipl run -O2 %s", source));
    const size_t points[] = {0, 1 + 2 * (seed % 5), 2 + 2 * (seed % 23)};
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        const char *command =
            arena_format(&scratch_arena, "IPL_SWITCH_AT=%zu IPL_GC_STRESS=%zu ipl run %s",
                         points[i], i % 2, source);
        expect_same(seed, command, output_of(seed, command), reference);
    }
}

static void keep_program(const char *file) {
    const char *kept = getenv("IPL_RANDOM_KEEP");
    if (kept)
        write_file(kept, read_file(file));
}

// Only a small program can fail in every call without that being a sign of a fault.
static void test_agreement(uint64_t seed, const char *file, const char *options, bool is_small) {
    keep_program(file);
    const char *source = arena_format(&scratch_arena, "%s %s", file, options);
    const char *reference = output_of(
        seed,
        arena_format(&scratch_arena,
                     "IPL_MAX_HEAP=16M IPL_EVALUATE=1 IPL_SKIP_PASSES=all ipl run %s", source));
    bool has_answer = strstr(reference, "{\"value\"") || strstr(reference, "{\"bounds\": {");
    cr_assert(has_answer || is_small, "seed %zu: every call fails", (size_t)seed);
    if (strstr(reference, "out of memory")) // An optimisation may rightly avoid that.
        cr_skip_test("seed %zu: the program needs too much memory", (size_t)seed);
    for (int level = 0; level <= HIGHEST_LEVEL; level++)
        test_at_level(seed, source, level, reference);
    test_in_tiers(seed, source);
}

ParameterizedTestParameters(random, programs) {
    return seeds_in_steps_of(1);
}

ParameterizedTest(const uint64_t *seed, random, programs) {
    write_file("test.ipl", random_program(*seed, scaled(*seed, FUNCTION_COUNT)));
    write_calls(scaled(*seed, FUNCTION_COUNT));
    test_agreement(*seed, "test.ipl", "", !is_large(*seed));
}

static void run_script(const char *command, uint64_t seed) {
    Outcome outcome = shell("PYTHONPATH=$IPL_PROJECT/bench python3 -B "
                            "\"$IPL_PROJECT/tests/random\"/%s %zu",
                            command, (size_t)seed);
    cr_assert_eq(outcome.status, 0, "seed %zu: %s", (size_t)seed, outcome.errors);
}

ParameterizedTestParameters(random, routines) {
    return seeds_in_steps_of(1);
}

ParameterizedTest(const uint64_t *seed, random, routines) {
    size_t count = scaled(*seed, CANDIDATE_COUNT);
    run_script(arena_format(&scratch_arena, "list_routines.py write %zu", count), *seed);
    test_agreement(*seed, "test.lr",
                   *seed % 3 == 0 ? "--max-steps 12 --max-int 9" : "--max-steps 12",
                   !is_large(*seed));
}

Test(random, scores_match_an_independent_interpreter) {
    run_script("list_routines.py compare", first_seed());
}

// Each program has six classes, and costs as much as several of the others.
ParameterizedTestParameters(random, imp) {
    return seeds_in_steps_of(3);
}

// The script knows which calls fail but not in what words, and writes only strings as JSON.
static void expect_worked_out(uint64_t seed, const char *command) {
    Outcome outcome = shell("%s --batch <calls | "
                            "sed -E 's/^\\{\"error\".*/error/; s/^\\{\"value\": [^\"].*/value/'",
                            command);
    expect_same(seed, command, outcome.output, read_file("expected"));
}

static void test_imp(uint64_t seed, const char *options) {
    expect_worked_out(seed, arena_format(&scratch_arena, "ipl run -O0 test.imp %s", options));
    test_agreement(seed, "test.imp", options, false);
}

ParameterizedTest(const uint64_t *seed, random, imp) {
    const char *overflow = *seed % 2 == 0 ? "--trap-overflow" : "--no-trap-overflow";
    run_script(arena_format(&scratch_arena, "imp_programs.py %s", overflow), *seed);
    test_imp(*seed,
             arena_format(&scratch_arena, "--entry Main.start --max-steps 300 %s", overflow));
}

// With an odd step, any four of these seeds in a row hold every rule of `ipl_library.py`.
ParameterizedTestParameters(random, worked_out) {
    return seeds_in_steps_of(7);
}

ParameterizedTest(const uint64_t *seed, random, worked_out) {
    run_script("ipl_programs.py", *seed);
    keep_program("test.ipl");
    expect_worked_out(*seed, "IPL_EVALUATE=1 ipl run test.ipl");
    expect_worked_out(*seed, "IPL_SWITCH_AT=5 ipl run test.ipl");
    expect_worked_out(*seed, "ipl run -O0 test.ipl");
    expect_worked_out(*seed, "ipl build -O2 test.ipl && IPL_GC_STRESS=1 ./test");
}

// The script checks the answers, of sixty `case`s a seed.
ParameterizedTestParameters(random, patterns) {
    return seeds_in_steps_of(8);
}

ParameterizedTest(const uint64_t *seed, random, patterns) {
    run_script("ipl_coverage.py", *seed);
}

// These two scripts check their own answers, of some thousands of calls a seed.
ParameterizedTestParameters(random, times_and_decimals) {
    return seeds_in_steps_of(12);
}

ParameterizedTest(const uint64_t *seed, random, times_and_decimals) {
    run_script("ipl_times.py", *seed);
    run_script("ipl_decimals.py", *seed);
}

ParameterizedTestParameters(random, long_loops) {
    return seeds_in_steps_of(6);
}

ParameterizedTest(const uint64_t *seed, random, long_loops) {
    run_script("imp_loops.py", *seed);
    test_imp(*seed, *seed % 4 < 2 ? "--trap-overflow" : "--no-trap-overflow");
}

// The script checks the answers. Each program holds 120 statements, so a few seeds go a long way.
ParameterizedTestParameters(random, theorems) {
    return seeds_in_steps_of(6);
}

ParameterizedTest(const uint64_t *seed, random, theorems) {
    run_script("tsl_rewriting.py", *seed);
    test_agreement(*seed, "test.tsl", "", false);
}

// The script checks the answers, of four programs a seed.
ParameterizedTestParameters(random, protocols) {
    return seeds_in_steps_of(8);
}

ParameterizedTest(const uint64_t *seed, random, protocols) {
    run_script("ivy_checking.py", *seed);
}

Test(random, the_bundled_theorems_exclude_no_graph) {
    run_script("graph_theorems.py", first_seed());
}
