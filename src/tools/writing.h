// Writing files so that a failure or an interrupt leaves nothing half done. The path "-" means
// standard output. Each function that can fail reports the problem itself.
#ifndef IPL_TOOLS_WRITING_H
#define IPL_TOOLS_WRITING_H

#include "base/text.h"
#include "ipl.h"
#include "support/replace.h"

typedef struct {
    const char *path;
    Bytes content;
    IplFileMode mode;
} NewFile;

// The path without its extension, which for a shared library may have a version after it.
const char *writing_without_extension(Arena *arena, const char *path);

// Whether it is a descriptor or anything else but a regular file: to be written to, not replaced.
bool writing_is_device(const char *path);

// Whether the two paths lead to one regular file. As an input, "-" is standard input.
bool writing_would_replace(const char *input, const char *output);

// Replaces none of the files until it has written them all, and then replaces them in order.
// A device or a pipe is written to last.
IplStatus writing_replace(Arena *arena, const NewFile *files, size_t count);

// A reader that has gone away is no failure.
IplStatus writing_print(const char *text);

#endif
