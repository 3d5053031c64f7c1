// The host for a protocol model: it reads events, has the model handle each, and writes the
// answers.
#ifndef IPL_HOSTS_VENUE_VENUE_H
#define IPL_HOSTS_VENUE_VENUE_H

#include "runtime/program.h"

int ipl_venue_host(const IplProgram *program, int argc, char **argv);

// For a handler. `event` is a place in the protocol's list.
void ipl_venue_send(int64_t event, IplValue message);

// Counts from 1. An event that is undone gives its numbers back.
int64_t ipl_fresh(void);

#endif
