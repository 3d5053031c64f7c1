// The messages that a model sends: the checks that they must pass in either notation, and their
// writing as FIX.
#ifndef IPL_HOSTS_VENUE_OUTBOUND_H
#define IPL_HOSTS_VENUE_OUTBOUND_H

#include "hosts/venue/catalogue.h"
#include "support/writer.h"

// Stops with a run-time error at an empty value, a value that its field cannot hold, or a group's
// entry that lacks the group's first field. If it is to be written as FIX, its text must also hold
// no separator.
void ipl_require_well_formed(const IplPart *content, IplValue message, bool is_for_fix);

// Writes a well-formed message as FIX. Both writers must be ones that grow, and the body is put
// together in `scratch`.
void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message);

#endif
