// The two hosts that need nothing from a program but its top level and its entry.
#ifndef IPL_HOSTS_CALL_SCHEMA_H
#define IPL_HOSTS_CALL_SCHEMA_H

#include "runtime/signature.h"

// Runs the top level, and then calls the entry with the words of the command line.
extern const IplHostSchema ipl_call_schema;
int ipl_call_host(const IplProgram *program, int argc, char **argv);

// Runs one input at a prompt, which has started the heap and keeps the variables. It reports any
// error. Its status is IPL_STATUS_NEGATIVE if the input has returned early. If the output cannot be
// written, that stops the prompt itself.
extern const IplHostSchema ipl_prompt_schema;
int ipl_prompt_host(const IplProgram *program, int argc, char **argv);

#endif
