// Reads an event that is written as a FIX message.
#ifndef IPL_HOSTS_VENUE_READ_FIX_H
#define IPL_HOSTS_VENUE_READ_FIX_H

#include "hosts/venue/draft.h"
#include "hosts/venue/scanner.h"

// Of the message that was last scanned. Stops with a run-time error if it cannot be read.
void ipl_read_fix_event(IplDraft *draft, const IplScanner *scanner);

#endif
