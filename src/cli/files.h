// Reading and writing whole files. The path "-" means standard input or output.
// Each function that can fail reports the problem itself.
#ifndef IPL_CLI_FILES_H
#define IPL_CLI_FILES_H

#include <sys/types.h>

#include "codegen/codegen.h"
#include "ipl.h"

IplStatus files_read(Arena *arena, const char *path, size_t max_size, Bytes *content);

// The same, but it returns the problem in place of reporting it, or else NULL.
const char *files_try_read(Arena *arena, const char *path, size_t max_size, Bytes *content);

// Returns NULL on failure.
const Source *files_read_source(Arena *arena, const char *path);

// Leaves the file either as it was or whole. `mode` is cut down by the user's umask.
IplStatus files_write(Arena *arena, const char *path, Bytes content, mode_t mode);

// A reader that has gone away is no failure.
IplStatus files_print(const char *text);

bool files_are_same(const char *input, const char *output);

// The part of a path after its last slash.
const char *files_base_name(const char *path);

// A path of the folder that holds the file, which need not exist.
const char *files_folder(Arena *arena, const char *path);

// Puts the home folder in place of a leading `~/`, for a path that no shell has seen.
const char *files_expand_home(Arena *arena, const char *path);

#endif
