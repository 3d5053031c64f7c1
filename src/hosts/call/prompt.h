// The host for one input at a prompt. The prompt has started the heap, and keeps the variables.
#ifndef IPL_HOSTS_CALL_PROMPT_H
#define IPL_HOSTS_CALL_PROMPT_H

#include "runtime/program.h"

// Runs the top level, and reports any error. Its status is negative if the input has returned
// early. If the output cannot be written, that stops the prompt itself.
int ipl_prompt_host(const IplProgram *program, int argc, char **argv);

#endif
