// Answering each line of standard input, as `--batch` does with a line of JSON.
#ifndef IPL_HOSTS_BATCH_H
#define IPL_HOSTS_BATCH_H

#include "hosts/lines.h"
#include "runtime/error.h"
#include "runtime/io/output.h"

// Writes the answer to a line. If a run-time error stops it, the error is the answer.
typedef void IplServer(void *context, IplReader *line, IplWriter *answer);

typedef struct {
    IplServer *serve;
    void *context;
    // Writes the answer for an error. Without it, that is an object with the key "error".
    void (*answer_error)(void *context, size_t line_number, IplOutcome outcome, IplWriter *answer);
    // In place of ipl_lines_advance, for requests that are not all whole lines. May be NULL.
    bool (*advance)(void *context, IplLines *lines);
} IplService;

// Skips blank lines, and writes no line for an empty answer. Any error decides the status.
IplStatus ipl_serve_lines(IplService service);

#endif
