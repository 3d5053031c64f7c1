// Runs commands as a user would, in a scratch folder, with the built `ipl` on the path.
#ifndef IPL_TESTS_SUPPORT_SHELL_H
#define IPL_TESTS_SUPPORT_SHELL_H

#include <criterion/criterion.h>
#include <criterion/parameterized.h>

#include "base/arena.h"

// Each test is a process of its own, so nothing in this is ever freed.
extern Arena scratch_arena;

typedef struct {
    int status; // 128 plus the signal, if one ended it.
    const char *output;
    const char *errors;
} Outcome;

// A suite's set-up and tear-down. The folder holds a link to `examples`, and $IPL_PROJECT and
// $IPL_BUILD name the checkout and its build folder.
void enter_scratch_folder(void);
void leave_scratch_folder(void);

// How long a command may take before it is taken to hang.
extern int shell_seconds;

PRINTF_LIKE(1) Outcome shell(const char *format, ...);

const char *read_file(const char *path);
void write_file(const char *path, const char *text);

// Returns the next line of `*text` without its ending and moves past it, or returns NULL.
const char *next_line(const char **text);

// Returns what follows `prefix`, or NULL if the text does not start with it.
const char *after(const char *text, const char *prefix);

typedef struct {
    char path[512];
} TestFile;

// The project's files that match a pattern, which may use braces. There must be at least one.
struct criterion_test_params files_matching(const char *pattern);

#endif
