// The host for a transition system: it searches the states, or judges those that it is given.
#ifndef IPL_HOSTS_STATES_STATES_H
#define IPL_HOSTS_STATES_STATES_H

#include "runtime/program.h"

int ipl_states_host(const IplProgram *program, int argc, char **argv);

#endif
