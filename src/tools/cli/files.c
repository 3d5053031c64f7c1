#include "tools/cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "support/encoding.h"
#include "support/machine.h"
#include "support/number.h"
#include "tools/cli/report.h"

enum {
    READ_SIZE = 64 << 10
};

bool files_is_standard(const char *path) {
    return strcmp(path, "-") == 0;
}

static int number_in_folder(const char *path, const char *folder) {
    int64_t number = 0;
    bool is_number =
        strncmp(path, folder, strlen(folder)) == 0 &&
        ipl_parse_integer(path + strlen(folder), path + strlen(path), &number) == IPL_NUMBER_OK;
    return is_number && number >= 0 && number <= INT_MAX ? (int)number : -1;
}

int files_output_descriptor(const char *path) {
    if (files_is_standard(path) || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    int number = number_in_folder(path, "/dev/fd/");
    return number >= 0 ? number : number_in_folder(path, "/proc/self/fd/");
}

bool files_is_device(const char *path) {
    struct stat status;
    return files_output_descriptor(path) >= 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

// Only a regular file can be looked into and still be read whole afterwards.
bool files_is_script(const char *path) {
    char start[2];
    int file = files_is_device(path) ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool is_script = pread(file, start, sizeof start, 0) == sizeof start &&
                     memcmp(start, "#!", sizeof start) == 0;
    close(file);
    return is_script;
}

// Stops once more than `max_size` bytes have come, since a device may never end. Returns an errno.
static int read_all(int file, size_t max_size, Text *text) {
    char chunk[READ_SIZE];
    while (text->size <= max_size) {
        ssize_t size = ipl_read_some(file, chunk, sizeof chunk);
        if (size > 0)
            text_add_bytes(text, chunk, (size_t)size);
        else if (size == 0 || errno != EINTR)
            return size == 0 ? 0 : errno;
    }
    return 0;
}

const char *files_try_read(Arena *arena, const char *path, size_t max_size, Bytes *content) {
    int file = files_is_standard(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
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

const Source *files_read_text(Arena *arena, const char *path, const char *encoding) {
    Bytes content = {0};
    if (files_read(arena, path, SOURCE_MAX_SIZE, &content) != IPL_STATUS_OK)
        return NULL;
    const Source *source =
        source_decode(arena, files_is_standard(path) ? "<stdin>" : path, content, encoding);
    if (!source)
        report_error(IPL_UNKNOWN_ENCODING, encoding);
    return source;
}

const Source *files_read_source(Arena *arena, const char *path) {
    return files_read_text(arena, path, "UTF-8");
}

static bool find_status(const char *path, int stream, struct stat *status) {
    return (files_is_standard(path) ? fstat(stream, status) : stat(path, status)) == 0;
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
