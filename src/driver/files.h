// Paths, and reading whole files. A function that can fail returns a description of the problem, or
// NULL for success.
#ifndef IPL_DRIVER_FILES_H
#define IPL_DRIVER_FILES_H

#include "base/text.h"

// A file of more than `max_size` bytes is a problem, but its start is still given.
const char *files_read(Arena *arena, const char *path, size_t max_size, Bytes *content);

// The same for a file that is already open, and which messages call `name`.
const char *files_read_descriptor(Arena *arena, int file, const char *name, size_t max_size,
                                  Bytes *content);

// Returns the part of a path after its last slash.
const char *files_base_name(const char *path);

// Returns the absolute path with its links followed. The file need not exist, and if its folder
// does not either, the path is given back as it is.
const char *files_real_path(Arena *arena, const char *path);

// Returns a path of the folder that holds the file, which need not exist.
const char *files_folder(Arena *arena, const char *path);

#endif
