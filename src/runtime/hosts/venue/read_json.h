// Reads an event that is written as a JSON object.
#ifndef IPL_RUNTIME_HOSTS_VENUE_READ_JSON_H
#define IPL_RUNTIME_HOSTS_VENUE_READ_JSON_H

#include "runtime/hosts/venue/draft.h"

// Stops with a run-time error if the line cannot be read.
void ipl_read_json_event(IplDraft *draft, IplReader *line);

#endif
