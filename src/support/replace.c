// The temporary file is made beside its target, since a rename cannot cross file systems.
#include "support/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/machine.h"
#include "support/number.h"

enum {
    PLAIN_MODE = 0666,
    EXECUTABLE_MODE = 0777,
    PRIVATE_MODE = 0600,
    PERMISSION_BITS = 07777,
    MAX_LINKS = 40, // Linux follows as many.
};

static int number_in_folder(const char *path, const char *folder) {
    int64_t number = 0;
    bool is_number =
        strncmp(path, folder, strlen(folder)) == 0 &&
        ipl_parse_integer(path + strlen(folder), path + strlen(path), &number) == IPL_NUMBER_OK;
    return is_number && number >= 0 && number <= INT_MAX ? (int)number : -1;
}

static int spelt_descriptor(const char *path) {
    static const char *const standard[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    for (int i = STDIN_FILENO; i <= STDERR_FILENO; i++)
        if (strcmp(path, standard[i]) == 0)
            return i;
    int number = number_in_folder(path, "/dev/fd/");
    return number >= 0 ? number : number_in_folder(path, "/proc/self/fd/");
}

// The size of the path up to and including its last slash.
static size_t folder_size(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

// Unlike realpath, this accepts a link to a file that does not exist, and stops at a descriptor.
static int follow_links(const char *path, char target[PATH_MAX]) {
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int links = 0; links <= MAX_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t size = spelt_descriptor(target) >= 0 ? -1 : readlink(target, link, sizeof link);
        if (size <= 0)
            return 0;
        size_t kept = link[0] == '/' ? 0 : folder_size(target);
        if (kept + (size_t)size >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)size);
        target[kept + (size_t)size] = '\0';
    }
    return ELOOP;
}

int ipl_named_descriptor(const char *path) {
    char target[PATH_MAX];
    return follow_links(path, target) == 0 ? spelt_descriptor(target) : -1;
}

bool ipl_is_device(const char *path) {
    struct stat status;
    return ipl_named_descriptor(path) >= 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static int write_and_close(int file, const char *bytes, size_t size) {
    int error = ipl_write_all(file, bytes, size);
    return close(file) != 0 && error == 0 ? errno : error;
}

int ipl_write_to_device(const char *path, const char *bytes, size_t size) {
    int named = ipl_named_descriptor(path);
    if (named >= 0)
        return ipl_write_all(named, bytes, size);
    int file = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return file < 0 ? errno : write_and_close(file, bytes, size);
}

// Unlike mkstemp, this lets the umask and the folder's default permissions apply. Returns the
// descriptor, or -1 with errno set.
static int create_temporary(IplReplacement *replacement, mode_t mode) {
    int file = -1;
    errno = EEXIST;
    for (unsigned attempt = 0; file < 0 && errno == EEXIST; attempt++) {
        int size = snprintf(replacement->temporary, PATH_MAX, "%.*s.ipl-%ld-%u",
                            (int)folder_size(replacement->target), replacement->target,
                            (long)getpid(), attempt);
        errno = ENAMETOOLONG;
        if (size < PATH_MAX)
            file = open(replacement->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    }
    if (file < 0)
        replacement->temporary[0] = '\0';
    return file;
}

// Only the superuser may give a file away, and some file systems have no modes. The file is of use
// all the same, but it must not run with the rights of someone who is not its old owner.
static void imitate(int file, const struct stat *old) {
    mode_t mode = old->st_mode & PERMISSION_BITS;
    if (fchown(file, old->st_uid, (gid_t)-1) != 0)
        mode &= ~(mode_t)S_ISUID;
    if (fchown(file, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)S_ISGID;
    fchmod(file, mode);
}

int ipl_replacement_write(IplReplacement *replacement, const char *path, IplFileMode mode,
                          const char *bytes, size_t size) {
    replacement->temporary[0] = '\0';
    int error = follow_links(path, replacement->target);
    if (error != 0)
        return error;
    struct stat old;
    bool imitates = mode == IPL_MODE_KEPT && stat(replacement->target, &old) == 0;
    if (imitates && faccessat(AT_FDCWD, replacement->target, W_OK, AT_EACCESS) != 0)
        return errno;
    mode_t usual = mode == IPL_MODE_EXECUTABLE ? EXECUTABLE_MODE : PLAIN_MODE;
    int file = create_temporary(replacement, imitates ? PRIVATE_MODE : usual);
    if (file < 0)
        return errno;
    if (imitates)
        imitate(file, &old);
    return write_and_close(file, bytes, size);
}

int ipl_replacement_finish(IplReplacement *replacement, int error) {
    if (!replacement->temporary[0])
        return error;
    if (error == 0 && rename(replacement->temporary, replacement->target) != 0)
        error = errno;
    if (error != 0)
        unlink(replacement->temporary);
    return error;
}

sigset_t ipl_hold_interrupts(void) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++)
        sigaddset(&held, interrupts[i]);
    pthread_sigmask(SIG_BLOCK, &held, &before);
    return before;
}

void ipl_release_interrupts(const sigset_t *before) {
    pthread_sigmask(SIG_SETMASK, before, NULL);
}
