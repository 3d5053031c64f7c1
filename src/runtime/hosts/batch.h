// `--batch`: one line of JSON for each line of standard input.
#ifndef IPL_RUNTIME_HOSTS_BATCH_H
#define IPL_RUNTIME_HOSTS_BATCH_H

#include "ipl.h"
#include "runtime/hosts/program.h"
#include "runtime/output.h"
#include "runtime/reader.h"

// Writes the answer to a line. If a run-time error stops it, the error is the answer.
typedef void IplServer(void *context, IplReader *line, IplWriter *answer);

// Skips blank lines. Returns whether all the others were served.
bool ipl_serve_lines(IplServer *serve, void *context);

// Calls the entry for each line.
IplStatus ipl_run_batch(const IplProgram *program);

#endif
