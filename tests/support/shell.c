#include "support/shell.h"

#include <fnmatch.h>
#include <ftw.h>
#include <glob.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"

Arena scratch_arena = {.on_exhausted = abort};

int shell_seconds = 60;

static char *scratch_folder;

static const char *in_scratch(const char *name) {
    return arena_format(&scratch_arena, "%s/%s", scratch_folder, name);
}

void enter_scratch_folder(void) {
    const char *parent = getenv("TMPDIR");
    scratch_folder = arena_format(&scratch_arena, "%s/ipl-test-XXXXXX", parent ? parent : "/tmp");
    cr_assert(mkdtemp(scratch_folder) && chdir(scratch_folder) == 0);
    cr_assert(mkdir("work", 0700) == 0 && chdir("work") == 0);
    cr_assert(symlink(PROJECT_FOLDER "/examples", "examples") == 0);
    setenv("PATH", arena_format(&scratch_arena, "%s:%s", BUILD_FOLDER, getenv("PATH")), 1);
    setenv("IPL_BUILD", BUILD_FOLDER, 1);
    setenv("IPL_PROJECT", PROJECT_FOLDER, 1);
    setenv("LC_ALL", "C", 1);
    setenv("IPL_VERIFY", "1", 1);
    // The collector must see the real stack.
    setenv("ASAN_OPTIONS", "detect_stack_use_after_return=0", 1);
    unsetenv("IPL_ENCODING");
    unsetenv("IPL_GC_STRESS");
    unsetenv("IPL_MAX_HEAP");
    unsetenv("IPL_SOLVER");
    unsetenv("NO_COLOR");
    setenv("IPL_HISTORY", in_scratch("history"), 1);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void leave_scratch_folder(void) {
    nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

Outcome shell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *command = arena_vformat(&scratch_arena, format, arguments);
    va_end(arguments);
    char *script =
        arena_format(&scratch_arena, "exec </dev/null >../output 2>../errors\n%s", command);
    char *words[] = {
        "timeout", arena_format(&scratch_arena, "%d", shell_seconds), "bash", "-c", script, NULL};
    pid_t child = 0;
    int status = 0;
    cr_assert(posix_spawnp(&child, words[0], NULL, NULL, words, environ) == 0);
    cr_assert(waitpid(child, &status, 0) == child);
    return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     read_file(in_scratch("output")), read_file(in_scratch("errors"))};
}

const char *read_file(const char *path) {
    FILE *file = fopen(path, "r");
    cr_assert(file, "cannot read %s", path);
    Text text = {.arena = &scratch_arena};
    char chunk[4096];
    while (!feof(file) && !ferror(file))
        text_add_bytes(&text, chunk, fread(chunk, 1, sizeof chunk, file));
    fclose(file);
    return text_string(&text);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    cr_assert(file, "cannot write %s", path);
    fputs(text, file);
    cr_assert(fclose(file) == 0);
}

const char *next_line(const char **text) {
    if (!**text)
        return NULL;
    size_t size = strcspn(*text, "\n");
    const char *line = arena_copy(&scratch_arena, *text, size);
    *text += size + ((*text)[size] == '\n');
    return line;
}

const char *after(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static void free_files(struct criterion_test_params *files) {
    cr_free(files->params);
}

struct criterion_test_params files_matching(const char *pattern) {
    glob_t found;
    if (glob(arena_format(&scratch_arena, "%s/%s", PROJECT_FOLDER, pattern), GLOB_BRACE, NULL,
             &found))
        abort();
    const char *wanted = getenv("IPL_TEST_FILES");
    size_t count = 0;
    TestFile *files = cr_calloc(found.gl_pathc, sizeof *files);
    for (size_t i = 0; i < found.gl_pathc; i++)
        if (!wanted || fnmatch(wanted, found.gl_pathv[i], FNM_EXTMATCH) == 0)
            snprintf(files[count++].path, sizeof files->path, "%s", found.gl_pathv[i]);
    globfree(&found);
    return cr_make_param_array(TestFile, files, count, free_files);
}
