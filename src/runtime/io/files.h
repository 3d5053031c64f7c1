// Input, files and the environment, as a program sees them. A file that cannot be read or written
// is a run-time error that names it and the cause.
#ifndef IPL_RUNTIME_IO_FILES_H
#define IPL_RUNTIME_IO_FILES_H

#include "runtime/values/value.h"

struct IplStream;

// If a host sets this, it hears of each text that the program takes from the input, a file or the
// environment. The text is NULL where there was none to be had.
extern void (*ipl_outside_watcher)(const IplString *text);

// If a host sets this, it gives those texts again, in their order. Nothing is then read or written.
extern const IplString *(*ipl_outside_memory)(void);

// If a host sets this, it is a run-time error for the program to read the input, for this reason.
extern const char *ipl_input_refusal;

// If a host sets this, the program reads it in place of the input.
extern struct IplStream *ipl_input_substitute;

// If a host sets this, it is called with the file's name before the program writes to any but
// standard output and standard error. It must not return.
extern void (*ipl_write_refuser)(const IplString *name);

// These two return a handle to a list of lines that is read on demand. The lines are settled when
// the handle is made: nothing that the program reads or writes afterwards changes them. So the
// first takes all the rest of the input, and a later read of that finds nothing.
void *ipl_input_lines(void);
void *ipl_file_lines(const IplString *path);

// Returns the next line, as an option.
IplValue ipl_handle_next(void *handle);

// Says that no more lines are wanted. Without it, the file stays open until others need its place.
void ipl_handle_close(void *handle);

// The error of ipl_list_nth, for a list whose items were counted and not kept.
_Noreturn void ipl_fail_line_index(int64_t index, int64_t count);

// Returns the next line of the input, as an option.
IplValue ipl_input_next(void);

const IplString *ipl_file_read(const IplString *path);
void ipl_file_write(const IplString *path, const IplString *text);
bool ipl_file_exists(const IplString *path);

// Returns the value of an environment variable, as an option.
IplValue ipl_environment_get(const IplString *name);

// These write a value as ipl_print does: to standard output with no line end, and to standard
// error as a line, after all that has been printed.
void ipl_print_part(const IplType *type, IplValue value);
void ipl_print_error(const IplType *type, IplValue value);

#endif
