// The host for a file's tests. They are the module's exports, in the order of the source, and have
// no parameters and no result. The module has no entry. The prover has a file's properties
// exported in the same way.
#ifndef IPL_HOSTS_TEST_SCHEMA_H
#define IPL_HOSTS_TEST_SCHEMA_H

#include "runtime/signature.h"

// Runs nothing, and only keeps the program for ipl_test_program. Each test needs a process of its
// own, and only a tool may end one, so `ipl test` does the rest.
extern const IplHostSchema ipl_test_schema;
int ipl_test_host(const IplProgram *program, int argc, char **argv);

// Returns the program that the host was last given.
const IplProgram *ipl_test_program(void);

#endif
