// The tools' outputs, on top of support/replace.h.
#include "tools/writing.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/files.h"
#include "support/machine.h"
#include "tools/compile.h"
#include "tools/report.h"

static const char *in_full(const char *path) {
    return compile_is_standard_path(path) ? "/dev/stdout" : path;
}

const char *writing_without_extension(Arena *arena, const char *path) {
    const char *name = files_base_name(path);
    const char *dot = strstr(name, ".so.");
    if (!dot || strspn(dot + strlen(".so"), ".0123456789") != strlen(dot + strlen(".so")))
        dot = strrchr(name, '.');
    return dot && dot > name ? arena_copy(arena, path, (size_t)(dot - path)) : path;
}

bool writing_is_device(const char *path) {
    return ipl_is_device(in_full(path));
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

static IplStatus finish(const char *path, int error) {
    if (error == 0 || error == EPIPE)
        return IPL_STATUS_OK;
    return report_error("cannot write %s: %s", compile_is_standard_path(path) ? "the output" : path,
                        strerror(error));
}

static int write_temporary(const NewFile *file, IplReplacement *replacement) {
    return ipl_replacement_write(replacement, file->path, file->mode, file->content.bytes,
                                 file->content.size);
}

static IplStatus replace_regular_files(Arena *arena, const NewFile *files, size_t count) {
    IplReplacement *replacements = ARENA_ARRAY(arena, IplReplacement, count);
    IplStatus status = IPL_STATUS_OK;
    for (size_t i = 0; i < count && status == IPL_STATUS_OK; i++)
        if (!writing_is_device(files[i].path))
            status = finish(files[i].path, write_temporary(&files[i], &replacements[i]));
    for (size_t i = 0; i < count; i++) {
        int error =
            ipl_replacement_finish(&replacements[i], status == IPL_STATUS_OK ? 0 : ECANCELED);
        status = status == IPL_STATUS_OK ? finish(files[i].path, error) : status;
    }
    return status;
}

// A device or a pipe may keep a writer waiting, so an interrupt is not held back for those.
IplStatus writing_replace(Arena *arena, const NewFile *files, size_t count) {
    sigset_t before = ipl_hold_interrupts();
    IplStatus status = replace_regular_files(arena, files, count);
    ipl_release_interrupts(&before);
    for (const NewFile *file = files; file < files + count && status == IPL_STATUS_OK; file++)
        if (writing_is_device(file->path))
            status =
                finish(file->path, ipl_write_to_device(in_full(file->path), file->content.bytes,
                                                       file->content.size));
    return status;
}

IplStatus writing_print(const char *text) {
    return finish("-", ipl_write_all(STDOUT_FILENO, text, strlen(text)));
}
