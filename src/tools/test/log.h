// The report of `ipl test`, on standard output, and its counts. Each process of the run adds to
// them in its turn, even while its own standard output is being gathered.
#ifndef IPL_TOOLS_TEST_LOG_H
#define IPL_TOOLS_TEST_LOG_H

#include "runtime/error.h"
#include "support/writer.h"
#include "tools/child.h"

// Only the end of a test's output is kept, so that endless printing does not fill the memory.
enum {
    LOG_MAX_OUTPUT = 16 << 10
};

typedef struct {
    size_t dropped_size;
    size_t size;
    char bytes[LOG_MAX_OUTPUT + CHILD_READ_SIZE];
} LastOutput;

// A Child's `take_output`, for a LastOutput.
void log_keep_output(void *output, const char *bytes, size_t size);

// It lies in memory that the processes share.
typedef struct {
    size_t passed_count;
    size_t failed_count;
    size_t bad_line_count; // In a file of cases.
    int write_error;       // An errno. Once it is set, nothing more is written, and no test starts.
    bool is_line_open;     // A name has been written, and its verdict has not.
    bool uses_color;
    int file;
} TestLog;

// There may be only one. Returns NULL after reporting a problem.
TestLog *log_open(bool uses_color);

// Writes the start of a test's line at once, so that a test that hangs can be seen.
void log_begin(const char *path, const char *name);

// These end the line.
void log_pass(void);
void log_fail(void);
void log_error(const char *path, IplOutcome outcome);

// Ends the line if the child has not, and shows what the child printed.
void log_failed_child(const ChildEnd *end, const LastOutput *output);

// Writes an indented line about a failure, of any length.
void log_detail(const char *text);

__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

#endif
