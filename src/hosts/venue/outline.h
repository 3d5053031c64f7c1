// Tells a JSON key that the model only ignores from one that nothing declares.
#ifndef IPL_HOSTS_VENUE_OUTLINE_H
#define IPL_HOSTS_VENUE_OUTLINE_H

#include "hosts/venue/catalogue.h"

// Steps over the value of a key that `owner` does not pick, which may be dotted. Stops with a
// run-time error if the dictionary lacks that key, or any within the value.
bool ipl_skip_unpicked(const IplCatalogue *catalogue, const IplPart *owner, IplReader *reader,
                       IplWord key);

// Stops with a run-time error unless the name is a message's, though the model does not take it.
void ipl_require_message_name(const IplCatalogue *catalogue, IplWord name);

// Whether a MsgType, or a name, is that of a message of the session layer, such as a heartbeat.
bool ipl_is_session_type(IplWord code);

#endif
