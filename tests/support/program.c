#include "support/program.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ipl.h"
#include "support/shell.h"

#define PROGRAM "test.ipl"

typedef struct {
    const char *origin;
    const char *options;
    const char *arguments;
    Text input;
    Text output;
    Text problems;
    int status;
} Expectation;

static void read_problem(Expectation *expected, int line, const char *comment) {
    const char *message = after(comment + strspn(comment, "0123456789"), ": ");
    if (!message || message == comment + 2)
        return;
    text_format(&expected->problems, PROGRAM ":%d:%s\n", line, comment);
    if (after(message, "error: "))
        expected->status = IPL_STATUS_SOURCE_ERROR;
    else if (after(message, "runtime error: "))
        expected->status = IPL_STATUS_RUNTIME_ERROR;
}

static void read_comment(Expectation *expected, int line, const char *comment) {
    const char *space_and_text = after(comment, "prints:");
    if (space_and_text)
        text_format(&expected->output, "%s\n", space_and_text + (*space_and_text == ' '));
    else if (after(comment, "input: "))
        text_format(&expected->input, "%s\n", after(comment, "input: "));
    else if (after(comment, "options: "))
        expected->options = after(comment, "options: ");
    else if (after(comment, "arguments: "))
        expected->arguments = after(comment, "arguments: ");
    else
        read_problem(expected, line, comment);
}

// A line may hold several comments, each opened by its own slashes.
static Expectation read_expectation(const char *origin, const char *source) {
    Text empty = {.arena = &scratch_arena};
    Expectation expected = {origin, "", "", empty, empty, empty, IPL_STATUS_OK};
    int number = 1;
    for (const char *line = next_line(&source); line; line = next_line(&source), number++) {
        for (const char *start = strstr(line, "// "); start; start = strstr(start, "// ")) {
            start += strlen("// ");
            const char *end = strstr(start, " // ");
            size_t size = end ? (size_t)(end - start) : strlen(start);
            read_comment(&expected, number, arena_copy(&scratch_arena, start, size));
        }
    }
    return expected;
}

// AddressSanitizer remarks on any jump out of a very deep stack, as a stack overflow must make.
static const char *skip_deep_jump_remark(const char *errors) {
    const char *rest = errors;
    const char *first = next_line(&rest);
    if (!first || !strstr(first, "ASan is ignoring requested __asan_handle_no_return"))
        return errors;
    next_line(&rest);
    next_line(&rest);
    return rest;
}

// Leaves out what is drawn under each message. The command-line tests hold whole messages.
static const char *headlines(const char *errors) {
    Text kept = {.arena = &scratch_arena};
    for (const char *line = next_line(&errors); line; line = next_line(&errors))
        if (line[0] != ' ' && !strstr(line, ": note: "))
            text_format(&kept, "%s\n", line);
    return text_string(&kept);
}

static void expect_outcome(const Expectation *expected, const char *command) {
    Outcome outcome = shell("%s %s <input", command, expected->arguments);
    const char *output = text_string(&expected->output);
    const char *problems = text_string(&expected->problems);
    cr_assert(strcmp(headlines(skip_deep_jump_remark(outcome.errors)), problems) == 0,
              "%s: `%s` reported\n%s\ninstead of\n%s", expected->origin, command, outcome.errors,
              problems);
    cr_assert(strcmp(outcome.output, output) == 0, "%s: `%s` printed\n%s\ninstead of\n%s",
              expected->origin, command, outcome.output, output);
    cr_assert(outcome.status == expected->status, "%s: `%s` ended with %d, not %d",
              expected->origin, command, outcome.status, expected->status);
}

static void test_at_level(const Expectation *expected, int level) {
    const char *options =
        arena_format(&scratch_arena, "-O%d %s " PROGRAM, level, expected->options);
    expect_outcome(expected, arena_format(&scratch_arena, "ipl run %s", options));
    if (expected->status == IPL_STATUS_SOURCE_ERROR)
        return;
    expect_outcome(expected, arena_format(&scratch_arena, "IPL_GC_STRESS=1 ipl run %s", options));
    expect_outcome(expected, arena_format(&scratch_arena,
                                          "IPL_EVALUATE=1 IPL_GC_STRESS=1 ipl run %s", options));
    expect_outcome(expected,
                   arena_format(&scratch_arena,
                                "ipl build %s 2>warnings && cat warnings >&2 && ./test", options));
    expect_outcome(expected, "cat warnings >&2; IPL_GC_STRESS=1 ./test");
}

void test_program(const char *origin, const char *source) {
    Expectation expected = read_expectation(origin, source);
    cr_assert(expected.output.size + expected.problems.size > 0, "%s expects nothing:\n%s", origin,
              source);
    write_file(PROGRAM, source);
    write_file("input", text_string(&expected.input));
    test_at_level(&expected, 0);
    test_at_level(&expected, 2);
}
