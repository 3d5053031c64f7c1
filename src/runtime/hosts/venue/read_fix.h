// Reads an event that is written as a FIX message.
#ifndef IPL_RUNTIME_HOSTS_VENUE_READ_FIX_H
#define IPL_RUNTIME_HOSTS_VENUE_READ_FIX_H

#include "runtime/hosts/venue/draft.h"

// Stops with a run-time error if the line cannot be read.
void ipl_read_fix_event(IplDraft *draft, const char *start, const char *end);

#endif
