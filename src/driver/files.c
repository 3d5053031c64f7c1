// Files are read with plain system calls, since one may be a pipe or a device of unknown size.
#include "driver/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/machine.h"

enum {
    READ_SIZE = 64 << 10
};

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

static const char *describe_failure(Arena *arena, const char *name, int error) {
    return arena_format(arena, "cannot read %s: %s", name, strerror(error));
}

const char *files_read_descriptor(Arena *arena, int file, const char *name, size_t max_size,
                                  Bytes *content) {
    Text text = {.arena = arena};
    int error = read_all(file, max_size, &text);
    *content = (Bytes){text_string(&text), text.size};
    if (error != 0)
        return describe_failure(arena, name, error);
    if (text.size > max_size)
        return arena_format(arena, "%s is larger than the limit of %zu MiB", name, max_size >> 20);
    return NULL;
}

const char *files_read(Arena *arena, const char *path, size_t max_size, Bytes *content) {
    *content = text_bytes("");
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return describe_failure(arena, path, errno);
    const char *problem = files_read_descriptor(arena, file, path, max_size, content);
    close(file);
    return problem;
}

const char *files_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *files_folder(Arena *arena, const char *path) {
    return arena_format(arena, "%.*s.", (int)(files_base_name(path) - path), path);
}

const char *files_real_path(Arena *arena, const char *path) {
    char real[PATH_MAX];
    if (realpath(path, real))
        return arena_copy(arena, real, strlen(real));
    if (realpath(files_folder(arena, path), real))
        return arena_format(arena, "%s/%s", real[1] ? real : "", files_base_name(path));
    return path;
}
