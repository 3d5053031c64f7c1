// The tests that live in files: programs, terminal transcripts, and the examples in the docs.
#include <string.h>

#include "base/text.h"
#include "frontend/frontend.h"
#include "support/program.h"
#include "support/shell.h"
#include "support/transcript.h"

TestSuite(files, .init = enter_scratch_folder, .fini = leave_scratch_folder);

ParameterizedTestParameters(files, language) {
    return files_matching("tests/language/*/*.{ipl,lr,imp,tsl,ivy}");
}

ParameterizedTest(TestFile *file, files, language) {
    test_program(file->path, strrchr(file->path, '.') + 1, read_file(file->path));
}

ParameterizedTestParameters(files, command_line) {
    return files_matching("tests/cli/*.txt");
}

ParameterizedTest(TestFile *file, files, command_line) {
    test_transcript(file->path, read_file(file->path));
}

#ifndef IPL_SANITIZED
// AddressSanitizer cannot start under a cap on address space.
Test(files, capped) {
    static const char path[] = PROJECT_FOLDER "/tests/capped.txt";
    test_transcript(path, read_file(path));
}

// It builds a compiler of its own, to which the sanitizers would add nothing.
Test(files, packages) {
    static const char path[] = PROJECT_FOLDER "/tests/packages.txt";
    shell_seconds = 600;
    test_transcript(path, read_file(path));
}
#else
Test(files, fuzzers_finds) {
    shell_seconds = 200;
    // Not in `.`, where the folder of the target `examples` would be the project's own.
    Outcome outcome = shell("\"$IPL_PROJECT/scripts/fuzz\" \"$IPL_BUILD/tests/ipl-fuzz\" work 0");
    cr_assert(outcome.status == 0 && strstr(outcome.output, "no fault"), "%s%s", outcome.output,
              outcome.errors);
}
#endif

static const char *read_fenced(const char **page) {
    Text block = {.arena = &scratch_arena};
    for (const char *line = next_line(page); line && !after(line, "```"); line = next_line(page))
        text_format(&block, "%s\n", line);
    return text_string(&block);
}

// With these lines as its configuration, Neovim must show a diagnostic from the server.
static void test_neovim(const char *origin, const char *configuration) {
    write_file("init.lua", configuration);
    write_file("wrong.ipl", "print(nope)\n");
    Outcome outcome =
        shell("echo show diagnostics | \"$IPL_PROJECT/tests/editors/neovim\" wrong.ipl");
    cr_assert(outcome.status == 0 && strstr(outcome.output, "unknown name `nope`"), "%s: %s%s",
              origin, outcome.output, outcome.errors);
}

ParameterizedTestParameters(files, docs) {
    return files_matching("{README.md,docs/*.md}");
}

// An `sh` block builds or tests the project itself, so it must be in `.ci/run` or in the test of
// the packages. A `text` block is a drawing.
ParameterizedTest(TestFile *file, files, docs) {
    const char *page = read_file(file->path);
    const char *ci = arena_format(&scratch_arena, "%s%s", read_file(PROJECT_FOLDER "/.ci/run"),
                                  read_file(PROJECT_FOLDER "/tests/packages.txt"));
    for (const char *line = next_line(&page); line; line = next_line(&page)) {
        const char *kind = after(line, "```");
        if (!kind)
            continue;
        const char *block = read_fenced(&page);
        if (frontend_find_language(kind))
            test_program(file->path, kind, block);
        else if (strcmp(kind, "python") == 0)
            test_python(file->path, block);
        else if (strcmp(kind, "lua") == 0)
            test_neovim(file->path, block);
        else if (strcmp(kind, "console") == 0)
            test_transcript(file->path, block);
        else if (strcmp(kind, "sh") != 0)
            cr_assert_str_eq(kind, "text", "%s has a block that no test runs", file->path);
        else
            for (const char *command = next_line(&block); command; command = next_line(&block))
                cr_assert(strstr(ci, command), "%s: CI never runs `%s`", file->path, command);
    }
}
