// What every host does around its own work.
#ifndef IPL_HOSTS_HOST_H
#define IPL_HOSTS_HOST_H

#include "runtime/dynamic/call_chain.h"
#include "runtime/error.h"
#include "runtime/program.h"
#include "support/json.h"

typedef struct {
    const char *name; // What errors call the program.
    IplStatus (*work)(void *context);
    void *context;
    size_t global_count;
    void **const *globals;
} IplHost;

// Starts the heap on a large stack, does the work, writes out what is left of the output, and
// reports any error that stopped it. Returns the exit status.
IplStatus ipl_host_run(IplHost host);

// Records the status to end with if the reader closes the output from here on, and returns it. A
// host calls this as soon as it knows of a failure, and a check starts as IPL_STATUS_INCOMPLETE.
IplStatus ipl_host_note_status(IplStatus status);

// Like ipl_host_run, for a compiled program and its command line. `work` runs on the new stack.
typedef IplStatus IplProgramWork(const IplProgram *program, char **argv);
int ipl_host_program(const IplProgram *program, int argc, char **argv, IplProgramWork *work);

// Runs a program's top level. Returns false if that ended the program.
bool ipl_host_start(const IplProgram *program);

// The same for a host that goes on to call the program's functions, to which that is an error.
void ipl_host_require_start(const IplProgram *program);

// Writing the result can fail too, and that error is at no place in the program.
static inline IplValue ipl_host_call(const IplEntry *entry, const IplValue *arguments) {
    IplValue result = ipl_call(entry->function, arguments);
    ipl_site = NULL;
    return result;
}

// Does the work, and writes out what is left of the output.
IplOutcome ipl_host_attempt(void (*work)(void *context), void *context);

// Describes an error, with no line end after it. `name` stands in for an unknown position.
void ipl_host_write_error(IplWriter *out, const char *name, IplOutcome outcome);

// The same on standard error, with a line end. For success it writes nothing.
void ipl_host_report(const char *name, IplOutcome outcome);

// The calls that led to an error: as lines that each start with a line end, and as the member
// "calls" of a JSON object. If there are none, both write nothing.
void ipl_host_write_calls(IplWriter *out, IplChainExcerpt chain);
void ipl_host_add_calls(IplJson *object, IplChainExcerpt chain);

// The outcome of work that could not be given a stack.
IplOutcome ipl_host_no_stack(void);

#endif
