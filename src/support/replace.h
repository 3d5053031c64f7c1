// Writing a file whole or not at all. A regular file is written under a temporary name, and then
// renamed over its target. A device, a pipe or a descriptor is written to as it is. Each function
// that can fail returns an errno, or 0.
#ifndef IPL_SUPPORT_REPLACE_H
#define IPL_SUPPORT_REPLACE_H

#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

// Returns the descriptor that a path such as "/dev/stdout" or "/dev/fd/3" stands for, or else -1.
int ipl_named_descriptor(const char *path);

// Whether it is a descriptor or anything else but a regular file: to be written to, not replaced.
bool ipl_is_device(const char *path);
int ipl_write_to_device(const char *path, const char *bytes, size_t size);

typedef enum {
    IPL_MODE_PLAIN,
    IPL_MODE_EXECUTABLE,
    // That of the file that is replaced, which must allow writing. A new file is plain.
    IPL_MODE_KEPT,
} IplFileMode;

// A new file, until it takes the place of its target.
typedef struct {
    char temporary[PATH_MAX]; // Empty if there is none.
    char target[PATH_MAX];
} IplReplacement;

// Writes the temporary file. A symbolic link is followed, even if it leads to nothing yet.
int ipl_replacement_write(IplReplacement *replacement, const char *path, IplFileMode mode,
                          const char *bytes, size_t size);

// Renames the temporary file if `error` is 0, and otherwise removes it. Returns the first error.
int ipl_replacement_finish(IplReplacement *replacement, int error);

// Between these two, an interrupt waits, so that temporary files can be cleared away.
sigset_t ipl_hold_interrupts(void);
void ipl_release_interrupts(const sigset_t *before);

#endif
