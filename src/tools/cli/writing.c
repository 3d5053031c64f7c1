// A regular file is written under a temporary name, and then renamed over its target.
#include "tools/cli/writing.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/files.h"
#include "support/machine.h"
#include "support/number.h"
#include "tools/compile.h"
#include "tools/report.h"

enum {
    FILE_MODE = 0666,
    EXECUTABLE_MODE = 0777,
};

// A new file, until it takes the place of its target.
typedef struct {
    char *path; // NULL if there is none.
    const char *target;
} Temporary;

static int number_in_folder(const char *path, const char *folder) {
    int64_t number = 0;
    bool is_number =
        strncmp(path, folder, strlen(folder)) == 0 &&
        ipl_parse_integer(path + strlen(folder), path + strlen(path), &number) == IPL_NUMBER_OK;
    return is_number && number >= 0 && number <= INT_MAX ? (int)number : -1;
}

// Returns the descriptor that a name such as "-" or "/dev/stdout" stands for, or else -1.
static int output_descriptor(const char *path) {
    if (compile_is_standard_path(path) || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    int number = number_in_folder(path, "/dev/fd/");
    return number >= 0 ? number : number_in_folder(path, "/proc/self/fd/");
}

bool writing_is_device(const char *path) {
    struct stat status;
    return output_descriptor(path) >= 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static bool find_status(const char *path, int stream, struct stat *status) {
    return (compile_is_standard_path(path) ? fstat(stream, status) : stat(path, status)) == 0;
}

bool writing_would_replace(const char *input, const char *output) {
    struct stat from;
    struct stat to;
    return find_status(input, STDIN_FILENO, &from) && find_status(output, STDOUT_FILENO, &to) &&
           S_ISREG(from.st_mode) && from.st_dev == to.st_dev && from.st_ino == to.st_ino;
}

sigset_t writing_hold_interrupts(void) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(interrupts); i++)
        sigaddset(&held, interrupts[i]);
    sigprocmask(SIG_BLOCK, &held, &before);
    return before;
}

void writing_release_interrupts(const sigset_t *before) {
    sigprocmask(SIG_SETMASK, before, NULL);
}

static IplStatus finish(const char *path, int error) {
    if (error == 0 || error == EPIPE)
        return IPL_STATUS_OK;
    return report_error("cannot write %s: %s", compile_is_standard_path(path) ? "the output" : path,
                        strerror(error));
}

// These return an errno, or 0.
static int write_and_close(int file, Bytes content) {
    if (file < 0)
        return errno;
    int error = ipl_write_all(file, content.bytes, content.size);
    return close(file) != 0 && error == 0 ? errno : error;
}

static int write_to_device(const NewFile *file) {
    int named = output_descriptor(file->path);
    return write_and_close(named >= 0 ? dup(named) : open(file->path, O_WRONLY | O_CLOEXEC),
                           file->content);
}

// A link is followed. The temporary file is beside the target, since a rename cannot cross file
// systems.
static int write_temporary(Arena *arena, const NewFile *file, Temporary *temporary) {
    char *target = realpath(file->path, NULL);
    temporary->target = target ? arena_copy(arena, target, strlen(target)) : file->path;
    free(target);
    char *path = arena_format(arena, "%s/.ipl-XXXXXX", files_folder(arena, temporary->target));
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        return errno;
    temporary->path = path;
    mode_t mask = umask(0);
    umask(mask);
    // Some file systems have no modes, and the file is still of use.
    fchmod(descriptor, (file->is_executable ? EXECUTABLE_MODE : FILE_MODE) & ~mask);
    return write_and_close(descriptor, file->content);
}

static IplStatus replace_regular_files(Arena *arena, const NewFile *files, size_t count) {
    Temporary *temporaries = ARENA_ARRAY(arena, Temporary, count);
    IplStatus status = IPL_STATUS_OK;
    for (size_t i = 0; i < count && status == IPL_STATUS_OK; i++)
        if (!writing_is_device(files[i].path))
            status = finish(files[i].path, write_temporary(arena, &files[i], &temporaries[i]));
    for (size_t i = 0; i < count; i++) {
        if (!temporaries[i].path)
            continue;
        if (status == IPL_STATUS_OK && rename(temporaries[i].path, temporaries[i].target) != 0)
            status = finish(files[i].path, errno);
        if (status != IPL_STATUS_OK)
            unlink(temporaries[i].path);
    }
    return status;
}

// A device or a pipe may keep a writer waiting, so an interrupt is not held back for those.
IplStatus writing_replace(Arena *arena, const NewFile *files, size_t count) {
    sigset_t before = writing_hold_interrupts();
    IplStatus status = replace_regular_files(arena, files, count);
    writing_release_interrupts(&before);
    for (size_t i = 0; i < count && status == IPL_STATUS_OK; i++)
        if (writing_is_device(files[i].path))
            status = finish(files[i].path, write_to_device(&files[i]));
    return status;
}

IplStatus writing_print(const char *text) {
    return finish("-", ipl_write_all(STDOUT_FILENO, text, strlen(text)));
}
