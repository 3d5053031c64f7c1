// `--batch`: one call of the entry for each line of standard input, and one line of JSON for each.
#ifndef IPL_RUNTIME_HOSTS_BATCH_H
#define IPL_RUNTIME_HOSTS_BATCH_H

#include "ipl.h"
#include "runtime/hosts/program.h"

IplStatus ipl_run_batch(const IplProgram *program);

#endif
