// Random programs must do the same however they are compiled and run. The reference is the
// evaluator, which needs no LLVM, after as few passes as can be.
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ipl.h"
#include "random/generate.h"
#include "support/shell.h"

enum {
    USUAL_PROGRAM_COUNT = 24
};

TestSuite(random, .init = enter_scratch_folder, .fini = leave_scratch_folder);

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : otherwise;
}

static void free_seeds(struct criterion_test_params *seeds) {
    cr_free(seeds->params);
}

ParameterizedTestParameters(random, programs) {
    size_t count = setting("IPL_RANDOM_COUNT", USUAL_PROGRAM_COUNT);
    uint64_t *seeds = cr_malloc(count * sizeof *seeds);
    for (size_t i = 0; i < count; i++)
        seeds[i] = setting("IPL_RANDOM_SEED", 1) + i;
    return cr_make_param_array(uint64_t, seeds, count, free_seeds);
}

static void write_calls(void) {
    static const int numbers[] = {0, 1, 2, 5, 11, -3};
    Text calls = {.arena = &scratch_arena};
    for (size_t i = 0; i < RANDOM_FUNCTION_COUNT * COUNT_OF(numbers); i++)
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

static void test_at_level(uint64_t seed, int level, const char *reference) {
    const char *run = arena_format(&scratch_arena, "ipl run -O%d test.ipl", level);
    const char *output = output_of(seed, run);
    expect_same(seed, run, without_causes(output), without_causes(reference));
    const char *const others[] = {
        arena_format(&scratch_arena, "ipl build -O%d test.ipl && ./test", level),
        "IPL_GC_STRESS=1 ./test",
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        expect_same(seed, others[i], output_of(seed, others[i]), output);
}

ParameterizedTest(const uint64_t *seed, random, programs) {
    const char *program = random_program(*seed);
    const char *kept = getenv("IPL_RANDOM_KEEP");
    write_file("test.ipl", program);
    if (kept)
        write_file(kept, program);
    write_calls();
    setenv("IPL_MAX_HEAP", "512M", 1);
    const char *reference = output_of(*seed, "IPL_EVALUATE=1 IPL_SKIP_PASSES=all ipl run test.ipl");
    cr_assert(strstr(reference, "{\"value\""), "seed %zu: every call fails", (size_t)*seed);
    if (strstr(reference, "out of memory")) // An optimisation may rightly avoid that.
        cr_skip_test("seed %zu: the program needs too much memory", (size_t)*seed);
    test_at_level(*seed, 0, reference);
    test_at_level(*seed, 2, reference);
}
