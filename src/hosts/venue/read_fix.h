// Reads an event that is written as a FIX message.
#ifndef IPL_HOSTS_VENUE_READ_FIX_H
#define IPL_HOSTS_VENUE_READ_FIX_H

#include "hosts/venue/draft.h"
#include "hosts/venue/message.h"

// Returns NULL if the model declares no message of this type in that direction.
const IplEventKind *ipl_find_message(const IplCatalogue *catalogue, const IplMessage *message,
                                     bool is_outbound);

// Stops with a run-time error if the message cannot be read.
void ipl_read_fix_event(IplDraft *draft, const IplMessage *message, bool checks_version);

#endif
