// Paths, and reading whole files. The path "-" means standard input or output.
// Each function that can fail reports the problem itself.
#ifndef IPL_TOOLS_CLI_FILES_H
#define IPL_TOOLS_CLI_FILES_H

#include "base/source.h"
#include "base/text.h"
#include "ipl.h"

IplStatus files_read(Arena *arena, const char *path, size_t max_size, Bytes *content);

// The same, but it returns the problem in place of reporting it, or else NULL.
const char *files_try_read(Arena *arena, const char *path, size_t max_size, Bytes *content);

// These return NULL on failure. The encoding is that of a file with no byte-order mark.
const Source *files_read_text(Arena *arena, const char *path, const char *encoding);
const Source *files_read_source(Arena *arena, const char *path);

bool files_is_standard(const char *path);

// The descriptor that a name such as "-" or "/dev/stdout" stands for, or else -1.
int files_output_descriptor(const char *path);

// Whether it is a descriptor or anything else but a plain file: to be written to, and not replaced.
bool files_is_device(const char *path);

// Whether it starts with `#!`.
bool files_is_script(const char *path);

bool files_are_same(const char *input, const char *output);

// The part of a path after its last slash.
const char *files_base_name(const char *path);

// A path of the folder that holds the file, which need not exist.
const char *files_folder(Arena *arena, const char *path);

// Puts the home folder in place of a leading `~/`, for a path that no shell has seen.
const char *files_expand_home(Arena *arena, const char *path);

#endif
