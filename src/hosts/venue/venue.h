// The host for a protocol model: it reads events, has the model handle each, and writes the
// answers.
#ifndef IPL_HOSTS_VENUE_VENUE_H
#define IPL_HOSTS_VENUE_VENUE_H

#include "runtime/program.h"

// For a handler. `event` is a place in the protocol's list.
void ipl_venue_send(int64_t event, IplValue message);

#endif
