#include "support/program.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ipl.h"
#include "support/shell.h"

// The sanitizers are slow, and see nothing inside a binary, so under them a program runs fewer
// ways.
#ifdef IPL_SANITIZED
#define IS_SANITIZED true
#else
#define IS_SANITIZED false
#endif

typedef struct {
    const char *origin;
    const char *file;
    const char *options;
    const char *arguments;
    const char *only;
    Text input;
    Text output;
    Text problems;
    int status;
} Expectation;

static void read_problem(Expectation *expected, int line, const char *comment) {
    const char *message = after(comment + strspn(comment, "0123456789"), ": ");
    if (!message || message == comment + 2)
        return;
    text_format(&expected->problems, "%s:%d:%s\n", expected->file, line, comment);
    if (after(message, "error: "))
        expected->status = IPL_STATUS_SOURCE_ERROR;
    else if (after(message, "runtime error: "))
        expected->status = IPL_STATUS_RUNTIME_ERROR;
}

static void read_comment(Expectation *expected, int line, const char *comment) {
    const char *space_and_text = after(comment, "prints:");
    if (after(comment, "prints: {\"error\""))
        expected->status = IPL_STATUS_RUNTIME_ERROR;
    if (space_and_text)
        text_format(&expected->output, "%s\n", space_and_text + (*space_and_text == ' '));
    else if (after(comment, "input: "))
        text_format(&expected->input, "%s\n", after(comment, "input: "));
    else if (after(comment, "options: "))
        expected->options = after(comment, "options: ");
    else if (after(comment, "arguments: "))
        expected->arguments = after(comment, "arguments: ");
    else if (after(comment, "only: "))
        expected->only = after(comment, "only: ");
    else if (after(comment, "status: "))
        expected->status = (int)strtol(after(comment, "status: "), NULL, 10);
    else
        read_problem(expected, line, comment);
}

static const char *comment_opener(const char *language) {
    if (strcmp(language, "py") == 0 || strcmp(language, "ivy") == 0)
        return " # ";
    return strcmp(language, "lr") == 0 ? " ; " : " // ";
}

// A line may hold several comments, each with its own opener.
static void read_comments(Expectation *expected, int number, const char *line, const char *opener) {
    for (const char *start = strstr(line, opener + 1); start; start = strstr(start, opener + 1)) {
        start += strlen(opener + 1);
        const char *end = strstr(start, opener);
        size_t size = end ? (size_t)(end - start) : strlen(start);
        read_comment(expected, number, arena_copy(&scratch_arena, start, size));
    }
}

// Also saves the program and its input.
static Expectation prepare(const char *origin, const char *language, const char *source) {
    Text empty = {.arena = &scratch_arena};
    const char *file = arena_format(&scratch_arena, "test.%s", language);
    Expectation expected = {origin, file, "", "", "", empty, empty, empty, IPL_STATUS_OK};
    write_file(file, source);
    int number = 1;
    for (const char *line = next_line(&source); line; line = next_line(&source))
        read_comments(&expected, number++, line, comment_opener(language));
    cr_assert(expected.output.size + expected.problems.size > 0, "%s expects nothing:\n%s", origin,
              read_file(file));
    write_file("input", text_string(&expected.input));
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

static const char *lines_starting(const char *output, const char *start) {
    Text kept = {.arena = &scratch_arena};
    for (const char *line = next_line(&output); line; line = next_line(&output))
        if (after(line, start))
            text_format(&kept, "%s\n", line);
    return text_string(&kept);
}

static void expect_outcome(const Expectation *expected, const char *command) {
    Outcome outcome = shell("%s %s <input", command, expected->arguments);
    if (*expected->only)
        outcome.output = lines_starting(outcome.output, expected->only);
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
        arena_format(&scratch_arena, "-O%d %s %s", level, expected->options, expected->file);
    if (!IS_SANITIZED || level == 0 || expected->status == IPL_STATUS_SOURCE_ERROR)
        expect_outcome(expected, arena_format(&scratch_arena, "ipl run %s", options));
    if (expected->status == IPL_STATUS_SOURCE_ERROR || (IS_SANITIZED && level == 0))
        return;
    expect_outcome(expected, arena_format(&scratch_arena, "IPL_GC_STRESS=1 ipl run %s", options));
    expect_outcome(expected, arena_format(&scratch_arena,
                                          "IPL_EVALUATE=1 IPL_GC_STRESS=1 ipl run %s", options));
    expect_outcome(expected,
                   arena_format(&scratch_arena,
                                "ipl build %s 2>warnings && cat warnings >&2 && ./test", options));
    if (!IS_SANITIZED)
        expect_outcome(expected, "cat warnings >&2; IPL_GC_STRESS=1 ./test");
}

// With no `-O`. An odd switch point leaves a region's callees to the evaluator.
static void test_in_tiers(const Expectation *expected) {
    static const char *const settings[] = {"IPL_SWITCH_AT=3 IPL_GC_STRESS=1", "IPL_SWITCH_AT=2",
                                           ""};
    for (size_t i = 0; i < (IS_SANITIZED ? 1 : COUNT_OF(settings)); i++)
        expect_outcome(expected, arena_format(&scratch_arena, "%s ipl run %s %s", settings[i],
                                              expected->options, expected->file));
}

void test_program(const char *origin, const char *language, const char *source) {
    Expectation expected = prepare(origin, language, source);
    test_at_level(&expected, 0);
    test_at_level(&expected, 2);
    test_in_tiers(&expected);
}

void test_python(const char *origin, const char *source) {
    Expectation expected = prepare(origin, "py", source);
    expect_outcome(&expected, "timeout 60 python3 test.py");
}
