// Reads an event that is written as a JSON object.
#ifndef IPL_HOSTS_VENUE_READ_JSON_H
#define IPL_HOSTS_VENUE_READ_JSON_H

#include "hosts/venue/draft.h"

// Stops with a run-time error if the line cannot be read.
void ipl_read_json_event(IplDraft *draft, IplReader *line);

// Whether a MsgType, or a name, is that of a message of the session layer, such as a heartbeat.
bool ipl_is_session_type(IplWord code);

#endif
