// The messages that a model sends: the checks that they must pass in either notation, and their
// writing as FIX.
#ifndef IPL_HOSTS_VENUE_OUTBOUND_H
#define IPL_HOSTS_VENUE_OUTBOUND_H

#include "hosts/venue/catalogue.h"
#include "support/writer.h"

typedef enum {
    IPL_IN_JSON,
    IPL_IN_FIX,       // Text cannot hold SOH.
    IPL_IN_FIX_LINES, // Nor a line break, since `--fix` has a message on each line.
} IplCarrier;

// Stops with a run-time error at an empty value, a value that its field cannot hold, a group's
// entry that lacks the group's first field, or text that its carrier cannot hold.
void ipl_require_well_formed(const IplPart *content, IplValue message, IplCarrier carrier);

// Writes a well-formed message as FIX. Both writers must be ones that grow, and the body is put
// together in `scratch`.
void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message);

// Puts BeginString and BodyLength before the body, and CheckSum after it.
void ipl_write_envelope(IplWriter *out, IplWord begin_string, const IplWriter *body);

// Writes the fields that a session leaves to the model: all but the envelope, MsgType, the two
// CompIDs, MsgSeqNum and SendingTime.
void ipl_write_unstamped(IplWriter *out, const IplEventKind *kind, IplValue message);

// Writes the value of a message's TargetCompID. Returns false if it has none.
bool ipl_write_target(IplWriter *out, const IplPart *owner, IplValue record);

#endif
