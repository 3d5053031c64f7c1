// Reads an event that is written as a JSON object.
#ifndef IPL_HOSTS_VENUE_READ_JSON_H
#define IPL_HOSTS_VENUE_READ_JSON_H

#include "hosts/venue/draft.h"

// Stops with a run-time error if the line cannot be read.
void ipl_read_json_event(IplDraft *draft, IplReader *line);

// Returns NULL if the model has no event of this name in that direction.
const IplEventKind *ipl_find_named(const IplCatalogue *catalogue, IplWord name, bool is_outbound);

// What a replay needs of a message before it reads it. An absent field's `bytes` are NULL.
typedef struct {
    IplWord sender;
    IplWord sending_time;
} IplJsonHeader;

IplJsonHeader ipl_peek_json_header(const IplReader *line);

// Whether a MsgType, or a name, is that of a message of the session layer, such as a heartbeat.
bool ipl_is_session_type(IplWord code);

#endif
