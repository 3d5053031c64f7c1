#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/report.h"

enum {
    READ_SIZE = 64 << 10
};

static bool is_standard_stream(const char *path) {
    return strcmp(path, "-") == 0;
}

// Stops once more than `max_size` bytes have come, since a device may never end. Returns an errno.
static int read_all(int file, size_t max_size, Text *text) {
    char chunk[READ_SIZE];
    while (text->size <= max_size) {
        ssize_t size = read(file, chunk, sizeof chunk);
        if (size > 0)
            text_add_bytes(text, chunk, (size_t)size);
        else if (size == 0 || errno != EINTR)
            return size == 0 ? 0 : errno;
    }
    return 0;
}

const char *files_try_read(Arena *arena, const char *path, size_t max_size, Bytes *content) {
    int file = is_standard_stream(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    Text text = {.arena = arena};
    int error = file < 0 ? errno : read_all(file, max_size, &text);
    if (file >= 0)
        close(file);
    *content = (Bytes){text_string(&text), text.size};
    if (error != 0)
        return arena_format(arena, "cannot read %s: %s", path, strerror(error));
    if (text.size > max_size)
        return arena_format(arena, "%s is larger than the limit of %zu MiB", path, max_size >> 20);
    return NULL;
}

IplStatus files_read(Arena *arena, const char *path, size_t max_size, Bytes *content) {
    const char *problem = files_try_read(arena, path, max_size, content);
    return problem ? report_error("%s", problem) : IPL_STATUS_OK;
}

const Source *files_read_source(Arena *arena, const char *path) {
    Bytes content = {0};
    if (files_read(arena, path, SOURCE_MAX_SIZE, &content) != IPL_STATUS_OK)
        return NULL;
    return source_new(arena, is_standard_stream(path) ? "<stdin>" : path, content.bytes,
                      content.size);
}

// These return an errno, or 0.
static int write_all(int file, Bytes content) {
    for (size_t done = 0; done < content.size;) {
        ssize_t size = write(file, content.bytes + done, content.size - done);
        if (size < 0 && errno != EINTR)
            return errno == EPIPE ? 0 : errno;
        done += size < 0 ? 0 : (size_t)size;
    }
    return 0;
}

static int write_and_close(int file, Bytes content) {
    if (file < 0)
        return errno;
    int error = write_all(file, content);
    return close(file) != 0 && error == 0 ? errno : error;
}

// The new file is made beside the old one, because a rename is atomic only within a file system.
static int replace_file(Arena *arena, const char *path, Bytes content, mode_t mode) {
    char *draft = arena_format(arena, "%.*s.ipl-XXXXXX", (int)(files_base_name(path) - path), path);
    int file = mkstemp(draft);
    if (file < 0)
        return errno;
    mode_t mask = umask(0);
    umask(mask);
    fchmod(file, mode & ~mask); // Some file systems have no modes, and the file is still of use.
    int error = write_and_close(file, content);
    if (error == 0 && rename(draft, path) != 0)
        error = errno;
    if (error != 0)
        unlink(draft);
    return error;
}

// A link is followed, and a device or pipe is written to. Neither is replaced.
static int write_path(Arena *arena, const char *path, Bytes content, mode_t mode) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), content);
    char *target = realpath(path, NULL);
    int error = replace_file(arena, target ? target : path, content, mode);
    free(target);
    return error;
}

static IplStatus finish_write(const char *name, int error) {
    return error == 0 ? IPL_STATUS_OK : report_error("cannot write %s: %s", name, strerror(error));
}

IplStatus files_write(Arena *arena, const char *path, Bytes content, mode_t mode) {
    if (is_standard_stream(path))
        return finish_write("the output", write_all(STDOUT_FILENO, content));
    return finish_write(path, write_path(arena, path, content, mode));
}

IplStatus files_print(const char *text) {
    return finish_write("the output", write_all(STDOUT_FILENO, (Bytes){text, strlen(text)}));
}

static bool find_status(const char *path, int stream, struct stat *status) {
    return (is_standard_stream(path) ? fstat(stream, status) : stat(path, status)) == 0;
}

bool files_are_same(const char *input, const char *output) {
    struct stat from;
    struct stat to;
    return find_status(input, STDIN_FILENO, &from) && find_status(output, STDOUT_FILENO, &to) &&
           S_ISREG(from.st_mode) && from.st_dev == to.st_dev && from.st_ino == to.st_ino;
}

const char *files_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *files_folder(Arena *arena, const char *path) {
    return arena_format(arena, "%.*s.", (int)(files_base_name(path) - path), path);
}

const char *files_expand_home(Arena *arena, const char *path) {
    const char *home = strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
    return home ? arena_format(arena, "%s%s", home, path + 1) : path;
}
