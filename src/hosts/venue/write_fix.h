// Writes a message as FIX.
#ifndef IPL_HOSTS_VENUE_WRITE_FIX_H
#define IPL_HOSTS_VENUE_WRITE_FIX_H

#include "hosts/venue/catalogue.h"
#include "runtime/io/output.h"

// The message must be well formed. Both writers must be on the heap, and `scratch` is only for this
// to work in. Text that would end its field or its line is a run-time error.
void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message);

#endif
