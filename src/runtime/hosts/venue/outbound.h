// What a message must be like to be sent at all, in FIX or in JSON.
#ifndef IPL_RUNTIME_HOSTS_VENUE_OUTBOUND_H
#define IPL_RUNTIME_HOSTS_VENUE_OUTBOUND_H

#include "runtime/hosts/venue/schema.h"

// Stops with a run-time error at an empty value, a value that its field cannot hold, or a group's
// entry that lacks the group's first field.
void ipl_require_well_formed(const IplPart *content, IplValue message);

// Gives the part's value in its owner's record, and returns whether FIX has a field to write for
// it.
bool ipl_value_to_write(const IplPart *part, const IplValue *record, IplValue *value);

#endif
